"""The class that a model predicts, over a plane or along a line."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse
from sklearn.utils.validation import check_is_fitted

from fast.linalg.blas import Array
from fast.plots.drawing import COLOURS
from fast.plots.samples import coordinates, scatter, titles_of
from fast.plots.steps import DENSE_CELLS, flattened, is_projection, steps_to_projection, through

if TYPE_CHECKING:
    from matplotlib.axes import Axes

STEPS = 300
"""Of the grid, along each axis."""
FEWEST_STEPS, MOST_CELLS = 100, 2**27
"""With many features the grid is coarser, so that its points have about this many entries."""
FLAT = 1e-7
"""Two coordinates that are this close to proportional show no plane."""
OPACITY = 0.2


def plot_decision_regions(
    estimator: Any, X: Any, y: ArrayLike, *, ax: "Axes | None" = None
) -> "Axes":
    """Draw the samples over the regions in which the estimator predicts each class.

    With one or two features, those are the axes, and any classifier will do. The same goes for
    a pipeline that reduces them to so few, as with ``PCA(2)``. Otherwise the axes are those of
    :func:`plot_projection`, and the picture is a slice: any further coordinate has the value that
    these samples lead one to expect there. A sample can then lie over another colour than the one
    predicted for it. ``LDA(dimen=2)`` and ``ULDA(2)`` use just the two coordinates that are shown.

    Parameters
    ----------
    estimator : fitted classifier, pipeline or parameter search
        Steps after the projection decide the regions, as in ``make_pipeline(ULDA(2), QDA())``.
    X : array-like or sparse matrix of shape (n_samples, n_features)
    y : array-like of shape (n_samples,)
    ax : matplotlib Axes or None, default=None
        None makes a new figure.

    Returns
    -------
    matplotlib Axes
    """
    check_is_fitted(estimator)
    steps = flattened(estimator)
    if not hasattr(steps[-1], "predict"):
        raise TypeError(f"{type(steps[-1]).__name__} predicts no classes. End with a classifier.")
    is_reduced = not any(map(is_projection, steps)) and getattr(steps[-1], "n_features_in_", 3) <= 2
    if is_reduced and np.ndim(X) == 2 and np.shape(X)[1] > 2:
        X, steps, estimator = through(steps[:-1], X), steps[-1:], steps[-1]
    if np.ndim(X) == 2 and np.shape(X)[1] <= 2:
        estimator.predict(X)  # It refuses bad samples before a figure opens.
        Z = np.asarray(X.toarray() if sparse.issparse(X) else X, dtype=np.float64)
        titles = [str(name) for name in getattr(X, "columns", ["x0", "x1"])]
        origin, axes = np.zeros(Z.shape[1]), np.eye(Z.shape[1])
    else:
        *earlier, model = steps_to_projection(estimator)
        X, steps, titles = through(earlier, X), steps[len(earlier) :], titles_of(model)
        Z, origin, axes = _plane(X, coordinates([model], X))
    ax = scatter(ax, steps[-1], Z, y, titles)

    count = int(np.clip(np.sqrt(MOST_CELLS / len(origin)), FEWEST_STEPS, STEPS))
    limits = ax.get_xlim(), ax.get_ylim()
    ticks = [low + (high - low) * (np.arange(count) + 0.5) / count for low, high in limits]
    grid = np.stack(np.meshgrid(*ticks[: len(axes)]), axis=-1).reshape(-1, len(axes))
    places = {label: place for place, label in enumerate(steps[-1].classes_)}
    predicted = [places[label] for label in _predictions(steps, X, origin, axes, grid)]
    _shade(ax, np.reshape(predicted, (-1, count)), (*limits[0], *limits[1]))
    return ax


def _plane(X: Any, Z: Array) -> tuple[Array, Array, Array]:
    """Regress the samples on Z. Then ``origin + z @ axes`` is a sample with the coordinates z."""
    centre, spreads = Z.mean(axis=0), np.ptp(Z, axis=0)
    if not spreads[0]:
        raise ValueError("All these samples have the same first coordinate. Give some that differ.")
    scaled = (Z - centre) / np.where(spreads > 0, spreads, 1)
    kept = np.linalg.matrix_rank(scaled, rtol=FLAT)
    X = X if sparse.issparse(X) else np.asarray(X, dtype=np.float64)
    mean, weights = np.full(len(Z), 1 / len(Z)) @ X, np.linalg.pinv(scaled[:, :kept])
    axes = weights @ (X if sparse.issparse(X) else X - mean) / spreads[:kept, None]
    return Z[:, :kept], mean - centre[:kept] @ axes, axes


def _predictions(
    steps: list[Any], X: Any, origin: Array, axes: Array, grid: Array
) -> Iterator[Any]:
    rows = DENSE_CELLS // len(origin) + 1
    for start in range(0, len(grid), rows):
        points = origin + grid[start : start + rows] @ axes
        points = type(X)(points, columns=X.columns) if hasattr(X, "iloc") else points
        yield from steps[-1].predict(through(steps[:-1], points))


def _shade(ax: "Axes", places: NDArray[Any], extent: tuple[float, float, float, float]) -> None:
    from matplotlib.colors import to_rgba_array

    pixels = to_rgba_array([f"C{i}" for i in range(COLOURS)], OPACITY)[places % COLOURS]
    # Neighbours may share a colour, so the borders are marked.
    is_border = np.diff(places, axis=0, prepend=places[:1]) != 0
    is_border |= np.diff(places, axis=1, prepend=places[:, :1]) != 0
    pixels[is_border] = 0.4, 0.4, 0.4, 0.6
    ax.imshow(pixels, extent=extent, origin="lower", aspect=ax.get_aspect(), zorder=0)
