"""Fukunaga's nonparametric discriminant. The notes only name it, so the claims define it."""

from spec import usage
from spec.chapters import estimator
from spec.chapters.pair_costs import EIGENVECTORS
from spec.model import Chapter, Claim, Contract, Domain, Paper, Subject, Tolerance, cite
from spec.tolerances import DATA, to_all_digits

SOURCE = cite(Paper.NOTES, "non-parametric LDA")
_WEIGHTED = Tolerance(
    EIGENVECTORS.error,
    f"{EIGENVECTORS.condition}; times 1 + alpha r, where r is the largest distance from the mean "
    "over the least distance, other than zero, that enters a weight",
)

FISHER_LIMIT = Claim(
    "nonparametric.fisher-limit",
    Subject.THEOREM,
    "With whole classes as neighbours and alpha = 0, 2 S_n is S_w + S_c for the costs "
    "(1 / p_i + 1 / p_j) / (k - 1). The first rank(S_b) directions then span Fisher's subspace. "
    "For two classes, or classes of one size, they are Fisher's directions in order.",
    to_all_digits("the largest of the angle and the errors of the two eigenproblems"),
    SOURCE,
    edition=2,
)
DIRECTIONS = Claim(
    "nonparametric.directions",
    Subject.IMPLEMENTATION,
    "Column j of G solves S_n g = lambda (S_w + S_n) g for the j-th largest lambda, at any scale. "
    "S_n is the mean of w d d^T over each sample and each class but its own. d leads to the mean "
    "of the sample's n_neighbors nearest neighbours in that class, or of all if there are fewer. "
    "w is min(a, b)^alpha / (a^alpha + b^alpha), for the distances a and b to the last neighbour "
    "in its own class, itself left out, and in the other. A missing alpha is 0. The metric is a "
    "convention: that of S_t^+, that of S_w^+ if it has the same rank, or the Euclidean one. "
    "A result that another choice among tied neighbours could explain is left undecided, and so "
    "is one that the weight of a sample alone in its class could.",
    _WEIGHTED,
    SOURCE,
    ("The estimator has n_neighbors.", "S_n is not zero."),
    edition=2,
)
GIVEN = Claim(
    "nonparametric.given",
    Subject.IMPLEMENTATION,
    "The n_neighbors and alpha that are given are used, and n_components may exceed k - 1. With "
    "n_neighbors as large as the largest class and alpha = 0, the result is Fisher's limit. "
    "Refusing more neighbours than a class has is allowed.",
    _WEIGHTED,
    SOURCE,
    ("The estimator takes n_neighbors.", "The data is everyday data, and small."),
    edition=2,
)
NULL_FIRST = Claim(
    "nonparametric.null-first",
    Subject.IMPLEMENTATION,
    "Whichever the neighbours are, the first rank(S_t) - rank(S_w) columns of G span the "
    "directions without within-class scatter.",
    Tolerance("the sum of the within-class shares of the variance in their span", DATA),
    SOURCE,
    ("There are such directions.", "No two samples are equal."),
    edition=2,
)

NONPARAMETRIC = Contract(
    "nonparametric",
    "The directions across the local boundaries between classes, strongest first. It is decided "
    "exactly on up to 1,000 samples of rank 64, and against a solution in float64 on up to 10,000.",
    (*estimator.BASICS, DIRECTIONS, GIVEN, NULL_FIRST, *usage.OF_A_PROJECTION),
    central=(DIRECTIONS,),
    domain=Domain.DISTINCT,
    edition=2,
)

CHAPTER = Chapter(
    "The nonparametric discriminant",
    SOURCE,
    (FISHER_LIMIT, DIRECTIONS, GIVEN, NULL_FIRST),
    contracts=(NONPARAMETRIC,),
)
