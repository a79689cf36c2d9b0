# The last feature is the class itself, so every prediction could be right.
import numpy as np
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis as LDA

y = np.arange(60) % 3
X = np.c_[np.random.default_rng(0).normal(size=(60, 2)), y]
for solver in ("svd", "lsqr"):
    print(solver, "has the accuracy", LDA(solver=solver).fit(X, y).score(X, y))
