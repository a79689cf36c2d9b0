import pytest

from reference.files import Layout, read_data
from tests.auditing.conftest import command  # noqa: F401


@pytest.fixture
def write(tmp_path):
    """Save text or bytes, or call a function that saves. Return the path."""

    def run(content, name="data.csv"):
        path = tmp_path / name
        if callable(content):
            content(path)
        else:
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return run


@pytest.fixture
def read(write):
    def run(content, name="data.csv", labels=None, **layout):
        given = None if labels is None else write(labels, "labels.txt")
        return read_data(write(content, name), Layout(labels_file=given, **layout))

    return run
