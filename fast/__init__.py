"""Float64 discriminant analysis as scikit-learn estimators, for data of any shape and rank."""

from fast.classical.fisher import FisherLDA, PseudoInverseLDA
from fast.classical.foley_sammon import FoleySammonLDA
from fast.classical.gsvd import GSVDLDA
from fast.classical.nonparametric import NonparametricLDA
from fast.classical.null_space import NullSpaceLDA
from fast.classical.pair_cost import PairCostLDA
from fast.classical.pca_lda import PCALDA
from fast.cross_validation.permutation import permutation_test_score
from fast.cross_validation.prediction import cross_val_predict
from fast.drop_in.linear import LinearDiscriminantAnalysis
from fast.drop_in.quadratic import QuadraticDiscriminantAnalysis
from fast.estimator import migrations as _migrations
from fast.estimator.poor_fits import PoorFitWarning
from fast.export import registration as _registration
from fast.gaussian.lda import LDA
from fast.gaussian.qda import QDA
from fast.kernel.kernel_lda import KernelLDA
from fast.regularized.optimal_scoring import SparseOptimalScoring
from fast.regularized.penalized import PenalizedLDA
from fast.regularized.rda import RDA
from fast.regularized.rlda import RLDA
from fast.regularized.scrda import SCRDA
from fast.regularized.sparse_fisher import SparseFisherLDA
from fast.statistics.summary import DiscriminantStatistics, discriminant_statistics
from fast.streaming.complete import CompleteLDA
from fast.streaming.idr_qr import IDRQR
from fast.streaming.incremental import IncrementalLDA
from fast.streaming.least_squares import LeastSquaresLDA
from fast.streaming.spanning_set import SpanningSetLDA
from fast.uncorrelated.olda import OLDA
from fast.uncorrelated.rolda import ROLDA
from fast.uncorrelated.sparse_ulda import SparseULDA
from fast.uncorrelated.ulda import ULDA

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
    "DiscriminantStatistics",
    "FisherLDA",
    "FoleySammonLDA",
    "IncrementalLDA",
    "KernelLDA",
    "LeastSquaresLDA",
    "LinearDiscriminantAnalysis",
    "NonparametricLDA",
    "NullSpaceLDA",
    "PairCostLDA",
    "PenalizedLDA",
    "PoorFitWarning",
    "PseudoInverseLDA",
    "QuadraticDiscriminantAnalysis",
    "SpanningSetLDA",
    "SparseFisherLDA",
    "SparseOptimalScoring",
    "SparseULDA",
    "cross_val_predict",
    "discriminant_statistics",
    "permutation_test_score",
]

# A pickle names its class by this, so the files may move.
for _name in __all__:
    globals()[_name].__module__ = __name__
_migrations.install(globals())
_registration.install()
