"""Methods that add a ridge or a penalty to a scatter matrix."""
