"""Pictures of fitted estimators. They need matplotlib, which is the extra ``plots``."""

from collections.abc import Sequence
from numbers import Integral
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from sklearn.pipeline import Pipeline
from sklearn.utils import get_tags
from sklearn.utils.validation import check_is_fitted

from fast.estimator.validation import class_labels, encode
from fast.linalg.blas import Array
from fast.streaming.incremental import IncrementalLDA
from fast.streaming.least_squares import LeastSquaresLDA
from fast.uncorrelated.sparse_ulda import SparseULDA

if TYPE_CHECKING:
    from matplotlib.axes import Axes

__all__ = ["plot_projection", "plot_selected_features"]

COLOURS = 10
"""In matplotlib's default cycle. A longer legend could not be read by colour."""
MARKERS = "os^DvP*X"
AS_TYPED: dict[str, Any] = {"parse_math": False, "usetex": False}
DENSE_CELLS = 2**23


def plot_projection(estimator: Any, X: Any, y: ArrayLike, *, ax: "Axes | None" = None) -> "Axes":
    """Draw samples in the first two discriminant coordinates, with a colour for each class.

    With a single coordinate, as for two classes, each class gets a strip of its own.

    Parameters
    ----------
    estimator : fitted estimator with ``scalings_`` and ``transform``
        Or a pipeline or parameter search that holds one. Steps after it are left out.
    X : array-like or sparse matrix of shape (n_samples, n_features)
        On wide data the training samples of a class coincide, so show held-out ones.
    y : array-like of shape (n_samples,)
        Labels of any type.
    ax : matplotlib Axes or None, default=None
        None makes a new figure.

    Returns
    -------
    matplotlib Axes
    """
    *earlier, model = _steps_to_projection(estimator)
    for step in (*earlier, model):
        X = _transformed(step, X)
    Z = np.asarray(X)
    if not Z.shape[1]:
        raise ValueError("The model has no direction yet: it has seen no two distinct class means.")
    classes, codes = encode(class_labels(model, y, len(Z)))
    names = [str(label) for label in classes]
    # A class keeps its colour whichever of the others are among the samples.
    places = {label: place for place, label in enumerate(model.classes_)}
    styles = [places.setdefault(label, len(places)) for label in classes]

    is_strip = Z.shape[1] == 1
    ax = _new_axes(rows=len(places) if is_strip else 0) if ax is None else ax
    drawn = []
    for code, style in enumerate(styles):
        points = Z[codes == code, :2]
        heights = style + _jitter(len(points)) if is_strip else points[:, 1]
        marker = MARKERS[style // COLOURS % len(MARKERS)]
        colour = f"C{style % COLOURS}"
        drawn.append(ax.scatter(points[:, 0], heights, s=20, c=colour, marker=marker, alpha=0.7))

    titles = ["discriminant 1", "discriminant 2"]
    if isinstance(model, IncrementalLDA | LeastSquaresLDA):
        titles = [f"score of class {label}" for label in model.classes_[:2]]
    ax.set_xlabel(titles[0], **AS_TYPED)
    ax.set_ylabel("class" if is_strip else titles[1], **AS_TYPED)
    if is_strip:
        ax.set_yticks(styles, names, **AS_TYPED)
    elif len(classes) <= COLOURS:
        _legend(ax, drawn, names)
    else:
        for code, name in enumerate(names):
            across, up = np.median(Z[codes == code, :2], axis=0)
            ax.text(across, up, name, ha="center", va="center", fontsize="small", **AS_TYPED)
    return ax


def plot_selected_features(
    estimator: Any,
    *,
    feature_names: ArrayLike | None = None,
    max_features: int | None = 30,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw the weights of the features that :class:`SparseULDA` uses, the heaviest on top.

    A feature's weights in several directions are stacked, each on the side of its sign.

    Parameters
    ----------
    estimator : fitted SparseULDA
        Or a pipeline or parameter search that holds one.
    feature_names : array-like of shape (n_features,) or None, default=None
        A name for each column of X. None takes those seen in ``fit``, or else x0, x1 and so on.
    max_features : int or None, default=30
        How many to show. None shows all that are selected.
    ax : matplotlib Axes or None, default=None
        None makes a new figure.

    Returns
    -------
    matplotlib Axes
    """
    *earlier, model = _steps_to_projection(estimator)
    if not isinstance(model, SparseULDA):
        raise TypeError(f"{type(model).__name__} selects no features. Fit a SparseULDA.")
    limit: Any = max_features
    if limit is not None and (
        isinstance(limit, bool) or not isinstance(limit, Integral) or int(limit) < 1
    ):
        raise ValueError(f"max_features must be a positive integer or None, not {limit!r}.")
    names, G = _feature_names(earlier, model, feature_names), model.scalings_
    selected = model.get_support(indices=True)
    shown = selected[np.argsort(-np.abs(G[selected]).sum(axis=1), kind="stable")][:max_features]

    ax = _new_axes(rows=len(shown)) if ax is None else ax
    ends, drawn = np.zeros((2, len(shown))), []
    has_legend = 1 < G.shape[1] <= COLOURS
    for j, weights in enumerate(G[shown].T):
        rows = np.flatnonzero(weights)
        sides, colour = (weights[rows] > 0).astype(int), f"C{j if has_legend else 0}"
        bars = ax.barh(rows, weights[rows], left=ends[sides, rows], color=colour)
        ends[sides, rows] += weights[rows]
        drawn += [(bars, f"discriminant {j + 1}")] if rows.size else []
    ax.use_sticky_edges = False  # The joints of a stack would otherwise cut the margins off.
    ax.axvline(0, color="black", linewidth=0.8)
    ax.set_yticks(range(len(shown)), [names[i] for i in shown], **AS_TYPED)
    ax.set_ylim(len(shown) - 0.4, -0.6)
    ax.set_xlabel("weight")
    part = f"; the {len(shown)} heaviest" if len(shown) < len(selected) else ""
    ax.set_title(f"{len(selected)} of {len(G)} features selected{part}")
    if has_legend:
        _legend(ax, *zip(*drawn, strict=True))
    return ax


def _new_axes(rows: int) -> "Axes":
    try:
        from matplotlib import pyplot
    except ImportError as error:
        advice = "pip install 'lda-oracle[plots]'"
        raise ImportError(f"Plots need matplotlib, which is the extra 'plots': {advice}") from error
    width, height = pyplot.rcParams["figure.figsize"]
    return pyplot.subplots(
        figsize=(width, min(max(height, 1 + rows / 5), 200)), layout="constrained"
    )[1]


def _legend(ax: "Axes", handles: Sequence[Any], names: Sequence[str]) -> None:
    # The names come afterwards, since a legend may drop those that start with an underscore.
    legend = ax.legend(handles, ["name"] * len(names), loc="upper left", bbox_to_anchor=(1, 1))
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set(text=name, **AS_TYPED)


def _jitter(count: int) -> Array:
    """Multiples of the golden ratio spread evenly, and need no seed."""
    return 0.5 * ((0.5 + np.arange(count) * (np.sqrt(5) - 1) / 2) % 1 - 0.5)


def _steps_to_projection(estimator: Any) -> list[Any]:
    check_is_fitted(estimator)
    steps = _flattened(estimator)
    while steps and not (hasattr(steps[-1], "transform") and hasattr(steps[-1], "scalings_")):
        steps.pop()
    if not steps:
        raise TypeError(
            f"This {type(estimator).__name__} has no discriminant directions. Pass a fitted "
            "projection such as ULDA or LDA, or a pipeline that holds one."
        )
    return steps


def _flattened(estimator: Any) -> list[Any]:
    estimator = getattr(estimator, "best_estimator_", estimator)
    if isinstance(estimator, Pipeline):
        return [each for _, step in estimator.steps for each in _flattened(step)]
    return [] if estimator is None or estimator == "passthrough" else [estimator]


def _transformed(step: Any, X: Any) -> Any:
    if not sparse.issparse(X) or get_tags(step).input_tags.sparse:
        return step.transform(X)
    X, rows = X.tocsr(), max(1, DENSE_CELLS // X.shape[1])
    blocks = [step.transform(X[i : i + rows].toarray()) for i in range(0, X.shape[0], rows)]
    return sparse.vstack(blocks) if sparse.issparse(blocks[0]) else np.vstack(blocks)


def _feature_names(earlier: Sequence[Any], model: SparseULDA, given: Any) -> list[str]:
    """Follow the names through the earlier steps, which may drop, move or make features."""
    names = None if given is None else [str(name) for name in given]
    for step in earlier:
        if hasattr(step, "get_feature_names_out"):
            names = step.get_feature_names_out(names)
        elif given is None:
            names = None
    if names is None:
        names = getattr(model, "feature_names_in_", [f"x{i}" for i in range(len(model.scalings_))])
    if len(names) != len(model.scalings_):
        raise ValueError(
            f"There are {len(names)} feature names for {len(model.scalings_)} features."
        )
    return [str(name) for name in names]
