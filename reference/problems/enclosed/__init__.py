"""The quantities of labelled data as intervals, for sizes at which rationals are slow."""
