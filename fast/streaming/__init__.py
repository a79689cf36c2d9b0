"""Methods that learn from a stream of samples (Wang 2012, chapter 2)."""
