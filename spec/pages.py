"""Writes the manual's pages on claims, contracts and errata: ``python -m spec.pages FOLDER``."""

import re
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

from spec import CHAPTERS, CONTRACTS, ERRATA, usage
from spec.model import Claim, Contract, Erratum, ErratumKind, Source, Subject

NOTICE = "<!-- Generated from spec/ by `make docs`. Edit the spec, not this page. -->"

NOTATION = """\
X is n x m with samples in rows (the papers put them in columns), in k classes of sizes n_i.
S_t, S_b and S_w are the total, between-class and within-class scatter matrices, divided by n.
t = rank(S_t) and q = rank(S_b). G is an m x l projection matrix, and the centred X G are its
scores. c_1 >= ... >= c_q are the roots of the nonzero eigenvalues of S_t^+ S_b.
[Tolerances](../guides/tolerances.md) defines size, eps and kappa.

A *theorem* is checked on the reference constructions. An *implementation* claim is checked on
any estimator whose [contract](contracts.md) lists it."""

CONTRACTS_ARE = """\
A contract is the set of [claims](claims.md) a method promises. It names the
[everyday data](../guides/verdicts.md#everyday-and-extreme-data) on which a refusal fails, and the
central claims that an audit [must decide](../guides/verdicts.md) to pass. Besides those listed
under its name, a contract has these claims, unless it says otherwise:"""

ERRATA_ARE = """\
Where this project departs from its [sources](claims.md#sources), and why. We read only
machine-converted text of them, never the typeset pages, so check the original before you cite an
entry. Each entry's evidence runs as a test. In Python, `spec.ERRATA[id].kind` gives its group.

The symbols are those of the [claims](claims.md), and Phi_q is Ye's X_q. A bar separates classes:
-1, 1 | 3 is two classes on a line. Wang assumes m > n > k. Our samples for her thesis have n > k,
and features that are always zero can be appended to make m > n."""

KINDS_ARE = {
    ErratumKind.ERROR: "Following the source gives another direction or class on ordinary data.",
    ErratumKind.SLIP: (
        "The source has the right form nearby, or its methods do not depend on the statement. "
        "A program that copies a slip can still go wrong."
    ),
    ErratumKind.EDGE_CASE: (
        "The statement is right on the usual data, or as it was evidently meant. "
        "A program needs the exact form."
    ),
    ErratumKind.CONVERSION: (
        "Each rests on one symbol, which the conversion may have misread. "
        "The original may well be right."
    ),
    ErratumKind.WITHDRAWN: "We listed these as errors, and they are not.",
}

BIBLIOGRAPHY = """\
- J. Ye, Characterization of a Family of Algorithms for Generalized Discriminant Analysis on
  Undersampled Problems, JMLR 6, 2005.
- X. Zhang and D. Chu, Sparse Uncorrelated Linear Discriminant Analysis, ICML 2013.
- X. Wang, Incremental and Regularized Linear Discriminant Analysis, PhD thesis, National
  University of Singapore, 2012.
- P. Perona, Note on Fisher Linear Discriminants, Caltech, 2000.
- STAT 441/841 course notes, University of Waterloo, 2011."""


def pages() -> dict[str, str]:
    """Return each page's text, by file name."""
    blocks = {"claims.md": _claims(), "contracts.md": _contracts(), "errata.md": _errata()}
    return {name: "\n\n".join((NOTICE, *page)) + "\n" for name, page in blocks.items()}


def _claims() -> Iterator[str]:
    yield from ("# Claims", NOTATION)
    for chapter in CHAPTERS:
        yield f"## {chapter.title}"
        for claim in chapter.claims:
            yield from (f"### `{claim.id}`", _escape(claim.statement), "\n".join(_facts(claim)))
    yield from ("## Sources", BIBLIOGRAPHY)


def _facts(claim: Claim) -> Iterator[str]:
    kind = "Theorem" if claim.subject is Subject.THEOREM else "Implementation"
    since = f", since edition {claim.edition}" if claim.edition > 1 else ""
    yield f"- {kind}{since}. Source: {_cite(claim.sources)}."
    if claim.preconditions:
        yield f"- Requires: {_escape(' '.join(claim.preconditions))}"
    yield f"- Tolerance: {_escape(str(claim.tolerance))}."


def _contracts() -> Iterator[str]:
    yield from ("# Contracts", CONTRACTS_ARE, _ids(usage.OF_A_CLASSIFIER))
    for contract in CONTRACTS.values():
        yield from (f"## `{contract.name}`", _escape(contract.summary))
        own = [claim for claim in contract.claims if claim not in usage.OF_A_CLASSIFIER]
        yield (
            f"- Must answer everyday data {_escape(contract.domain.value)}.\n"
            f"- Central: {_ids(contract.central)}.\n"
            f"- Others: {_ids(claim for claim in own if claim not in contract.central)}."
            + _lacking(contract)
            + "\n- Two right fits may predict differently." * contract.has_many_solutions
        )


def _lacking(contract: Contract) -> str:
    lacked = [claim for claim in usage.OF_A_CLASSIFIER if claim not in contract.claims]
    return f"\n- Without: {_ids(lacked)}." if lacked else ""


def _ids(claims: Iterable[Claim]) -> str:
    return ", ".join(f"`{claim.id}`" for claim in claims)


def _errata() -> Iterator[str]:
    yield from ("# Errata", ERRATA_ARE)
    for kind in ErratumKind:
        yield from (f"## {kind.value}", KINDS_ARE[kind])
        for erratum in ERRATA.values():
            if erratum.kind is kind:
                yield from _entry(erratum)


def _entry(erratum: Erratum) -> Iterator[str]:
    read = "As converted" if erratum.kind is ErratumKind.CONVERSION else "The source's statement"
    reply = "Why it stands" if erratum.kind is ErratumKind.WITHDRAWN else "Correction"
    yield from (f"### `{erratum.id}`", f"{_cite(erratum.sources)}.")
    yield (
        f"- **{read}.** {_escape(erratum.printed)}\n"
        f"- **{reply}.** {_escape(erratum.corrected)}\n"
        f"- **Evidence.** {_escape(erratum.evidence)}"
    )


def _cite(sources: Iterable[Source]) -> str:
    return "; ".join(map(str, sources)) or "this project"


def _escape(text: str) -> str:
    return re.sub(r"([*\[\]])", r"\\\1", text)


if __name__ == "__main__":
    for file_name, text in pages().items():
        Path(sys.argv[1], file_name).write_text(text, encoding="utf-8")
