"""The claims, errata and contracts, one module a chapter."""
