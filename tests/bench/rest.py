# SPDX-License-Identifier: MIT
"""Wake-ups at rest.

The backlights are lit, the flash has been used, and the levels have been saved. The board has no
interlocks. Wake-ups are counted in every thread of the daemon and of its guard. With systemd's
watchdog, each thread of the daemon may wake once for each WATCHDOG=1 that it sends. The watchdog is
faster here than in the unit, so that a short run sees it, and the count starts and ends half-way
between two of those notices.
"""

import time

from process import wake_ups
from rig import BACKLIGHT_LINES, FLASH, Rig
from table import Row

WATCHDOG_SECONDS = 3
NOTICE_SECONDS = WATCHDOG_SECONDS / 3


def come_to_rest(rig, watchdog_seconds):
    rig.client.call(FLASH["name"], "Flash.Strobe", "u", 1000)
    for led in BACKLIGHT_LINES:
        rig.client.set_brightness(led, 5)
    rig.await_saving()
    if watchdog_seconds:
        rig.take_notices()
        rig.await_notice("WATCHDOG=1")
    time.sleep(NOTICE_SECONDS / 2)


def measure(samples):
    for name, watchdog_seconds in ("without", None), ("with", WATCHDOG_SECONDS):
        with Rig(watchdog_seconds=watchdog_seconds) as rig:
            come_to_rest(rig, watchdog_seconds)
            pids = rig.daemon.pid, rig.daemon.guard_pid()
            before = sum(map(wake_ups, pids))
            time.sleep(samples.seconds)
            woken = sum(map(wake_ups, pids)) - before
            allowed = rig.take_notices().count("WATCHDOG=1") * rig.thread_count
        yield Row(f"in {samples.seconds} s {name} the watchdog", "", woken, at_most=allowed)
