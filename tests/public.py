"""The estimators that predict, among all the names that ``fast`` exports."""

import fast

ESTIMATORS = {
    name: found
    for name in fast.__all__
    if isinstance(found := getattr(fast, name), type) and hasattr(found, "predict")
}
