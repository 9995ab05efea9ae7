# SPDX-License-Identifier: MIT
"""Run scripts against the installed ledpulsed.service, with a board file that the test chooses."""

import json
import re

from host import CHECKOUT


class BoardFile:
    def __init__(self, machine, text):
        self.text = text
        self.data = json.loads(re.sub(r"^\s*//.*", "", text, flags=re.MULTILINE))
        self._machine = machine

    def led(self, name):
        return next(led for led in self.data["leds"] if led["name"] == name)

    def line(self, led, pin):
        return self.resolve(self.led(led)["lines"][pin])

    def resolve(self, line):
        offset = int(line.removeprefix("GPIO")) if isinstance(line, str) else line["offset"]
        return self._machine.line(offset)


class Service:
    """The board file is the machine's example from config/boards, until a test chooses another."""

    def __init__(self, board):
        self.machine = board.machine
        self._board = board
        self.use_example(self.machine.example)

    def use_example(self, name):
        self.use_file(CHECKOUT / "config/boards" / name)

    def use_file(self, path):
        self.file = BoardFile(self.machine, path.read_text())

    def use_leds(self, *leds):
        self.file = BoardFile(self.machine, json.dumps({"version": 1, "leds": leds}))

    def free_line(self, index):
        """Return a free line of the machine, in the form that a board file uses."""
        return {"chip": self.machine.chip, "offset": self.machine.free_offsets[index]}

    def run(self, script, **options):
        """Install the board file, and pass `script` to Board.run.

        The script can call the functions of guest/usr/lib/board-test/ledpulse.sh. It must start the
        unit itself. When it exits, the trace gets the mark "stopping" and the unit is stopped.
        """
        return self._board.run(f". /usr/lib/board-test/ledpulse.sh\n{script}",
                               files={"/etc/ledpulse/board.json": self.file.text}, **options)
