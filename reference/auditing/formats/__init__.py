"""Reports for people and for CI servers.

They share the ``summary`` in plain words, the ``wording`` of the details, and the ``symbols``.
"""
