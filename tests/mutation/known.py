"""The survivors that are accounted for: one file a package, in paragraphs.

A paragraph starts with ``kind: reason``, and has one mutant's label on each further line. A mutant
of each kind:

- equivalent: computes the same, such as ``trans=2`` for ``trans=1`` on real matrices
- speed: takes more or less time or memory
- rounding: changes the last digits
- margin: moves a threshold within its slack, or turns ``<`` into ``<=`` between floats
- free choice: draws another random parameter, seed or probe, for a claim that holds for all
- implied: drops a residual of a theorem that another residual covers
- untested: changes a result, and has no test yet
"""

KINDS = ("equivalent", "speed", "rounding", "margin", "free choice", "implied", "untested")


def read(folder):
    """Return the kind of each survivor, by the name of its package and its label."""
    kinds = {}
    for path in sorted(folder.glob("*.txt")):
        for paragraph in path.read_text("utf-8").strip().split("\n\n"):
            heading, *labels = paragraph.splitlines()
            kind, _, reason = heading.partition(": ")
            if kind not in KINDS or not reason:
                raise ValueError(f"{path}: {heading!r} is no 'kind: reason'. Kinds are {KINDS}.")
            kinds |= {(path.stem, label.strip()): kind for label in labels}
    return kinds


def name(mutant):
    folder = mutant.function.path.parent
    return "fast" if folder.parent.name == "fast" else folder.name, mutant.label
