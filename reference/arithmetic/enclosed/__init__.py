"""Intervals that hold the exact result, from float64 products.

docs/testing/enclosures.md says what is assumed. The arguments build on each other in this order:
``intervals``, ``matrices``, ``factors``, ``span``, ``dependencies``, ``least_squares``.

In all ``enclosed`` folders, ``eps`` is 2^-52, ``|A|`` is the Frobenius norm and ``||A||`` the
spectral norm. H is the centred X, and C holds the class indicators, scaled to unit columns.
"""
