"""The statistics as plain text."""

import textwrap
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from sklearn.utils.validation import check_is_fitted

from fast.estimator.validation import require_count

WIDTH = 80
MOST_DIRECTIONS = 3
"""Of the coefficients' columns. More would not fit in a line."""
SMALLEST_P = 1e-300
UNDEFINED = "-"


def text(found: Any, max_features: int | None) -> str:
    check_is_fitted(found)
    require_count("max_features", max_features, may_be_none=True)
    n, m, k = found.class_counts_.sum(), found.n_features_in_, len(found.classes_)
    parts = [
        f"{n} samples, {m} feature{'s' * (m > 1)}, {k} classes",
        _directions(found),
        "\n".join(_whole_tests(found)),
        _features(found, max_features),
        *(textwrap.fill(note, WIDTH, break_long_words=False) for note in found.notes_),
    ]
    return "\n\n".join(parts)


def shown(name: Any) -> str:
    """Return a name as text that cannot break a line or steer a terminal."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in str(name))


def _directions(found: Any) -> str:
    if not found.eigenvalues_.size:
        return "The classes have the same mean, so there is no direction."
    columns = {
        "direction": [str(j + 1) for j in range(len(found.eigenvalues_))],
        "eigenvalue": _numbers(found.eigenvalues_),
        "correlation": _numbers(found.canonical_correlations_, ".4f"),
        "Wilks' lambda": _numbers(found.wilks_lambda_),
        "F": _numbers(found.wilks_f_),
        "df": list(map(_degrees, found.wilks_df_)),
        "p": list(map(_probability, found.wilks_p_)),
    }
    return "Each row tests its direction and all later ones.\n" + _aligned(list(columns.items()))


def _whole_tests(found: Any) -> Iterator[str]:
    def line(name: str, value: float, law: str, statistic: float, df: Any, p: float) -> str:
        if np.isnan(value):
            return f"{name}: not defined"
        if np.isnan(p):
            return f"{name} {value:.4g}: its test is not defined"
        odds = _probability(p).replace("<", "< ") if p < SMALLEST_P else f"= {_probability(p)}"
        return f"{name} {value:.4g}: {law}({_degrees(df)}) = {statistic:.4g}, p {odds}"

    pillai = found.pillai_trace_, "F", found.pillai_f_, found.pillai_df_, found.pillai_p_
    yield line("Pillai's trace", *pillai)
    yield line("Box's M", found.box_m_, "chi2", found.box_chi2_, [found.box_df_], found.box_p_)


def _features(found: Any, most: int | None) -> str:
    m, q = found.structure_coefficients_.shape
    rows, title = np.arange(m), f"Each feature's F({_degrees(found.feature_df_)})"
    if most is not None and m > most:
        rows = np.argsort(-found.feature_f_, kind="stable")[:most]
        title += f", the {most} largest of {m}"
    names = getattr(found, "feature_names_in_", getattr(found, "_column_labels", None))
    columns = [
        ("feature", [f"x{i}" if names is None else shown(names[i]) for i in rows]),
        ("F", _numbers(found.feature_f_[rows])),
        ("p", list(map(_probability, found.feature_p_[rows]))),
    ]
    kinds = {
        ("std", "standardised"): found.standardized_coefficients_,
        ("str", "structure"): found.structure_coefficients_,
    }
    listed = {kind: A[rows, :MOST_DIRECTIONS] for kind, A in kinds.items() if np.isfinite(A).any()}
    for (short, _), A in listed.items():
        columns += [(f"{short} {j + 1}", _numbers(each, ".3f")) for j, each in enumerate(A.T)]
    if listed:
        title += f", with its {' and '.join(f'{name} ({short})' for short, name in listed)}"
        title += " coefficients"
        title += f" in the first {MOST_DIRECTIONS} directions" if q > MOST_DIRECTIONS else ""
    return textwrap.fill(f"{title}.", WIDTH) + "\n" + _aligned(columns)


def _aligned(columns: Sequence[tuple[str, list[str]]]) -> str:
    """Set the first column to the left, and the others to the right."""
    padded: list[list[str]] = []
    for heading, cells in columns:
        width, pad = max(map(len, [heading, *cells])), str.rjust if padded else str.ljust
        padded.append([pad(cell, width) for cell in (heading, *cells)])
    return "\n".join("  ".join(row) for row in zip(*padded, strict=True))


def _numbers(values: Any, form: str = ".4g") -> list[str]:
    return [UNDEFINED if np.isnan(value) else format(value, form) for value in values]


def _degrees(df: Any) -> str:
    if np.isnan(df).any():
        return UNDEFINED
    return ", ".join(f"{each:.1f}".removesuffix(".0") for each in df)


def _probability(p: float) -> str:
    return f"<{SMALLEST_P}" if p < SMALLEST_P else _numbers([p], ".2g")[0]
