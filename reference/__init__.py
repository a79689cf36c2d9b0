"""Discriminant analysis to any precision, and the audit of other implementations."""

from reference.auditing.files import load_reports, save_reports
from reference.auditing.report import Report
from reference.auditing.run import audit
from reference.constructions.diagonalization import diagonalize
from reference.constructions.gsvd import gsvd
from reference.constructions.olda import olda, olda_solutions
from reference.constructions.optimality import criterion, maximisers, optimum
from reference.constructions.scatter import (
    householder_basis,
    ranks,
    scatter_factors,
    scatter_matrices,
)
from reference.constructions.ulda import ulda, ulda_solutions
from reference.precision import Undecided
from reference.verdicts import Verdict

__all__ = [
    "Report",
    "Undecided",
    "Verdict",
    "audit",
    "criterion",
    "diagonalize",
    "gsvd",
    "householder_basis",
    "load_reports",
    "maximisers",
    "olda",
    "olda_solutions",
    "optimum",
    "ranks",
    "save_reports",
    "scatter_factors",
    "scatter_matrices",
    "ulda",
    "ulda_solutions",
]
