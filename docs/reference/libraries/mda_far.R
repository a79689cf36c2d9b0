# A misplaced decimal point puts a flower far from all classes. It should still get probabilities.
flower <- transform(iris[150, ], Petal.Length = 51)
print(predict(mda::fda(Species ~ ., iris), flower, type = "posterior"))
