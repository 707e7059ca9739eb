"""The `qedbf` command, as the wheel installs it."""

import os
import signal
import sys

from . import _native


def main() -> int:
    # The command watches for Ctrl-C itself.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.run_command(os.path.realpath(sys.argv[0]), sys.argv)
