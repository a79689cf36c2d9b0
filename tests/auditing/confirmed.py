"""Faults on everyday data that the audit finds, and that a script shows without the oracle."""

from dataclasses import dataclass
from pathlib import Path

SCRIPTS = Path(__file__).parents[2] / "docs" / "reference" / "libraries"


@dataclass(frozen=True)
class Fault:
    target: str
    case: str
    """A built-in case on which the audit must find a fault. Empty if rounding decides which."""
    words: str
    script: str
    shows: str
    """A pattern for what the script prints, or raises, while the fault is there."""


LIBRARIES = {
    "scikit-learn": [
        Fault(
            "sklearn",
            "constant columns",
            "a constant column changes predictions",
            "sklearn_constant.py",
            r"^[1-9]\d* of 42",
        ),
        Fault(
            "sklearn",
            "label as a feature",
            "svd and lsqr ignore a feature that is constant within each class",
            "sklearn_marker.py",
            r"svd has the accuracy 0\.[0-6].*lsqr has the accuracy 0\.[0-6]",
        ),
        Fault(
            "sklearn",
            "collinear means",
            "more feature names than columns",
            "sklearn_names.py",
            "2 names for 1 column",
        ),
        Fault(
            "sklearn-eigen",
            "",
            "eigen can give wrong probabilities with one-hot columns",
            "sklearn_one_hot.py",
            r"moves by (0\.[1-9]|1)",
        ),
        Fault(
            "sklearn-lsqr",
            "real units (tall)",
            "lsqr depends on the units",
            "sklearn_units.py",
            r"accuracy 0\.98\s+accuracy 0\.[0-8]",
        ),
        Fault(
            "sklearn-lsqr",
            "",
            "lsqr fits rounding errors on wide data",
            "sklearn_wide.py",
            "^[1-9]",
        ),
        Fault(
            "sklearn-shrinkage",
            "iris",
            "shrinkage spoils `explained_variance_ratio_`",
            "sklearn_ratios.py",
            "sum to 0.93",
        ),
        Fault(
            "sklearn-qda",
            "breast cancer",
            "QDA refuses data of full rank unless `tol` is lowered",
            "sklearn_qda.py",
            r"accuracy 0\.9.*not full rank",
        ),
    ],
    "mlxtend": [
        Fault(
            "mlxtend",
            "iris",
            "wrong eigenvalues and directions, even on iris",
            "mlxtend_weights.py",
            "20.87",
        ),
        Fault("mlxtend", "wide", "complex results on wide data", "mlxtend_wide.py", "^[1-9]"),
    ],
    "OpenCV": [
        Fault(
            "opencv",
            "constant columns",
            "a constant or dependent column ruins the projection",
            "opencv_columns.py",
            r"plain: the classes explain 97%.*constant: no variance",
        ),
        Fault(
            "opencv",
            "real units (tall)",
            "depends on the units",
            "opencv_units.py",
            r"0\.97 0\.22.*0\.97 0\.[01]",
        ),
    ],
    "ulda": [
        Fault(
            "ulda",
            "unbalanced",
            "gives the priors to the wrong classes",
            "ulda_priors.py",
            r"\[0 1 2\] have the priors \[0.57 0.29 0.14\]",
        ),
        Fault(
            "ulda",
            "total column",
            "fits rounding errors in float32 data with a dependent column",
            "ulda_float32.py",
            r"^[1-9]\d of 60",
        ),
    ],
    "statsmodels": [
        Fault(
            "statsmodels",
            "two classes (tall)",
            "crashes on two classes, unless they are given as `exog`",
            "statsmodels_two_classes.py",
            r"as exog: \[0\..*not enough values to unpack",
        ),
    ],
    "MASS": [],
    "mda": [
        Fault(
            "mda",
            "total column",
            "fits dependent columns, and then cannot predict",
            "mda_dependent.R",
            "300 of 300 scores are NA.*NAs are not allowed",
        ),
        Fault("mda", "outliers (tall)", "NaN probabilities for outliers", "mda_far.R", "NaN +NaN"),
        Fault(
            "mda",
            "",
            "more discriminants than features, unless `eps` is raised",
            "mda_dimension.R",
            r"^dimension ([89]|1\d).*dimension 7",
        ),
    ],
    "ade4": [],
    "rrcov": [
        Fault(
            "rrcov",
            "wine",
            "LDA's probabilities overflow to NaN on iris + 10",
            "rrcov_overflow.R",
            "leaves 0 of.*leaves 150 of",
        ),
        Fault(
            "rrcov",
            "singleton classes",
            "a class of one sample gets a wrong mean",
            "rrcov_singleton.R",
            "4.525 +4.525",
        ),
        Fault(
            "rrcov",
            "label as a feature",
            "LDA ignores a feature that is constant within each class",
            "rrcov_marker.R",
            r"accuracy 0\.[0-6]",
        ),
        Fault(
            "rrcov",
            "real units (tall)",
            "depends on the units",
            "rrcov_units.R",
            r"accuracy 0\.98\s+accuracy 0\.[0-8].*computationally singular",
        ),
        Fault("rrcov-qda", "iris", "QDA gives NaN for outliers", "rrcov_far.R", "NaN +NaN"),
        Fault(
            "rrcov-qda",
            "collinear means",
            "QDA picks at random between two classes when a third is far away",
            "rrcov_ties.R",
            "^[1-9]",
        ),
    ],
    "dlib": [
        Fault(
            "dlib",
            "real units (tall)",
            "loses features whose spread is below 1e-5 of another's",
            "dlib_lda.cpp",
            r"like units: \(1.00, 1.00\).*apart: \(1.00, 0.01\).*classes: \(0.00, 1.00\)",
        ),
    ],
    "ALGLIB": [
        Fault(
            "alglib",
            "real units (tall)",
            "takes features whose spreads are 1e7 apart for collinear, and loses one",
            "alglib_units.cpp",
            "info 1, slope 1.00.*info 2, slope -?0.00",
        ),
    ],
}
