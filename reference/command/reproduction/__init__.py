"""The papers' experiments, run again on our estimators.

``sets`` reads the data, and ``splits`` halves it and fits the ``methods``. ``measures`` takes the
figures, ``run`` collects them, and ``agreement`` judges them. ``cells`` finds the distinct ones,
``summary`` counts those, ``grids`` holds the tables, and ``formats`` sets it all out.
"""
