#!/usr/bin/python3
# SPDX-License-Identifier: MIT
"""Boot a machine once and run guest scripts on it, to work on a scenario without waiting for boots.

Prints each script's output and trace. Afterwards each line of standard input names another script
to run; an empty line runs the last one again, as it now is on disk.
"""

import argparse
import itertools
import sys
from pathlib import Path

from board import Board
from machines import MACHINES
from package import current_package


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bare", action="store_true", help="boot without building ledpulse")
    parser.add_argument("machine", choices=MACHINES)
    parser.add_argument("scripts", nargs="+")
    arguments = parser.parse_args()

    machine = MACHINES[arguments.machine]
    board = Board(machine, [] if arguments.bare else [current_package(machine)])
    try:
        path = None
        for name in itertools.chain(arguments.scripts, sys.stdin):
            path = name.strip() or path
            result = board.run(Path(path).read_text(), check=False)
            print(*result.trace, result.output, sep="\n")
            print(f"{path} exited with {result.status}", flush=True)
    finally:
        board.stop()


if __name__ == "__main__":
    main()
