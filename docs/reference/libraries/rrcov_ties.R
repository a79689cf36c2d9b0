# With setosa far away, the class should still be the most probable one, and the same in each call.
suppressMessages(library(rrcov))
set.seed(1)
X <- iris[1:4] - 100 * (iris$Species == "setosa")
found <- predict(QdaClassic(X, iris$Species), X)
wrong <- as.integer(found@classification) != max.col(found@posterior, "first")
cat(sum(wrong), "of 150 classes are not the most probable\n")
