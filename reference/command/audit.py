"""Check one implementation."""

from argparse import ArgumentParser, Namespace

from reference.auditing import targets
from reference.command import inputs, outputs

EXIT = outputs.EXIT


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("target", metavar="TARGET", help=inputs.TARGET_HELP)
    inputs.add_target_options(parser)
    inputs.add_data(parser)
    outputs.add_arguments(parser, scripts=True, expectations=True)


def run(options: Namespace) -> int:
    destination = outputs.Outputs(options)
    contract = options.contract or targets.default_contract([options.target])
    report = inputs.audited(
        options.target, contract, inputs.chosen_cases(options, contract), options
    )
    return destination.deliver([report])
