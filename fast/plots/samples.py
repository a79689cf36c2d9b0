"""The samples in the discriminant coordinates."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fast.estimator.validation import class_labels, encode
from fast.linalg.blas import Array
from fast.plots.drawing import AS_TYPED, COLOURS, MARKERS, legend, new_axes
from fast.plots.steps import steps_to_projection, through
from fast.streaming.incremental import IncrementalLDA
from fast.streaming.least_squares import LeastSquaresLDA

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot_projection(estimator: Any, X: Any, y: ArrayLike, *, ax: "Axes | None" = None) -> "Axes":
    """Draw samples in the first two discriminant coordinates, with a colour for each class.

    With a single coordinate, as for two classes, each class gets a strip of its own.

    Parameters
    ----------
    estimator : fitted estimator with ``scalings_`` and ``transform``, or a ``KernelLDA``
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

    Notes
    -----
    With more than ten classes, each name stands at its class's median. For ``IncrementalLDA`` and
    ``LeastSquaresLDA`` the axes are the scores of the first two classes. Labels show as typed:
    ``$`` starts no formula.
    """
    steps = steps_to_projection(estimator, may_be_curved=True)
    return scatter(ax, steps[-1], coordinates(steps, X), y, titles_of(steps[-1]))


def coordinates(steps: list[Any], X: Any) -> Array:
    """Return the first two columns of what the steps make of X."""
    Z = np.asarray(through(steps, X))
    if not Z.shape[1]:
        raise ValueError("The model has no direction yet: it has seen no two distinct class means.")
    return Z[:, :2]


def titles_of(model: Any) -> list[str]:
    if isinstance(model, IncrementalLDA | LeastSquaresLDA):
        return [f"score of class {label}" for label in model.classes_[:2]]
    return ["discriminant 1", "discriminant 2"]


def scatter(ax: "Axes | None", model: Any, Z: Array, y: ArrayLike, titles: list[str]) -> "Axes":
    """Draw one or two columns. A class's colour goes by its place in the model's ``classes_``."""
    classes, codes = encode(class_labels(model, y, len(Z)))
    names = [str(label) for label in classes]
    # A class keeps its colour whichever of the others are among the samples.
    places = {label: place for place, label in enumerate(model.classes_)}
    styles = [places.setdefault(label, len(places)) for label in classes]

    is_strip = Z.shape[1] == 1
    ax = new_axes(rows=len(places) if is_strip else 0) if ax is None else ax
    drawn = []
    for code, style in enumerate(styles):
        points = Z[codes == code, :2]
        heights = style + _jitter(len(points)) if is_strip else points[:, 1]
        marker = MARKERS[style // COLOURS % len(MARKERS)]
        colour = f"C{style % COLOURS}"
        drawn.append(ax.scatter(points[:, 0], heights, s=20, c=colour, marker=marker, alpha=0.7))

    ax.set_xlabel(titles[0], **AS_TYPED)
    ax.set_ylabel("class" if is_strip else titles[1], **AS_TYPED)
    if is_strip:
        ax.set_yticks(styles, names, **AS_TYPED)
    elif len(classes) <= COLOURS:
        legend(ax, drawn, names)
    else:
        for code, name in enumerate(names):
            across, up = np.median(Z[codes == code, :2], axis=0)
            ax.text(across, up, name, ha="center", va="center", fontsize="small", **AS_TYPED)
    return ax


def _jitter(count: int) -> Array:
    """Multiples of the golden ratio spread evenly, and need no seed."""
    return 0.5 * ((0.5 + np.arange(count) * (np.sqrt(5) - 1) / 2) % 1 - 0.5)
