"""The papers' experimental results on the twelve public sets, as they are printed."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from enum import Enum, auto

from spec.model import Paper, Source

SPLITS = 10
"""Every published figure is a mean over this many random splits."""

SHAPES = {
    "brain": (42, 5597, 5),
    "colon": (62, 2000, 2),
    "leukemia": (72, 3571, 2),
    "prostate": (102, 6033, 2),
    "srbct": (63, 2308, 4),
    "orl32": (400, 1024, 40),
    "yale32": (165, 1024, 15),
    "yale64": (165, 4096, 15),
    "tr12": (313, 5804, 8),
    "tr23": (204, 5832, 6),
    "wap": (1560, 8460, 20),
    "k1b": (2340, 21839, 6),
}
"""Samples, features and classes (Wang 2012, Table 3.7)."""


class Measure(Enum):
    """What is taken from a fitted method on one split. Accuracies and shares are in percent."""

    NEIGHBOUR = auto()
    """The accuracy of one nearest neighbour in the reduced space."""
    PREDICT = auto()
    """The accuracy of the method's own rule."""
    DISTANCE = auto()
    """``||G - G_OLDA||_F``, with both in the basis of Wang 2012, Theorems 5.7 and 5.8."""
    SPARSITY = auto()
    """The share of zeros in G."""
    ORTHOGONALITY = auto()
    """``||G^T S_t G - I||_F / sqrt(q)``."""
    FEATURES = auto()
    """The number of nonzero rows of G."""
    MEDIAN_M = auto()
    """The median of NEIGHBOUR over the G M of 100 random matrices M."""
    BEST_M = auto()
    M_ABOVE_ULDA = auto()
    """The share of those M that are more accurate than ULDA."""
    M_ABOVE_OLDA = auto()


@dataclass(frozen=True)
class Column:
    """Columns that differ only in their heading are equal, and are measured once."""

    heading: str = field(compare=False)
    method: str
    measure: Measure = Measure.NEIGHBOUR
    minus: str | None = None
    """A method whose figure on the same split is subtracted."""


@dataclass(frozen=True)
class Figure:
    """Decimals keep the number of printed digits."""

    mean: Decimal
    deviation: Decimal | None = None


@dataclass(frozen=True)
class Table:
    name: str
    source: Source | None
    """None for a table of our own design, whose cells do not count as reproductions."""
    title: str
    columns: tuple[Column, ...]
    rows: Mapping[str, tuple[Figure, ...]]
    """By data set: a figure for each column, or none if nothing is published for that set."""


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


def rows(text: str) -> dict[str, tuple[Figure, ...]]:
    """Read lines of the form ``set | mean deviation | mean deviation``."""
    lines = (line.split("|") for line in text.strip().splitlines())
    return {
        name.strip(): tuple(Figure(*map(Decimal, cell.split())) for cell in cells)
        for name, *cells in lines
    }


EPSILONS = ("1", "0.1", "0.01", "0.001", "0.0001")

BATCH = Table(
    "wang-3.8",
    Source(Paper.WANG, "Table 3.8"),
    "accuracy of batch and incremental LDA/QR",
    (Column("ULDA/QR", "ULDA"), Column("LDA/QR", "LDA/QR"), Column("ILDA/QR", "ILDA/QR")),
    rows("""
        brain    | 80.00 5.55 | 81.90 5.13 | 81.90 5.13
        colon    | 84.84 3.24 | 83.87 4.08 | 83.87 4.08
        leukemia | 97.14 1.81 | 97.43 2.00 | 97.43 2.00
        prostate | 91.57 2.78 | 91.57 2.78 | 91.57 2.78
        srbct    | 97.74 2.07 | 98.06 2.14 | 98.06 2.14
        orl32    | 91.25 1.63 | 91.35 1.55 | 91.35 1.55
        yale32   | 78.53 2.70 | 78.53 2.56 | 78.53 2.56
        yale64   | 90.13 2.54 | 90.93 1.67 | 90.80 1.63
        tr12     | 76.43 3.31 | 83.05 3.43 | 83.05 3.43
        tr23     | 74.40 3.04 | 80.90 2.34 | 80.90 2.34
        wap      | 76.40 1.03 | 80.05 1.45 | 80.05 1.45
        k1b      | 95.87 0.50 | 96.28 0.53 | 96.29 0.52
    """),
)

STREAMS = Table(
    "wang-3.10",
    Source(Paper.WANG, "Table 3.10"),
    "accuracy of the incremental methods (its ILDA/QR is that of Table 3.8)",
    tuple(Column(name, name) for name in ("IDR/QR", "ILDA/SSS", "LS-ILDA", "ICLDA")),
    rows("""
        brain    | 81.43 6.19 | 80.00 5.55 | 80.00 5.55 | 79.52  5.65
        colon    | 79.68 7.50 | 84.84 3.24 | 84.84 3.24 | 84.84  3.24
        leukemia | 95.14 2.57 | 97.14 1.81 | 97.14 1.81 | 97.14  1.81
        prostate | 74.12 7.00 | 91.57 2.78 | 91.57 2.78 | 91.57  2.78
        srbct    | 94.19 3.76 | 97.74 2.07 | 97.74 2.07 | 97.74  2.07
        orl32    | 92.80 1.12 | 91.25 1.63 | 91.25 1.63 | 97.00  1.02
        yale32   | 64.13 4.75 | 78.53 2.70 | 78.53 2.70 | 80.53  3.69
        yale64   | 72.13 4.36 | 87.73 1.67 | 90.13 2.54 | 87.47  3.44
        tr12     | 69.61 4.59 | 76.43 3.31 | 76.43 3.31 | 74.81  9.93
        tr23     | 72.80 5.31 | 74.40 3.04 | 74.40 3.04 | 74.10  2.77
        wap      | 79.06 1.37 | 76.40 1.03 | 76.40 1.03 | 75.57  2.60
        k1b      | 95.97 0.35 | 95.87 0.50 | 95.87 0.50 | 91.44 11.98
    """),
)

CHUNKS = Table(
    "wang-3.11",
    Source(Paper.WANG, "Table 3.11"),
    "accuracy of LDA/QR at once, by single samples and by chunks",
    tuple(Column(name, name) for name in ("LDA/QR", "ILDA/QR", "chunk ILDA/QR")),
    rows("""
        brain    | 81.90 5.13 | 81.90 5.13 | 81.90 5.13
        colon    | 83.87 4.08 | 83.87 4.08 | 83.87 4.08
        leukemia | 97.43 2.00 | 97.43 2.00 | 97.43 2.00
        prostate | 91.57 2.78 | 91.57 2.78 | 91.57 2.78
        srbct    | 98.06 2.14 | 98.06 2.14 | 98.06 2.14
        orl32    | 91.35 1.55 | 91.35 1.55 | 91.35 1.55
        yale32   | 78.53 2.56 | 78.53 2.56 | 78.53 2.56
        yale64   | 90.93 1.67 | 90.80 1.63 | 90.27 2.53
        tr12     | 83.05 3.43 | 83.05 3.43 | 81.10 3.90
        tr23     | 80.90 2.34 | 80.90 2.34 | 80.90 2.34
        wap      | 80.05 1.45 | 80.05 1.45 | 80.05 1.45
        k1b      | 96.28 0.53 | 96.29 0.52 | 96.29 0.52
    """),
)

CHUNKED_STREAMS = Table(
    "wang-3.12",
    Source(Paper.WANG, "Table 3.12"),
    "accuracy of the incremental methods by chunks (its chunk ILDA/QR is that of Table 3.11)",
    STREAMS.columns,
    rows("""
        brain    | 81.43 6.19 | 80.00 5.55 | 80.00 5.55 | 79.52  5.65
        colon    | 79.68 7.50 | 84.84 3.24 | 84.84 3.24 | 84.84  3.24
        leukemia | 95.14 2.57 | 97.14 1.81 | 97.14 1.81 | 97.14  1.81
        prostate | 74.12 7.00 | 91.57 2.78 | 91.57 2.78 | 91.57  2.78
        srbct    | 94.19 3.76 | 97.74 2.07 | 97.74 2.07 | 97.74  2.07
        orl32    | 92.80 1.12 | 91.25 1.63 | 91.25 1.63 | 97.00  1.02
        yale32   | 64.13 4.75 | 78.53 2.70 | 78.53 2.70 | 80.53  3.69
        yale64   | 72.13 4.36 | 87.73 1.67 | 90.13 2.54 | 87.47  3.44
        tr12     | 69.61 4.59 | 76.43 3.31 | 76.43 3.31 | 74.81  9.93
        tr23     | 72.80 5.31 | 74.40 3.04 | 74.40 3.04 | 74.10  2.77
        wap      | 79.06 1.37 | 76.40 1.03 | 76.40 1.03 | 75.17  3.74
        k1b      | 95.97 0.35 | 95.87 0.50 | 95.87 0.50 | 91.44 11.98
    """),
)

ORTHOGONAL = Table(
    "wang-5.2",
    Source(Paper.WANG, "Table 5.2"),
    "accuracy of OLDA, and of ROLDA by epsilon",
    (Column("OLDA", "OLDA"), *(Column(each, f"ROLDA {each}") for each in EPSILONS)),
    rows("""
        brain    | 86.19 6.88 | 85.71 6.73 | 86.19 6.88 | 86.19 6.88 | 86.19 6.88 | 86.19 6.88
        colon    | 84.84 4.09 | 85.48 4.39 | 85.16 3.87 | 84.84 4.09 | 84.84 4.09 | 84.84 4.09
        leukemia | 97.14 1.81 | 97.14 1.81 | 97.14 1.81 | 97.14 1.81 | 97.14 1.81 | 97.14 1.81
        prostate | 90.78 2.64 | 90.98 3.06 | 90.98 2.93 | 90.98 2.93 | 90.78 2.64 | 90.78 2.64
        srbct    | 99.03 1.48 | 99.03 1.48 | 99.03 1.48 | 99.03 1.48 | 99.03 1.48 | 99.03 1.48
        orl32    | 96.25 1.71 | 96.25 1.71 | 96.25 1.71 | 96.25 1.71 | 96.25 1.71 | 96.25 1.71
        yale32   | 82.93 3.52 | 83.07 3.82 | 82.93 3.52 | 82.93 3.52 | 82.93 3.52 | 82.93 3.52
        yale64   | 89.07 3.31 | 89.20 3.29 | 89.07 3.31 | 89.07 3.31 | 89.07 3.31 | 89.07 3.31
    """),
)

DISTANCES = Table(
    "wang-5.2",
    Source(Paper.WANG, "Table 5.2"),
    "distance of ROLDA from OLDA, by epsilon",
    tuple(Column(each, f"ROLDA {each}", Measure.DISTANCE) for each in EPSILONS),
    rows("""
        brain    | 1.11e-1 | 1.61e-2 | 1.69e-3 | 1.70e-4 | 1.70e-5
        colon    | 5.69e-2 | 8.47e-3 | 8.91e-4 | 8.96e-5 | 8.97e-6
        leukemia | 6.96e-2 | 1.06e-2 | 1.11e-3 | 1.12e-4 | 1.12e-5
        prostate | 3.81e-2 | 5.60e-3 | 5.88e-4 | 5.91e-5 | 5.92e-6
        srbct    | 5.92e-2 | 8.59e-3 | 9.00e-4 | 9.04e-5 | 9.05e-6
        orl32    | 4.43e-2 | 5.13e-3 | 5.21e-4 | 5.22e-5 | 5.22e-6
        yale32   | 4.19e-2 | 5.16e-3 | 5.28e-4 | 5.29e-5 | 5.29e-6
        yale64   | 2.93e-2 | 3.61e-3 | 3.69e-4 | 3.70e-5 | 3.70e-6
    """),
)

REGULARIZED = Table(
    "wang-5.3",
    Source(Paper.WANG, "Table 5.3"),
    "accuracy of the cross-validated methods (its ROLDA is that of Table 5.2 at 0.01)",
    (
        Column("SCRDA", "SCRDA", Measure.PREDICT),
        Column("RLDA", "RLDA"),
        Column("RDA", "RDA", Measure.PREDICT),
    ),
    rows("""
        brain    | 80.95 7.68 | 83.33 4.88 | 84.76 7.00
        colon    | 85.48 5.45 | 85.81 4.61 | 84.19 5.09
        leukemia | 97.43 1.54 | 97.14 1.81 | 96.57 3.08
        prostate | 90.98 2.93 | 90.59 2.75 | 90.39 3.66
        srbct    | 98.06 2.96 | 98.71 1.58 | 98.06 2.14
        orl32    | 96.25 1.71 | 94.80 1.40 | 95.05 1.27
        yale32   | 82.53 4.11 | 78.00 4.27 | 76.00 6.37
        yale64   | 88.93 3.32 | 92.27 2.44 | 92.13 2.34
    """),
)


def sparse_table(method: str, title: str, text: str, rule: Measure = Measure.NEIGHBOUR) -> Table:
    """Return one method's rows of Zhang and Chu's Table 2."""
    columns = (
        Column("accuracy", method, rule),
        Column("sparsity", method, Measure.SPARSITY),
        Column("orthogonality", method, Measure.ORTHOGONALITY),
        Column("features", method, Measure.FEATURES),
    )
    return Table("zhang-chu-2", Source(Paper.ZHANG_CHU, "Table 2"), title, columns, rows(text))


# The paper prints the sparsity in percent, but its deviation as a fraction: colon's 2.42e-4 is the
# 0.5 of its features over 2000. Those deviations are in percent here, as the paper has them for
# PLDA alone.
SPARSE = sparse_table(
    "SULDA",
    "sparse ULDA",
    """
        brain    | 80.00 6.66 | 99.64 5.07e-3  | 7.49e-6 2.47e-6 | 77.4 2.6
        colon    | 83.87 4.81 | 98.49 2.42e-2  | 3.38e-6 2.51e-6 | 30.3 0.5
        leukemia | 94.86 2.95 | 98.99 8.86e-3  | 2.46e-6 2.12e-6 | 36.1 0.3
        prostate | 91.37 3.94 | 99.17 1.17e-14 | 4.69e-6 4.27e-6 | 50 0
        srbct    | 99.35 1.36 | 98.65 7.61e-3  | 3.91e-6 1.59e-6 | 79.6 3.7
    """,
)

PENALIZED_FISHER = sparse_table(
    "PLDA",
    "Witten and Tibshirani's PLDA",
    """
        brain    | 45.24 35.23 | 86.33 18.30 | 36.96 47.17 | 1762.7 2292.7
        colon    | 79.68  4.82 | 71.06  8.41 | 37.60  8.86 |  578.9  168.2
        leukemia | 91.43  9.62 | 75.94  8.50 | 81.40 29.24 |  859.3  303.4
        prostate | 76.67 14.95 | 83.24 11.29 | 66.57 44.87 | 1011.4  681.2
        srbct    | 95.48  4.35 | 82.71  6.14 | 30.65  9.47 |  962.8  324.8
    """,
    Measure.PREDICT,
)

OPTIMAL_SCORING = sparse_table(
    "SLDA",
    "Clemmensen and others' SLDA",
    """
        brain    | 79.05 8.16 | 98.99 6.40e-3 |  6.57 0.49 | 223.7 2.3
        colon    | 80.97 5.15 | 97.94 6.00e-2 |  9.47 1.64 |  41.1 1.2
        leukemia | 94.00 2.84 | 98.95 4.01e-2 | 26.97 6.35 |  37.5 1.4
        prostate | 90.20 3.20 | 97.97 2.10e-2 | 15.42 1.54 | 122.5 1.3
        srbct    | 97.74 2.18 | 97.92 2.26e-2 | 36.34 5.03 | 139.8 2.7
    """,
)

# None of Ye's own sets is among the twelve. With two classes, M is a number and changes nothing.
MATRIX_M = Table(
    "ye-5.3",
    Source(Paper.YE, "section 5.3"),
    "accuracy of ULDA's G times 100 random matrices M",
    (
        Column("ULDA", "ULDA"),
        Column("OLDA", "OLDA"),
        Column("median M", "ULDA", Measure.MEDIAN_M),
        Column("best M", "ULDA", Measure.BEST_M),
        Column("M above ULDA", "ULDA", Measure.M_ABOVE_ULDA),
        Column("M above OLDA", "ULDA", Measure.M_ABOVE_OLDA),
    ),
    {name: () for name, (_, _, classes) in SHAPES.items() if classes > 2},
)

TABLES = (
    BATCH,
    STREAMS,
    CHUNKS,
    CHUNKED_STREAMS,
    ORTHOGONAL,
    DISTANCES,
    REGULARIZED,
    SPARSE,
    PENALIZED_FISHER,
    OPTIMAL_SCORING,
    MATRIX_M,
)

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
