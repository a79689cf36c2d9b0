"""What earlier runs found. It is only a cache: delete the folder to start anew."""

import json

VERSION = 1


class Ledger(dict):
    """A mapping in a file of JSON lines, of which the last one for a key counts."""

    def __init__(self, folder, name):
        folder.mkdir(parents=True, exist_ok=True)
        self._path = folder / f"{name}-{VERSION}.jsonl"
        self._path.touch()
        # An interrupted run may have left half a line.
        *whole, rest = self._path.read_text("utf-8").split("\n")
        if rest:
            self._path.write_text("".join(f"{line}\n" for line in whole), "utf-8")
        super().__init__(map(json.loads, whole))

    def record(self, key, value):
        self[key] = value
        with self._path.open("a", encoding="utf-8") as file:
            print(json.dumps([key, value]), file=file)
