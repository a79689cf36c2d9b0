# The eigenvalues of iris are 32.19 and 0.29.
from mlxtend.feature_extraction import LinearDiscriminantAnalysis as LDA
from sklearn.datasets import load_iris

print(LDA(2).fit(*load_iris(return_X_y=True)).e_vals_[:2].real.round(2))
