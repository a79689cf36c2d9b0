"""Plain functions on arrays, shared by the estimators. Not part of the public interface."""
