# A column that is the sum of two others is fitted without a word. New samples then fail.
flowers <- transform(iris, total = Sepal.Length + Petal.Length)
model <- mda::fda(Species ~ ., flowers)
cat(sum(is.na(predict(model, flowers, type = "variates"))), "of 300 scores are NA\n")
predict(model, flowers)
