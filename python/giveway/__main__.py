"""The `giveway` command, which is also `python -m giveway`."""

import signal
import sys

from . import _native
from ._command import launcher


def main() -> None:
    # Python's own handler would hold Ctrl-C back until the command is over.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.command_line(sys.argv[1:], launcher(), _native.__file__))


if __name__ == "__main__":
    main()
