"""lda and qda of R's MASS."""

from typing import Any

from reference.auditing.targets.adapters.rscript import RPackage


class MassQDA(RPackage):
    WRAPS = "MASS::qda"
    INSTALL = "install R with MASS (Debian: apt-get install r-cran-mass), with Rscript on the PATH"
    FIT = """
    model <- with_priors(qda, X, y, tol = option("tol"), method = readLines("options/method"))
    give("priors", model$prior)
    """
    ANSWER = """
    found <- predict(model, new)
    give("predicted", as.integer(found$class) - 1)
    give("probabilities", found$posterior)
    """

    def __init__(self, priors: Any = None, tol: float = 1e-4, method: str = "moment") -> None:
        if method not in ("moment", "mle"):
            raise ValueError("method must be 'moment' or 'mle'.")
        super().__init__(priors=priors, tol=tol, method=method)


class MassLDA(MassQDA):
    WRAPS = "MASS::lda"
    FIT = MassQDA.FIT.replace("qda", "lda") + 'give("G", model$scaling)'
    ANSWER = MassQDA.ANSWER + 'give("scores", found$x)'
