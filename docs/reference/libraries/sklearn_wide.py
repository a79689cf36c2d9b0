# The order of the samples should change no prediction, also with more features than samples.
import numpy as np
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis as LDA

random, y = np.random.default_rng(0), np.arange(30) % 3
X, new = random.normal(size=(30, 500)) + y[:, None] / 2, random.normal(size=(100, 500))
first, second = (LDA(solver="lsqr").fit(X[::step], y[::step]).predict(new) for step in (1, -1))
print((first != second).sum(), "of 100 predictions change")
