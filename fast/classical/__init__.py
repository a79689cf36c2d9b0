"""Fisher's discriminant, and the early ways around a singular scatter matrix."""
