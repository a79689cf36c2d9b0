# The mean of a class with one sample is that sample: 6.3, 3.3, 6.0, 2.5.
suppressMessages(library(rrcov))
print(LdaClassic(iris[1:101, 1:4], iris$Species[1:101])@center["virginica", ])
