"""Each sample's prediction by the model that was not trained on it."""

from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn import model_selection
from sklearn.utils import _safe_indexing, indexable
from sklearn.utils.parallel import Parallel, delayed

from fast.cross_validation.folds import Fold, Splitter
from fast.cross_validation.shortcut import Shortcut, shortcut, unfitted

MANY_SAMPLES, MANY_FOLDS = 1000, 10
"""From so many samples on, the factorisation takes as long as about so many fits."""


def cross_val_predict(
    estimator: Any,
    X: ArrayLike,
    y: ArrayLike | None = None,
    *,
    groups: ArrayLike | None = None,
    cv: Any = None,
    n_jobs: int | None = None,
    verbose: int = 0,
    params: dict[str, Any] | None = None,
    pre_dispatch: int | str | None = "2*n_jobs",
    method: str = "predict",
) -> Any:
    """Return what scikit-learn's ``cross_val_predict`` does, with as few refits as can be.

    The arguments are scikit-learn's. ``LDA``, ``QDA``, ``ULDA``, ``OLDA`` and ``RLDA`` get all
    folds from one factorisation. Other estimators are refitted, and so is any fold whose result
    rounding could change. ``n_jobs``, ``verbose`` and ``pre_dispatch`` apply to the refits.

    Notes
    -----
    Every fold is refitted for:

    - other estimators, subclasses and pipelines; ``shrinkage="auto"`` or ``"cv"``, RLDA's own
      search, ``dimen``, a ``covariance_estimator``, a prior of zero, and any ``params``;
    - a ``scoring`` function that ``make_scorer`` did not make; the ``decision_function`` of LDA's
      lsqr and eigen solvers for three or more classes;
    - float32 data or a ``resolution``, Dask arrays, and large tall data that is sparse or mapped;
    - without shrinkage: wide data with dependent samples, OLDA with dependent features, and QDA
      with a singular class;
    - fewer than ten folds of 1,000 samples or more, where refitting is quicker.

    One fold is refitted if:

    - it loses a class or a rank, or its estimated relative error is above 1e-7 (for graded outputs,
      1e-9), as when it holds out a far outlier;
    - a sample lies within that error of a border, or ties with another under a scorer that ranks;
    - it trains on a sample twice, or on one that it tests.

    At least one fold is always fitted, so that you get the estimator's errors and warnings. Tall
    data takes an SVD, with room for about four dense copies, and wide data one Gram matrix.

    Examples
    --------
    >>> from sklearn.datasets import load_iris
    >>> from sklearn.model_selection import LeaveOneOut
    >>> from fast import LDA
    >>> X, y = load_iris(return_X_y=True)
    >>> int((cross_val_predict(LDA(), X, y, cv=LeaveOneOut()) != y).sum())
    3
    """
    jobs = {"n_jobs": n_jobs, "verbose": verbose, "pre_dispatch": pre_dispatch}
    quick = None if _refits_are_quicker(X, cv) else shortcut(estimator, X, y, groups, params)
    if quick is not None and method in quick.methods:
        X, y = indexable(X, y)
        splitter = model_selection.check_cv(cv, y, classifier=True)
        folds, n = Splitter(splitter, X, y, groups, quick.codes).folds(), len(quick.codes)
        labels = y if method == "predict" else quick.codes
        found = _predicted(quick, estimator, X, labels, folds, method, Parallel(**jobs))
        if found is not None:
            return found
        # A splitter may be used up, or random.
        cv, groups = [(fold.train(n), fold.test) for fold in folds], None
    return model_selection.cross_val_predict(
        estimator, X, y, groups=groups, cv=cv, params=params, method=method, **jobs
    )


def _refits_are_quicker(X: Any, cv: Any) -> bool:
    folds = 5 if cv is None else getattr(cv, "n_splits", cv)
    has_many = any(samples >= MANY_SAMPLES for samples in getattr(X, "shape", ())[:1])
    return has_many and isinstance(folds, Integral) and int(folds) < MANY_FOLDS


def _predicted(
    quick: Shortcut, estimator: Any, X: Any, y: Any, folds: list[Fold], method: str, parallel: Any
) -> NDArray[Any] | None:
    """Return None where scikit-learn has an error, or a warning and columns to fill in."""
    n, k = len(quick.codes), len(quick.classes)
    tests = [fold.test for fold in folds]
    if not tests or not np.array_equal(np.sort(np.concatenate(tests)), np.arange(n)):
        return None
    rows, parts, is_left = [], [], np.ones(len(folds), bool)
    owners, graded = np.zeros(len(folds), np.intp), method != "predict"
    for batch, is_sure, scores in quick.vouched(quick.codes[None], owners, folds, graded=graded):
        if is_sure.any():
            part = scores.response(method)
            part = part.reshape(-1, *part.shape[2:])
            parts.append(part if graded else quick.classes[part])
            rows.append(batch.dropped[is_sure, : batch.tested].ravel())
            is_left[batch.places[is_sure]] = False
    left = [folds[place] for place in np.flatnonzero(is_left)]
    if graded and any(len(np.unique(y[fold.train(n)])) < k for fold in left):
        return None
    if not left:
        # One real fit, so that the estimator's own errors and warnings are not lost.
        fitted(estimator, X, y, folds[0].train(n))
    else:
        parts += parallel(delayed(_refitted)(estimator, X, y, f, n, method) for f in left)
    return np.concatenate(parts)[np.concatenate(rows + [fold.test for fold in left]).argsort()]


def fitted(estimator: Any, X: Any, y: Any, train: Any) -> Any:
    return unfitted(estimator).fit(rows_of(X, train), rows_of(y, train))


def rows_of(A: Any, rows: Any) -> Any:
    return A[np.asarray(rows)] if type(A) is np.ndarray and len(rows) else _safe_indexing(A, rows)


def _refitted(estimator: Any, X: Any, y: Any, fold: Fold, samples: int, method: str) -> Any:
    return getattr(fitted(estimator, X, y, fold.train(samples)), method)(rows_of(X, fold.test))
