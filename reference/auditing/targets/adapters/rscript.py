"""An R package as a program. One Rscript serves every call, since R is slow to start."""

import subprocess
from functools import cache

from reference.auditing.targets.adapters.program import Program, scratch

LOOP = """
setwd(commandArgs(TRUE))
take <- function(name) readBin(name, "double", file.size(name) / 8, endian = "little")
give <- function(name, value) writeBin(as.double(t(value)), name, endian = "little")
option <- function(name) take(file.path("options", name))
with_priors <- function(f, ...) {
  if (file.exists("options/priors")) f(..., prior = option("priors")) else f(...)
}
calls <- file("stdin", "r")
repeat {
  set.seed(0)  # Some break near ties at random.
  m <- file.size("X") / file.size("y")
  new <- matrix(take("new"), ncol = m, byrow = TRUE)
  tryCatch(suppressWarnings({
    if (file.exists("model")) model <- readRDS("model") else {
      X <- matrix(take("X"), ncol = m, byrow = TRUE)
      y <- factor(take("y"))
      eval(fit)
      saveRDS(model, "model", compress = FALSE)
    }
    eval(answer)
  }), error = function(e) writeLines(conditionMessage(e), "refused"))  # R's way to refuse.
  cat("lda-oracle: next\\n")
  flush(stdout())
  if (!length(readLines(calls, 1))) break
}
"""


class RPackage(Program):
    WRAPS: str
    """package::function"""
    FIT: str
    """Makes ``model`` of ``X`` and ``y``."""
    ANSWER = ""
    """Applies ``model`` to the samples ``new``."""

    @classmethod
    def version(cls) -> str:
        ask = f"cat(packageDescription('{cls.WRAPS.partition(':')[0]}')$Version)"
        found = subprocess.run(["Rscript", "--vanilla", "-e", ask], capture_output=True, text=True)
        if found.returncode:
            raise ImportError(f"R has no {cls.WRAPS}.")
        return found.stdout

    def command(self) -> tuple[str, ...]:
        attach = f"suppressMessages(library({self.WRAPS.partition(':')[0]}))"
        steps = f"fit <- quote({{{self.FIT}}})\nanswer <- quote({{{self.ANSWER}}})"
        return "Rscript", "--vanilla", _written(f"{attach}\n{steps}{LOOP}")


@cache
def _written(text: str) -> str:
    path = scratch() / "program.R"
    path.write_text(text)
    return str(path)
