"""Warning when a model leans on the rounding of data whose type does not show it."""

import math
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from fast.estimator.poor_fits import PoorFitWarning
from fast.linalg.blas import Array
from fast.samples.reading import dense
from fast.samples.slabs import gathered

CANCELLATION = 100
"""Rounding is looked for only in a direction whose terms are this many times their sum."""
LEANING = 0.05
"""The share of the directions' variance that rounding may explain without a warning."""
CANCELLED = 2.0**-14
"""The relative step that float32 has left after an offset of 500 spreads is taken out."""
ROWS, ENTRIES = 64, 2048

Step = Callable[[Array], Any]


def warn_of_rounding(model: Any, X: Any, G: Array) -> None:
    """G holds the directions that the model has just found in X."""
    if model.resolution is not None or not G.size or not _cancels(model.means_, G):
        return
    if "resolution" not in model.get_params(deep=False):
        return
    rows = gathered(X[:: math.ceil(X.shape[0] / ROWS)])
    rows = rows if isinstance(rows, np.ndarray) else rows.tocsr()
    with np.errstate(all="ignore"):
        for looks, mend, step in _roundings(rows):
            if _share_of_rounding(rows, step, G) > LEANING:
                warnings.warn(
                    f"X looks rounded to {looks}, and this {type(model).__name__} gives the "
                    "rounding errors weight, so it may predict poorly. If X was rounded, set "
                    f"resolution{mend}. If it is exact, set resolution=0.",
                    PoorFitWarning,
                    stacklevel=3,
                )
                return


def _cancels(means: Array, G: Array) -> bool:
    """Huge weights that offset each other show in the gap between two class means."""
    with np.errstate(all="ignore"):
        terms = G[:, :: max(1, G.shape[1] - 1)].T * (means[1] - means[0])
        lengths = np.sqrt(np.einsum("ij,ij->i", terms, terms))
        return not (lengths <= CANCELLATION * np.abs(terms.sum(axis=1))).all()


def _share_of_rounding(rows: Any, step: Step, G: Array) -> float:
    """Return the mean share of a direction's variance. Whole numbers count as exact."""
    variances, scores = np.zeros(len(G)), []
    for i in range(rows.shape[0]):
        x = dense(rows[i : i + 1])[0].astype(np.float64)
        variances += np.where(x == np.rint(x), 0, np.square(step(x))) / (12 * rows.shape[0])
        scores.append(x @ G)
    return float(np.minimum(variances @ np.square(G) / np.var(scores, axis=0), 1).mean())


def _roundings(rows: Any) -> Iterator[tuple[str, str, Step]]:
    """Yield each rounding that the entries fit, the option for it, and its step at a value."""
    entries = rows.flat if isinstance(rows, np.ndarray) else rows.data
    values = entries[np.linspace(0, len(entries) - 1, ENTRIES).astype(np.intp)].astype(np.float64)
    values = values[values != np.rint(values)]
    if not values.size:
        return
    if decimals := _digits(values, rows.dtype):
        yield f"{decimals} decimals", f"=1e-{decimals}", lambda _: 10.0**-decimals
    if digits := _digits(values / _decade(values), rows.dtype):
        mend = " to the step of each feature's largest value"
        yield f"{digits + 1} digits", mend, lambda x: _decade(x) * 10.0**-digits
    for narrow in (values.astype(np.float16), values.astype(np.float32)):
        # A text file holds the shortest decimals that read back as the same number.
        fits = (narrow == values).all() or (narrow.astype(str).astype(float) == values).all()
        uses_last_bit = (narrow.view(f"u{narrow.itemsize}") & 1).any()
        if fits and uses_last_bit and narrow.itemsize < rows.dtype.itemsize:
            yield str(narrow.dtype), f"='{narrow.dtype}'", partial(_spacing, narrow.dtype)
    if rows.dtype == np.float32:
        # Taking an offset out leaves its rounding errors, which are large beside the rest.
        centre = np.median(dense(rows[:5]), axis=0)
        mend = " to the step that it had then, or compute X in float64 throughout"
        yield "float32 before it was centred", mend, lambda x: CANCELLED * (x - centre)


def _spacing(dtype: np.dtype[Any], values: Array) -> Array:
    return np.spacing(values.astype(dtype)).astype(np.float64)


def _decade(values: Array) -> Array:
    return 10.0 ** np.floor(np.log10(np.abs(values)))


def _digits(values: Array, dtype: np.dtype[Any]) -> int:
    """Return the fewest decimals that hold all values; 0 if the type cannot tell."""
    for decimals in range(1, 13):
        scaled = values * 10.0**decimals
        slack = 4 * float(np.finfo(dtype).eps) * np.abs(scaled)
        if np.median(slack) < 0.05 and (np.abs(scaled - np.rint(scaled)) <= slack).all():
            return decimals
    return 0
