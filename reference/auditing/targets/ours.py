"""Which of our estimators promises which contract. They are named, and never imported, here."""

FAST = {
    "ulda": "fast:ULDA",
    "olda": "fast:OLDA",
    "fisher": "fast:ULDA",
    "rolda": "fast:ROLDA",
    "sparse-ulda": "fast:SparseULDA",
    "sparse-fisher": "fast:SparseFisherLDA",
    "sparse-scoring": "fast:SparseOptimalScoring",
    "rotated-sparse-ulda": "fast:SparseULDA(rotate=True)",
    "incremental": "fast:IncrementalLDA",
    "gaussian": "fast:LDA",
    "quadratic": "fast:QDA",
    "rlda": "fast:RLDA",
    "penalized": "fast:PenalizedLDA",
    "rda": "fast:RDA",
    "scrda": "fast:SCRDA",
    "whitened-fisher": "fast:FisherLDA",
    "pseudo-inverse": "fast:PseudoInverseLDA",
    "pca-lda": "fast:PCALDA",
    "gsvd": "fast:GSVDLDA",
    "null-space": "fast:NullSpaceLDA",
    "foley-sammon": "fast:FoleySammonLDA",
    "nonparametric": "fast:NonparametricLDA",
    "pair-costs": "fast:PairCostLDA",
    "idr-qr": "fast:IDRQR",
    "spanning-set": "fast:SpanningSetLDA",
    "least-squares": "fast:LeastSquaresLDA",
    "complete": "fast:CompleteLDA",
    "statistics": "fast:DiscriminantStatistics",
    "canonical-ulda": "fast:ULDA",
    "canonical-olda": "fast:OLDA",
}
"""A class's first contract is its default."""

UNIT_FREE = (
    "fisher",
    "whitened-fisher",
    "ulda",
    "canonical-ulda",
    "sparse-ulda",
    "rotated-sparse-ulda",
    "gsvd",
    "gaussian",
    "quadratic",
    "statistics",
)
"""Under these contracts, ours promise the accuracy of equilibrated data."""
