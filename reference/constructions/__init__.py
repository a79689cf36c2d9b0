"""The papers' constructions, step by step.

A function that takes ``digits`` sets its own precision. The others work at the one in force.
"""
