"""Mutation testing of fast and the checks. docs/mutation.md has the method."""
