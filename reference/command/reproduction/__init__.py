"""The papers' experiments, run again on our estimators.

``sets`` reads the data, and ``splits`` halves it and fits the ``methods``. ``measures`` takes the
figures, ``run`` collects them, ``agreement`` judges them, and ``formats`` sets them out.
"""
