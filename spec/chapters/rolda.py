"""Regularised OLDA, and the rule that keeps it near OLDA.

With Wang's blocks R_12 and R_22, rho = ||R_22^+||, and eta_1 and eta_2 are the spectral and the
Frobenius norm of R_12 R_22^+. Her lambda is n times ours.
"""

from spec import usage
from spec.chapters import estimator, olda, options
from spec.model import (
    Chapter,
    Claim,
    Contract,
    Erratum,
    ErratumKind,
    Paper,
    Subject,
    Tolerance,
    cite,
)
from spec.tolerances import SPAN, to_all_digits

ENTRIES = "(kappa / c_q) (1 + kappa sqrt(1 - c_q^2))"
"""The condition of the span of G itself. As in least squares, a residual squares it."""
RULE = f"{ENTRIES} (1 + eta_2^2) / eta_2"

_HAS_LAMBDA = "lambda is within the range of float64."
_NOT_DEGENERATE = "eta_2 > 0: see the erratum wang.degenerate-rule."

FAMILY = Claim(
    "rolda.family",
    Subject.THEOREM,
    "An orthonormal G with q or more columns maximises trace((G^T (S_t + lambda I) G)^-1 G^T S_b "
    "G) exactly when it has the form of Wang's equation 5.26, in the parameters W, W_22 and W_32.",
    to_all_digits("the largest error of a built member, and of a solution rebuilt from its parts"),
    cite(Paper.WANG, "Theorem 5.8"),
)
MATCHING = Claim(
    "rolda.matching",
    Subject.THEOREM,
    "The same parameters, with W_22 replaced by V_21^-T (V_21^lambda)^T W_22, give an OLDA "
    "solution.",
    to_all_digits("the larger of its loss of orthogonality and its angle to the optimal scores"),
    cite(Paper.WANG, "equation 5.46"),
)
GENERAL_BOUND = Claim(
    "rolda.general-bound",
    Subject.THEOREM,
    "With any number of columns, the distance to the matching OLDA solution is at most "
    "||V^lambda - V||_F, and that is at most (1 + sqrt(2)) lambda rho^2 (sqrt(n - q) + eta_2) / "
    "(1 - lambda rho^2 (1 + eta_1)). Here rho = ||R_22^+||, and eta_1 and eta_2 are the spectral "
    "and the Frobenius norm of R_12 R_22^+.",
    to_all_digits("the largest of the two excesses and the relative error of the reported bound"),
    cite(Paper.WANG, "Lemma 5.9", "Theorem 5.10"),
    ("The denominator is positive.",),
)
SMALLEST_BOUND = Claim(
    "rolda.smallest-bound",
    Subject.THEOREM,
    "With q columns, that distance is at most (1 + sqrt(2)) lambda rho^2 eta_2 / "
    "(1 - lambda rho^2 eta_1).",
    to_all_digits("the larger of the excess, and the relative error of the reported bound"),
    cite(Paper.WANG, "Theorem 5.11"),
    ("The denominator is positive.",),
)
RULES = Claim(
    "rolda.rules",
    Subject.THEOREM,
    "For any number of columns, the rule's lambda makes the bound equal to epsilon, so that "
    "distance <= bound <= epsilon. Where the rule degenerates, the distance is zero.",
    to_all_digits("the largest excess in the chain, and the bound's distance from epsilon"),
    cite(Paper.WANG, "equation 5.51", "equation 5.52", "Algorithm 5.3"),
)
BY_GRAM = Claim(
    "rolda.by-gram",
    Subject.THEOREM,
    "The singular values of R_12 R_22^+ are the tangents of the angles between OLDA's span and "
    "the range of S_b. 1 / rho^2 is the least nonzero eigenvalue of S_t compressed to the null "
    "space of S_b. With these, data of any size gives the lambda, the bound and the span of "
    "Wang's steps.",
    to_all_digits("the largest relative difference in lambda and bound, or distance of the spans"),
    cite(Paper.WANG, "Algorithm 5.4"),
)
SOLVES = Claim(
    "rolda.solves",
    Subject.IMPLEMENTATION,
    "G maximises the regularised criterion for the lambda in regularization_. Whether S_t is "
    "divided by n is a convention.",
    Tolerance("the sine of the angle to the optimal span, under S_t + lambda I", SPAN),
    cite(Paper.WANG, "Theorem 5.8"),
    (_HAS_LAMBDA,),
)
LAMBDA = Claim(
    "rolda.lambda",
    Subject.IMPLEMENTATION,
    "regularization_ is the largest lambda that the rule allows for epsilon. A smaller one, such "
    "as zero, would meet the bound too, and regularise less.",
    Tolerance("the difference, relative to the larger of the two", RULE),
    cite(Paper.WANG, "equation 5.52"),
    (_HAS_LAMBDA, _NOT_DEGENERATE, "No regularization was given."),
)
BOUND = Claim(
    "rolda.bound",
    Subject.IMPLEMENTATION,
    "distance_bound_ is the bound of Theorem 5.11 at regularization_.",
    Tolerance("the relative difference in b / (1 + b), where b is the bound", RULE),
    cite(Paper.WANG, "Theorem 5.11"),
    ("The estimator has distance_bound_.", _HAS_LAMBDA, _NOT_DEGENERATE),
)
DISTANCE = Claim(
    "rolda.distance",
    Subject.IMPLEMENTATION,
    "The distance from G to the nearest least-norm OLDA solution is at most distance_bound_, and "
    "both are at most epsilon unless a regularization was given.",
    Tolerance("the largest excess in that chain", ENTRIES),
    cite(Paper.WANG, "Theorem 5.11", "equation 5.52"),
)
GIVEN_LAMBDA = Claim(
    "rolda.given-lambda",
    Subject.IMPLEMENTATION,
    "With regularization set to a lambda as large as the data's variance, G maximises the "
    "regularised criterion for it.",
    Tolerance("the sine of the angle to the optimal span, under S_t + lambda I", SPAN),
    cite(Paper.WANG, "Theorem 5.8"),
    ("The estimator has the parameter regularization.", _HAS_LAMBDA),
)
LIMIT = Claim(
    "rolda.limit",
    Subject.IMPLEMENTATION,
    "As lambda tends to zero, G tends to an OLDA solution: at eps times the least nonzero "
    "eigenvalue of S_t, it is one to rounding.",
    Tolerance("the sine of the angle to the optimal scores", SPAN),
    cite(Paper.WANG, "Theorem 5.11"),
    ("The estimator has the parameter regularization.", _HAS_LAMBDA),
)

MISPLACED_ROOT = Erratum(
    "wang.misplaced-root",
    cite(Paper.WANG, "Algorithm 5.3", "Algorithm 5.4"),
    "Step 2 of Algorithm 5.4 limits sqrt(lambda) to sqrt(epsilon) / (rho sqrt(epsilon) eta_1 + (1 "
    "+ sqrt(2)) eta_2). The case l > q of Algorithm 5.3 ends its root early too.",
    "The root covers the whole sum: sqrt(epsilon) / (rho sqrt(epsilon eta_1 + (1 + sqrt(2)) "
    "eta_2)). Equations 5.51 and 5.52 have it right, as does section 5.4.1 for the experiments.",
    "lambda must scale with the square of the data, and step 2's does not. At rho = eta_1 = eta_2 "
    "= 1 it is too small. At rho = 10 and epsilon = 1/100 it is 20 times too large, and the bound "
    "exceeds epsilon.",
    ErratumKind.CONVERSION,
)
DEGENERATE_RULE = Erratum(
    "wang.degenerate-rule",
    cite(Paper.WANG, "equation 5.51", "equation 5.52"),
    "The two inequalities give an upper limit for lambda, and section 5.4.1 takes lambda at the "
    "limit.",
    "They hold, but the limit can be infinite: in both when R_22 is empty, that is when rank(S_t) "
    "= rank(S_b), and in 5.52 whenever R_12 R_22^+ = 0. Every lambda then gives OLDA's span, at "
    "distance zero. We take epsilon times the least nonzero eigenvalue of S_t.",
    "For (-1, 1), (-1, -1) | (1, 1), (1, -1), R_12 is zero, and (1, 0) is optimal for every "
    "lambda. For -2, 0 | 2, R_22 is empty.",
    ErratumKind.EDGE_CASE,
)

ROLDA = Contract(
    "rolda",
    "A solution of regularised OLDA, with lambda from Wang's rule. The estimator needs "
    "regularization_; its epsilon is taken to be 0.01 unless it has that attribute.",
    (
        *estimator.BASICS,
        olda.ORTHONORMAL,
        *(SOLVES, LAMBDA, BOUND, DISTANCE, GIVEN_LAMBDA, LIMIT),
        *usage.OF_A_PROJECTION,
        options.EPSILON,
    ),
    central=(olda.ORTHONORMAL, SOLVES),
)

CHAPTER = Chapter(
    "ROLDA",
    cite(Paper.WANG, "Theorem 5.8", "Lemma 5.9", "Theorem 5.10", "Theorem 5.11")
    + cite(Paper.WANG, "equation 5.51", "equation 5.52", "Algorithm 5.3", "Algorithm 5.4"),
    (
        FAMILY,
        MATCHING,
        GENERAL_BOUND,
        SMALLEST_BOUND,
        RULES,
        BY_GRAM,
        SOLVES,
        LAMBDA,
        BOUND,
        DISTANCE,
        GIVEN_LAMBDA,
        LIMIT,
    ),
    (MISPLACED_ROOT, DEGENERATE_RULE),
    (ROLDA,),
)
