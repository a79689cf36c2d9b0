"""Fisher's problem as a regression, which most estimators build on."""
