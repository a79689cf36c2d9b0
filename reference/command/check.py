"""Judge a projection matrix in a file against its data."""

from argparse import ArgumentParser, Namespace
from functools import partial
from pathlib import Path

from reference.arithmetic.float_types import PRECISIONS
from reference.auditing import targets
from reference.auditing.run import run as run_claims
from reference.auditing.targets.matrices import Computed
from reference.auditing.vectors.writing import claims_of_a_matrix
from reference.command import inputs, outputs

EXIT = outputs.EXIT


def add_arguments(parser: ArgumentParser) -> None:
    about = "G, with a row for each feature: a table or an array, as for --data"
    parser.add_argument("matrix", type=Path, metavar="MATRIX", help=about)
    inputs.add_contract(parser, targets.FAIREST_CONTRACT)
    inputs.add_edition(parser)
    inputs.add_precision(parser)
    inputs.add_data(parser, required=True)
    outputs.add_arguments(parser, scripts=False, expectations=True)


def run(options: Namespace) -> int:
    destination = outputs.Outputs(options)
    contract = targets.find_contract(options.contract or targets.FAIREST_CONTRACT, options.edition)
    claims, data = claims_of_a_matrix(contract), inputs.data_set(options)
    G = inputs.matrix(options, data)
    name = options.matrix.name
    make, precision = partial(Computed, data.X, data.y, G), PRECISIONS[options.precision]
    target = targets.Target(name, name, "", make, can_refit=False, precision=precision)
    chosen = inputs.own_case(data, options)
    return destination.deliver([run_claims(target, contract, chosen, claims, explain=True)])
