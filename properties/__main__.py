"""Run the suites wherever they are installed: ``python -m properties --lda module:Class``."""

import os
import sys
from pathlib import Path

from spec import extras

if __name__ == "__main__":
    try:
        extras.require("python -m properties", "pytest", "hypothesis")
    except ModuleNotFoundError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
    import pytest

    folder = str(Path(__file__).parent)
    # The settings of whatever project the user is in are not meant for these tests.
    own = [
        "-c",
        os.devnull,
        f"--rootdir={folder}",
        f"--confcutdir={folder}",
        "-p",
        "no:cacheprovider",
        # It would leave an empty folder behind.
        "-p",
        "no:benchmark",
    ]
    sys.exit(pytest.main([folder, *own, *sys.argv[1:]]))
