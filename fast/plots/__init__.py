"""Pictures of fitted estimators. They need matplotlib, which is the extra ``plots``."""

from fast.plots.features import plot_loadings, plot_selected_features
from fast.plots.regions import plot_decision_regions
from fast.plots.samples import plot_projection

__all__ = ["plot_decision_regions", "plot_loadings", "plot_projection", "plot_selected_features"]
