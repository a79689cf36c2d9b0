"""Intervals that hold the exact result, from float64 products.

docs/enclosures.md has the argument for every bound, under the same names.
"""
