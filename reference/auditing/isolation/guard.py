"""Ends a worker and all that it started, once the audit is gone.

It is a process of its own, since no thread runs in a worker that hangs in C. It is started by its
path, and imports nothing that takes time.
"""

import os
import signal
import sys
from contextlib import suppress

if __name__ == "__main__":
    sys.stdin.read()  # The system closes this pipe, however the audit ends.
    with suppress(ProcessLookupError):
        os.killpg(int(sys.argv[1]), signal.SIGKILL)
