"""Rationals, mpmath numbers and intervals. Nothing here knows of discriminant analysis."""
