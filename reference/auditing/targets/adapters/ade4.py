"""discrimin of R's ade4, after the PCA of standardised features that its examples use."""

from reference.auditing.targets.adapters.rscript import RPackage


class Discrimin(RPackage):
    WRAPS = "ade4::discrimin"
    INSTALL = "install R with ade4 (Debian: apt-get install r-cran-ade4), with Rscript on the PATH"
    FIT = """
    pca <- dudi.pca(X, scannf = FALSE)
    model <- discrimin(pca, y, scannf = FALSE, nf = nlevels(y) - 1)[c("fa", "eig")]
    give("G", as.matrix(model$fa) / pca$norm)
    give("eigenvalues", model$eig)
    """

    def __init__(self) -> None:
        super().__init__()
