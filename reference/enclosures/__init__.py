"""The second route: intervals that hold each error, from float64 products.

docs/enclosures.md has the argument for every bound, under the same names.
"""
