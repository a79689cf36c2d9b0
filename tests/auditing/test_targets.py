"""What can be audited: names with arguments, functions, and libraries that are missing."""

import pickle
import subprocess
import sys
from functools import partial

import pytest

import fast
from reference import Verdict, audit
from reference.auditing import targets
from reference.auditing.targets.adapters import alglib, mass
from tests.auditing import misbehaving
from tests.datasets import arrays, of_the_method

HERE = "tests.auditing.misbehaving"
IRIS = {"iris": arrays("iris")}


def test_arguments_reach_the_constructor_and_override_a_built_in():
    target = targets.resolve("sklearn-eigen(priors=[0.5, 0.5], tol=1e-8)", "fisher")
    given = {"solver": "eigen", "priors": [0.5, 0.5], "tol": 1e-8}
    assert given.items() <= target.make().get_params().items()
    assert targets.resolve("sklearn-eigen(solver='svd')", "fisher").make().solver == "svd"
    assert targets.default_contract(["fast:OLDA(n_components=1)"]) == "olda"


@pytest.mark.parametrize(
    "arguments", ["(eigen)", "(solver=eigen)", "(a=open('f', 'w'))", "(a=1", "(**{})", "()()"]
)
def test_arguments_are_literals_and_are_never_run(arguments, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(targets.TargetError, match="Python literals"):
        targets.resolve(f"sklearn{arguments}", "fisher")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("target", "cause"),
    [
        ("nothing", "module:Class"),
        ("scikit-learn", "Did you mean 'sklearn'"),
        ("fast.ULDA", "Did you mean 'fast:ULDA'"),
        ("no_such_module:Class", "No module named.*current folder"),
        ("mine.py:Class", "Name the module, mine,"),
        ("source/mine:Class", "Name the module, mine,"),
        ("fast:Nothing", "has no attribute"),
        ("fast:SparseUlda", "Did you mean 'SparseULDA'"),
        ("builtins:dict", "no fit method"),
        ("math:pi", "no fit method"),
        ("sklearn.pipeline:Pipeline", r"without arguments.*Pipeline\(name=value\)"),
        ("sklearn(colour=1)", "with these arguments.*colour"),
    ],
)
def test_a_target_that_cannot_be_made_names_the_cause(target, cause):
    with pytest.raises(targets.TargetError, match=cause):
        audit(target)


@pytest.mark.parametrize("function", [misbehaving.directions, f"{HERE}:directions"])
def test_a_function_is_judged_on_all_that_its_matrix_shows(function):
    report = audit(function, "ulda", data=IRIS)
    undone = {each.claim for each in of_the_method(report) if each.verdict is not Verdict.PASS}
    assert undone == {"estimator.projects", "diagonalization.eigenvalues"}
    assert report.passed


def test_a_function_takes_arguments_and_is_not_blamed_for_having_no_predict():
    report = audit(f"{HERE}:directions(stretch=2)", "canonical-ulda", data=IRIS, isolate=True)
    assert report.worst("ulda.unit-variance").verdict is Verdict.FAIL
    assert report.worst("estimator.nearest-mean").verdict is Verdict.NOT_APPLICABLE


def test_a_function_may_return_one_direction_as_a_vector_but_no_other_shape():
    X, y = arrays("iris")
    assert audit(misbehaving.one_direction, data={"two": (X[:100], y[:100])}).passed
    assert "G has the shape (2, 4)" in audit(misbehaving.transposed, data=IRIS).failures[0].note


@pytest.mark.parametrize("factory", [lambda: fast.OLDA(), partial(fast.OLDA, n_components=2)])
def test_a_factory_is_not_taken_for_a_function_of_the_data(factory):
    assert audit(factory, "canonical-olda", data=IRIS).passed


def test_choosing_claims_keeps_the_one_that_a_crash_fails():
    report = audit("fast", data=IRIS, claims=["optimality.*"])
    assert report.claims == ("estimator.answers", "optimality.criterion", "optimality.subspace")
    with pytest.raises(ValueError, match="No claim of ulda matches 'optimal'"):
        audit("fast", data=IRIS, claims=["optimal"])


@pytest.mark.parametrize(
    ("name", "module", "advice"),
    [
        ("mlxtend", "mlxtend.feature_extraction", "pip install mlxtend"),
        ("opencv", "cv2", "pip install opencv-contrib-python-headless"),
        ("ulda", "ulda", "pip install ulda"),
        ("statsmodels", "statsmodels.multivariate.cancorr", "pip install statsmodels"),
    ],
)
def test_a_missing_library_says_how_to_install_it(name, module, advice, monkeypatch):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(targets.NotInstalled, match=advice):
        audit(name)


@pytest.mark.usefixtures("few_cases")
def test_without_r_audit_stops_and_compare_goes_on(command, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    code, printed = command("audit", "mass")
    assert (code, "apt-get install r-cran-mass" in printed) == (2, True)
    code, printed = command("compare", "mass", "fast")
    assert code == 0
    assert mass.MassLDA.INSTALL in printed
    assert "fast: no claim fails" in printed


@pytest.mark.parametrize("name", ["mda", "ade4", "rrcov", "dlib", "alglib"])
def test_a_missing_system_library_says_how_to_install_it(name, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(targets.NotInstalled, match=f"apt-get install .*{name}"):
        audit(name)


def test_r_without_the_package_and_a_compiler_without_the_header(peer, monkeypatch):
    peer("mass")
    monkeypatch.setattr(mass.MassLDA, "WRAPS", "absent::lda")
    monkeypatch.setattr(alglib.Alglib, "HEADER", "absent.h")
    for name in ("mass", "alglib"):
        with pytest.raises(targets.NotInstalled, match="apt-get install"):
            audit(name)


@pytest.mark.slow
def test_a_pickled_mass_model_predicts_in_another_process(peer):
    X, y = arrays("iris")
    model = targets.resolve(peer("mass"), "gaussian").make().fit(X, y)
    code = "import pickle, sys; m, X = pickle.load(sys.stdin.buffer); print(m.predict(X).tolist())"
    done = subprocess.run(
        [sys.executable, "-c", code], input=pickle.dumps((model, X)), capture_output=True
    )
    assert done.stdout.decode().strip() == str(model.predict(X).tolist()), done.stderr
    assert (model.predict(X) == y).sum() == 147


def test_opencv_is_not_asked_for_more_directions_than_there_are_features(peer):
    X, y = arrays("iris")
    report = audit(peer("opencv"), data={"one": (X[:, :1], y)}, claims=["optimality.*"])
    assert report.counts()[Verdict.PASS] == 3
