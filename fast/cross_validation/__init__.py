"""Cross-validation from one factorisation of all samples, with a refit wherever that is unsure."""
