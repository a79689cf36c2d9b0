"""What we say of the published tables: departures, disagreements, and what is left out."""

from dataclasses import dataclass

from spec.model import Paper, Source
from spec.published import EPSILONS, Column, Measure


@dataclass(frozen=True)
class Note:
    """What is known of the cells of these methods that disagree."""

    methods: tuple[str, ...]
    text: str
    only_set: str | None = None
    measures: tuple[Measure, ...] = tuple(Measure)

    def covers(self, name: str, column: Column) -> bool:
        return (
            column.method in self.methods
            and self.only_set in (None, name)
            and column.measure in self.measures
        )


@dataclass(frozen=True)
class Omission:
    source: Source
    what: str
    why: str


DEPARTURES = (
    "ILDA/SSS truncates nothing. Wang's three thresholds of 0.1 are absolute, and `SpanningSetLDA` "
    "has a single, relative one.",
    "RLDA takes 1e-12 for Wang's candidate 0.",
    "Chunk ILDA/QR gets ten samples at a time. Wang gives her sizes only inside figures, and the "
    "result does not depend on them.",
    "The methods of Tables 3.10 and 3.12 are run once for both, with the later classes in one "
    "chunk. For our estimators that gives what single samples give.",
    "PLDA's ten folds choose among the default candidates of `SparseFisherLDA`, since Zhang and "
    "Chu list none. It predicts the nearest class mean; its authors' package adds the priors.",
    "SLDA runs at `alpha=0.01` and a ridge of 1e-6 on every set, which is about as sparse as "
    "sparse ULDA. That is all that Zhang and Chu say of their parameters.",
)
"""Where the rerun does not follow a paper to the letter."""

NOTES = (
    Note(
        ("IDR/QR", "ICLDA"),
        "Wang's algorithms give eigenvectors and no scale for them, and a nearest-neighbour rule "
        "depends on it. So these cells run at the defaults of `IDRQR` and `CompleteLDA`. The "
        "scales among our settings are those that eigensolvers usually return for her problems.",
    ),
    Note(
        ("ULDA", "ILDA/SSS", "LS-ILDA", *(f"ROLDA {each}" for each in EPSILONS)),
        "Other images, as far as we can tell. Our orl32 is aligned and cropped, and Wang describes "
        "AT&T's originals, resized. Those, subsampled to 32 x 32 without smoothing, give ULDA "
        "90.75% and a distance of 4.3e-2 at epsilon 1, which agree. With bicubic resizing only the "
        "accuracy does.",
        only_set="orl32",
    ),
    Note(
        ("IDR/QR", "unit IDR/QR"),
        "Not settled: on orl32 IDR/QR disagrees at either scale. It depends on the order of the "
        "stream, which Wang does not give. At unit scale a shuffled stream gives 91.5%, and a "
        "batch fit 92.8% (20 splits). The original images add under a point to a stream's.",
        only_set="orl32",
    ),
    Note(
        ("ILDA/SSS",),
        "Without truncation ILDA/SSS is ULDA, and on yale64 ours agrees with Wang's ULDA. Hers "
        "truncates, and differs from her ULDA on this set alone among the twelve. Our threshold "
        "changes nothing here up to 1e-3.",
        only_set="yale64",
    ),
    Note(
        ("SULDA",),
        "Zhang and Chu give no value for the threshold mu of their iteration. At our default it "
        "keeps more features than theirs. A larger one keeps fewer: 30 times the default gives "
        "31.1 on colon. The simplex solver among our settings gives the limit for a large mu.",
        measures=(Measure.SPARSITY, Measure.FEATURES),
    ),
    Note(
        ("SULDA",),
        "Not settled. Stopped by their equation 14, the iteration leaves 4 to 8 times their "
        "figure. `SparseULDA`'s own rule at `tol=1e-5` is stricter here, and leaves 1e-6 to 2e-6.",
        measures=(Measure.ORTHOGONALITY,),
    ),
    Note(
        ("PLDA",),
        "Their penalties seem to be stronger. Little above our strongest candidate the iteration "
        "ends at zero, and we pass over a penalty that removes a direction. Their row for brain "
        "is about what six empty models and four like ours would give, deviations included.",
        measures=(Measure.PREDICT, Measure.SPARSITY, Measure.FEATURES),
    ),
    Note(
        ("SLDA",),
        "These cells show the choice of parameters. Theirs keep 1% or 2% of the features in each "
        "direction, up to three times as many as sparse ULDA. Ours were not moved to match.",
        measures=(Measure.SPARSITY, Measure.FEATURES),
    ),
    Note(
        ("PLDA", "SLDA"),
        "Our G applies to X as it is. Theirs seems to hold the weights of standardised features, "
        "set against the S_t of the raw ones: a regression on scores of variance 1 cannot reach "
        "their figures for SLDA. In the order of the rows, PLDA's `loadings_` would give 103, 40, "
        "93, 212 and 38, and SLDA's, for features of length 1, would give 8.1, 7.7, 30, 22 and 38.",
        measures=(Measure.ORTHOGONALITY,),
    ),
    Note(
        ("simplex SULDA",),
        "Ours is smaller: the simplex solver is exact to rounding, and the paper stops an "
        "iteration at 1e-5.",
        measures=(Measure.ORTHOGONALITY,),
    ),
)

_NOT_GATHERED = "These sets are not among the twelve that the command knows."

LEFT_OUT = (
    Omission(
        Source(Paper.WANG, "Tables 3.8 and 3.10 to 3.12"),
        "8 of the 20 sets: K1a, AR in two sizes, Feret, ORL 64 x 64, Palmprint, YaleB, Lymphoma",
        _NOT_GATHERED,
    ),
    Omission(
        Source(Paper.WANG, "Tables 5.2 and 5.3"),
        "7 of the 15 sets: AR in two sizes, Feret, ORL 64 x 64, Palmprint, Pictures, Lymphoma",
        _NOT_GATHERED,
    ),
    Omission(
        Source(Paper.WANG, "Table 3.9"),
        "ILDA/SSS at thresholds of 1 on three sets",
        "`SpanningSetLDA` has no such thresholds. The other row, for 0.1, repeats Table 3.10.",
    ),
    Omission(
        Source(Paper.WANG, "Table 5.3 and Figures 3.1 to 3.16"),
        "the CPU times",
        "They belong to her machine and her MATLAB code.",
    ),
    Omission(
        Source(Paper.WANG, "Tables 2.1 to 2.4 and 3.1 to 3.6"),
        "counts of operations and memory",
        "They are formulas, and no experiment.",
    ),
    Omission(
        Source(Paper.WANG, "Tables 3.7 and 5.1"),
        "the sizes of the sets",
        "They hold no result. A file is refused unless it has the size in Table 3.7.",
    ),
    Omission(
        Source(Paper.ZHANG_CHU, "Table 1 and Figure 1"),
        "the sizes of the sets, and a picture of srbct",
        "They hold no result in numbers.",
    ),
    Omission(
        Source(Paper.YE, "Table 3 and Figures 1 and 2"),
        "all accuracies, on tr41, re0, PIX, AR, GCM and ALL",
        f"{_NOT_GATHERED} The figures' experiment is run on ours, and counts for nothing.",
    ),
    Omission(
        Source(Paper.YE, "Tables 1 and 2"),
        "the notation, and the sizes of the sets",
        "They hold no result.",
    ),
)
"""With TABLES, this names every numbered table of the sources. The two sets of notes have none."""
