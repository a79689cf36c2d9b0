"""What all the pictures share: their axes, colours and legends."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axes import Axes

COLOURS = 10
"""In matplotlib's default cycle. A longer legend could not be read by colour."""
MARKERS = "os^DvP*X"
AS_TYPED: dict[str, Any] = {"parse_math": False, "usetex": False}


def new_axes(rows: int) -> "Axes":
    try:
        from matplotlib import pyplot
    except ImportError as error:
        advice = "pip install 'lda-oracle[plots]'"
        raise ImportError(f"Plots need matplotlib, which is the extra 'plots': {advice}") from error
    width, height = pyplot.rcParams["figure.figsize"]
    return pyplot.subplots(
        figsize=(width, min(max(height, 1 + rows / 5), 200)), layout="constrained"
    )[1]


def legend(ax: "Axes", handles: Sequence[Any], names: Sequence[str]) -> None:
    # The names come afterwards, since a legend may drop those that start with an underscore.
    box = ax.legend(handles, ["name"] * len(names), loc="upper left", bbox_to_anchor=(1, 1))
    for text, name in zip(box.get_texts(), names, strict=True):
        text.set(text=name, **AS_TYPED)
