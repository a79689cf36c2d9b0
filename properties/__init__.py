"""Hypothesis suites: one module a chapter of the spec, one property a claim."""
