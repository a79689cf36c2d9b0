"""The score, and how the survivors compare with the list of known ones."""

from collections import Counter

from tests.mutation import known
from tests.mutation.campaign import KILLED, OUTCOMES, SURVIVED, TIMED_OUT, UNREACHED


def report(outcomes, kinds):
    """Print the tables, and what the list lacks or has in vain. Return whether it lacks nothing."""
    alive = [mutant for mutant, outcome in outcomes.items() if outcome in (SURVIVED, UNREACHED)]
    scores, survivors = [], []
    for package in sorted({_package(mutant) for mutant in outcomes}):
        count = Counter(outcomes[mutant] for mutant in outcomes if _package(mutant) == package)
        score = (count[KILLED] + count[TIMED_OUT]) / count.total()
        scores.append([package, count.total(), *(count[each] for each in OUTCOMES), f"{score:.1%}"])
        count = Counter(kinds.get(known.name(m)) for m in alive if _package(m) == package)
        survivors.append([package, *(count[kind] for kind in (*known.KINDS, None))])
    _table(["package", "mutants", *OUTCOMES, "score"], scores)
    _table(["survivors in", *known.KINDS, "new"], survivors)

    new = [mutant for mutant in alive if known.name(mutant) not in kinds]
    _listing("New survivors. Kill each with a test, or list it with a reason:", new)
    dead = [mutant for mutant in outcomes if known.name(mutant) in kinds and mutant not in alive]
    _listing("Listed as survivors, but killed:", dead)
    return not new


def _package(mutant):
    return mutant.function.path.parent.as_posix()


def _table(heads, rows):
    print()
    for cells in (heads, ["---"] * len(heads), *rows):
        print(f"| {' | '.join(map(str, cells))} |")


def _listing(heading, mutants):
    if mutants:
        print(f"\n{heading}", *(f"{m.location}\n    {m.label}" for m in mutants), sep="\n")
