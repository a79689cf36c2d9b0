"""The worst ratio that a run sees for each claim, as the table that ``--ratios`` writes."""

from collections import Counter, defaultdict

from reference.checks.judging.verdicts import Verdict
from spec import CLAIMS

DECIDED = (Verdict.PASS, Verdict.FAIL)
COLUMNS = ("claim", "examples", "decided", "failed", "worst ratio", "seen in")


class Ratios:
    def __init__(self):
        self._verdicts = defaultdict(Counter)
        self._worst = {}

    def add(self, claim, judged, judgement):
        """Count a verdict on ``judged``. An undecided one has no ratio to speak of."""
        self._verdicts[claim.id][judgement.verdict] += 1
        if judgement.verdict in DECIDED:
            worst, _ = self._worst.setdefault(claim.id, (judgement.ratio, judged))
            # Written so that NaN is the worst, and stays so.
            if worst == worst and not judgement.ratio <= worst:
                self._worst[claim.id] = judgement.ratio, judged

    def markdown(self):
        rows = [COLUMNS, ["---"] * len(COLUMNS)]
        rows += [self._row(claim) for claim in CLAIMS.values() if claim.id in self._verdicts]
        return "".join(f"| {' | '.join(row)} |\n" for row in rows)

    def _row(self, claim):
        verdicts, worst = self._verdicts[claim.id], ["", ""]
        counts = verdicts.total(), sum(verdicts[each] for each in DECIDED), verdicts[Verdict.FAIL]
        if claim.tolerance.condition is None:
            worst[0] = "exact"
        elif claim.id in self._worst:
            ratio, judged = self._worst[claim.id]
            worst = [f"{ratio:.2g}", _code(judged) if ratio else ""]
        return [f"`{claim.id}`", *(f"{count:,}" for count in counts), *worst]


def _code(name):
    """A target's name may be a path, which may hold what would end the cell."""
    return "`" + " ".join(name.replace("`", "'").replace("|", r"\|").split()) + "`"


SEEN = Ratios()
