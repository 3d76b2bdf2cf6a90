"""The `kopt` command."""

import signal
import sys
from typing import NoReturn

from . import _native


def main() -> NoReturn:
    # The command answers Ctrl-C itself, with the best result so far.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    # A batch's workers must import this very package, whatever lies in the current folder.
    start = f"import sys; sys.path[:] = {sys.path!a}; from kopt.__main__ import main; main()"
    sys.exit(
        _native.command(
            ["kopt", *sys.argv[1:]], sys.executable, ["-c", start, "worker"]
        )
    )


if __name__ == "__main__":
    main()
