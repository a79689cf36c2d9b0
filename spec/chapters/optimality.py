"""The criterion F(G) = trace((G^T S_t G)^+ G^T S_b G), and its maximisers."""

from spec import usage
from spec.chapters import diagonalization, estimator, invariance
from spec.model import (
    Chapter,
    Claim,
    Contract,
    Domain,
    Erratum,
    ErratumKind,
    Paper,
    Subject,
    Tolerance,
    cite,
)
from spec.tolerances import LEADING, SPAN, exact, to_all_digits

MAXIMUM = Claim(
    "optimality.maximum",
    Subject.THEOREM,
    "No G scores above trace(S_t^+ S_b) on the criterion F(G) = trace((G^T S_t G)^+ G^T S_b G), "
    "and S_t^+ times the centred class means scores exactly that.",
    exact("comparison of rationals"),
    cite(Paper.WANG, "Lemma 5.3"),
)
REGULARIZED_MAXIMUM = Claim(
    "optimality.regularized-maximum",
    Subject.THEOREM,
    "With S_t + lambda I in the place of S_t, for lambda > 0, the criterion's maximum is "
    "trace((S_t + lambda I)^-1 S_b).",
    exact("comparison of rationals"),
    cite(Paper.WANG, "Lemma 5.3"),
)
INDEPENDENT_SAMPLES = Claim(
    "optimality.independent-samples",
    Subject.THEOREM,
    "The criterion's maximum is k - 1: every nonzero eigenvalue is 1.",
    exact("equality of rationals"),
    cite(Paper.WANG, "Lemma 3.6"),
    ("The samples are linearly independent.",),
)
BASIS_FREE = Claim(
    "optimality.basis-free",
    Subject.THEOREM,
    "F(G M) = F(G) for every G and every nonsingular M.",
    exact("equality of rationals"),
    cite(Paper.YE, "Remark 1"),
)
FAMILY = Claim(
    "optimality.family",
    Subject.THEOREM,
    "Phi_q M maximises the criterion for every M of rank q, square or with more columns. M can "
    "be recovered from the product, and a matrix of any other form is told apart.",
    to_all_digits("the larger of the gap to the maximum and the error of the recovered M"),
    cite(Paper.YE, "Theorem 3.1"),
)
CRITERION = Claim(
    "optimality.criterion",
    Subject.IMPLEMENTATION,
    "G attains the criterion's maximum, trace(S_t^+ S_b).",
    Tolerance(
        "the square root of the exact relative gap, since the gap is quadratic in G's error",
        LEADING,
    ),
    cite(Paper.YE, "Theorem 3.1") + cite(Paper.WANG, "Lemma 5.3"),
)
SUBSPACE = Claim(
    "optimality.subspace",
    Subject.IMPLEMENTATION,
    "The projected samples span all q optimal directions, the weak ones too. This says that G is "
    "a solution, whatever the order of its columns.",
    Tolerance("the root of the exact sum of the squared sines of the principal angles", SPAN),
    cite(Paper.YE, "Theorem 3.1"),
)

BASIS_DEPENDENCE = Erratum(
    "ye.basis-dependence",
    cite(Paper.YE, "Remark 1"),
    "In general the criterion changes when G is multiplied by a nonsingular matrix.",
    "It never does. The remark is an aside, and Theorem 3.1 stands.",
    "F(G) is the trace of P_b P_Z, where P_Z projects on the span of the projected samples and "
    "P_b on the class contrasts. A nonsingular M leaves that span as it is.",
    ErratumKind.SLIP,
)
INCOMPLETE_FAMILY = Erratum(
    "ye.incomplete-family",
    cite(Paper.YE, "section 3.2"),
    "The maximisers are characterised as Phi_q M with M nonsingular.",
    "These are the maximisers with q columns in the range of S_t. Adding null vectors of S_t, or "
    "further columns, gives others. Theorem 3.1 claims only that Phi_q M is one, and its proof "
    "says that the null part is free.",
    "For the samples (-1, 0) | (1, 0), Phi_q is (1, 0). The direction (1, 1) scores the maximum "
    "too.",
    ErratumKind.EDGE_CASE,
)

SOLUTION = (CRITERION, SUBSPACE)
_DIRECTIONS = (*SOLUTION, diagonalization.LEADING_DIRECTIONS, *invariance.ALL)

FISHER = Contract(
    "fisher",
    "Fisher's discriminant directions, strongest first, at any scale. Where some direction has "
    "no within-class scatter, Fisher's ratio has no finite maximum. A method may then leave such "
    "directions out by one of the named constructions. It is held to that construction, and the "
    "report gives the cost.",
    (*estimator.BASICS, *_DIRECTIONS, *usage.OF_A_PROJECTION),
    open_on_singular_data=_DIRECTIONS,
    central=(diagonalization.LEADING_DIRECTIONS,),
    domain=Domain.WITHIN,
)

CHAPTER = Chapter(
    "Optimality",
    cite(Paper.YE, "Theorem 3.1", "Remark 1") + cite(Paper.WANG, "Lemma 3.6", "Lemma 5.3"),
    (MAXIMUM, REGULARIZED_MAXIMUM, INDEPENDENT_SAMPLES, BASIS_FREE, FAMILY, *SOLUTION),
    (BASIS_DEPENDENCE, INCOMPLETE_FAMILY),
    (FISHER,),
)
