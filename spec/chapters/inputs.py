"""The same data gives the same answer in whatever form it comes."""

from spec.chapters.calls import SMALL
from spec.model import Chapter, Claim, Subject
from spec.tolerances import AGAIN


def _claim(name: str, statement: str, *preconditions: str) -> Claim:
    return Claim(
        f"input.{name}", Subject.IMPLEMENTATION, statement, AGAIN, (), preconditions, edition=2
    )


LABELS = _claim(
    "labels",
    "Labels may be strings of any length, or integers that start at 1, have gaps or are negative. "
    "predict and classes_ give them back as they came.",
    SMALL,
)
INTEGERS = _claim(
    "integers",
    "X may have an integer type, however narrow.",
    SMALL,
    "X holds integers.",
)
SINGLE = _claim(
    "float32",
    "X may be float32. The results need then be right to single precision only.",
    SMALL,
    "float32 holds X exactly.",
)
LAYOUT = _claim(
    "layout",
    "X may be in Fortran order, a view of a larger array, or read-only.",
    SMALL,
)
AS_GIVEN = _claim(
    "as-given",
    "The results are right for the caller's data in the very type, order and container in which "
    "it was given.",
    "The caller gave the data, and not as a plain float64 array.",
    "If it came in another container than a NumPy array, fit takes that container.",
)

ALL = (LABELS, INTEGERS, SINGLE, LAYOUT, AS_GIVEN)

CHAPTER = Chapter("Input", (), ALL)
