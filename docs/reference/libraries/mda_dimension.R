# Seven features have at most seven discriminants. Any more are rounding errors.
set.seed(5)
y <- gl(20, 10)
X <- matrix(rnorm(200 * 7), 200) + 3 * matrix(rnorm(20 * 7), 20)[y, ]
cat("dimension", mda::fda(y ~ X)$dimension, "\n")
cat("with eps = 1e-10, dimension", mda::fda(y ~ X, eps = 1e-10)$dimension, "\n")
