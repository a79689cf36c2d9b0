"""What a plain install leaves out."""

from importlib.util import find_spec


def require(part: str, *modules: str) -> None:
    """Raise an error that names the extra, unless the modules that a part needs are there."""
    if missing := [name for name in modules if not find_spec(name)]:
        raise ModuleNotFoundError(
            f'{part} needs {" and ".join(missing)}. Install lda-oracle with its extra "test": '
            'pip install ".[test]" in its folder.',
            name=missing[0],
        )
