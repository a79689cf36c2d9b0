"""Principal components, alone and as the first of two stages."""

from spec import usage
from spec.chapters import estimator, fisher
from spec.model import Chapter, Claim, Contract, Paper, Subject, Tolerance, cite
from spec.tolerances import to_all_digits

VARIANCE = Claim(
    "pca.variance",
    Subject.THEOREM,
    "The principal components are orthonormal eigenvectors of S_t. Their variances are its "
    "eigenvalues, falling, and add up to its trace. No unit vector has more than the first.",
    to_all_digits("the largest residual of these statements, relative to the first variance"),
    cite(Paper.NOTES, "PCA"),
)
RECONSTRUCTION = Claim(
    "pca.reconstruction",
    Subject.THEOREM,
    "Of all subspaces of dimension p, that of the first p components is nearest to the centred "
    "samples. The mean squared distance is the sum of the other variances.",
    to_all_digits("the larger of its distance from that value and a rival's lead, over trace(S_t)"),
    cite(Paper.NOTES, "PCA"),
)
TWO_STAGES = Claim(
    "pca.two-stages",
    Subject.THEOREM,
    "For p up to rank(S_t), the first p components have a nonsingular total scatter, so classical "
    "LDA applies to them. Its criterion is at most trace(S_t^+ S_b), and with p = rank(S_t) the "
    "two stages together are ULDA.",
    to_all_digits("the largest residual of the reduced eigenproblem and of these statements"),
    cite(Paper.YE, "section 2") + cite(Paper.WANG, "section 1.2"),
    ("Variances p and p + 1 differ, and the class means differ within the components.",),
)
DIRECTIONS = Claim(
    "pca.discriminants",
    Subject.IMPLEMENTATION,
    "G lies in the span of the first p principal components, and its column j is the j-th "
    "discriminant direction there. p is the estimator's n_principal. If that is None or missing, "
    "p is n - k, but at least 1 and at most rank(S_t).",
    Tolerance(
        f"on the projected samples, {fisher.STRAY}; and a column's share outside the components",
        "||X|| / ((sigma_p - sigma_(p+1)) c), for the singular values sigma of the centred X and "
        "the weakest canonical correlation c within the components",
    ),
    cite(Paper.YE, "section 2"),
    ("p is at most rank(S_t), and the class means differ within the components.",),
)

PCA_LDA = Contract(
    "pca-lda",
    "The discriminant directions of the leading principal components, strongest first.",
    (*estimator.BASICS, DIRECTIONS, fisher.SHARES, *usage.OF_A_PROJECTION),
    central=(DIRECTIONS,),
)

CHAPTER = Chapter(
    "Principal components",
    cite(Paper.NOTES, "PCA") + cite(Paper.YE, "section 2"),
    (VARIANCE, RECONSTRUCTION, TWO_STAGES, DIRECTIONS),
    contracts=(PCA_LDA,),
)
