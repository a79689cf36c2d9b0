"""Reading ``command:PROGRAM ARGUMENT...(option=literal, ...)``."""

import re
import shlex
from shutil import which
from typing import Any

from reference.auditing.targets.names import TargetError, parse

PREFIX = "command:"
BEFORE_THE_OPTIONS = re.compile(r"""(?:[^('"\\]|\\.|'[^']*'|"(?:[^"\\]|\\.)*")*""", re.S)


def read(name: str) -> tuple[list[str], dict[str, Any]]:
    """Return the words to run and the options. Quotes group words, and nothing is expanded."""
    text = name.removeprefix(PREFIX)
    rest = BEFORE_THE_OPTIONS.sub("", text, count=1)
    if rest and not rest.startswith("("):
        raise TargetError(f"Cannot read {name}: a quote is not closed, or a backslash ends it.")
    words = shlex.split(text.removesuffix(rest))
    if not words:
        raise TargetError(f'Name the program to run, as in "{PREFIX}Rscript lda.R".')
    try:
        options = parse(f"{PREFIX}PROGRAM{rest}")[1]
    except TargetError as error:
        raise TargetError(f"{error} Put quotes around a word that holds a bracket.") from error
    if not which(words[0]) and re.match(r"\w+=", words[0]):
        raise TargetError(f"No shell is involved, so put env before {words[0]!r}.")
    if not which(words[0]):
        raise TargetError(
            f"Cannot run {words[0]!r}: it is neither on the PATH nor the path of an executable "
            f'file. Give a script its interpreter, as in "{PREFIX}Rscript lda.R".'
        )
    return words, options
