"""Streams that each release stored half way. Run it as a script under that release to add its file.

The file holds a pickle for each case that the release could fit.
"""

import pickle
import sys
import warnings
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np
from scipy import sparse

import fast

CASES = {
    **{
        f"{name} {shrinkage} {shape}": (partial(getattr(fast, name), shrinkage=shrinkage), shape)
        for name in ("LDA", "QDA")
        for shrinkage in (None, 0.3, "auto")
        for shape in ("tall", "wide")
    },
    "LDA lsqr": (partial(fast.LDA, "lsqr", 0.3), "tall"),
    "LDA sparse": (partial(fast.LDA, "lsqr", 0.3), "sparse"),
    "LDA waiting": (fast.LDA, "one class"),
    **{
        f"{name} {shape}": (getattr(fast, name), shape)
        for name in ("IncrementalLDA", "CompleteLDA", "IDRQR", "LeastSquaresLDA", "SpanningSetLDA")
        for shape in ("tall", "wide")
    },
}


def halves(shape):
    """Return two chunks. Their entries are integers, and need no random generator."""
    n, m = (60, 2) if shape in ("tall", "one class") else (18, 21)
    i, j = np.indices((n, m))
    y = np.arange(n) % 3
    if shape == "one class":
        y[: n // 2] = 0
    X = (i * i * (j + 3) + 7 * i * j * j + i**3) % 23 + 4.0 * (j % 3 == y[:, None])
    X = sparse.csr_array(X) if shape == "sparse" else X
    return (X[: n // 2], y[: n // 2]), (X[n // 2 :], y[n // 2 :])


def outputs(model, X):
    found = {}
    for name in ("predict", "transform", "decision_function", "predict_proba", "covariance_"):
        with suppress(AttributeError):
            member = getattr(model, name)
            found[name] = member(X) if callable(member) else member
    return found


def stored():
    result = {}
    for name, (make, shape) in CASES.items():
        first, (later, _) = halves(shape)
        with suppress(TypeError, ValueError), warnings.catch_warnings(action="ignore"):
            model = make().partial_fit(*first)
            result[name] = pickle.dumps((model, outputs(model, later)), protocol=4)
    return result


if __name__ == "__main__":
    Path(sys.argv[1]).write_bytes(pickle.dumps(stored(), protocol=4))
