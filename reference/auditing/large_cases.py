"""Cases at sizes where libraries change their method. They are too large to draw entry by entry.

Each length is a prime, so that no block divides it. More features than these would accuse a right
library that forms features x features matrices of a hang.
"""

from collections.abc import Callable, Iterator

import numpy as np

from reference.problems.families import Choices, Data, Labels, samples

RARE_AMONG = 5003
"""The case of this length has one more class, of five samples."""
SHAPES = {
    "hundreds of features (tall)": (467, 211, 2),
    "hundreds of features (wide)": (31, 521, 3),
    "thousands of features": (7, 2053, 2),
    "thousands of samples": (RARE_AMONG, 3, 3),
    "70,001 samples": (70001, 2, 2),
    "20 classes (tall)": (191, 7, 20),
    "20 classes (wide)": (43, 47, 20),
    "150 classes": (757, 3, 150),
    "263 classes": (1061, 2, 263),
    "many samples and features": (1031, 521, 3),
    "many directions": (211, 263, 71),
    "thousands without ties": (2503, 3, 2),
}
"""Samples, features and classes."""
BEYOND = {
    "hundreds of features (tall)": (
        "nonparametric",
        "rolda",
        "rda",
        "spanning-set",
        "complete",
        "statistics",
    ),
    "hundreds of features (wide)": ("penalized",),
    "thousands of features": ("penalized",),
    "thousands of samples": ("nonparametric",),
    "70,001 samples": ("nonparametric",),
    "150 classes": ("nonparametric", "least-squares", "statistics"),
    "263 classes": ("nonparametric", "least-squares", "statistics"),
}
"""The contracts that do without a case, since their exact checks would take minutes on it."""
ENCLOSED = ("many samples and features", "many directions")
"""Exact arithmetic is too slow for these, so only the contracts with enclosures have them."""
WITH_ENCLOSURES = ("fisher", "ulda", "olda", "canonical-ulda", "canonical-olda")
FOR_KERNELS = ("hundreds of features (wide)", "thousands of features", "20 classes (wide)")
"""Breast cancer and digits are its cases of many samples."""
UNTIED = "thousands without ties"
"""For neighbours alone. Among whole numbers so many of them tie that any result could be right."""


def is_for(contract: str, case: str) -> bool:
    if case == UNTIED:
        return contract == "nonparametric"
    if contract == "kernel":
        return case in FOR_KERNELS or case not in SHAPES
    return contract in WITH_ENCLOSURES if case in ENCLOSED else contract not in BEYOND.get(case, ())


def large(choices: Callable[[str], Choices]) -> Iterator[tuple[str, Data]]:
    for name, (n, m, k) in SHAPES.items():
        choose = choices(name)
        y = _unequal(choose, n, k)
        if n == RARE_AMONG:
            y[: m + 2] = k
        X = samples(choose, y, m)
        if m > 2000 or n > 10_000:  # Decimals: a narrower type does not hold them.
            X /= 10
        if name == UNTIED:
            X = X + sum(choose.matrix(n, m) / 16**place for place in range(1, 6))
        if k > 100:  # Far enough apart for each to win somewhere.
            X += 16 * choose.matrix(k, m)[y]
        # Pixels: they fill a byte.
        yield name, (7 * (X - X.min()) if k == 20 else X, y)


def _unequal(choose: Choices, n: int, k: int) -> Labels:
    """Return shuffled labels. A twentieth of the samples goes to the first classes."""
    extra = np.arange(n // 20) % max(k // 3, 1)
    return np.append(np.arange(n - len(extra)) % k, extra)[choose.order(n)]
