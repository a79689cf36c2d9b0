"""Costs for pairs of classes in the between-class scatter."""

from spec import usage
from spec.chapters import estimator
from spec.model import Chapter, Claim, Contract, Paper, Subject, Tolerance, cite
from spec.tolerances import to_all_digits

SOURCE = cite(Paper.NOTES, "generalized LDA")
EIGENVECTORS = Tolerance(
    "the largest ||(lambda_i - lambda_j) a_ij|| / lambda_1, where a_ij is the part along exact "
    "direction i of column j, as it is and made orthogonal to those before it",
    "kappa s / sqrt(lambda_1), where s^2 is the most by which S_t exceeds the right side's matrix",
)
"""Of a pencil with eigenvalues up to 1. The weights make ties and near ties free."""

EQUAL_COSTS = Claim(
    "costs.fisher-limit",
    Subject.THEOREM,
    "For class shares p, means m and costs c, let S_c be the sum over i < j of c_ij p_i p_j "
    "(m_i - m_j) (m_i - m_j)^T. With every cost 1 it is S_b, so the eigenvectors of S_t^+ S_c are "
    "Fisher's directions. With any positive costs they are a rotation of ULDA's.",
    to_all_digits("the largest of the eigenvector residual, ||G^T S_t G - I|| and the angle"),
    SOURCE,
    edition=2,
)
FURTHER_APART = Claim(
    "costs.further-apart",
    Subject.THEOREM,
    "Among all G with d columns and G^T S_t G = I, the leading eigenvectors of S_t^+ S_c maximise "
    "the sum of c_ij p_i p_j ||G^T (m_i - m_j)||^2. So a higher cost for one pair never brings its "
    "projected means closer.",
    to_all_digits(
        "the largest of that sum's distance from the eigenvalues', a rival's lead, and the loss in "
        "the pair's term"
    ),
    SOURCE,
    edition=2,
)
DIRECTIONS = Claim(
    "costs.directions",
    Subject.IMPLEMENTATION,
    "Column j of G projects the samples as an eigenvector of S_t^+ S_c for the j-th largest "
    "eigenvalue does, at any scale. The costs are costs_ or else costs, in the order of classes_, "
    "and None makes them equal. S_w in the place of S_t is a convention, if it has the same rank.",
    EIGENVECTORS,
    SOURCE,
    edition=2,
)
GIVEN = Claim(
    "costs.given",
    Subject.IMPLEMENTATION,
    "A symmetric matrix that is given as costs is used, with its rows in the order of the sorted "
    "labels, also if n_components is 1. The costs need not be whole numbers. One of zero counts as "
    "zero, or is refused.",
    EIGENVECTORS,
    SOURCE,
    ("The estimator takes costs.",),
    edition=2,
)

PAIR_COSTS = Contract(
    "pair-costs",
    "Discriminant directions under a cost for each pair of classes, costliest first.",
    (*estimator.BASICS, DIRECTIONS, GIVEN, *usage.OF_A_PROJECTION),
    central=(DIRECTIONS, GIVEN),
    edition=2,
)

CHAPTER = Chapter(
    "Costs for pairs of classes",
    SOURCE,
    (EQUAL_COSTS, FURTHER_APART, DIRECTIONS, GIVEN),
    contracts=(PAIR_COSTS,),
)
