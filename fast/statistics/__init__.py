"""The classical tables of discriminant analysis, and their tests of significance."""
