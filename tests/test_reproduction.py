"""The rerun of the published tables follows the protocol, and notices a wrong estimator."""

import math
import re
from collections import Counter
from dataclasses import replace
from decimal import Decimal

import numpy as np
import pytest
from scipy import linalg
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.exceptions import ConvergenceWarning
from sklearn.neighbors import KNeighborsClassifier

import fast
from reference.command import main
from reference.command.reproduction import cells, formats, measures, methods, summary
from reference.command.reproduction.agreement import agrees, band, standard_errors
from reference.command.reproduction.methods import METHODS, Method
from reference.command.reproduction.run import TABLES, plan, rerun
from reference.command.reproduction.sets import RealSet
from reference.command.reproduction.splits import Split
from spec import published, remarks
from spec.model import Paper, Source
from spec.published import SHAPES, Column, Figure, Measure, Table
from tests.datasets import normal, real_set


def generated(sizes=(15, 14, 12, 9), features=60):
    """Classes under strong noise that all features share, which only a discriminant removes."""
    random = np.random.default_rng(0)
    y = random.permutation(np.repeat(np.arange(len(sizes)), sizes))
    shared = 3 * random.normal(size=(len(y), 4)) @ random.normal(size=(4, features))
    means = 0.7 * random.normal(size=(len(sizes), features))
    return RealSet("srbct", means[y] + shared + random.normal(size=shared.shape), y)


def printed(mean, deviation=None):
    return Figure(Decimal(mean), deviation and Decimal(deviation))


def test_every_table_is_whole_and_can_be_run():
    for table in TABLES:
        assert {len(row) for row in table.rows.values()} in ({0}, {len(table.columns)})
        assert set(table.rows) <= set(SHAPES)
        assert {column.method for column in table.columns} <= set(METHODS)
    assert set(measures.MEASURES) == set(Measure)
    assert {name for note in remarks.NOTES for name in note.methods} <= set(METHODS)


def numbered_tables(source):
    """Read "Tables 3.8 and 3.10 to 3.12", and skip the figures."""
    tables = source.result.partition("Figure")[0] if source.result.startswith("Table") else ""
    for chapter, first, last in re.findall(r"(\d\.)?(\d+)(?: to \d\.(\d+))?", tables):
        yield from (f"{chapter}{i}" for i in range(int(first), int(last or first) + 1))


@pytest.mark.parametrize(
    ("paper", "counts"),
    [(Paper.WANG, {"2.": 4, "3.": 12, "5.": 3}), (Paper.ZHANG_CHU, {"": 2}), (Paper.YE, {"": 3})],
)
def test_every_numbered_table_is_run_or_named_as_left_out(paper, counts):
    sources = [each.source for each in (*published.TABLES, *remarks.LEFT_OUT)]
    named = {table for each in sources if each.paper is paper for table in numbered_tables(each)}
    assert named == {f"{chapter}{i + 1}" for chapter, count in counts.items() for i in range(count)}


def test_a_split_trains_on_the_larger_half_of_each_class():
    data = generated()
    split = Split(data, 0)
    assert np.bincount(split.y_train).tolist() == [8, 7, 6, 5]
    assert sorted([*split.train, *split.test]) == list(range(50))
    assert split.train.tolist() == Split(data, 0).train.tolist()
    assert set(split.train) != set(Split(data, 1).train)


def test_slow_methods_and_large_sets_get_the_papers_ten_splits():
    small, large = (plan(RealSet("srbct", None, np.zeros(n)), TABLES) for n in (1000, 1001))
    few = {each.method for each, count in small.items() if count == 10}
    assert {"SCRDA", "RLDA", "RDA", "SULDA"} <= few == {n for n, m in METHODS.items() if m.is_slow}
    assert (set(small.values()), set(large.values())) == ({10, 50}, {10})


@pytest.mark.parametrize(
    ("feed", "rest"),
    [
        (methods.one_by_one, [[3], [3], [4]]),
        (methods.in_chunks, [[3, 3], [4]]),
        (methods.in_one_chunk, [[3, 3, 4]]),
    ],
)
def test_a_stream_starts_from_the_larger_half_of_the_classes(feed, rest, monkeypatch):
    monkeypatch.setattr(methods, "CHUNK", 2)
    calls = []

    class Recorder:
        def partial_fit(self, X, y):
            calls.append(y.tolist())

    feed(Recorder(), np.zeros((6, 1)), np.array([0, 1, 2, 3, 3, 4]))
    assert calls == [[0, 1, 2], *rest]


@pytest.mark.parametrize("name", [name for name, method in METHODS.items() if method.is_rotated])
def test_rotation_and_chunks_change_no_distance(name):
    data, method = generated(), METHODS[name]
    split = Split(data, 0)
    feed = methods.at_once if method.feed is methods.at_once else methods.one_by_one
    literal = replace(method, feed=feed).fitted(data.X[split.train], split.y_train)
    Z, expected = split.projected(name)[1], literal.transform(data.X[split.test])
    np.testing.assert_allclose(Z @ Z.T, expected @ expected.T, atol=1e-9 * np.abs(Z).max() ** 2)


def test_tables_share_their_fits(monkeypatch):
    fits, fitted = Counter(), Method.fitted

    def counting(self, X, y):
        fits[repr(self)] += 1
        return fitted(self, X, y)

    monkeypatch.setattr(Method, "fitted", counting)
    data = generated()
    rerun(data, plan(data, [table for table in TABLES if table.name != "wang-5.3"], 2))
    assert list(fits.values()) == [2] * (len(METHODS) - 3)


def test_the_distance_is_that_of_wangs_algorithm():
    """Algorithm 5.3 for l = q, whose basis is not the nearest one."""
    split = Split(generated(), 0)
    X, y = split.samples("OLDA")[0], split.y_train
    means, roots = np.array([X[y == i].mean(axis=0) for i in range(4)]), np.sqrt(np.bincount(y))
    w = roots - [np.sqrt(len(y)), 0, 0, 0]
    reflection = np.eye(4) - np.outer(w, w) / (len(y) - np.sqrt(len(y)) * roots[0])
    A_2 = (means.T * roots) @ reflection[:, 1:]
    A_3 = np.hstack([X[y == i].T @ linalg.null_space([y[y == i] + 1]) for i in range(4)])
    R = linalg.qr(np.hstack([A_2, A_3]), mode="economic")[1]
    R_12, R_22 = R[:3, 3:], R[3:, 3:]

    def solution(ridge):
        V_1, T = linalg.qr(np.vstack([R_22.T, np.sqrt(ridge) * np.eye(len(R_22))]), mode="economic")
        V = linalg.qr(np.vstack([R_12 @ V_1[: len(R_22)], T.T]))[0][:, -3:]
        rotation, triangle = linalg.qr(V[:3].T)
        return V @ rotation * np.sign(triangle.diagonal())

    ridge = len(y) * split.model("ROLDA 1").regularization_
    expected = np.linalg.norm(solution(ridge) - solution(0))
    assert measures.distance(split, "ROLDA 1") == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("unit", [1, 30])
def test_sparse_ulda_stops_at_the_papers_residual(unit):
    data = generated((15, 14))
    X, y = unit * data.X, data.y
    model = METHODS["SULDA"].fitted(X, y)
    U_1, dense = linalg.orth((X - X.mean(axis=0)).T, 1e-9), fast.ULDA().fit(X, y).scalings_

    def residual():
        return np.linalg.norm(U_1.T @ (model.scalings_ - dense))

    assert residual() <= 1e-5
    with pytest.warns(ConvergenceWarning):
        model.set_params(max_iter=model.n_iter_ - 1).fit(X, y)
    assert residual() > 1e-5


def test_the_figures_of_sparse_ulda_and_of_random_matrices():
    two, four = (Split(generated(sizes), 0) for sizes in [(15, 14), (15, 14, 12, 9)])

    def figure(split, method, measure):
        return measures.figure(split, Column("", method, measure))

    assert figure(two, "simplex SULDA", Measure.FEATURES) == 14
    assert figure(two, "simplex SULDA", Measure.SPARSITY) == pytest.approx(100 * 46 / 60)
    assert (
        figure(four, "simplex SULDA", Measure.ORTHOGONALITY)
        < 1e-12
        < figure(four, "OLDA", Measure.ORTHOGONALITY)
    )
    assert figure(two, "ULDA", Measure.MEDIAN_M) == figure(two, "ULDA", Measure.NEIGHBOUR)
    assert figure(two, "ULDA", Measure.M_ABOVE_ULDA) == 0
    assert figure(four, "ULDA", Measure.MEDIAN_M) < figure(four, "ULDA", Measure.BEST_M)
    gain = measures.figure(four, Column("", "ULDA", Measure.PREDICT, minus="default"))
    assert gain == measures.predict(four, "ULDA") - measures.predict(four, "default") != 0


@pytest.mark.parametrize(
    ("ours", "theirs", "expected"),
    [
        ([79, 81], printed("76.995", "0"), 3.0045),
        ([80, 80], printed("83.5", "10"), -3.45 / math.sqrt(10)),
        ([79, 81], printed("77.0"), 2.95 / math.sqrt(2 / 2 + 2 / 10)),
        ([99.174, 99.174], printed("99.17", "0"), 0),
        ([99.176, 99.176], printed("99.17", "0"), math.inf),
        ([math.nan, 80], printed("80.0", "5"), math.nan),
    ],
)
def test_standard_errors(ours, theirs, expected):
    assert standard_errors(ours, theirs) == pytest.approx(expected, nan_ok=True)
    assert agrees(ours, theirs) == (abs(expected) <= 3)


@pytest.mark.parametrize("theirs", [printed("80.0", "5"), printed("80", "0"), printed("80.00")])
@pytest.mark.parametrize("side", [-1, 1])
def test_the_band_ends_where_agreement_does(theirs, side):
    ours = np.array([79.0, 81.0])
    width = side * band(ours, theirs)
    assert agrees(ours + 0.999 * width, theirs)
    assert not agrees(ours + 1.001 * width, theirs)


def invented(theirs, means, spread=1):
    """Return a table with a column for each of theirs, and two splits around each of our means."""
    columns = tuple(Column(name, name) for name in theirs)
    rows = published.rows(" | ".join(["colon", *theirs.values()]))
    figures = {Column("", name): [mean - spread, mean + spread] for name, mean in means.items()}
    return [Table("test", Source(Paper.WANG, "Table 0"), "", columns, rows)], {"colon": figures}


@pytest.mark.parametrize(
    ("theirs", "ours", "counts"),
    [
        # Distinct cells, those that agree, those that could tell, and those of them that agree.
        (("80.0 0", "80.0 0"), (80, 80), "1 1 0 0"),
        (("80.0 0", "80.0 1"), (80, 80), "2 2 0 0"),
        (("80.0 0", "82.0 0"), (80, 82), "2 2 0 0"),
        (("80.0 0", "80.0 0"), (80, 90), "1 0 0 0"),
        (("80.0 0", "82.0 0"), (80, 90), "2 1 0 0"),
        (("80.0 0", "90.0 0"), (80, 90), "2 2 1 1"),
        (("80.0 0", "90.0 0"), (80, 80), "2 1 1 0"),
        (("80.0 0", "90.0 20"), (80, 90), "2 2 0 0"),
        (("70.0 0", "70.0 0"), (80, 70), "1 0 0 0"),
    ],
)
def test_each_count_follows_the_figures(theirs, ours, counts):
    theirs, ours = (dict(zip(["ULDA", "OLDA"], each, strict=True)) for each in (theirs, ours))
    lead = summary.sections(*invented(theirs, ours))[0]
    distinct, agreeing, telling, both = counts.split()
    [row] = lead.rows
    assert [*row[1:3], *row[5:]] == counts.split()
    assert (
        lead.title == f"At the papers' own settings, {agreeing} of {distinct} distinct cells agree"
    )
    assert f"{telling} of the {distinct} accuracies could" in lead.paragraphs[0]
    assert f"and {both} of those agree" in lead.paragraphs[0]
    assert f"2 printed cells on 1 of the 12 sets, and {2 - int(distinct)} of" in lead.paragraphs[1]


def test_the_printed_band_is_the_median_and_the_widest():
    theirs = {"ULDA": "80.00 0", "OLDA": "81.00 10", "RLDA": "82.00 40"}
    lead = summary.sections(*invented(theirs, dict.fromkeys(theirs, 80), spread=0))[0]
    assert lead.rows[0][3:5] == ["+/- 9.5 points", "+/- 38.0 points"]  # 3 s / sqrt(10)
    assert "within 9.5 points" in lead.paragraphs[0]


def test_plain_ulda_is_judged_on_the_cells_own_splits():
    tables, results = invented({"RLDA": "80.0 0"}, {"RLDA": 80})
    results["colon"][Column("", "ULDA")] = [79, 81, *[99] * 48]
    assert not cells.distinct(tables, results)[0].could_tell


def test_a_figure_merges_across_tables_but_not_across_sets_kinds_or_papers():
    [table], results = invented({"ULDA": "80.0 0"}, {"ULDA": 80})
    features = Column("", "ULDA", Measure.FEATURES)
    results["colon"][features], results["brain"] = [80, 80], results["colon"]
    for change, count in [
        ({"name": "other"}, 1),
        ({"rows": {"brain": table.rows["colon"]}}, 2),
        ({"columns": (features,)}, 2),
        ({"source": Source(Paper.YE, "Table 0")}, 2),
        ({"source": None, "rows": published.rows("colon | 70 0")}, 1),
    ]:
        assert len(cells.distinct([table, replace(table, **change)], results)) == count


def test_a_setting_of_ours_never_helps_the_leading_figure():
    means = {"ULDA": 80, "ICLDA": 70, "within ICLDA": 90}
    first, second, *rest = summary.sections(*invented({"ICLDA": "90.0 0"}, means))
    assert first.title == "At the papers' own settings, 0 of 1 distinct cells agree"
    assert second.title == "At settings of ours, 1 of 1 distinct cells agree"
    page = formats.markdown(rest)
    assert "| colon | ICLDA | accuracy | test | 70.00 (1.41) | 90.0 (0) | -19.9 | 1 |" in page
    assert "- Note 1. Wang's algorithms give eigenvectors" in page
    assert "Note 2" not in page


def test_a_disagreement_without_a_known_cause_gets_no_note():
    page = formats.markdown(summary.sections(*invented({"ULDA": "90.0 0"}, {"ULDA": 70})))
    assert "| -19.9 | none |" in page
    assert "Note 1" not in page
    assert "settings of ours" not in page


class IgnoresScatter(fast.ULDA):
    def fit(self, X, y):
        super().fit(X, y)
        self.scalings_ = linalg.orth((self.means_ - self.xbar_).T, 1e-9)
        return self


@pytest.mark.parametrize(
    ("estimator", "outcome"), [("fast:ULDA", "1 of 1"), (f"{__name__}:IgnoresScatter", "0 of 1")]
)
def test_only_a_right_estimator_agrees_with_an_independent_experiment(
    estimator, outcome, monkeypatch
):
    data, random, theirs = generated((14, 14, 14)), np.random.default_rng(1), []
    for _ in range(10):
        rows = np.array([random.permutation(np.flatnonzero(data.y == i)) for i in range(3)])
        train, test = rows[:, :7].ravel(), rows[:, 7:].ravel()
        H = data.X - data.X[train].mean(axis=0)
        Z = H @ np.linalg.pinv(H[train], 1e-10) @ np.eye(3)[data.y[train]]
        rule = KNeighborsClassifier(1).fit(Z[train], data.y[train])
        theirs.append(100 * rule.score(Z[test], data.y[test]))
    rows = published.rows(f"srbct | {np.mean(theirs):.2f} {np.std(theirs):.2f}")
    table = replace(published.BATCH, columns=published.BATCH.columns[:1], rows=rows)

    monkeypatch.setitem(METHODS, "ULDA", Method(estimator))
    lead, _, grid, after, *_ = summary.sections(
        [table], {"srbct": rerun(data, plan(data, [table]))}
    )
    assert lead.title.endswith(f"{outcome} distinct cells agree")
    assert grid.rows[0][2].endswith("!") == bool(after.rows) == (outcome == "0 of 1")


def test_the_shrinkage_column_is_scikit_learns_model():
    split = Split(generated(), 0)
    train, test = split.samples("shrinkage")
    theirs = LinearDiscriminantAnalysis("lsqr", "auto").fit(train, split.y_train)
    np.testing.assert_allclose(
        split.model("shrinkage").predict_proba(test), theirs.predict_proba(test), atol=1e-9
    )


def test_colon_agrees_with_wang_unless_lambda_lacks_its_factor_n(monkeypatch):
    X, y = real_set("colon")
    data = RealSet("colon", X, np.unique(y, return_inverse=True)[1])

    def outcome(*tables):
        return summary.sections(tables, {"colon": rerun(data, plan(data, tables))})[0].title

    assert "7 of 7" in outcome(published.BATCH, published.DISTANCES)
    for name in (column.method for column in published.DISTANCES.columns):
        monkeypatch.setitem(METHODS, name, replace(METHODS[name], feed=with_her_lambda))
    assert "0 of 5" in outcome(published.DISTANCES)


def with_her_lambda(model, X, y):
    model.set_params(regularization=len(y) * model.fit(X, y).regularization_).fit(X, y)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """Generated data in the shape of colon, far easier than the real set."""
    X, y = normal(62, 2000, 2)
    np.savez(tmp_path / "colon.npz", X=X, y=y)
    monkeypatch.setenv("LDA_DATA", str(tmp_path))
    return tmp_path


def test_the_command_prints_ours_beside_theirs(folder, capsys):
    page = folder / "tables.md"
    assert main(["reproduce", "--splits", "2", "--markdown", str(page)]) == 0
    out, err = (" ".join(each.split()) for each in capsys.readouterr())
    assert (
        "colon 2 100.00 (0.00) ! 100.00 (0.00) ! 100.00 (0.00) ! published 10 84.84 (3.24)" in out
    )
    assert "colon ULDA accuracy wang-3.8 100.00 (0.00) 84.84 (3.24) +14.8" in out
    assert out.startswith("At the papers' own settings, ")
    assert "left out: brain, leukemia" in err
    assert "random matrices" not in out
    text = page.read_text()
    assert re.match(r"<!-- Generated .* -->\n\n# .*\n\n## At the papers' own settings", text)
    assert "| colon | 2 | 100.00 (0.00) ! |" in text
    for shown in (out, text):
        assert "Table 3.11: accuracy" in shown
        assert "Table 3.12: accuracy" in shown
        assert all(f"{each.source}: {each.what}" in shown for each in remarks.LEFT_OUT)


def test_the_command_runs_only_what_is_chosen(folder, capsys, monkeypatch):
    (folder / "brain.npz").write_text("damaged")
    monkeypatch.setenv("LDA_DATA", "elsewhere")
    chosen = ["--set", "colon", "--table", "sklearn", "--splits", "2"]
    assert main(["reproduce", "--data", str(folder), *chosen]) == 0
    out = capsys.readouterr().out
    assert "ULDA - default" in out
    assert "Wang" not in out
    assert "agree" not in out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--data nowhere", "there is no such folder"),
        ("--data colon.npz", "it is not a folder"),
        ("--table ye-5.3", "holds none of the sets brain, srbct"),
        ("--set colon --set wap", "wap.npz: there is no such file"),
        ("--set wap --table wang-5.2", "no row for wap"),
        ("--markdown nowhere/tables.md", "there is no folder nowhere"),
    ],
)
def test_a_wrong_call_is_named(arguments, message, folder, capsys, monkeypatch):
    monkeypatch.chdir(folder)
    assert main(["reproduce", *arguments.split()]) == 2
    assert message in capsys.readouterr().err


def test_without_a_folder_the_command_asks_for_one(capsys, monkeypatch):
    monkeypatch.setenv("LDA_DATA", "")
    assert main(["reproduce"]) == 2
    assert "--data or in LDA_DATA" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arrays", "message"),
    [
        (lambda X, y: {"X": X[:, 1:], "y": y}, "1999 features in 2 classes, and the papers' set"),
        (lambda X, y: {"X": X, "y": np.arange(62) % 3}, "2000 features in 3 classes"),
        (lambda X, y: {"X": X.T, "y": y}, "'X' (2000 x 62), 'y' (62). A set is a file"),
        (lambda X, y: {"X": X}, "it holds 'X' (62 x 2000). A set is a file"),
        (lambda X, y: {"X": X * np.nan, "y": y}, "values are missing"),
        (lambda X, y: {"X": X * 0, "y": y}, "Cannot run ULDA on colon"),
    ],
)
def test_a_wrong_file_is_named(arrays, message, folder, capsys):
    np.savez(folder / "colon.npz", **arrays(*normal(62, 2000, 2)))
    assert main(["reproduce"]) == 2
    out, err = capsys.readouterr()
    assert message in err
    assert not out


def test_a_cut_file_is_named(folder, capsys):
    path = folder / "colon.npz"
    path.write_bytes(path.read_bytes()[:5000])
    assert main(["reproduce"]) == 2
    assert "colon.npz: it is damaged" in capsys.readouterr().err
