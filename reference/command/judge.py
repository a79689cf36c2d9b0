"""Judge results that were computed from test vectors."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from reference.arithmetic.float_types import PRECISIONS
from reference.auditing.vectors.judging import judge_results
from reference.command import inputs, outputs

EXIT = outputs.EXIT


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("results", type=Path, metavar="RESULTS", help="see results.schema.json")
    about = "the vectors.json that they were computed from"
    parser.add_argument("--vectors", type=Path, metavar="FILE", required=True, help=about)
    inputs.add_precision(parser)
    outputs.add_arguments(parser, scripts=False, expectations=True)


def run(options: Namespace) -> int:
    destination = outputs.Outputs(options)
    terms = options.edition, PRECISIONS[options.precision]
    return destination.deliver([judge_results(options.vectors, options.results, *terms)])
