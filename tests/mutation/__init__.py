"""Mutation testing of fast and the checks. docs/testing/mutation.md has the score.

- mutate: mutmut's operators change numbers, operators, comparisons, keywords and conditional
  expressions. Ours swap ``min`` and ``max`` or ``any`` and ``all``, and drop an ``abs``, a
  ``sqrt``, a guard, a call, a store, or one term of a maximum.
- survey: Each test of ``tests/kernels``, ``checks``, ``estimators`` and ``mutants`` runs alone,
  which gives its time and the statements that it reaches.
- run: A forked process swaps the mutant's code into the imported function, and runs the tests that
  reach it until one fails. No file changes.
- control: A kill counts only if that test passes with the original code swapped in.

A test times out when the mutant makes it ten times as slow, and slower than a second. mutmut's own
runner is not used, and neither are its operators that put ``None`` for an expression or edit a
string: the first all but always crash, and would raise the score for nothing.

Results are kept in ``build/mutation``, so a run can be interrupted, and a second one repeats only
what a changed function or test file calls for. It does not notice other edits, such as those to a
constant or to a module that tests import. Delete the folder before quoting a score.

Limits:

- Tests that take more than 0.6 s are left out. So are ``properties/``, the audits' tests, and the
  tests with Dask workers.
- A known survivor faces only half a second of the likeliest tests, and any other mutant all that
  reach it. The choice depends on measured times, so a few outcomes can differ between runs.
- Only the bodies of functions are mutated. Module constants, default arguments and decorators are
  not, nor is any code outside the two packages.
- The driver needs ``fork``, and has been run on Linux only.

A survivor of the kinds ``margin`` and ``free choice`` can change a figure: a rank at the very edge
of rounding, or the error measured at another probe point. No claim or documented rule fixes that
figure, so a test of it would only repeat the constant. A ``speed`` mutant of the simplex method can
change ``n_iter_``.
"""
