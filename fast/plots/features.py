"""What the features contribute to the directions."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from fast.estimator.validation import class_labels, column_labels, encode, require_count
from fast.linalg.blas import Array, Indices, column_norms
from fast.plots.drawing import AS_TYPED, COLOURS, legend, new_axes
from fast.plots.samples import coordinates, titles_of
from fast.plots.steps import DENSE_CELLS, names_of_features, steps_to_projection, through
from fast.regularized.sparse_directions import SparseProjection
from fast.uncorrelated.sparse_ulda import SparseULDA

if TYPE_CHECKING:
    from matplotlib.axes import Axes

COLLAPSED = 1e-7
"""Below this share of a coordinate's spread, what is left within the classes may be rounding."""


def plot_loadings(
    estimator: Any,
    X: Any,
    y: ArrayLike,
    *,
    feature_names: ArrayLike | None = None,
    max_features: int | None = 30,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw each feature's correlation with the first two discriminant coordinates.

    The correlations are pooled within the classes. For :class:`fast.LDA` on its training samples
    they are the structure coefficients of :func:`fast.discriminant_statistics`.

    Parameters
    ----------
    estimator : fitted estimator with ``scalings_`` and ``transform``
        Or a pipeline or parameter search that holds one. The features are those that reach it.
    X : array-like or sparse matrix of shape (n_samples, n_features)
        On wide data the training samples of a class coincide, so give held-out ones.
    y : array-like of shape (n_samples,)
    feature_names : array-like of shape (n_features,) or None, default=None
        A name for each column of X. None takes those seen in ``fit``, or else x0, x1 and so on.
    max_features : int or None, default=30
        How many to show, the most correlated on top. None shows all.
    ax : matplotlib Axes or None, default=None
        None makes a new figure.

    Returns
    -------
    matplotlib Axes
    """
    *earlier, model = steps_to_projection(estimator)
    require_count("max_features", max_features, may_be_none=True)
    given = column_labels(X) if feature_names is None else feature_names
    names, X = names_of_features(earlier, model, given), through(earlier, X)
    Z = coordinates([model], X)
    loadings = _correlations(X, Z, encode(class_labels(model, y, len(Z)))[1])
    shown = np.argsort(-column_norms(loadings.T), kind="stable")[:max_features]

    ax = new_axes(rows=len(shown)) if ax is None else ax
    height = 0.8 / Z.shape[1]
    tops = np.arange(len(shown)) - 0.4
    drawn = [
        ax.barh(tops + j * height, column, height, align="edge", color=f"C{j}")
        for j, column in enumerate(loadings[shown].T)
    ]
    _name_rows(ax, [names[i] for i in shown])
    ax.set_xlim(-1, 1)
    ax.set_xlabel("correlation within the classes")
    if len(shown) < len(names):
        ax.set_title(f"The {len(shown)} most correlated of {len(names)} features")
    legend(ax, drawn, titles_of(model)[: len(drawn)])
    return ax


def plot_selected_features(
    estimator: Any,
    *,
    feature_names: ArrayLike | None = None,
    max_features: int | None = 30,
    ax: "Axes | None" = None,
) -> "Axes":
    """Draw the weights of the features that a sparse method uses, the heaviest on top.

    A feature's weights in several directions are stacked, each on the side of its sign.

    Parameters
    ----------
    estimator : fitted SparseULDA, SparseFisherLDA or SparseOptimalScoring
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

    Notes
    -----
    SparseULDA's weights are in the inverse of their feature's unit, so they compare only if the
    features are scaled alike. The others' are their ``loadings_``, which have no unit. Names follow
    the ``get_feature_names_out`` of a pipeline's earlier steps.
    """
    *earlier, model = steps_to_projection(estimator)
    if not isinstance(model, SparseULDA | SparseProjection):
        raise TypeError(
            f"{type(model).__name__} selects no features. Fit a SparseULDA, a SparseFisherLDA or a "
            "SparseOptimalScoring."
        )
    require_count("max_features", max_features, may_be_none=True)
    names = names_of_features(earlier, model, feature_names)
    G = model.scalings_ if isinstance(model, SparseULDA) else model.loadings_
    selected = model.get_support(indices=True)
    shown = selected[np.argsort(-np.abs(G[selected]).sum(axis=1), kind="stable")][:max_features]

    ax = new_axes(rows=len(shown)) if ax is None else ax
    ends, drawn = np.zeros((2, len(shown))), []
    has_legend = 1 < G.shape[1] <= COLOURS
    for j, weights in enumerate(G[shown].T):
        rows = np.flatnonzero(weights)
        sides, colour = (weights[rows] > 0).astype(int), f"C{j if has_legend else 0}"
        bars = ax.barh(rows, weights[rows], left=ends[sides, rows], color=colour)
        ends[sides, rows] += weights[rows]
        drawn += [(bars, f"discriminant {j + 1}")] if rows.size else []
    ax.use_sticky_edges = False  # The joints of a stack would otherwise cut the margins off.
    _name_rows(ax, [names[i] for i in shown])
    ax.set_xlabel("weight")
    part = f"; the {len(shown)} heaviest" if len(shown) < len(selected) else ""
    ax.set_title(f"{len(selected)} of {len(G)} features selected{part}")
    if has_legend:
        legend(ax, *zip(*drawn, strict=True))
    return ax


def _name_rows(ax: "Axes", names: list[str]) -> None:
    ax.axvline(0, color="black", linewidth=0.8)
    ax.set_yticks(range(len(names)), names, **AS_TYPED)
    ax.set_ylim(len(names) - 0.4, -0.6)


def _correlations(X: Any, Z: Array, codes: Indices) -> Array:
    """Return a row a feature, which is zero for one that is constant within every class."""
    scores = _deviations(Z, codes)
    if (column_norms(scores) <= COLLAPSED * column_norms(Z - Z.mean(axis=0))).any():
        raise ValueError(
            "The samples of each class coincide in a discriminant coordinate, so nothing "
            "correlates with it. Give held-out samples, several of each class, if these are the "
            "training samples of wide data. If a feature is constant within each class, refit "
            "without it."
        )
    X, width = X.tocsc() if sparse.issparse(X) else np.asarray(X), DENSE_CELLS // len(Z) + 1
    scores, rows = _normalised(scores), []
    for start in range(0, X.shape[1], width):
        block = X[:, start : start + width]
        block = block.toarray() if sparse.issparse(block) else block
        rows.append(_normalised(_deviations(block, codes)).T @ scores)
    return np.vstack(rows)


def _deviations(A: Array, codes: Indices) -> Array:
    D = np.array(A, dtype=np.float64)
    for code in range(codes.max() + 1):
        # Measured from one of its members, a class that is constant gets exact zeros.
        members = D[codes == code] - D[np.argmax(codes == code)]
        D[codes == code] = members - members.mean(axis=0)
    return D


def _normalised(A: Array) -> Array:
    lengths = column_norms(A)
    return A / np.where(lengths > 0, lengths, 1)
