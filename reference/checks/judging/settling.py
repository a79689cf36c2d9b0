"""From an enclosure to a measurement that provably gets the verdict of the true one.

The condition number is an interval too, usually within 1%. The rule's bounds rise with it, and at
most as fast as its square. Let f be the square of the ratio of its ends. A verdict is proved if the
rule gives it for these:

- fail: the least error, with the largest condition number
- pass: f times the largest error, with the largest condition number
- undecided: both the largest error and the least over f, with the least condition number

Otherwise the exact route decides.
"""

from collections.abc import Callable

from reference.arithmetic.conditioning import Condition
from reference.arithmetic.enclosed.intervals import Doubt, Interval, joined
from reference.checks.enclosed import Enclosure
from reference.trials.measurement import Measurement

Rule = Callable[[Measurement], str]
"""Returns "pass", "fail" or "undecided". Its bounds rise with each condition number, and at most
as fast as its square.
"""
ROUNDING = 1 + 2.0**-40
"""The rule itself is worked out in float64."""


def settled(enclosure: Enclosure | Measurement, rule: Rule) -> Measurement:
    """Return the largest error that is possible or, for a failure, the least."""
    if isinstance(enclosure, Measurement):
        return enclosure
    both = joined([enclosure.condition.normwise, enclosure.condition.equilibrated])
    least, most = float(enclosure.error.at_least(0).low), float(enclosure.error.high)
    lowest, highest = Condition(*both.low.tolist()), Condition(*both.high.tolist())
    width = float((Interval(both.high) / both.low).squared().largest().high) * ROUNDING

    def gives(verdict: str, error: float, condition: Condition) -> bool:
        return rule(Measurement(error, condition)) == verdict

    if gives("fail", least / ROUNDING, highest):
        error = least
    elif gives("pass", most * width, highest) or (
        gives("undecided", least / width, lowest) and gives("undecided", most * ROUNDING, lowest)
    ):
        error = most
    else:
        raise Doubt("the interval does not decide")
    return Measurement(error, Condition(*both.mid.tolist()), enclosure.note, enclosure.convention)
