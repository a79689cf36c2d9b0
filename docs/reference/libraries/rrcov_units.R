# The unit of a feature should change no prediction, and should not decide whether there is a fit.
suppressMessages(library(rrcov))
for (unit in c(1, 1e9)) {
  X <- sweep(iris[1:4], 2, c(unit, 1, 1, 1), "*")
  cat("accuracy", mean(predict(LdaClassic(X, iris$Species))@classification == iris$Species), "\n")
}
QdaClassic(X, iris$Species)
