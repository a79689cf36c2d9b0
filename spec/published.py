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
