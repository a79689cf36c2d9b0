"""Labelled data, its exact quantities and condition numbers, and the families of data."""
