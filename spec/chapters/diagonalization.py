"""The basis in which all three scatter matrices are diagonal."""

from spec.model import Chapter, Claim, Erratum, ErratumKind, Paper, Subject, Tolerance, cite
from spec.tolerances import LEADING, SPAN, exact, to_all_digits

SIMULTANEOUS = Claim(
    "diagonalization.simultaneous",
    Subject.THEOREM,
    "Two SVDs give a nonsingular Phi (Ye's X) with Phi^T S_t Phi = diag(I_t, 0), Phi^T S_b Phi = "
    "diag(lambda_1, ..., lambda_q, 0) and Phi^T S_w Phi their difference, where t = rank(S_t), "
    "q = rank(S_b) and 1 >= lambda_1 >= ... >= lambda_q > 0.",
    to_all_digits("the largest residual of the three equations"),
    cite(Paper.YE, "section 3.1", "equation 14", "equation 15"),
)
PSEUDO_INVERSE = Claim(
    "diagonalization.pseudo-inverse",
    Subject.THEOREM,
    "The first t columns of Phi give the pseudo-inverse: S_t^+ = Phi_t Phi_t^T.",
    to_all_digits("the relative distance to the exact S_t^+"),
    cite(Paper.YE, "equation 21"),
)
EIGENVALUES = Claim(
    "diagonalization.eigenvalues",
    Subject.IMPLEMENTATION,
    "eigenvalues_ lists the leading eigenvalues of S_t^+ S_b, largest first. Reporting Fisher's "
    "ratios lambda / (1 - lambda) in their place is a convention.",
    Tolerance("the largest error of an eigenvalue, over c_1^2", LEADING),
    cite(Paper.YE, "section 4.1.1"),
    ("The estimator has eigenvalues_.",),
)
LEADING_DIRECTIONS = Claim(
    "diagonalization.leading-directions",
    Subject.IMPLEMENTATION,
    "For j up to q, column j of G projects the samples as an eigenvector of S_t^+ S_b for the "
    "j-th largest eigenvalue does. Any scale, any sign and any basis of a tie will do.",
    Tolerance(
        "the largest ||(c_i - c_j) a_ij|| / c_1, where a_ij is the part of column j's unit scores "
        "along exact direction i",
        LEADING,
    ),
    cite(Paper.YE, "section 4.1.1"),
)
LEAST_NORM = Claim(
    "diagonalization.least-norm",
    Subject.IMPLEMENTATION,
    "G lies in the range of S_t. A part outside it would not move the training samples, but "
    "would move new ones.",
    Tolerance("the largest share of a column's length that is outside the range", SPAN),
    cite(Paper.YE, "equation 15"),
)
SHORTEST_FIRST = Claim(
    "diagonalization.shortest-first",
    Subject.IMPLEMENTATION,
    "Among equal eigenvalues the directions of unit variance are orthogonal, and the shortest "
    "comes first. A vanishing ridge chooses this basis.",
    Tolerance(
        "the largest inner product or fall in squared length within a tie, over the largest "
        "squared length",
        SPAN,
    ),
    preconditions=("Two nonzero eigenvalues are exactly equal.",),
)
SIGNS = Claim(
    "diagonalization.signs",
    Subject.IMPLEMENTATION,
    "In each column the first entry within a millionth of the largest magnitude is positive.",
    exact("a negative one fails"),
)

SINGULAR_BASIS = Erratum(
    "ye.singular-basis",
    cite(Paper.YE, "section 4.1.1"),
    "The diagonalizing matrix is restated with a zero block for the null space of S_t, and then "
    "inverted.",
    "The block is I, not 0, as in equation 15; so too in the inverse. The conclusions stand.",
    "For the samples (-1, 0) | (1, 0) the restated matrix is diag(1, 0), which has no inverse.",
    ErratumKind.CONVERSION,
)

CHAPTER = Chapter(
    "Diagonalization",
    cite(Paper.YE, "section 3.1", "equation 14", "equation 15", "equation 21"),
    (
        SIMULTANEOUS,
        PSEUDO_INVERSE,
        EIGENVALUES,
        LEADING_DIRECTIONS,
        LEAST_NORM,
        SHORTEST_FIRST,
        SIGNS,
    ),
    (SINGULAR_BASIS,),
)
