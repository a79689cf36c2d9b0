"""Float64 discriminant analysis as scikit-learn estimators, for data of any shape and rank."""

from fast.olda import OLDA
from fast.ulda import ULDA

__all__ = ["OLDA", "ULDA"]
