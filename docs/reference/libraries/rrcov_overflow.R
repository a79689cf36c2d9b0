# Adding 10 to every measurement should change no probability.
suppressMessages(library(rrcov))
for (shift in c(0, 10)) {
  found <- predict(LdaClassic(iris[1:4] + shift, iris$Species))@posterior
  cat("shift", shift, "leaves", sum(is.nan(rowSums(found))), "of 150 flowers with NaN\n")
}
