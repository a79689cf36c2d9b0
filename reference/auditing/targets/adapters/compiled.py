"""A C++ library as a program, which is compiled once for each process that uses it."""

import re
import subprocess
from functools import cache

from reference.auditing.targets.adapters.program import Program, scratch

MAIN = """
#include <filesystem>
#include <fstream>
#include <vector>
using Numbers = std::vector<double>;

Numbers take(const char *name) {
  Numbers values(std::filesystem::file_size(name) / 8);
  std::ifstream(name, std::ios::binary).read((char *)values.data(), 8 * values.size());
  return values;
}

int main(int, char **arguments) {
  std::filesystem::current_path(arguments[1]);
  Numbers X = take("X"), y = take("y"), G;
  long n = y.size(), m = X.size() / n, k = *std::max_element(y.begin(), y.end()) + 1;
  FIT
  std::ofstream("G", std::ios::binary).write((char *)G.data(), 8 * G.size());
}
"""


class CppLibrary(Program):
    HEADER: str
    LINKED: tuple[str, ...]
    VERSION: str
    """A pattern for the version's numbers in the header, with all that it includes."""
    FIT: str
    """Fills ``G`` from ``X`` and ``y``: n samples of m features in k classes."""

    def __init__(self) -> None:
        super().__init__()

    @classmethod
    def version(cls) -> str:
        cls().command()  # Now, since compiling must not count as the time of a fit.
        found = re.search(cls.VERSION, _compiler(f"#include <{cls.HEADER}>", "-E", "-C"))
        return ".".join(found.groups()) if found else ""

    def command(self) -> tuple[str, ...]:
        includes = f"#include <algorithm>\n#include <{self.HEADER}>"
        return (_built(includes + MAIN.replace("FIT", self.FIT), self.LINKED),)


@cache
def _built(text: str, linked: tuple[str, ...]) -> str:
    path = str(scratch() / "program")
    _compiler(text, "-O1", "-o", path, *(f"-l{name}" for name in linked))
    return path


def _compiler(text: str, *flags: str) -> str:
    words = ["c++", "-std=c++17", "-x", "c++", "-", *flags]
    done = subprocess.run(words, input=text, capture_output=True, text=True, errors="replace")
    if done.returncode:
        raise ImportError(done.stderr)
    return done.stdout
