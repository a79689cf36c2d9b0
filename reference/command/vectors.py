"""Write test vectors for an implementation in any language."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from reference.auditing import targets, vectors
from reference.auditing.vectors import writing
from reference.command import inputs, outputs
from reference.files.writing import write_whole
from spec.model import EDITION

EXIT = "Exit code: 0 if they were written; 2 for a wrong call or input."


def add_arguments(parser: ArgumentParser) -> None:
    about = "for vectors.json, its schema, and the schema of results"
    parser.add_argument("folder", type=Path, metavar="FOLDER", help=about)
    inputs.add_contract(parser, targets.FAIREST_CONTRACT)
    inputs.add_edition(parser)
    inputs.add_data(parser)
    parser.set_defaults(edition=EDITION, precision="float64")


def run(options: Namespace) -> int:
    outputs.require_folder(options.folder)
    contract = targets.find_contract(options.contract or targets.FAIREST_CONTRACT, options.edition)
    chosen = inputs.chosen_cases(options, contract.name)
    with inputs.progress() as bar:
        document = writing.document(contract, bar.track(chosen, description="vectors"))
    options.folder.mkdir(exist_ok=True)
    write_whole(options.folder / "vectors.json", document)
    for name in vectors.SCHEMAS:
        write_whole(options.folder / name, vectors.schema(name))
    inputs.say(f"Wrote vectors.json and two schemas to {options.folder}.")
    return 0
