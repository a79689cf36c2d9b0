# Both classes have full rank. The default tol is absolute, and takes small variances for none.
from sklearn.datasets import load_breast_cancer
from sklearn.discriminant_analysis import QuadraticDiscriminantAnalysis as QDA

X, y = load_breast_cancer(return_X_y=True)
print("with tol=1e-12, accuracy", round(QDA(tol=1e-12).fit(X, y).score(X, y), 2))
QDA().fit(X, y)
