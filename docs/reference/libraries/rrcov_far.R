# A misplaced decimal point puts a flower far from all classes. It should still get probabilities.
suppressMessages(library(rrcov))
flower <- transform(iris[150, 1:4], Petal.Length = 51)
print(predict(QdaClassic(iris[1:4], iris$Species), flower)@posterior)
