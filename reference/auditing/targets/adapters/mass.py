"""lda and qda of R's MASS, in one Rscript that serves every fit.

Numbers cross as binary doubles in files, so nothing is rounded on the way.
"""

import atexit
import subprocess
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Self

import numpy as np

SERVER = r"""
set.seed(0)  # predict breaks near ties at random.
requests <- file("stdin", "r")
while (length(line <- readLines(requests, 1))) {
  words <- strsplit(line, " ")[[1]]
  numbers <- function(name) readBin(name, "double", file.size(name) / 8)
  give <- function(name, value) writeBin(as.double(t(value)), name)
  reply <- tryCatch(suppressWarnings({
    if (words[1] == "version") packageDescription("MASS")$Version else {
      X <- matrix(numbers("X"), as.integer(words[2]), byrow = TRUE)
      if (words[1] == "predict") {
        found <- predict(readRDS("model"), X)
        give("class", as.integer(found$class) - 1)
        give("posterior", found$posterior)
        if (!is.null(found$x)) give("x", found$x)
      } else {
        given <- list(quote(X), factor(numbers("y")), tol = numbers("tol"), method = words[3])
        if (file.size("prior")) given$prior <- numbers("prior")
        model <- do.call(getExportedValue("MASS", words[1]), given)
        saveRDS(model, "model", compress = FALSE)
        give("prior", model$prior)
        if (words[1] == "lda") give("scaling", model$scaling)
      }
      "done"
    }
  }), error = function(e) paste("error", gsub("\\s+", " ", conditionMessage(e))))
  cat("reply ", reply, "\n", sep = "")
  flush(stdout())
}
"""


@cache
def _server() -> tuple["subprocess.Popen[str]", Path]:
    folder = TemporaryDirectory()
    atexit.register(folder.cleanup)
    Path(folder.name, "server.R").write_text(SERVER)
    process = subprocess.Popen(
        ["Rscript", "--vanilla", "server.R"],
        cwd=folder.name,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
        errors="replace",
    )
    atexit.register(process.communicate)
    return process, Path(folder.name)


def _ask(request: str, **files: Any) -> str:
    process, folder = _server()
    for name, value in files.items():
        content = value if isinstance(value, bytes) else np.asarray(value, float).tobytes()
        (folder / name).write_bytes(content)
    print(request, file=process.stdin, flush=True)
    for line in process.stdout or ():
        if line.startswith("reply error "):  # stop() is R's way to refuse.
            raise ValueError(line.removeprefix("reply error ").strip())
        if line.startswith("reply "):
            return line.removeprefix("reply ").strip()
    _server.cache_clear()
    raise ChildProcessError("Rscript ended without an answer.")


def _result(name: str, rows: int) -> Any:
    return np.fromfile(_server()[1] / name).reshape(rows, -1)


class MassQDA:
    WRAPS = "MASS::qda"
    INSTALL = "install R with MASS (Debian: apt-get install r-cran-mass), with Rscript on the PATH"

    @staticmethod
    def version() -> str:
        try:
            return _ask("version")
        except ValueError as error:
            raise ImportError("R has no package MASS.") from error

    def __init__(self, priors: Any = None, tol: float = 1e-4, method: str = "moment") -> None:
        if method not in ("moment", "mle"):
            raise ValueError("method must be 'moment' or 'mle'.")
        self.priors, self.tol, self.method = priors, tol, method

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        return {"priors": self.priors, "tol": self.tol, "method": self.method}

    def set_params(self, **parameters: Any) -> Self:
        vars(self).update(parameters)
        return self

    def fit(self, X: Any, y: Any) -> Self:
        self.classes_, codes = np.unique(y, return_inverse=True)
        request = f"{self.WRAPS.removeprefix('MASS::')} {len(X)} {self.method}"
        _ask(request, X=X, y=codes, tol=self.tol, prior=[] if self.priors is None else self.priors)
        self._model, self.priors_ = (_server()[1] / "model").read_bytes(), _result("prior", 1)[0]
        return self

    def predict(self, X: Any) -> Any:
        codes = self._predicted("class", X)[:, 0]
        return self.classes_[codes.astype(int)] if np.isfinite(codes).all() else codes

    def predict_proba(self, X: Any) -> Any:
        return self._predicted("posterior", X)

    def _predicted(self, name: str, X: Any) -> Any:
        _ask(f"predict {len(X)}", X=X, model=self._model)
        return _result(name, len(X))


class MassLDA(MassQDA):
    WRAPS = "MASS::lda"

    def fit(self, X: Any, y: Any) -> Self:
        super().fit(X, y)
        self.scalings_ = _result("scaling", X.shape[1])
        return self

    def transform(self, X: Any) -> Any:
        return self._predicted("x", X)
