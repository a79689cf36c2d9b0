"""Float64 discriminant analysis as scikit-learn estimators, for data of any shape and rank."""

from fast.incremental import IncrementalLDA
from fast.olda import OLDA
from fast.rolda import ROLDA
from fast.sparse_ulda import SparseULDA
from fast.ulda import ULDA

__all__ = ["OLDA", "ROLDA", "ULDA", "IncrementalLDA", "SparseULDA"]
