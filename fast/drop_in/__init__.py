"""scikit-learn's two models, fitted by our kernels."""
