"""The targets that have a short name."""

from collections.abc import Mapping

from reference.auditing.ours import FAST

_LDA = "sklearn.discriminant_analysis:LinearDiscriminantAnalysis"
_ADAPTERS = "reference.auditing.targets.adapters"

BUILT_IN: Mapping[str, Mapping[str, str]] = {
    "fast": FAST,
    "sklearn": {"fisher": _LDA},
    "sklearn-eigen": {"fisher": f"{_LDA}(solver='eigen')"},
    "mlxtend": {"fisher": f"{_ADAPTERS}.mlxtend:Mlxtend"},
    "opencv": {"fisher": f"{_ADAPTERS}.opencv:Fisherfaces"},
    "ulda": {"fisher": f"{_ADAPTERS}.ulda:UldaPackage"},
    "mass": {"fisher": f"{_ADAPTERS}.mass:MassLDA"},
}
"""Each name's class for each contract that it promises. The first is its default."""
