"""Products, factorisations and the decision on rank. Nothing here knows of classes."""
