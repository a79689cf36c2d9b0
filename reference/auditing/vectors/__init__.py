"""Test vectors for implementations in any language: ``writing`` them, and ``judging`` results."""

from importlib.resources import files

VECTORS, RESULTS = "lda-oracle vectors", "lda-oracle results"
FORMAT_VERSION = 1
"""Of both files. Raise it with their schemas, and keep reading the older ones."""
SCHEMAS = ("vectors.schema.json", "results.schema.json")


def schema(name: str) -> str:
    return files(__package__).joinpath(name).read_text("utf-8")
