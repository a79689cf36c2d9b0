"""The claims on how an estimator is used, which every contract has after its own."""

from spec.chapters import calls, estimator, inputs, options

OF_A_CLASSIFIER = (
    estimator.EVERYDAY,
    *calls.OF_A_MODEL,
    *calls.OF_A_FIT,
    *inputs.ALL,
    options.WEIGHTS,
    options.COMPONENTS,
)
OF_A_PROJECTION = (estimator.EVERYDAY, calls.NEW_SAMPLES, *OF_A_CLASSIFIER[1:])
OF_A_STREAM = (*OF_A_PROJECTION, calls.INTERLEAVED)
