"""What a Gaussian model remembers of its samples, so that a stream can go on.

That is their moments. A root of the covariance of wide data is as large as the dense data, and
slow to find, so LDA keeps such samples as they are. A stream that starts with a root keeps to it,
and one that turns tall changes to it. Wide Dask chunks in a stream are gathered.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import sparse

from fast.linalg.blas import Array, Indices
from fast.linalg.records import Record
from fast.samples.downdate import without
from fast.samples.labelled import Labelled
from fast.samples.mapped import Stamp
from fast.samples.moments import Moments, largest_drift, merged
from fast.samples.reading import is_small
from fast.samples.refusals import NEVER_SEEN, CannotForget
from fast.samples.slabs import is_lazy
from fast.samples.witness import is_affordable

CAUSES = {
    "dask": "This model kept no copy of its wide Dask array. Start the stream with partial_fit.",
    "file": "This model reads its earlier samples from their memory-mapped file, which has "
    "changed. It still predicts; to go on, start again with fit.",
}


@dataclass(frozen=True)
class Summary(Record, kind="summary"):
    grouping: str
    """As for ``Labelled.moments``, or "estimated" if the roots are a covariance_estimator's."""
    parts: tuple[Moments, ...]

    def plus(self, samples: Labelled, grouping: str) -> "Summary":
        if self.parts and grouping != self.grouping:
            raise ValueError(
                "The earlier samples were summarised for another shrinkage or "
                "covariance_estimator. Set it back, or start again with fit."
            )
        with_witness = all(p.witness for p in self.parts) and is_affordable(samples.X.shape)
        later = samples.moments(grouping, with_witness)
        return Summary(grouping, merged(grouping == "pooled", self.parts, later))

    def minus(self, samples: Labelled, grouping: str) -> "Summary":
        if self.parts and grouping != self.grouping:
            raise CannotForget(
                "The samples were summarised for another shrinkage or covariance_estimator."
            )
        pools = grouping == "pooled"
        parts = {0 if pools else part.codes[0]: part for part in self.parts}
        for gone in samples.moments(grouping, all(part.witness for part in self.parts)):
            if (key := 0 if pools else gone.codes[0]) not in parts:
                raise CannotForget(NEVER_SEEN)
            if rest := _without(parts.pop(key), gone, samples):
                parts[key] = rest
        return Summary(grouping, tuple(parts[key] for key in sorted(parts)))

    @property
    def drift(self) -> Array | None:
        return largest_drift(self.parts)

    @property
    def codes(self) -> list[int]:
        return [code for part in self.parts for code in part.codes]

    def renumbered(self, moved: Indices) -> "Summary":
        return replace(self, parts=tuple(part.renumbered(moved) for part in self.parts))


@dataclass(frozen=True)
class Kept(Record, kind="kept"):
    samples: Labelled
    stamp: Stamp | None = None
    """Only if X is the caller's file."""

    def renumbered(self, moved: Indices) -> "Kept":
        return replace(self, samples=replace(self.samples, codes=moved[self.samples.codes]))

    def checked(self) -> "Kept | Lost":
        return self if self.stamp is None or self.stamp.matches(self.samples.X) else Lost("file")

    def stored(self) -> dict[str, Any]:
        """A pickle holds the samples themselves, and no longer depends on their file."""
        found = self.checked()
        return (
            {"samples": self.samples} if found is self else {"record": Lost.kind, **found.stored()}
        )


@dataclass(frozen=True)
class Lost(Record, kind="lost"):
    cause: str

    def renumbered(self, moved: Indices) -> "Lost":
        return self


Memory = Summary | Kept | Lost
NOTHING = Summary("pooled", ())


def recalled(memory: Memory) -> Summary | Labelled:
    memory = memory.checked() if isinstance(memory, Kept) else memory
    if isinstance(memory, Lost):
        raise ValueError(CAUSES[memory.cause])
    return memory.samples if isinstance(memory, Kept) else memory


def extended(
    memory: Memory, later: Labelled, grouping: str, *, may_keep: bool
) -> tuple[Memory, Summary | Labelled]:
    """Return the memory with these samples too, and all samples in the form to solve for."""
    earlier, samples = recalled(memory), later
    if isinstance(earlier, Labelled):
        samples = earlier.followed_by(later)
        earlier = NOTHING
    count = len(samples.codes) if samples.weights is None else np.count_nonzero(samples.weights)
    if earlier.parts or not (may_keep and 0 < count <= samples.X.shape[1]):
        summary = earlier.plus(samples, grouping)
        return summary, summary
    samples = samples.counted()
    return _detached(samples) if samples is later or is_lazy(samples.X) else Kept(samples), samples


def reduced(memory: Memory, gone: Labelled, grouping: str) -> Summary | Labelled:
    """Return the other samples, in the form to solve for."""
    try:
        known = recalled(memory)
    except ValueError as cause:
        raise CannotForget(str(cause)) from None
    if isinstance(known, Summary):
        return known.minus(gone, grouping)
    rest = known.without(gone)
    return rest if rest.codes.size else NOTHING


def _without(whole: Moments, gone: Moments, samples: Labelled) -> Moments | None:
    """A small class whose kurtosis is kept still has its samples, and is summarised anew."""
    if not whole.kurtosis or whole.kurtosis.weights is None:
        return without(whole, gone)
    X, weights, code = whole.kurtosis.table, whole.kurtosis.weights, whole.codes[0]
    own = replace(samples, weights=samples.all_weights * (samples.codes == code))
    rest = Labelled(X, np.full(len(X), code), weights, whole.resolution).without(own)
    return rest.moments("kurtosis", with_witness=True)[0] if rest.codes.size else None


def _detached(samples: Labelled) -> Kept | Lost:
    """Return what outlives the caller's array. A large file that is read-only is not copied."""
    X = samples.X
    if sparse.issparse(X):
        return Kept(replace(samples, X=X.copy()))
    if not isinstance(X, np.ndarray):
        return Lost("dask")
    stamp = None if is_small(X) else Stamp.of(X)
    return Kept(replace(samples, X=np.array(X))) if stamp is None else Kept(samples, stamp)
