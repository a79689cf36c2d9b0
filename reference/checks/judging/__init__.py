"""From what a check measured to a verdict, with the latitude that a claim allows."""
