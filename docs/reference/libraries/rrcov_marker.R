# The last feature is the class itself, so every prediction could be right.
suppressMessages(library(rrcov))
set.seed(1)
y <- gl(3, 16)
found <- predict(LdaClassic(cbind(rnorm(48), rnorm(48), as.integer(y)), y))
cat("accuracy", mean(found@classification == y), "\n")
