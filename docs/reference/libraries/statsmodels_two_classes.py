# Two classes have one indicator. CanCorr takes a single column as exog, but not as endog.
import numpy as np
from statsmodels.multivariate.cancorr import CanCorr

X, indicator = np.random.default_rng(0).normal(size=(20, 3)), np.arange(20.0)[:, None] % 2
print("as exog:", CanCorr(X, indicator).cancorr)
CanCorr(indicator, X)
