"""Why a model may refuse to forget samples."""

NEVER_SEEN = (
    "It never learnt these samples with these labels and weights, or has forgotten them already."
)
CANCELLATION = (
    "What remains would be too inaccurate: the samples to forget dwarf the others in some "
    "direction, or the rounding errors of many steps have added up."
)
HIDDEN_SPREAD = (
    "The rank can no longer be told: in some direction the other samples seem to vary, but too "
    "little to be measured beside those that are forgotten."
)
NO_WITNESS = (
    "A direction or a class seems to go with these samples, and this model cannot tell whether a "
    "trace of it remains: it comes from an earlier release, or learnt over 262,144 entries of "
    "fewer than 256 features in one call."
)


class CannotForget(ValueError):
    def __str__(self) -> str:
        return f"{self.args[0]} The model is unchanged; refit it on the remaining samples."
