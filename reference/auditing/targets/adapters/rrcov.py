"""The classical LDA and QDA of R's rrcov."""

from typing import Any

from reference.auditing.targets.adapters.rscript import RPackage


class LdaClassic(RPackage):
    WRAPS = "rrcov::LdaClassic"
    INSTALL = (
        "install R with rrcov (Debian: apt-get install r-cran-rrcov), with Rscript on the PATH"
    )
    FIT = """
    model <- with_priors(LdaClassic, X, y)
    give("priors", model@prior)
    give("means", model@center)
    """
    ANSWER = """
    found <- predict(model, new)
    give("predicted", as.integer(found@classification) - 1)
    give("probabilities", found@posterior)
    """

    def __init__(self, priors: Any = None) -> None:
        super().__init__(priors=priors)


class QdaClassic(LdaClassic):
    WRAPS = "rrcov::QdaClassic"
    FIT = LdaClassic.FIT.replace("LdaClassic", "QdaClassic")
