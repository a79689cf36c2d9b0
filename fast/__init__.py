"""Float64 discriminant analysis as scikit-learn estimators, for data of any shape and rank."""

from fast.classical.fisher import FisherLDA, PseudoInverseLDA
from fast.classical.foley_sammon import FoleySammonLDA
from fast.classical.gsvd import GSVDLDA
from fast.classical.null_space import NullSpaceLDA
from fast.classical.pca_lda import PCALDA
from fast.gaussian.lda import LDA
from fast.gaussian.qda import QDA
from fast.incremental import IncrementalLDA
from fast.olda import OLDA
from fast.regularized.penalized import PenalizedLDA
from fast.regularized.rda import RDA
from fast.regularized.rlda import RLDA
from fast.regularized.scrda import SCRDA
from fast.rolda import ROLDA
from fast.sparse_ulda import SparseULDA
from fast.streaming.complete import CompleteLDA
from fast.streaming.idr_qr import IDRQR
from fast.streaming.least_squares import LeastSquaresLDA
from fast.streaming.spanning_set import SpanningSetLDA
from fast.ulda import ULDA

__version__ = "0.1.0"

__all__ = [
    "GSVDLDA",
    "IDRQR",
    "LDA",
    "OLDA",
    "PCALDA",
    "QDA",
    "RDA",
    "RLDA",
    "ROLDA",
    "SCRDA",
    "ULDA",
    "CompleteLDA",
    "FisherLDA",
    "FoleySammonLDA",
    "IncrementalLDA",
    "LeastSquaresLDA",
    "NullSpaceLDA",
    "PenalizedLDA",
    "PseudoInverseLDA",
    "SpanningSetLDA",
    "SparseULDA",
]
