# The unit of a feature should change no prediction.
from sklearn.datasets import load_iris
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis as LDA

X, y = load_iris(return_X_y=True)
for data in (X, X * [1, 1e7, 1e-2, 1e-2]):
    print("accuracy", round(LDA(solver="lsqr").fit(data, y).score(data, y), 2))
