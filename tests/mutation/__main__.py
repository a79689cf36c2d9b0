"""``python -m tests.mutation [FILE_OR_FOLDER ...]``, from the root of the checkout."""

import argparse
import math
import sys
from contextlib import suppress
from importlib import import_module
from pathlib import Path

import pytest
from hypothesis import Phase, settings

from tests.mutation import known, population
from tests.mutation.campaign import Campaign
from tests.mutation.report import report

PACKAGES = [*sorted(Path("fast").glob("[a-z]*/")), Path("reference/checks")]
TESTS = ["tests/kernels", "tests/checks", "tests/estimators", "tests/mutants"]
# A mutant lives in one process, so workers would not see it.
OPTIONS = ["--ignore=tests/estimators/test_dask.py", "-qq", "-s", "--assert=plain"]
UNUSED_PLUGINS = ["cacheprovider", "faulthandler", "logging", "unraisableexception"]
KNOWN_SECONDS = 0.5
"""A known survivor faces tests of this much time. Any other mutant faces all that reach it."""


class Plugin:
    """Takes over from pytest once it has collected the tests."""

    def __init__(self, arguments):
        self._arguments = arguments

    def pytest_sessionstart(self):
        # The first counterexample is enough, and the same examples must come each time.
        phases = [Phase.explicit, Phase.generate]
        settings.register_profile("mutation", settings(), phases=phases, derandomize=True)
        settings.load_profile("mutation")

    def pytest_runtestloop(self, session):
        if session.testsfailed:
            raise session.Interrupted("The tests could not be collected.")
        arguments = self._arguments
        if arguments.warm:
            import_module(arguments.warm).warm()
        watched = [each for path in _files(arguments.watch) for each in population.functions(path)]
        kinds, files = known.read(arguments.known), _files(arguments.paths or arguments.watch)
        mutants = [m for each in watched if each.path in files for m in population.mutants(each)]
        # Keys are digests, so the first ones are a random sample.
        drawn = set(sorted(mutant.key for mutant in mutants)[: arguments.sample])
        campaign, outcomes = Campaign(watched, session.items, arguments.folder), {}
        with suppress(KeyboardInterrupt):
            for mutant in (mutant for mutant in mutants if mutant.key in drawn):
                seconds = KNOWN_SECONDS if known.name(mutant) in kinds else math.inf
                outcomes[mutant] = campaign.outcome(mutant, min(seconds, arguments.seconds))
                if sys.stderr.isatty():
                    print(f"{len(outcomes)} of {len(drawn)}", end="\r", file=sys.stderr)
        is_accounted_for = report(outcomes, kinds)
        print(f"\n{len(outcomes)} of {len(mutants)} mutants were run.")
        session.testsfailed = int(not is_accounted_for or len(outcomes) < len(drawn))
        return True


def _files(paths):
    return [
        file for path in paths for file in (sorted(path.glob("*.py")) if path.is_dir() else [path])
    ]


def main():
    parser = argparse.ArgumentParser("python -m tests.mutation")
    add = parser.add_argument
    add("paths", nargs="*", type=Path, help="the files or packages to mutate; by default all")
    add("--sample", type=int, metavar="N", help="run only so many mutants, drawn at random")
    add("--seconds", type=float, default=math.inf, help="a limit on each mutant's tests")
    add("--known", type=Path, default=Path("tests/mutation/survivors"), help="the known survivors")
    add("--folder", type=Path, default=Path("build/mutation"), help="where results are kept")
    add("--tests", nargs="+", default=TESTS, help="the tests to choose from")
    add("--watch", nargs="+", type=Path, default=PACKAGES, help="the packages that can be mutated")
    add("--warm", default="tests.mutation.warming", help="a module whose warm() runs first")
    arguments = parser.parse_args()
    if strays := set(_files(arguments.paths)) - set(_files(arguments.watch)):
        parser.error(f"{min(strays)} is no file of {' or '.join(map(str, arguments.watch))}")
    unused = [f"-pno:{name}" for name in UNUSED_PLUGINS]
    return pytest.main([*arguments.tests, *OPTIONS, *unused], plugins=[Plugin(arguments)])


if __name__ == "__main__":
    sys.exit(main())
