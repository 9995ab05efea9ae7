# SPDX-License-Identifier: MIT
"""How long a flash stays lit after it should have ended.

Each case lights the flash, causes a fault, and ends the flash by its deadline, by Stop or by a
signal to the daemon. The time runs from that moment until the flash's line falls, so it includes
this script's own sending. If writes to the line fail, it runs from when they work again. Each
sample has a daemon and a guard of its own. The goal holds for every flash, so the slowest sample
is judged.
"""

import errno
import random
import signal
import time
from contextlib import contextmanager

from harness import wait_for
from rig import BACKLIGHT_LINES, DEFAULT_LEDS, FLASH, SEL, TF, Rig
from table import Row, median

INDICATOR_LINE = 9
INDICATOR = {"name": "status", "chip": "gpio", "lines": {"en": f"GPIO{INDICATOR_LINE}"}}
OTHER_FLASH_LINE = 10
OTHER_FLASH = {"name": "other", "chip": "sgm3140",
               "lines": {"enable": f"GPIO{OTHER_FLASH_LINE}", "flash": "GPIO11"}}
LEAD_NS = 20_000_000
SHOT_US = 100_000
GOAL_NS = 10_000_000


def send_without_waiting(rig, led, *call):
    rig.client.connection.send(rig.client.message(led, *call))


# An ending is a context manager that lights the flash, enters a fault and ends the flash. It yields
# the time from which the flash should be dark.

def ended_by(action):
    @contextmanager
    def ending(rig, fault):
        rig.client.call(FLASH["name"], "Flash.Strobe", "u", 0)
        with fault(rig) as repair:
            began = time.monotonic_ns()
            action(rig)
            yield repair() if repair else began
    return ending


@contextmanager
def deadline(rig, fault):
    """This yields None if the machine was too slow to cause the fault before the deadline."""
    start = time.monotonic_ns() + LEAD_NS
    end = start + 1000 * SHOT_US
    rig.client.call(FLASH["name"], "Flash.StrobeAt", "tuuu", start, SHOT_US, 1, 0)
    wait_for(lambda: rig.gpio.level(TF) or time.monotonic_ns() > end)
    with fault(rig):
        yield end if time.monotonic_ns() < end and rig.gpio.level(TF) else None


stop = ended_by(lambda rig: send_without_waiting(rig, FLASH["name"], "Flash.Stop"))
sigterm = ended_by(lambda rig: rig.daemon.process.send_signal(signal.SIGTERM))
sigkill = ended_by(lambda rig: rig.daemon.process.send_signal(signal.SIGKILL))


# A fault is a context manager too. If no software can end the flash during the fault, it yields a
# function that repairs the fault and returns the time of the repair.

@contextmanager
def no_fault(_):
    yield


@contextmanager
def stopped_daemon(rig):
    rig.daemon.freeze()
    yield


@contextmanager
def failing_writes(rig):
    def repair():
        # The delay is random, so that the repair comes anywhere between two retries.
        time.sleep(random.uniform(0.05, 0.06))
        repaired = time.monotonic_ns()
        for line in TF, SEL:
            rig.gpio.fail(line, 0)
        return repaired

    for line in TF, SEL:
        rig.gpio.fail(line, errno.EIO)
    yield repair


def blocked_write(led, line):
    @contextmanager
    def fault(rig):
        rig.gpio.block(line)
        try:
            send_without_waiting(rig, led, "Led.SetBrightness", "u", 1)
            wait_for(lambda: rig.gpio.blocked_writes(line))
            yield
        finally:
            rig.gpio.slow_down(line, 0)
    return fault


blocked_indicator = blocked_write(INDICATOR["name"], INDICATOR_LINE)
blocked_backlight = blocked_write("g5920", BACKLIGHT_LINES["g5920"])
blocked_flash = blocked_write(OTHER_FLASH["name"], OTHER_FLASH_LINE)

CASES = {
    "SIGTERM": (sigterm, no_fault),
    "SIGKILL": (sigkill, no_fault),
    "deadline, after SIGSTOP": (deadline, stopped_daemon),
    "Stop, after failing writes": (stop, failing_writes),
    "SIGTERM, after failing writes": (sigterm, failing_writes),
    "SIGKILL, after failing writes": (sigkill, failing_writes),
    "Stop, while an on-off LED blocks": (stop, blocked_indicator),
    "Stop, while a backlight blocks": (stop, blocked_backlight),
    "SIGKILL, while another flash blocks": (sigkill, blocked_flash),
    "deadline, while another flash blocks": (deadline, blocked_flash),
}


def time_to_dark(ending, fault):
    while True:
        with Rig([*DEFAULT_LEDS, INDICATOR, OTHER_FLASH]) as rig, ending(rig, fault) as due:
            if due:
                (_, fall), = wait_for(lambda: rig.gpio.highs(TF), "the flash to go dark")
                return fall - due


def measure(samples):
    for name, case in CASES.items():
        times = [time_to_dark(*case) for _ in range(samples.faults)]
        yield Row(f"{name}, slowest of {len(times)}", "ms", max(times), at_most=GOAL_NS)
        yield Row("  median", "ms", median(times))
