"""The types in which the specification is written."""

from dataclasses import dataclass, replace
from enum import Enum

EDITION = 2
"""The latest. A new claim or case goes into a new edition, so that an audit can stay as it is."""


class Paper(Enum):
    """The sources. Each value is the short form of its citation."""

    YE = "Ye 2005"
    ZHANG_CHU = "Zhang and Chu 2013"
    WANG = "Wang 2012"
    PERONA = "Perona 2000"
    NOTES = "STAT 441/841 notes 2011"


@dataclass(frozen=True)
class Source:
    """A numbered result of a paper, such as ``Source(Paper.YE, "Theorem 3.1")``."""

    paper: Paper
    result: str

    def __str__(self) -> str:
        return f"{self.paper.value}, {self.result}"


class Subject(Enum):
    """What a claim is about."""

    IMPLEMENTATION = "implementation"
    """A fitted float64 estimator, anyone's. Contracts are made of these."""
    THEOREM = "theorem"
    """The mathematics, checked on the reference constructions."""


@dataclass(frozen=True)
class Tolerance:
    """A claim holds while ``error / (size * eps * condition)`` is at most the threshold."""

    error: str
    condition: str | None
    """None for a claim that holds exactly or not at all."""

    def __str__(self) -> str:
        if self.condition is None:
            return f"exact: {self.error}"
        return f"{self.error}, over size x eps x {self.condition}"


@dataclass(frozen=True)
class Claim:
    """One checkable statement."""

    id: str
    subject: Subject
    statement: str
    tolerance: Tolerance
    sources: tuple[Source, ...] = ()
    """Empty for a claim that is this project's own."""
    preconditions: tuple[str, ...] = ()
    edition: int = 1
    """The one that brought it."""


class ErratumKind(Enum):
    """How much an erratum holds against its source. Each value heads a part of the errata page."""

    ERROR = "Errors that change a result"
    SLIP = "Slips"
    EDGE_CASE = "Edge cases and loose wording"
    CONVERSION = "Possible artefacts of conversion"
    WITHDRAWN = "Withdrawn"
    """The source is right. The entry stays so that its id resolves."""


@dataclass(frozen=True)
class Erratum:
    """An objection to a source, unless its ``kind`` is ``WITHDRAWN``.

    ``spec.proofs`` holds the evidence under the same id.
    """

    id: str
    sources: tuple[Source, ...]
    printed: str
    corrected: str
    evidence: str
    kind: ErratumKind = ErratumKind.SLIP


class Domain(Enum):
    """The everyday data that a contract must answer. Each value says so in words."""

    ANY = "of any shape and rank"
    WITHIN = "with a nonsingular S_w and at least two samples in each class"
    VARYING = "in which each feature that varies does so within some class"
    CLASSES = "in which each class has a nonsingular covariance"
    DISTINCT = "in which most samples have no copy"
    INDEPENDENT = "with linearly independent samples, at least two in each class"


@dataclass(frozen=True)
class Contract:
    """The claims that a method promises."""

    name: str
    summary: str
    claims: tuple[Claim, ...]
    open_on_singular_data: tuple[Claim, ...] = ()
    """The claims that do not bind a method which leaves out the null space of S_w by design."""
    central: tuple[Claim, ...] = ()
    """The claims that make the method what it is. An audit that leaves one open does not pass."""
    domain: Domain = Domain.ANY
    edition: int = 1
    """The one that brought it. It has no claims in earlier ones."""
    has_many_solutions: bool = False
    """Whether two right fits to the same data may predict differently."""

    def __post_init__(self) -> None:
        ordered = sorted(dict.fromkeys(self.claims), key=lambda claim: claim.edition)
        object.__setattr__(self, "claims", tuple(ordered))

    def at(self, edition: int) -> "Contract":
        """Return the contract without the claims of later editions."""
        kept = (each for each in self.claims if max(each.edition, self.edition) <= edition)
        return replace(self, claims=tuple(kept))


@dataclass(frozen=True)
class Chapter:
    """One topic of the specification."""

    title: str
    covers: tuple[Source, ...]
    """The numbered results that must each map to a claim or an erratum."""
    claims: tuple[Claim, ...]
    errata: tuple[Erratum, ...] = ()
    contracts: tuple[Contract, ...] = ()


def cite(paper: Paper, *results: str) -> tuple[Source, ...]:
    """Return several results of one paper."""
    return tuple(Source(paper, result) for result in results)
