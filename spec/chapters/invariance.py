"""Changes to the data that must not change the answer."""

from spec.model import Chapter, Claim, Subject, Tolerance
from spec.tolerances import SPAN


def _invariant(name: str, statement: str) -> Claim:
    return Claim(
        f"invariance.{name}",
        Subject.IMPLEMENTATION,
        statement,
        Tolerance(
            "the sine of the angle between the spans of the two fits' projected samples",
            f"{SPAN}, the larger of the two problems'",
        ),
        preconditions=("Both fits return at most rank(S_b) columns; further ones are free.",),
    )


SAMPLE_ORDER = _invariant("sample-order", "Reordering the samples leaves the subspace as it is.")
LABEL_NAMES = _invariant("label-names", "Renaming the classes leaves the subspace as it is.")
TRANSLATION = _invariant(
    "translation", "Adding one vector to every sample leaves the subspace as it is."
)
ROTATION = _invariant("rotation", "Rotating the features rotates the subspace with them.")
SCALE = _invariant("scale", "Multiplying X by a number leaves the subspace as it is.")

ALL = (SAMPLE_ORDER, LABEL_NAMES, TRANSLATION, ROTATION, SCALE)

CHAPTER = Chapter("Invariance", (), ALL)
