# SPDX-License-Identifier: MIT
"""How the bus tests differ when the programs are built with a sanitizer.

A sanitizer adds work to the code that times a pulse. On a slow machine, every train can then exceed
the 30 us that a G5920 allows for a pulse, and the daemon is right to refuse the level. So these
runs use chips that allow more. The run without a sanitizer holds the daemon to the real chips.
"""

import json
import os
from fnmatch import fnmatch

SANITIZER = os.environ.get("LEDPULSE_SANITIZE", "none")
SANITIZED = SANITIZER != "none"

# The longest low or high within a train. The datasheets say 30 and 75, and the wider figures stay
# below the times after which these chips latch or shut down. The STLD20CP1 already allows 250.
G5920_MAX_US = 180 if SANITIZED else 30
ZLED7022_MAX_US = 450 if SANITIZED else 75

SLOW_TO_START = "It starts many programs, and runs no code that other tests do not."
NO_THREADS = "The programs that it runs have one thread, in which TSan can find nothing."

# Patterns for the ids of tests, each with the reason why they do not run.
LEFT_OUT = {
    "test_compatibility.py::*": SLOW_TO_START,
    "test_ctl_set.py::*": SLOW_TO_START,
    "test_manual.py::*": SLOW_TO_START,
    "test_python_*": SLOW_TO_START,
    "test_pulse_width.py::*":
        "A bit is a ratio of two phases of a few microseconds, which a sanitizer distorts.",
    "test_pwm.py::test_one_led_on_a_resistor_dims_and_goes_out_with_the_daemon[[]1]":
        "Level 1 is high for 20 us, and a sanitizer can add as much again.",
}
LEFT_OUT_UNDER_TSAN = {
    "test_board_files.py::*": NO_THREADS,
    "test_ctl_decode*": NO_THREADS,
    "test_ctl_interrupts.py::*": "TSan holds a signal back while the program blocks in a write.",
    "test_unit_file.py::*": SLOW_TO_START,
}


def is_left_out(test_id):
    patterns = LEFT_OUT | (LEFT_OUT_UNDER_TSAN if SANITIZER == "thread" else {})
    return SANITIZED and any(fnmatch(test_id, pattern) for pattern in patterns)


def widen_chips(directory):
    """Write chips/NAME.json, which overrides the built-in chip for any board file in directory."""
    (directory / "chips").mkdir(exist_ok=True)
    for chip, longest in (("g5920", G5920_MAX_US), ("zled7022", ZLED7022_MAX_US)):
        facts = {"low_max_us": longest, "high_max_us": longest}
        (directory / f"chips/{chip}.json").write_text(json.dumps(facts))
