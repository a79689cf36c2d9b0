"""From the arguments to a subcommand, and from its errors to a message."""

import argparse
from collections.abc import Sequence
from importlib.metadata import version

from reference.auditing.targets import TargetError
from reference.command import audit, check, compare, inputs, judge, reproduce, vectors
from reference.files import DataError

WRONG_CALL = 2


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(
        prog="lda-oracle", description="Check discriminant analysis against exact arithmetic."
    )
    top.add_argument("--version", action="version", version=version("lda-oracle"))
    commands = top.add_subparsers(dest="command", required=True)
    for module in (audit, compare, check, vectors, judge, reproduce):
        name, summary = module.__name__.rpartition(".")[2], module.__doc__
        command = commands.add_parser(name, help=summary, description=summary, epilog=module.EXIT)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return top


def dispatch(arguments: Sequence[str] | None) -> int:
    options = parser().parse_args(arguments)
    try:
        return options.run(options)
    except (TargetError, DataError, OSError) as error:
        inputs.say(f"lda-oracle: {error}")
        return WRONG_CALL
    except MemoryError:
        inputs.say("lda-oracle: The memory ran out. Allow more, or take a part of the data.")
        return WRONG_CALL
