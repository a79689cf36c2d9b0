"""The plots show the model's own numbers, and names as they were typed."""

import io
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.text import Text
from scipy import sparse
from sklearn.decomposition import PCA
from sklearn.exceptions import NotFittedError
from sklearn.feature_selection import SelectKBest
from sklearn.model_selection import GridSearchCV
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer, StandardScaler

import fast
from fast.plots import (
    features,
    plot_decision_regions,
    plot_loadings,
    plot_projection,
    plot_selected_features,
    regions,
    steps,
)
from tests.datasets import normal
from tests.public import ESTIMATORS

PROJECTIONS = [name for name, make in ESTIMATORS.items() if hasattr(make, "transform")]
AWKWARD = ["_hidden", r"$\nonsense$", r"from $5 to \$6"]


@pytest.fixture
def ax():
    return Figure().add_subplot()


def points(ax):
    return [np.asarray(each.get_offsets()) for each in ax.collections]


def ticks(ax):
    return [label.get_text() for label in ax.get_yticklabels()]


def assert_shows(ax, Z, y):
    for drawn, label in zip(points(ax), np.unique(y), strict=True):
        np.testing.assert_allclose(drawn[:, : Z.shape[1]], Z[y == label, :2], atol=1e-9)


def assert_typed(ax, names):
    """Drawing fails if the second name is read as a formula."""
    ax.figure.savefig(io.BytesIO(), format="png")
    texts = [text for text in ax.figure.findobj(Text) if text.get_text() in names]
    assert {text.get_text() for text in texts if not text.get_parse_math()} == set(names)


@pytest.mark.parametrize("classes", [2, 4])
@pytest.mark.parametrize("name", PROJECTIONS)
def test_every_projection_is_drawn_from_sparse_samples_too(name, classes, ax, monkeypatch):
    monkeypatch.setattr(steps, "DENSE_CELLS", 42)
    X, y = normal(40, 6, classes)
    model = getattr(fast, name)().fit(X, y)
    assert plot_projection(model, sparse.coo_matrix(X), y, ax=ax) is ax
    assert_shows(ax, model.transform(X), y)


def test_one_coordinate_gives_each_class_a_strip(ax):
    X, y = normal(20, 50, 2)
    plot_projection(fast.ULDA().fit(X, y), X, y, ax=ax)
    assert ticks(ax) == ["0", "1"]
    for height, drawn in zip(ax.get_yticks(), points(ax), strict=True):
        assert np.abs(drawn[:, 1] - height).max() < 0.5
        assert len(set(drawn[:, 1])) == len(drawn)


def test_many_classes_look_different_and_are_named_in_place(ax):
    X, y = normal(120, 30, 40)
    plot_projection(fast.ULDA().fit(X, y), X, y, ax=ax)
    looks = {
        (c.get_facecolor().tobytes(), c.get_paths()[0].vertices.tobytes()) for c in ax.collections
    }
    assert len(looks) == 40
    assert [text.get_text() for text in ax.texts] == list(map(str, range(40)))
    np.testing.assert_allclose(ax.texts[7].get_position(), np.median(points(ax)[7], axis=0))


def test_a_class_keeps_its_colour_without_the_others(ax):
    X, y = normal(30, 5)
    model = fast.ULDA().fit(X, y)
    plot_projection(model, X, y, ax=ax)
    plot_projection(model, X[y == 2], y[y == 2], ax=ax)
    np.testing.assert_array_equal(*(each.get_facecolor() for each in ax.collections[2:]))


def test_a_search_over_a_pipeline_is_drawn_at_its_projection(ax):
    X, y = normal(30, 5)
    chain = make_pipeline(StandardScaler(), "passthrough", fast.OLDA(), KNeighborsClassifier())
    search = GridSearchCV(chain.set_output(transform="pandas"), {"olda__n_components": [2]}, cv=2)
    plot_projection(search.fit(X, y), X, y, ax=ax)
    assert_shows(ax, search.best_estimator_[:-1].transform(X).to_numpy(), y)


@pytest.mark.parametrize(
    ("model", "others"),
    [(fast.ULDA(), 0), (fast.ULDA(1), 0), (fast.ULDA(), 9), (fast.IncrementalLDA(), 0)],
)
def test_labels_show_as_typed(model, others, ax):
    X, y = normal(48, 5, 3 + others)
    labels = np.array([*AWKWARD, *"abcdefghi"])[y]
    assert_typed(plot_projection(model.fit(X, labels), X, labels, ax=ax), AWKWARD)


def test_labels_of_mixed_types_name_their_own_samples(ax):
    X, y = normal(30, 5)
    labels = np.array(["b", 7, frozenset()], dtype=object)[y]
    model = fast.ULDA().fit(X, labels)
    plot_projection(model, X, labels, ax=ax)
    assert [text.get_text() for text in ax.get_legend().get_texts()] == ["b", "7", "frozenset()"]
    assert_shows(ax, model.transform(X), y)


@pytest.mark.parametrize("classes", [2, 4, 12])
def test_the_bars_are_the_selected_weights_by_falling_size(classes, ax):
    model = fast.SparseULDA().fit(*normal(24, 60, classes))
    plot_selected_features(model, max_features=None, ax=ax)
    shown = [int(name.removeprefix("x")) for name in ticks(ax)]
    assert sorted(shown) == model.get_support(indices=True).tolist()
    G, drawn = model.scalings_[shown], np.zeros((len(shown), classes - 1))
    for j, bars in enumerate(ax.containers):
        for bar in bars:
            row = round(bar.get_center()[1])
            same_side = drawn[row] * bar.get_width() > 0
            assert bar.get_x() == pytest.approx(drawn[row, same_side].sum())
            drawn[row, j] = bar.get_width()
    np.testing.assert_allclose(drawn, G, atol=1e-14)
    assert (np.diff(np.abs(G).sum(axis=1)) <= 0).all()
    assert ax.yaxis_inverted()


@pytest.mark.parametrize("make", [fast.SparseFisherLDA, fast.SparseOptimalScoring])
def test_a_penalised_method_shows_weights_that_have_no_unit(make, ax):
    X, y = normal(24, 8, 2)
    model = make(0.3).fit(X * np.logspace(-3, 3, 8), y)
    plot_selected_features(model, ax=ax)
    shown = [int(name.removeprefix("x")) for name in ticks(ax)]
    assert sorted(shown) == model.get_support(indices=True).tolist()
    widths = [bar.get_width() for bar in ax.containers[0]]
    np.testing.assert_allclose(widths, model.loadings_[shown, 0])


def test_the_title_says_when_features_are_left_out(ax):
    plot_selected_features(fast.SparseULDA().fit(*normal(12, 60, 2)), max_features=4, ax=ax)
    assert (ax.get_title(), len(ticks(ax))) == ("11 of 60 features selected; the 4 heaviest", 4)


@pytest.mark.parametrize("in_a_frame", [False, True])
def test_feature_names_follow_a_pipeline(in_a_frame, ax):
    X, y = normal(12, 30, 2)
    names = np.array([f"gene {i}" for i in range(30)])
    model = make_pipeline(SelectKBest(k=20), StandardScaler(), fast.SparseULDA())
    model.fit(pd.DataFrame(X, columns=names) if in_a_frame else X, y)
    plot_selected_features(model, feature_names=None if in_a_frame else names, ax=ax)
    assert set(ticks(ax)) == set(names[model[0].get_support()][model[-1].get_support()])


def test_names_are_not_carried_through_a_step_that_does_not_report_them(ax):
    X, y = normal(30, 3)
    reverse = FunctionTransformer(np.fliplr)
    model = make_pipeline(StandardScaler(), reverse, fast.SparseULDA())
    plot_selected_features(model.fit(pd.DataFrame(X, columns=list("abc")), y), ax=ax)
    assert sorted(ticks(ax)) == ["x0", "x1", "x2"]


def test_feature_names_show_as_typed(ax):
    X, y = normal(30, 3)
    model = fast.SparseULDA().fit(pd.DataFrame(X, columns=AWKWARD), y)
    assert_typed(plot_selected_features(model, ax=ax), AWKWARD)


def shades(ax):
    """Return the centres of the pixels that are on no border, and each one's number of colour."""
    (image,) = ax.images
    pixels, (left, right, bottom, top) = np.asarray(image.get_array()), image.get_extent()
    assert (*ax.get_xlim(), *ax.get_ylim()) == (left, right, bottom, top)
    assert image.origin == "lower"
    rows, columns, codes = np.nonzero(
        (pixels[:, :, None, :3] == [to_rgb(f"C{i}") for i in range(10)]).all(axis=3)
    )
    assert len(codes) > 0.7 * pixels[..., 0].size
    across = left + (right - left) * (columns + 0.5) / pixels.shape[1]
    return np.column_stack([across, bottom + (top - bottom) * (rows + 0.5) / len(pixels)]), codes


@pytest.fixture
def coarse(monkeypatch):
    monkeypatch.setattr(regions, "STEPS", 40)
    monkeypatch.setattr(regions, "DENSE_CELLS", 3000)


def test_two_features_are_the_axes_of_any_classifier(ax, coarse):
    X, y = normal(60, 2)
    frame, labels = pd.DataFrame(X, columns=AWKWARD[:2]), np.array(list("abc"))
    model = make_pipeline(StandardScaler(), fast.QDA()).fit(frame, labels[y])
    assert plot_decision_regions(model, frame, labels[y], ax=ax) is ax
    assert_shows(ax, X, y)
    assert_typed(ax, AWKWARD[:2])
    at, codes = shades(ax)
    assert (model.predict(pd.DataFrame(at, columns=frame.columns)) == labels[codes]).all()


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array, sparse.coo_matrix])
def test_the_step_after_the_projection_decides_the_regions(form, ax, coarse):
    X, y = normal(80, 6, classes=4)
    X = X * [1e-6, 1, 1, 1e6, 1, 1] + [0, 0, 1e4, 0, 0, 0]
    model = make_pipeline(fast.ULDA(2), fast.QDA()).fit(X, y)
    at, codes = shades(plot_decision_regions(model, form(X[:30]), y[:30], ax=ax))
    assert (model[-1].predict(at) == codes).all()


@pytest.mark.parametrize("output", ["default", "pandas"])
@pytest.mark.parametrize("reduction", [PCA(2), SelectKBest(k=2)], ids=str)
def test_two_features_that_a_pipeline_makes_are_the_axes(reduction, output, ax, coarse):
    X, y = normal(60, 5)
    model = make_pipeline(reduction, fast.QDA()).set_output(transform=output).fit(X, y)
    at, codes = shades(plot_decision_regions(model, X, y, ax=ax))
    Z = np.asarray(model[0].transform(X))
    assert_shows(ax, Z, y)
    assert (fast.QDA().fit(Z, y).predict(at) == codes).all()


def test_the_slice_has_the_further_coordinates_at_their_mean(ax, coarse):
    X, y = normal(80, 6, classes=5)
    model = fast.LDA().fit(X, y)
    at, codes = shades(plot_decision_regions(model, X, y, ax=ax))
    assert (model.predict(model.xbar_ + at @ np.linalg.pinv(model.scalings_)[:2]) == codes).all()


@pytest.mark.parametrize("model", [fast.LDA(priors=[0.9, 0.1]), fast.LeastSquaresLDA()], ids=str)
def test_two_classes_get_bands_that_hold_the_samples_as_predicted(model, ax):
    X, y = normal(40, 4, classes=2)
    at, codes = shades(plot_decision_regions(model.fit(X, y), X, y, ax=ax))
    gaps = np.abs(model.transform(X)[:, :1] - at[:, 0])
    is_off_the_border = gaps.min(axis=1) < np.diff(ax.get_xlim())[0] / regions.STEPS / 2
    assert is_off_the_border.sum() > 35
    assert (codes[gaps.argmin(axis=1)] == model.predict(X))[is_off_the_border].all()


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array])
def test_the_loadings_are_the_structure_coefficients(form, ax, monkeypatch):
    monkeypatch.setattr(features, "DENSE_CELLS", 100)
    X, y = normal(60, 7, classes=4)
    X[:, 3] = 0.1
    assert plot_loadings(fast.LDA().fit(X, y), form(X), y, ax=ax) is ax
    shown = [int(name.removeprefix("x")) for name in ticks(ax)]
    true = np.nan_to_num(fast.discriminant_statistics(X, y).structure_coefficients_)[shown, :2]
    drawn = [[bar.get_width() for bar in bars] for bars in ax.containers]
    np.testing.assert_allclose(np.transpose(drawn), true, atol=1e-12)
    assert (np.diff(np.hypot(*true.T)) <= 0).all()


def test_the_loadings_take_names_through_a_pipeline_and_count_those_left_out(ax):
    X, y = normal(30, 3, classes=2)
    frame = pd.DataFrame(X, columns=AWKWARD)
    model = make_pipeline(StandardScaler(), fast.ULDA()).fit(frame, y)
    assert_typed(plot_loadings(model, frame, y, ax=ax), AWKWARD)
    title = plot_loadings(model, frame, y, max_features=2, ax=ax).get_title()
    assert title == "The 2 most correlated of 3 features"


def test_the_loadings_keep_the_numbers_of_numbered_columns(ax):
    X, y = normal(30, 2)
    frame = pd.DataFrame(X, columns=[700, 450])
    model = make_pipeline(StandardScaler(), fast.ULDA()).fit(frame, y)
    assert sorted(ticks(plot_loadings(model, frame, y, ax=ax))) == ["450", "700"]


def test_wrong_calls_are_named_and_open_no_figure():
    X, y = normal(30, 5)
    model, figures = fast.SparseULDA().fit(X, y), pyplot.get_fignums()
    with pytest.raises(NotFittedError):
        plot_projection(fast.ULDA(), X, y)
    with pytest.raises(TypeError, match="QDA has no discriminant directions"):
        plot_projection(fast.QDA().fit(X, y), X, y)
    with pytest.raises(ValueError, match="30 and 29"):
        plot_projection(model, X, y[1:])
    with pytest.raises(ValueError, match="no direction yet"):
        plot_projection(fast.IDRQR().partial_fit(X[:1], y[:1]), X, y)
    with pytest.raises(TypeError, match="ULDA selects no features"):
        plot_selected_features(fast.ULDA().fit(X, y))
    with pytest.raises(ValueError, match="2 feature names for 5 features"):
        plot_selected_features(model, feature_names=["a", "b"])
    with pytest.raises(ValueError, match="max_features must be a positive integer"):
        plot_selected_features(model, max_features=0)
    with pytest.raises(TypeError, match="QDA has no discriminant directions"):
        plot_decision_regions(fast.QDA().fit(X, y), X, y)
    with pytest.raises(TypeError, match=r"curved.*plot_projection"):
        plot_decision_regions(fast.KernelLDA().fit(X, y), X, y)
    with pytest.raises(TypeError, match="StandardScaler predicts no classes"):
        plot_decision_regions(make_pipeline(fast.ULDA(), StandardScaler()).fit(X, y), X, y)
    with pytest.raises(ValueError, match="same first coordinate"):
        plot_decision_regions(model, X[:1], y[:1])
    with pytest.raises(ValueError, match="Give held-out samples"):
        plot_loadings(fast.ULDA().fit(X[:6], y[:6]), X[:6], y[:6])
    with pytest.raises(ValueError, match="constant within each class, refit"):
        plot_loadings(fast.LDA().fit(np.c_[X, y], y), np.c_[X, y], y)
    assert pyplot.get_fignums() == figures


def test_a_missing_matplotlib_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ImportError, match=r"lda-oracle\[plots\]"):
        plot_selected_features(fast.SparseULDA().fit(*normal(30, 5)))


def test_importing_loads_no_matplotlib():
    script = "import sys, fast.plots; sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
