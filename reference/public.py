"""The names that ``reference`` exports."""

from reference.arithmetic.precision import Undecided
from reference.auditing.fitted import verify
from reference.auditing.report import Report
from reference.auditing.run import audit
from reference.auditing.saving import load_reports, save_reports
from reference.auditing.suite import for_each_claim
from reference.checks.judging.verdicts import Verdict
from reference.constructions.complete import complete_lda
from reference.constructions.diagonalization import diagonalize
from reference.constructions.fisher import fisher, pseudo_inverse_lda
from reference.constructions.gaussian import lda_posterior, qda_posterior
from reference.constructions.gsvd import gsvd
from reference.constructions.idr_qr import idr_qr
from reference.constructions.incremental import incremental_lda, lda_qr
from reference.constructions.kernel import kernel_lda
from reference.constructions.lasso import sparse_fisher, sparse_optimal_scoring
from reference.constructions.least_squares import least_squares_lda
from reference.constructions.nonparametric import nonparametric_lda
from reference.constructions.olda import olda, olda_solutions
from reference.constructions.optimality import criterion, maximisers, optimum
from reference.constructions.pair_costs import pair_cost_lda
from reference.constructions.pca import pca, pca_lda
from reference.constructions.penalized import penalized_lda, rlda
from reference.constructions.reduced_rank import reduced_rank_posterior
from reference.constructions.regularized_rules import rda, rlda_posterior, scrda
from reference.constructions.rolda import rolda
from reference.constructions.rolda_solutions import rolda_solutions
from reference.constructions.scatter import (
    householder_basis,
    ranks,
    scatter_factors,
    scatter_matrices,
)
from reference.constructions.spanning_set import spanning_set_lda
from reference.constructions.sparse import bregman, bregman_limit, l1_certificate, sparse_ulda
from reference.constructions.statistics import discriminant_statistics
from reference.constructions.successive import foley_sammon, successive_ulda
from reference.constructions.ulda import ulda, ulda_solutions
from reference.constructions.undersampled import gsvd_lda, null_space_lda

__all__ = [
    "Report",
    "Undecided",
    "Verdict",
    "audit",
    "bregman",
    "bregman_limit",
    "complete_lda",
    "criterion",
    "diagonalize",
    "discriminant_statistics",
    "fisher",
    "foley_sammon",
    "for_each_claim",
    "gsvd",
    "gsvd_lda",
    "householder_basis",
    "idr_qr",
    "incremental_lda",
    "kernel_lda",
    "l1_certificate",
    "lda_posterior",
    "lda_qr",
    "least_squares_lda",
    "load_reports",
    "maximisers",
    "nonparametric_lda",
    "null_space_lda",
    "olda",
    "olda_solutions",
    "optimum",
    "pair_cost_lda",
    "pca",
    "pca_lda",
    "penalized_lda",
    "pseudo_inverse_lda",
    "qda_posterior",
    "ranks",
    "rda",
    "reduced_rank_posterior",
    "rlda",
    "rlda_posterior",
    "rolda",
    "rolda_solutions",
    "save_reports",
    "scatter_factors",
    "scatter_matrices",
    "scrda",
    "spanning_set_lda",
    "sparse_fisher",
    "sparse_optimal_scoring",
    "sparse_ulda",
    "successive_ulda",
    "ulda",
    "ulda_solutions",
    "verify",
]
