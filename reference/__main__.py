"""``python -m reference`` is the ``lda-oracle`` command."""

import sys

from reference.command import main

if __name__ == "__main__":
    sys.exit(main())
