"""Discriminant analysis to any precision, and the audit of other implementations."""

from reference.auditing.files import load_reports, save_reports
from reference.auditing.report import Report
from reference.auditing.run import audit
from reference.constructions.diagonalization import diagonalize
from reference.constructions.gsvd import gsvd
from reference.constructions.incremental import incremental_lda, lda_qr
from reference.constructions.olda import olda, olda_solutions
from reference.constructions.optimality import criterion, maximisers, optimum
from reference.constructions.rolda import rolda
from reference.constructions.rolda_solutions import rolda_solutions
from reference.constructions.scatter import (
    householder_basis,
    ranks,
    scatter_factors,
    scatter_matrices,
)
from reference.constructions.sparse import bregman, bregman_limit, l1_certificate, sparse_ulda
from reference.constructions.ulda import ulda, ulda_solutions
from reference.precision import Undecided
from reference.verdicts import Verdict

__all__ = [
    "Report",
    "Undecided",
    "Verdict",
    "audit",
    "bregman",
    "bregman_limit",
    "criterion",
    "diagonalize",
    "gsvd",
    "householder_basis",
    "incremental_lda",
    "l1_certificate",
    "lda_qr",
    "load_reports",
    "maximisers",
    "olda",
    "olda_solutions",
    "optimum",
    "ranks",
    "rolda",
    "rolda_solutions",
    "save_reports",
    "scatter_factors",
    "scatter_matrices",
    "sparse_ulda",
    "ulda",
    "ulda_solutions",
]
