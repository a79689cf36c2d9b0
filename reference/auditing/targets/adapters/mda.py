"""fda of R's mda, which by default is LDA by linear regression."""

from typing import Any

from reference.auditing.targets.adapters.rscript import RPackage


class Fda(RPackage):
    WRAPS = "mda::fda"
    INSTALL = "install R with mda (Debian: apt-get install r-cran-mda), with Rscript on the PATH"
    FIT = """
    model <- fda(y ~ X)
    if (model$dimension == 0) stop("degenerate problem; no discrimination")  # Its own warning.
    give("G", coef(model)[-1, , drop = FALSE])
    if (!file.exists("options/priors")) give("priors", model$prior)
    """
    ANSWER = """
    scores <- predict(model, new, type = "variates")
    give("scores", scores)
    # With NA among the scores predict crashes, which must not pass for a refusal to fit.
    give("predicted", if (anyNA(scores)) NA * new[, 1] else
      as.integer(with_priors(predict, model, new)) - 1)
    give("probabilities", with_priors(predict, model, new, type = "posterior"))
    """

    def __init__(self, priors: Any = None) -> None:
        super().__init__(priors=priors)
