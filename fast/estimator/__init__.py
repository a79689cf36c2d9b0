"""What makes a fit one of scikit-learn's estimators: its input, its state and its pickle."""
