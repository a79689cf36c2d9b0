"""The papers' methods with the papers' parameters. Estimators are named, and never imported."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from pkgutil import resolve_name
from typing import Any

import numpy as np
from numpy.typing import NDArray

from reference.arithmetic.float_types import Floats
from spec.published import EPSILONS, Column

Labels = NDArray[np.intp]

CHUNK = 10
RESIDUAL = 1e-5


def at_once(model: Any, X: Floats, y: Labels) -> None:
    model.fit(X, y)


def to_their_residual(model: Any, X: Floats, y: Labels) -> None:
    """Stop by Zhang and Chu 2013, equation 14. ``tol`` bounds its residual times ``||H_t||``."""
    spread = np.linalg.norm(X - X.mean(axis=0), 2) / np.sqrt(len(X))
    model.set_params(tol=RESIDUAL * spread).fit(X, y)


def at_their_lengths(model: Any, X: Floats, y: Labels) -> None:
    """Project by the regression's own weights, which ``scalings_`` rescales for ``predict``."""
    model.fit(X, y)
    model.scalings_ = model.loadings_ / X.std(axis=0)[:, None]


def one_by_one(model: Any, X: Floats, y: Labels) -> None:
    """Start from the first half of the classes, and insert the rest (Wang 2012, section 3.4)."""
    for i in _start(model, X, y):
        model.partial_fit(X[i : i + 1], y[i : i + 1])


def in_one_chunk(model: Any, X: Floats, y: Labels) -> None:
    """The same, for an estimator whose contract says that chunks give what single samples give."""
    rest = _start(model, X, y)
    model.partial_fit(X[rest], y[rest])


def in_chunks(model: Any, X: Floats, y: Labels) -> None:
    rest = _start(model, X, y)
    for chunk in np.split(rest, range(CHUNK, len(rest), CHUNK)):
        model.partial_fit(X[chunk], y[chunk])


def _start(model: Any, X: Floats, y: Labels) -> Labels:
    is_first = y <= y.max() // 2
    model.partial_fit(X[is_first], y[is_first])
    return np.flatnonzero(~is_first)


@dataclass(frozen=True)
class Method:
    estimator: str
    arguments: Mapping[str, Any] = field(default_factory=dict)
    feed: Callable[[Any, Floats, Labels], None] = at_once
    is_rotated: bool = False
    """Whether it gets the rotated samples, which are shorter. Its results must not notice."""
    is_slow: bool = False

    def fitted(self, X: Floats, y: Labels) -> Any:
        model = resolve_name(self.estimator)(**self.arguments)
        self.feed(model, X, y)
        return model


# The candidates of Wang 2012, section 5.4.2. RLDA takes no ridge of 0, so a tiny one stands in.
ALPHAS, DELTAS = (0, 0.2, 0.4, 0.6, 0.8, 0.9999), (0, 1, 2, 3, 4, 5)
RIDGES = (1e-12, 0.01, 0.1, 1, 5, 10)
WEIGHTS = tuple(0.0333 * step for step in range(31))

# Where a paper names no value, the estimator's default holds, however badly it does.
METHODS = {
    "ULDA": Method("fast:ULDA"),
    "OLDA": Method("fast:OLDA"),
    **{f"ROLDA {each}": Method("fast:ROLDA", {"epsilon": float(each)}) for each in EPSILONS},
    "SULDA": Method("fast:SparseULDA", {"solver": "bregman"}, to_their_residual, is_slow=True),
    "simplex SULDA": Method("fast:SparseULDA"),
    "PLDA": Method("fast:SparseFisherLDA", {"cv": 10}, is_slow=True),
    # Nearly a plain lasso, which keeps about as many features a direction as sparse ULDA does.
    "SLDA": Method(
        "fast:SparseOptimalScoring", {"alpha": 0.01, "ridge": 1e-6}, at_their_lengths, is_slow=True
    ),
    "LDA/QR": Method("fast:IncrementalLDA", is_rotated=True),
    "ILDA/QR": Method("fast:IncrementalLDA", feed=one_by_one, is_rotated=True),
    "chunk ILDA/QR": Method("fast:IncrementalLDA", feed=in_chunks, is_rotated=True),
    "IDR/QR": Method("fast:IDRQR", {"mu": 0.5}, in_one_chunk, is_rotated=True),
    "unit IDR/QR": Method(
        "fast:IDRQR", {"mu": 0.5, "scale": "unit"}, in_one_chunk, is_rotated=True
    ),
    "ILDA/SSS": Method("fast:SpanningSetLDA", feed=in_one_chunk, is_rotated=True),
    "LS-ILDA": Method("fast:LeastSquaresLDA", feed=in_one_chunk, is_rotated=True),
    "ICLDA": Method("fast:CompleteLDA", feed=in_one_chunk, is_rotated=True),
    "within ICLDA": Method("fast:CompleteLDA", {"scale": "within"}, in_one_chunk, is_rotated=True),
    "SCRDA": Method("fast:SCRDA", {"alpha": ALPHAS, "delta": DELTAS}, is_slow=True),
    "RLDA": Method("fast:RLDA", {"regularization": RIDGES}, is_slow=True),
    "RDA": Method("fast:RDA", {"beta": WEIGHTS, "tau": WEIGHTS}, is_slow=True),
    "default": Method("sklearn.discriminant_analysis:LinearDiscriminantAnalysis"),
    # scikit-learn's model, without its features x features matrices.
    "shrinkage": Method("fast:LDA", {"solver": "lsqr", "shrinkage": "auto"}),
}

OUR_SETTINGS = {"IDR/QR": "unit IDR/QR", "ICLDA": "within ICLDA", "SULDA": "simplex SULDA"}
ABOUT_OUR_SETTINGS = (
    'They are `IDRQR(scale="unit")`, `CompleteLDA(scale="within")` and the simplex solver of '
    "`SparseULDA`. The two scales were chosen after seeing the disagreement, so this is weaker "
    "evidence."
)


def at_our_settings(column: Column) -> Column:
    return replace(column, method=OUR_SETTINGS.get(column.method, column.method))


def with_plain_ulda(column: Column) -> Column:
    return replace(column, method="ULDA")
