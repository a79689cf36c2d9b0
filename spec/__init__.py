"""What is true of discriminant analysis: claims, errata and contracts as typed data.

Samples are the rows of X, although the papers put them in columns. Scatter matrices are divided
by n, as in Ye 2005; Wang 2012 does not divide.

>>> CLAIMS["ulda.uncorrelated"] in CONTRACTS["ulda"].claims
True
"""

from types import MappingProxyType

from spec.chapters import (
    calls,
    diagonalization,
    estimator,
    fisher,
    gaussian,
    held_out,
    incremental,
    inputs,
    invariance,
    kernel,
    lasso,
    lemmas,
    nonparametric,
    olda,
    optimality,
    options,
    pair_costs,
    pca,
    regularized,
    rolda,
    scatter,
    sparse,
    statistics,
    streaming,
    ulda,
    undersampled,
)
from spec.model import Claim, Contract, Erratum

CHAPTERS = (
    scatter.CHAPTER,
    lemmas.CHAPTER,
    diagonalization.CHAPTER,
    optimality.CHAPTER,
    ulda.CHAPTER,
    olda.CHAPTER,
    rolda.CHAPTER,
    sparse.CHAPTER,
    lasso.CHAPTER,
    incremental.CHAPTER,
    gaussian.CHAPTER,
    regularized.CHAPTER,
    fisher.CHAPTER,
    pca.CHAPTER,
    undersampled.CHAPTER,
    nonparametric.CHAPTER,
    pair_costs.CHAPTER,
    kernel.CHAPTER,
    streaming.CHAPTER,
    held_out.CHAPTER,
    statistics.CHAPTER,
    estimator.CHAPTER,
    invariance.CHAPTER,
    calls.CHAPTER,
    inputs.CHAPTER,
    options.CHAPTER,
)
CLAIMS = MappingProxyType({claim.id: claim for each in CHAPTERS for claim in each.claims})
ERRATA = MappingProxyType({erratum.id: erratum for each in CHAPTERS for erratum in each.errata})
CONTRACTS = MappingProxyType(
    {contract.name: contract for each in CHAPTERS for contract in each.contracts}
)

__all__ = ["CLAIMS", "CONTRACTS", "ERRATA", "Claim", "Contract", "Erratum"]
