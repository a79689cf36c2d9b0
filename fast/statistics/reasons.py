"""Why a statistic may not be defined, and what to do then."""

PERMUTE = (
    "To test whether the classes differ, use fast.permutation_test_score(fast.LDA(shrinkage=0.5), "
    "X, y), which needs no Gaussian classes."
)
WIDE = (
    "Wilks' and Pillai's tests, Box's M and the coefficients are not defined: {n} samples in {k} "
    "classes are too few for {m} features. Some directions then have a canonical correlation of 1 "
    "whether or not the classes differ. " + PERMUTE
)
SEPARATED = (
    "Wilks' and Pillai's tests, Box's M and the coefficients are not defined: a feature, or a "
    "combination of features, differs between the classes and is constant within each. Leave it "
    "out if it is the label in disguise. " + PERMUTE
)
NO_SPREAD = "No test is defined: every feature is constant."
SMALL_CLASS = (
    "Box's M is not defined: the covariance of class {label} is singular. Each class needs more "
    "than {p} samples, and spread in every direction."
)
DEPENDENT = (
    "The coefficients are not defined: the {m} features that vary span only {p} dimensions, and "
    "the tests count those. Leave out the features that others determine."
)
CONSTANT = (
    "A feature that is constant within every class has no F test and no structure coefficient. "
    "That goes for {count} of the {m}."
)
