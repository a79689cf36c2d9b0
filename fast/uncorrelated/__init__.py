"""ULDA, and the methods that choose another basis of its directions or a ridge near them."""
