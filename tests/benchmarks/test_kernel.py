"""Kernel LDA against scikit-learn's feature maps followed by its LDA, on half of the data each."""

import pytest
from sklearn.datasets import make_classification
from sklearn.decomposition import KernelPCA
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.kernel_approximation import Nystroem
from sklearn.model_selection import train_test_split
from sklearn.pipeline import make_pipeline

import fast
from tests.datasets import arrays
from tests.memory import peak_bytes


def clusters():
    return make_classification(40_000, 20, n_informative=10, n_classes=5, random_state=0)


CASES = {
    "digits, exact": (lambda: arrays("digits"), None),
    "20,000, 500 landmarks": (clusters, 500),
}


@pytest.mark.parametrize("method", ["scikit-learn", "KernelLDA"])
@pytest.mark.parametrize("case", CASES)
def test_kernel_lda(measure, remark, case, method):
    load, landmarks = CASES[case]
    X, points, y, labels = train_test_split(*load(), test_size=0.5, random_state=0)
    model, gamma = fast.KernelLDA(n_landmarks=landmarks), 1 / X.var(axis=0).sum()
    if method == "scikit-learn":
        features = (
            Nystroem(gamma=gamma, n_components=landmarks, random_state=0)
            if landmarks
            else KernelPCA(kernel="rbf", gamma=gamma)
        )
        model = make_pipeline(features, LinearDiscriminantAnalysis())
    accuracy = measure("kernel", case, method, lambda: model.fit(X, y)).score(points, labels)
    peak = peak_bytes(lambda: model.fit(X, y))[0] / 2**20
    remark(f"{case}, {method}: {peak:.0f} MiB with the model; {accuracy:.1%} right when held out")
    assert method == "scikit-learn" or accuracy > 0.7
