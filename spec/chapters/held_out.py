"""The identities by which a fold's model follows from that of all samples."""

from spec.model import Chapter, Claim, Subject
from spec.tolerances import exact


def _claim(name: str, statement: str, *given: str) -> Claim:
    tolerance = exact("both sides are equal in rational arithmetic")
    return Claim(f"held-out.{name}", Subject.THEOREM, statement, tolerance, (), given, 2)


DELETION = _claim(
    "deletion",
    "Regress the class indicators E on X, with an intercept and a ridge r >= 0, and let P E be the "
    "residuals. The fit without the samples D misses them by e = P_DD^-1 (P E)_D, and its least "
    "penalised sums of squares and products are E^T P E - (P E)_D^T e. P_DD is singular exactly "
    "if r = 0 and the centred samples lose a rank without D.",
)
INTERPOLATION = _claim(
    "interpolation",
    "Let P be the pseudo-inverse of the Gram matrix of the centred samples. The least-norm fit of "
    "E without the samples D misses them by e = P_DD^-1 (P E)_D, and has the weights of the fit "
    "to all samples whose targets in D are lowered by e.",
    "The centred samples have the rank n - 1.",
)
DISCRIMINANTS = _claim(
    "discriminants",
    "Let W be the weights of that regression, N the diagonal of class sizes and B the centred X^T "
    "times E. Then (n S_w + r I)^-1 B = W (I - N^-1 B^T W)^-1, "
    "so LDA's scores follow from the regression's outputs and a k x k matrix.",
    "n S_w + r I is nonsingular.",
)
DOWNDATE = _claim(
    "downdate",
    "Give each sample a last entry 1, and let A be the sum of their outer products, plus r I on "
    "the features. Subtract those of the samples D. If T is the scatter of the t others plus r I, "
    "then det A = t det T, and (x, 1) A^-1 (x, 1)^T is 1 / t plus x's squared distance from their "
    "mean under T^-1.",
    "T is nonsingular.",
)

CHAPTER = Chapter("Cross-validation", (), (DELETION, INTERPOLATION, DISCRIMINANTS, DOWNDATE))
