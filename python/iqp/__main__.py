"""The `iqp` command."""

import signal
import sys

from . import _core


def main() -> int:
    # Python's own handler would only take note of Ctrl-C, and act after the command has ended.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _core.command(sys.argv)


if __name__ == "__main__":
    sys.exit(main())
