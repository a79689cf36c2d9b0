"""The targets that have a short name."""

from collections.abc import Mapping

from reference.auditing.targets.ours import FAST

_LDA = "sklearn.discriminant_analysis:LinearDiscriminantAnalysis"
_QDA = "sklearn.discriminant_analysis:QuadraticDiscriminantAnalysis"
_BOTH = ("fisher", "gaussian")
_ADAPTERS = "reference.auditing.targets.adapters"

BUILT_IN: Mapping[str, Mapping[str, str]] = {
    "fast": FAST,
    "sklearn": dict.fromkeys(_BOTH, _LDA),
    "sklearn-eigen": dict.fromkeys(_BOTH, f"{_LDA}(solver='eigen')"),
    "sklearn-lsqr": {"gaussian": f"{_LDA}(solver='lsqr')"},
    "sklearn-shrinkage": {"gaussian": f"{_LDA}(solver='eigen', shrinkage='auto')"},
    "sklearn-qda": {"quadratic": _QDA},
    "mlxtend": {"fisher": f"{_ADAPTERS}.mlxtend:Mlxtend"},
    "opencv": {"fisher": f"{_ADAPTERS}.opencv:Fisherfaces"},
    "ulda": dict.fromkeys(_BOTH, f"{_ADAPTERS}.ulda:UldaPackage"),
    "mass": dict.fromkeys(_BOTH, f"{_ADAPTERS}.mass:MassLDA"),
    "mass-qda": {"quadratic": f"{_ADAPTERS}.mass:MassQDA"},
    "statsmodels": {"fisher": f"{_ADAPTERS}.statsmodels:CanCorr"},
    "mda": dict.fromkeys(_BOTH, f"{_ADAPTERS}.mda:Fda"),
    "ade4": {"fisher": f"{_ADAPTERS}.ade4:Discrimin"},
    "rrcov": {"gaussian": f"{_ADAPTERS}.rrcov:LdaClassic"},
    "rrcov-qda": {"quadratic": f"{_ADAPTERS}.rrcov:QdaClassic"},
    "dlib": {"fisher": f"{_ADAPTERS}.dlib:Dlib"},
    "alglib": {"fisher": f"{_ADAPTERS}.alglib:Alglib"},
}
"""Each name's class for each contract that it promises. The first is its default."""
