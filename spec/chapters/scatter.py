"""The scatter matrices and their factors."""

from spec.model import Chapter, Claim, Erratum, ErratumKind, Paper, Subject, cite
from spec.tolerances import exact, to_all_digits

DECOMPOSITION = Claim(
    "scatter.decomposition",
    Subject.THEOREM,
    "The total scatter is the sum of the between-class and within-class scatters: S_t = S_b + S_w.",
    exact("equality of rational matrices"),
    cite(Paper.YE, "equation 1"),
)
FACTORS = Claim(
    "scatter.factors",
    Subject.THEOREM,
    "Each scatter matrix is H^T H for its factor: H_t holds the centred samples, H_w the samples "
    "minus their class means, and H_b the centred class means times sqrt(n_i), all over sqrt(n).",
    to_all_digits("the largest ||H^T H - S|| / ||S_t||"),
    cite(Paper.YE, "equation 2"),
)
PROJECTIONS = Claim(
    "scatter.projections",
    Subject.THEOREM,
    "With J the matrix that averages all samples and P the one that averages each class, "
    "n S_t = X^T (I - J) X, n S_b = X^T (P - J) X and n S_w = X^T (I - P) X.",
    exact("equality of rational matrices"),
    cite(Paper.WANG, "Lemma 3.3"),
)
RANK_SUM = Claim(
    "scatter.rank-sum",
    Subject.THEOREM,
    "The ranks of S_t, S_b and S_w are n - 1, k - 1 and n - k, so the first is the sum of the "
    "other two.",
    exact("equality of exact ranks"),
    cite(Paper.WANG, "Lemma 3.2"),
    ("The samples are linearly independent.",),
)
HOUSEHOLDER = Claim(
    "scatter.householder",
    Subject.THEOREM,
    "One reflection for each class and one across the classes give an orthogonal n x n matrix "
    "that splits the data into a mean, k - 1 rows that factor S_b and n - k rows that factor S_w.",
    to_all_digits("the larger of the loss of orthogonality and ||A^T A - S|| / ||S_t||"),
    cite(Paper.WANG, "Corollary 3.4"),
)
GSVD = Claim(
    "scatter.gsvd",
    Subject.THEOREM,
    "For A and B with as many columns there are orthogonal U and V and a nonsingular Phi with "
    "U^T A Phi = [Sigma 0] and V^T B Phi = [Omega 0]. Sigma's diagonal falls from 1 to 0, Omega's "
    "rises, and their squares add up to 1. The ranks of A, B and both together fix how many "
    "entries are 1 and how many 0.",
    to_all_digits(
        "the largest residual of these equations, for the class means and the deviations"
    ),
    cite(Paper.WANG, "Lemma 3.5"),
)

SINGLETON_REFLECTION = Erratum(
    "wang.singleton-reflection",
    cite(Paper.WANG, "section 3.1"),
    "Each class has a reflection along (1 - sqrt(n_i), 1, ..., 1) / sqrt(n_i - sqrt(n_i)).",
    "That is 0 / 0 for a class of one sample. Its reflection is the 1 x 1 identity.",
    "At n_i = 1 the numerator and the denominator are both zero.",
    ErratumKind.EDGE_CASE,
)
UNSCALED_FACTOR = Erratum(
    "zhang-chu.unscaled-factor",
    cite(Paper.ZHANG_CHU, "equation 1"),
    "Just above the equation, H_t is defined with the factor 1 / sqrt(n), and then equated with "
    "the centred data without it.",
    "The factor belongs on both sides.",
    "The samples -1 and 1 have S_t = 1. Without the factor it would be 2.",
    ErratumKind.SLIP,
)

CHAPTER = Chapter(
    "Scatter",
    cite(Paper.YE, "equation 1", "equation 2")
    + cite(Paper.WANG, "Lemma 3.2", "Lemma 3.3", "Corollary 3.4", "Lemma 3.5"),
    (DECOMPOSITION, FACTORS, PROJECTIONS, RANK_SUM, HOUSEHOLDER, GSVD),
    (SINGLETON_REFLECTION, UNSCALED_FACTOR),
)
