"""The sparse text of libsvm and SVMlight, through scikit-learn."""

import re
from pathlib import Path

from reference.files.arrays import Archive
from reference.files.reading import Account

LINE = re.compile(r"[+-]?[\d.][\d.eE+-]*(?:\s+qid:\d+)?(?:\s+\d+:[^\s:]+)*")


def is_one(start: str) -> bool:
    # The last word may be cut.
    whole = start[: max(start.rfind("\n"), start.rfind(" "))]
    lines = [line.partition("#")[0].strip() for line in whole.splitlines()]
    pairs = [line for line in lines if ":" in line]
    first = next(filter(None, lines), "")
    return bool(pairs and LINE.fullmatch(first) and LINE.fullmatch(pairs[0]))


def read(path: Path, account: Account) -> Archive:
    # Here, since the command should not wait for scikit-learn to read any other format.
    from sklearn.datasets import load_svmlight_file

    with path.open("rb") as file:
        X, y, queries = load_svmlight_file(file, zero_based=True, query_id=True)
    first = int(not (X.indices == 0).any())
    account.read_as.append(f"libsvm, with features numbered from {first}")
    account.leave_out("not a feature", ["qid"] * bool(len(queries)))
    # A slice would copy the values.
    X.indices -= first
    arrays = {"X": type(X)((X.data, X.indices, X.indptr), (len(y), X.shape[1] - first)), "y": y}
    return Archive({name: each.shape for name, each in arrays.items()}, arrays.__getitem__, first)
