"""The Gaussian classifiers: samples are reduced to moments, and moments to a model."""
