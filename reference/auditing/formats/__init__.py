"""Reports for people and for CI servers. ``wording`` has the sentences that they share."""
