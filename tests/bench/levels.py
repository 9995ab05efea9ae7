# SPDX-License-Identifier: MIT
"""Wrong levels that nobody is told of.

Every single-wire chip gets random changes, all at the same time, from the daemon's own code
without a bus. A simulated chip decodes the edges of each line. A level is silently wrong if the
change is reported as done while that chip shows another level, or an undefined one. levels.cpp
makes the changes.
"""

from chips import CHIPS, backlight
from probe import run_probe
from rig import scratch_directory, write_board_of
from table import Row


def measure(samples):
    leds = [backlight(chip, line) for line, chip in enumerate(CHIPS)]
    with scratch_directory() as directory:
        rows = run_probe("levels", write_board_of(directory, leds), samples.changes)

    _, *counts = zip(*rows)
    changes, wrong, refused, retries = map(sum, counts)
    yield Row(f"silently wrong levels in {changes} changes on {len(rows)} chips", "", wrong,
              at_most=0)
    yield Row("changes that ended in an error", "", refused)
    yield Row("trains that were sent again", "", retries)
