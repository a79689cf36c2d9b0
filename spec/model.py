"""The types in which the specification is written."""

from dataclasses import dataclass
from enum import Enum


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


@dataclass(frozen=True)
class Erratum:
    """A printed statement that is wrong. ``spec.proofs`` holds the evidence under the same id."""

    id: str
    sources: tuple[Source, ...]
    printed: str
    corrected: str
    evidence: str


@dataclass(frozen=True)
class Contract:
    """The claims that a method promises."""

    name: str
    summary: str
    claims: tuple[Claim, ...]
    open_on_singular_data: tuple[Claim, ...] = ()
    """The claims that do not bind a method which leaves out the null space of S_w by design."""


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
