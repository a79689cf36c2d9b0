"""Calling someone's implementation, and reading what it returns."""
