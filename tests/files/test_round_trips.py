"""A table comes back from every spelling, and a damaged copy gives a message."""

import os
import traceback
from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from reference import files
from reference.files import DataError, Layout, read_data
from tests.files.spellings import SPELLINGS, WITH_CHECKSUMS, Table

EFFORT = int(os.environ.get("LDA_FILE_EFFORT", 1))
WORKBOOKS = ("xls", "ods")
FEATURES = ["width", "sepal length", "größe", "A1|7", "p53;x", "mass, g", "1007_at", "长度", "v 2"]
CLASSES = ["Bär", "a", "n", "none", "type 1", "type 2", "y", "z;z"]


@st.composite
def tables(draw, digits):
    features = draw(st.lists(st.sampled_from(FEATURES), min_size=1, max_size=5, unique=True))
    classes = sorted(draw(st.sets(st.sampled_from(CLASSES), min_size=2, max_size=3)))
    more = draw(st.lists(st.integers(0, len(classes) - 1), max_size=4))
    y = np.array(draw(st.permutations([*range(len(classes))] * 2 + more)))
    any_size = st.floats(-1e300, 1e300).map(lambda x: float(f"{x:.{digits}g}"))
    numbers = st.one_of(any_size, st.integers(-9999, 9999).map(lambda x: x / 8))
    X = draw(arrays(float, (len(y), len(features)), elements=numbers, fill=st.nothing()))
    return Table(X, y, classes, features)


def is_the_same(data, table):
    return np.array_equal(data.X, table.X) and np.array_equal(data.y, table.y)


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_a_table_is_read_back_exactly(spelling, tmp_path):
    is_workbook = spelling.startswith(WORKBOOKS)

    @settings(
        max_examples=EFFORT * (4 if is_workbook else 15),
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=[HealthCheck.too_slow],
    )
    @given(tables(15 if is_workbook else 17))  # Their writers round.
    def check(table):
        options = SPELLINGS[spelling](table, tmp_path / "data")
        data = read_data(tmp_path / "data", Layout(**options))
        assert is_the_same(data, table)
        assert spelling.startswith("savetxt") or data.features in ((), tuple(table.features))

    check()


def damaged(content, random):
    at, span = random.integers(len(content)), random.integers(1, 30)
    before, after = content[:at], content[at:]
    return [
        before,
        before + bytes([after[0] ^ 1 << random.integers(8)]) + after[1:],
        before + random.bytes(span) + after[span:],
        before + after[span:],
        before + after[:span] + after,
        before + random.choice([b'"', b"\n", b",", b"\t", b" ", b"#"]) + after,
    ][random.integers(6)]


def is_our_own_crash(error):
    """The readers call any exception damage, which must not hide one from their own logic."""
    if error.__cause__ is None or isinstance(error.__cause__, DataError):
        return False
    frames = traceback.extract_tb(error.__cause__.__traceback__)
    return Path(frames[-1].filename).parent == Path(files.__file__).parent


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_a_damaged_copy_gives_a_message_or_a_table(spelling, tmp_path):
    """Without a checksum, a changed digit is another table. With one, it must be the same."""
    random, path = np.random.default_rng(0), tmp_path / "data"
    table = Table(random.normal(size=(6, 3)).round(4), np.arange(6) % 2, ["a", "b"], FEATURES[:3])
    layout = Layout(**SPELLINGS[spelling](table, path))
    whole = {each: each.read_bytes() for each in sorted(tmp_path.iterdir())}
    messages = []
    for _ in range(EFFORT * (8 if spelling.startswith(WORKBOOKS) else 40)):
        victim = list(whole)[random.integers(len(whole))]
        victim.write_bytes(damaged(whole[victim], random))
        try:
            data = read_data(path, layout)
        except DataError as error:
            if is_our_own_crash(error):
                raise
            messages.append(str(error))
        else:
            assert is_the_same(data, table) or spelling not in WITH_CHECKSUMS
            assert np.isfinite(data.X).all()
            assert len(data.X) == len(data.y)
        victim.write_bytes(whole[victim])
    assert messages
    assert all(str(tmp_path) in message for message in messages)
