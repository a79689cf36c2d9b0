"""The ``lda-oracle`` command. A module a subcommand; ``inputs`` and ``outputs`` are shared."""

import argparse
import sys
from collections.abc import Sequence
from importlib.metadata import version

from reference.auditing.formats.wording import printable
from reference.auditing.targets import TargetError
from reference.command import audit, check, compare, judge, reproduce, vectors
from reference.files import DataError

WRONG_CALL = 2
INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit code."""
    parser = argparse.ArgumentParser(
        prog="lda-oracle", description="Check discriminant analysis against exact arithmetic."
    )
    parser.add_argument("--version", action="version", version=version("lda-oracle"))
    commands = parser.add_subparsers(dest="command", required=True)
    for module in (audit, compare, check, vectors, judge, reproduce):
        name, summary = module.__name__.rpartition(".")[2], module.__doc__
        command = commands.add_parser(name, help=summary, description=summary, epilog=module.EXIT)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    options = parser.parse_args(arguments)
    try:
        return options.run(options)
    except (TargetError, DataError, OSError) as error:
        print(f"lda-oracle: {printable(str(error))}", file=sys.stderr)
        return WRONG_CALL
    except KeyboardInterrupt:
        return INTERRUPTED
