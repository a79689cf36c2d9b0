"""What the symbols and terms in a report mean."""

import re

MEANINGS = {
    "X": "the data, with a row for each sample",
    "G": "the projection matrix that transform applies",
    "S_w": "the covariance of the features within the classes",
    "S_b": "the covariance between the class means",
    "S_t": "the total covariance, S_w + S_b",
    "S_i": "the covariance of class i",
    "Sigma": "the covariance that the classes share",
    "H": "the centred data",
    "E": "the matrix of zeros and ones that marks each sample's class",
    "q": "the number of useful directions, at most one less than the classes",
    "n": "the number of samples",
    "k": "the number of classes",
    "^T": "the transpose",
    "^+": "the pseudo-inverse",
    "criterion": "how well the projection separates the classes",
    "condition number": "how far the data magnifies rounding errors",
    "null space": "the directions in which that covariance is zero",
    "singular S": "one that is zero in some direction",
}
SPELLED = {"singular S": "a singular covariance"}


def explained(text: str, known: set[str] | None = None) -> str:
    """Return the meaning of each symbol in the text that is not yet ``known``, and add it there."""
    known = set() if known is None else known
    new = [each for each in MEANINGS if each not in known and re.search(_pattern(each), text)]
    known.update(new)
    return "; ".join(f"{SPELLED.get(each, each)} is {MEANINGS[each]}" for each in new)


def _pattern(symbol: str) -> str:
    if symbol.startswith("^") or symbol in SPELLED:
        return re.escape(symbol)
    return rf"(?<![\w.-]){symbol}(?![\w-])"
