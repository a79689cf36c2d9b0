"""Check several implementations, side by side."""

from argparse import ArgumentParser, Namespace

from reference.auditing import targets
from reference.command import inputs, outputs

EXIT = (
    "The default contract is the first that all targets promise, and a library that is not "
    "installed is left out. Exit code: 0 if the audits ran; 2 for a wrong call or input."
)


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("targets", metavar="TARGET", nargs="+", help=inputs.TARGET_HELP)
    inputs.add_target_options(parser)
    inputs.add_data(parser)
    outputs.add_arguments(parser, scripts=True, expectations=False)


def run(options: Namespace) -> int:
    destination = outputs.Outputs(options)
    contract = options.contract or targets.default_contract(options.targets)
    chosen, reports = inputs.chosen_cases(options, contract), []
    for target in options.targets:
        try:
            reports.append(inputs.audited(target, contract, chosen, options))
        except targets.NotInstalled as error:
            inputs.say(str(error))
    if not reports:
        raise targets.TargetError("None of these targets is installed.")
    destination.deliver(reports)
    return 0
