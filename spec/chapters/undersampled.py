"""LDA/GSVD, null-space LDA and Foley-Sammon: three more answers to a singular S_w."""

from spec import usage
from spec.chapters import diagonalization, estimator, fisher, olda, optimality, ulda
from spec.model import Chapter, Claim, Contract, Domain, Paper, Subject, Tolerance, cite
from spec.tolerances import DATA, exact, to_all_digits

_HAS_NULL_SPACE = ("rank(S_w) is less than rank(S_t).",)

GSVD_IS_ULDA = Claim(
    "gsvd.is-ulda",
    Subject.THEOREM,
    "The first rank(S_b) generalized singular vectors of H_b and H_w are ULDA's directions.",
    to_all_digits("the largest of ||G^T S_t G - I|| and the eigenvector residual"),
    cite(Paper.YE, "section 2"),
)
GSVD_CRITERION = Claim(
    "gsvd.criterion",
    Subject.THEOREM,
    "Among all G with rank(H_b G) = rank(S_b), ULDA's directions minimise trace((G^T S_b G)^+ "
    "G^T S_w G). The minimum is the sum of 1 / lambda - 1 over the nonzero eigenvalues.",
    to_all_digits("the larger of their distance from that value and a rival's lead, over 1 + it"),
    cite(Paper.YE, "equation 8"),
)
GSVD_PAIRS = Claim(
    "gsvd.pairs",
    Subject.IMPLEMENTATION,
    "cosines_ and sines_ list sqrt(lambda) and sqrt(1 - lambda) for the leading eigenvalues of "
    "S_t^+ S_b. A sine is right even where lambda rounds to 1.",
    Tolerance("the largest error of a cosine or a sine", DATA),
    cite(Paper.WANG, "Lemma 3.5"),
    ("The estimator has cosines_ and sines_.",),
)
NULL_SPACE_CONSTRUCTION = Claim(
    "null-space.construction",
    Subject.THEOREM,
    "With N the projector on the null space of S_w, N S_b N has rank(S_t) - rank(S_w) nonzero "
    "eigenvalues. Their eigenvectors are OLDA's leading directions.",
    to_all_digits("the largest of ||G^T G - I||, both residuals and the distance to OLDA's G"),
    cite(Paper.WANG, "section 1.2"),
    _HAS_NULL_SPACE,
)
NULL_SPACE_EQUALS_OLDA = Claim(
    "null-space.equals-olda",
    Subject.THEOREM,
    "Null-space LDA and OLDA have the same subspace exactly when rank(S_t) = rank(S_b) + "
    "rank(S_w), as with linearly independent samples. Otherwise OLDA's is larger.",
    exact("the ranks of the two subspaces' bases, apart and together"),
)
COLLAPSES = Claim(
    "null-space.collapses",
    Subject.IMPLEMENTATION,
    "The first rank(S_t) - rank(S_w) directions take each class to a single point.",
    Tolerance("the largest ratio of a direction's standard deviation within classes to all", DATA),
    cite(Paper.WANG, "section 1.2"),
    _HAS_NULL_SPACE,
)
NULL_SPACE_DIRECTIONS = Claim(
    "null-space.directions",
    Subject.IMPLEMENTATION,
    "Column j of G is an eigenvector of N S_b N for its j-th largest nonzero eigenvalue: the most "
    "between-class scatter in the null space of S_w.",
    Tolerance(
        f"on G itself, {fisher.STRAY}",
        "(kappa_w + (1 + sqrt(r_1)) ||X|| / b), where r_1 is the largest eigenvalue of S_w^+ S_b "
        "and b the smallest nonzero singular value of sqrt(n) H_b N",
    ),
    cite(Paper.WANG, "section 1.2"),
    _HAS_NULL_SPACE,
)
FOLEY_SAMMON_ROUTES = Claim(
    "foley-sammon.routes",
    Subject.THEOREM,
    "Direction j is the leading eigenvector of (I - S_w^-1 D^T (D S_w^-1 D^T)^-1 D) S_w^-1 S_b, "
    "where D's rows are the directions before it. S_t^+ in the place of S_w^-1 gives the same.",
    to_all_digits("the largest of ||G^T G - I||, that residual and the distance between the two"),
    cite(Paper.YE, "section 4.2"),
    ("S_w is nonsingular.",),
)
FOLEY_SAMMON_MAXIMA = Claim(
    "foley-sammon.successive-maxima",
    Subject.IMPLEMENTATION,
    "G has at least rank(S_b) columns. Each one's part in the range of S_t maximises g^T S_b g / "
    "g^T S_t g over the vectors in that range that are orthogonal to the columns before it.",
    Tolerance(
        "the largest eigenvector residual of a column's scores, in the exact problem that the "
        "columns before it leave",
        "kappa / c, where c is the smallest of those problems' leading canonical correlations",
    ),
    cite(Paper.YE, "section 4.2", "equation 17"),
)

GSVD = Contract(
    "gsvd",
    "A solution of uncorrelated LDA, with its generalized singular value pairs.",
    (
        *estimator.BASICS,
        optimality.SUBSPACE,
        diagonalization.LEADING_DIRECTIONS,
        ulda.UNCORRELATED,
        ulda.UNIT_VARIANCE,
        GSVD_PAIRS,
        *usage.OF_A_PROJECTION,
    ),
    central=ulda.ULDA.central,
)
NULL_SPACE = Contract(
    "null-space",
    "Orthonormal directions without within-class scatter, the most between-class scatter first.",
    (*estimator.BASICS, olda.ORTHONORMAL, COLLAPSES, NULL_SPACE_DIRECTIONS, *usage.OF_A_PROJECTION),
    central=(olda.ORTHONORMAL, COLLAPSES, NULL_SPACE_DIRECTIONS),
    domain=Domain.INDEPENDENT,
)
FOLEY_SAMMON = Contract(
    "foley-sammon",
    "Orthonormal directions that maximise Fisher's ratio one after the other.",
    (
        *estimator.BASICS,
        olda.ORTHONORMAL,
        FOLEY_SAMMON_MAXIMA,
        fisher.SHARES,
        *usage.OF_A_PROJECTION,
    ),
    central=(olda.ORTHONORMAL, FOLEY_SAMMON_MAXIMA),
    domain=Domain.WITHIN,
)

CHAPTER = Chapter(
    "LDA/GSVD, null-space LDA and Foley-Sammon",
    cite(Paper.YE, "equation 8", "section 4.2") + cite(Paper.WANG, "section 1.2"),
    (
        GSVD_IS_ULDA,
        GSVD_CRITERION,
        GSVD_PAIRS,
        NULL_SPACE_CONSTRUCTION,
        NULL_SPACE_EQUALS_OLDA,
        COLLAPSES,
        NULL_SPACE_DIRECTIONS,
        FOLEY_SAMMON_ROUTES,
        FOLEY_SAMMON_MAXIMA,
    ),
    contracts=(GSVD, NULL_SPACE, FOLEY_SAMMON),
)
