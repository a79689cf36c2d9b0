"""Mutation testing of the kernels and the checks. docs/mutation.md has the method."""
