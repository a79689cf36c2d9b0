"""Which of our estimators promises which contract. They are named, and never imported, here."""

FAST = {
    "ulda": "fast:ULDA",
    "olda": "fast:OLDA",
    "fisher": "fast:ULDA",
    "rolda": "fast:ROLDA",
    "sparse-ulda": "fast:SparseULDA",
    "incremental": "fast:IncrementalLDA",
    "canonical-ulda": "fast:ULDA",
    "canonical-olda": "fast:OLDA",
}
"""A class's first contract is its default."""
