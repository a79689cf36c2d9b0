"""The rerun of the published tables follows the protocol, and notices a wrong estimator."""

import math
from collections import Counter
from dataclasses import replace
from decimal import Decimal

import numpy as np
import pytest
from scipy import linalg
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.neighbors import KNeighborsClassifier

import fast
from reference.command import main
from reference.command.reproduction import formats, measures, methods
from reference.command.reproduction.agreement import agrees, standard_errors
from reference.command.reproduction.methods import METHODS, Method
from reference.command.reproduction.run import TABLES, plan, rerun
from reference.command.reproduction.sets import RealSet
from reference.command.reproduction.splits import Split
from spec import published
from spec.published import SHAPES, Column, Figure, Measure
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


def test_a_split_trains_on_the_larger_half_of_each_class():
    data = generated()
    split = Split(data, 0)
    assert np.bincount(split.y_train).tolist() == [8, 7, 6, 5]
    assert sorted([*split.train, *split.test]) == list(range(50))
    assert split.train.tolist() == Split(data, 0).train.tolist()
    assert set(split.train) != set(Split(data, 1).train)


def test_slow_methods_and_large_sets_get_the_papers_ten_splits():
    small, large = (plan(RealSet("srbct", None, np.zeros(n)), TABLES) for n in (1000, 1001))
    assert {each.method for each, count in small.items() if count == 10} == {"SCRDA", "RLDA", "RDA"}
    assert (set(small.values()), set(large.values())) == ({10, 50}, {10})


@pytest.mark.parametrize(
    ("feed", "rest"), [(methods.one_by_one, [[3], [3], [4]]), (methods.in_one_chunk, [[3, 3, 4]])]
)
def test_a_stream_starts_from_the_larger_half_of_the_classes(feed, rest):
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


def test_the_figures_of_sparse_ulda_and_of_random_matrices():
    two, four = (Split(generated(sizes), 0) for sizes in [(15, 14), (15, 14, 12, 9)])

    def figure(split, method, measure):
        return measures.figure(split, Column("", method, measure))

    assert figure(two, "SULDA", Measure.FEATURES) == 14
    assert figure(two, "SULDA", Measure.SPARSITY) == pytest.approx(100 * 46 / 60)
    assert (
        figure(four, "SULDA", Measure.ORTHOGONALITY)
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
    grid, summary = formats.grids([table], {"srbct": rerun(data, plan(data, [table]))})
    assert summary.title.startswith(f"{outcome} cells agree")
    assert grid.rows[0][2].endswith("!") == bool(summary.rows) == (outcome == "0 of 1")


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
        return formats.grids(tables, {"colon": rerun(data, plan(data, tables))})[-1].title

    assert outcome(published.BATCH, published.DISTANCES).startswith("8 of 8")
    for name in (column.method for column in published.DISTANCES.columns):
        monkeypatch.setitem(METHODS, name, replace(METHODS[name], feed=with_her_lambda))
    assert outcome(published.DISTANCES).startswith("0 of 5")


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
    assert "wang-3.8 colon ULDA/QR 100.00 (0.00) 84.84 (3.24) +14.8" in out
    assert "of 25 cells agree" in out
    assert "left out: brain, leukemia" in err
    assert "Ye 2005" not in out
    assert "| colon | 2 | 100.00 (0.00) ! |" in page.read_text()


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
