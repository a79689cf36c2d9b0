"""Draw held-out accuracy against samples per feature, and print the numbers.

python -m tests.benchmarks.accuracy docs/pictures/accuracy.svg
"""

import sys
import warnings

import numpy as np
from matplotlib import rc_context
from matplotlib.figure import Figure
from sklearn.base import clone
from sklearn.datasets import load_breast_cancer, load_digits, load_wine
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.model_selection import StratifiedShuffleSplit

import fast
from tests.datasets import real_set

SPLITS = 20
MOST_DENSE_FEATURES = 1000
"""scikit-learn's shrinkage forms features x features matrices, and is left out above this."""
SHRUNK_PEER = 'scikit-learn, "auto"'
MODELS = {
    "LDA()": (fast.LDA(), "#d55e00", "-"),
    'LDA(shrinkage="auto")': (fast.LDA(shrinkage="auto"), "#56b4e9", "-"),
    'LDA(shrinkage="cv")': (fast.LDA(shrinkage="cv"), "#0072b2", "-"),
    "RLDA()": (fast.RLDA(), "#009e73", "-"),
    "ULDA()": (fast.ULDA(), "#e69f00", "-"),
    "scikit-learn": (LinearDiscriminantAnalysis(), "black", "--"),
    SHRUNK_PEER: (LinearDiscriminantAnalysis("lsqr", "auto"), "black", ":"),
}


def data_sets():
    """Yield each set's name, X and y, and the numbers of training samples."""
    yield "digits", *load_digits(return_X_y=True), (20, 32, 44, 56, 64, 80, 128, 256, 640)
    yield "breast cancer", *load_breast_cancer(return_X_y=True), (8, 15, 24, 31, 40, 60, 120, 300)
    yield "wine", *load_wine(return_X_y=True), (7, 10, 13, 15, 18, 26, 52, 130)
    yield "srbct", *real_set("srbct"), (16, 23, 32, 46)


def accuracy(model, X, y, size):
    """Return the mean over the splits, in percent. Every model gets the same splits."""
    splits = StratifiedShuffleSplit(SPLITS, train_size=size, random_state=0).split(X, y)
    return 100 * np.mean([clone(model).fit(X[a], y[a]).score(X[b], y[b]) for a, b in splits])


def draw(ax, name, X, y, sizes):
    ratios = np.divide(sizes, X.shape[1])
    print(f"\n{name:24}", *(f"{size:5}" for size in sizes))
    for label, (model, colour, style) in MODELS.items():
        if label != SHRUNK_PEER or X.shape[1] <= MOST_DENSE_FEATURES:
            found = [accuracy(model, X, y, size) for size in sizes]
            print(f"{label:24}", *(f"{each:5.1f}" for each in found))
            ax.plot(ratios, found, style, color=colour, label=label)
    ax.set(title=f"{name}: {X.shape[1]:,} features, {len(set(y))} classes", xscale="log")
    ticks = [t for t in (0.007, 0.01, 0.014, 0.02, 0.5, 1, 2, 5, 10) if t / ratios[0] > 0.9]
    ticks = [t for t in ticks if t / ratios[-1] < 1.1]
    ax.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
    ax.minorticks_off()
    ax.set_ylim(20, 101)
    ax.grid(color="#eeeeee")


def main(path):
    warnings.simplefilter("ignore")  # The poor fits are the point.
    figure = Figure(figsize=(8, 6), layout="constrained")
    axes = figure.subplots(2, 2, sharey=True).ravel()
    for ax, data in zip(axes, data_sets(), strict=True):
        draw(ax, *data)
    figure.supxlabel("training samples per feature", fontsize="medium")
    figure.supylabel("held-out accuracy, %", fontsize="medium")
    axes[-1].legend(*axes[0].get_legend_handles_labels(), loc="lower right", fontsize="small")
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "accuracy"}):
        figure.savefig(path, metadata={"Date": None})
    return figure


if __name__ == "__main__":
    main(sys.argv[1])
