# A constant column says nothing of the classes, so it should change no prediction.
import numpy as np
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis as LDA

y = np.repeat([0, 1, 2], [6, 12, 24])
X = np.random.default_rng(0).normal(size=(42, 4)) + y[:, None] / 2
padded = np.c_[X, np.full(42, 0.1)]
changed = LDA().fit(X, y).predict(X) != LDA().fit(padded, y).predict(padded)
print(changed.sum(), "of 42 predictions change")
