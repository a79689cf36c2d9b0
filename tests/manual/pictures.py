"""Draw the manual's pictures, but for the benchmarks': ``python -m tests.manual.pictures``."""

import re
import shutil
import sys
import warnings
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory

import matplotlib.pyplot as plt
import numpy as np
from sklearn.datasets import load_wine
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

from reference.command import main as lda_oracle
from tests.manual.examples import DOCS, PAGES, blocks, commands, run_python


def constant_column():
    """scikit-learn's classes on two features of wine, without and with a column of 0.1."""
    X, y = load_wine(return_X_y=True)
    X = X[:, [0, 2]]
    grid = np.meshgrid(np.linspace(10.9, 15, 600), np.linspace(1.3, 3.3, 600))
    plane = np.column_stack([each.ravel() for each in grid])
    figure, axes = plt.subplots(1, 2, figsize=(9, 3.2), sharey=True, layout="constrained")
    colours, predicted = np.array(["#0072b2", "#e69f00", "#009e73"]), []
    for extra, ax in enumerate(axes):
        samples, points = (np.c_[each, np.full((len(each), extra), 0.1)] for each in (X, plane))
        model = LinearDiscriminantAnalysis().fit(samples, y)
        predicted.append(model.predict(samples))
        regions = model.predict(points).reshape(grid[0].shape)
        for label, colour in enumerate(colours):
            ax.contourf(*grid, regions == label, [0.5, 1.5], colors=colour, alpha=0.15)
        ax.scatter(*X.T, c=colours[predicted[-1]], s=12)
        ax.set_xlabel("alcohol")
    changed = np.not_equal(*predicted)
    for ax in axes:
        ax.scatter(*X[changed].T, s=70, facecolors="none", edgecolors="black")
    axes[0].set(title=f"scikit-learn's LDA classifies {len(X)} wines", ylabel="ash")
    axes[1].set_title(f"Add a column of 0.1, and {changed.sum()} change class")
    figure.savefig("constant.png")


def report_plot():
    """The plot in the tutorial's report, with that page's style."""
    words, _ = commands(DOCS / "tutorials" / "audit.md", "lda-oracle")[-1]
    lda_oracle(words[1:])
    page = Path("report.html").read_text("utf-8")
    style, drawing = (re.search(rf"<{tag}.*?</{tag}>", page, re.S)[0] for tag in ("style", "svg"))
    opening = '<svg xmlns="http://www.w3.org/2000/svg" font-family="sans-serif"'
    drawing = drawing.replace("<svg", opening).replace("</svg>", f"{style}</svg>")
    drawing = drawing.replace("</style>", "svg { background: white; }</style>")
    Path("report.svg").write_text(drawing, "utf-8")


def main():
    plt.rcParams.update({"savefig.dpi": 120})
    with TemporaryDirectory() as folder, chdir(folder), warnings.catch_warnings(action="ignore"):
        sys.path.insert(0, folder)
        for page in PAGES:
            if page.parent.name == "tutorials" or "savefig" in "".join(blocks(page, "python")):
                run_python(page)
        constant_column()
        report_plot()
        for picture in (*Path().glob("*.png"), *Path().glob("*.svg")):
            shutil.copy(picture, DOCS / "pictures")


if __name__ == "__main__":
    main()
