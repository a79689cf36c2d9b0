"""The command shows what it read, in full, and its options reach the readers."""

import numpy as np
import pandas as pd
import pytest

import fast
from reference.command import inputs, what_was_read
from tests.datasets import arrays


def test_nothing_is_cropped_at_80_columns(read, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    remarks = {f"remark_{i}": "text" for i in range(30)}
    classes = [f"[bold]class_{i}\x1b[2J" for i in range(20)] + ["long" * 30]
    frame = pd.DataFrame(np.full((21, 40), 0.5)).add_prefix("gene").assign(y=classes, **remarks)
    lines = what_was_read.of_data("data.csv", read(frame.to_csv(index=False)))
    assert max(map(len, lines)) <= 80
    shown = "".join("".join(lines).split())
    for words in ("gene0,gene1", "32more", "gene39", *remarks, "long" * 30 + "(1)"):
        assert words in shown
    assert all(f"[bold]class_{i}\\x1b[2J(1)" in shown for i in range(20))


def test_the_options_reach_the_readers(command, write):
    X, y = arrays("iris")
    G = write(lambda path: np.savetxt(path, fast.ULDA().fit(X, y).scalings_.T), "G.txt")
    data = write(pd.DataFrame([*X, [1, 2, None, 4]]).to_csv(header=False), "iris.data")
    labels = write("\n".join(np.array(["AS", "EU", "NA"])[[*y, 0]]), "labels.txt")
    given = "--data", data, "--labels", labels, "--no-header", "--ignore", 1, "--keep-label", "NA"
    code, printed = command("check", G, *given, "--drop-missing", "samples")
    assert code == 0
    for words in (
        "iris.data: 150 samples of 4 features in 3 classes",
        "labels labels.txt, in the order of the samples",
        "classes AS (50), EU (50), NA (50)",
        "left out by --ignore: column 1",
        "left out missing values: 1 sample, in row 151",
        "G.txt: 2 directions in 4 features read as a column for each feature",
    ):
        assert words in printed
    code, printed = command("check", G, *given, "--json", labels)
    assert (code, "names it twice" in printed) == (2, True)


@pytest.mark.parametrize("option", ["--labels=y.txt", "--no-header", "--drop-missing=samples"])
def test_an_option_about_data_needs_the_data(command, option):
    code, printed = command("audit", "fast", option)
    assert (code, "--data FILE" in printed) == (2, True)


def test_memory_that_runs_out_after_the_reading_is_called_that(command, write, monkeypatch):
    monkeypatch.setattr(inputs, "own_case", lambda *_: np.empty(2**59))
    code, printed = command("audit", "fast", "--data", write("a,y\n0.5,p\n1.5,q\n"))
    assert (code, "The memory ran out" in printed) == (2, True)
