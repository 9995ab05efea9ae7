"""The error of StrobeAt's rising edges, beside that of a thread that only sleeps (sleeper.cpp).

The two take turns, with the same period, while the same three backlights fade up and down. The
sleeper's priority is above the daemon's, so that no train holds it up. Neither side makes a system
call for its edge. A missed shot has an infinite error.
"""

import math
import time

from rig import FLASH, LINES, PRIORITY, TF, Rig, probing
from table import Row, percentile

PERIOD_US = 10000
SHOT_US = 4000
SHOTS_A_TURN = 100
# No multiple of the period, so that the trains come at every distance from the shots.
FADE_MS = 97
LEAD_NS = 50000000


def fade_while(rig, condition):
    tops = {led: rig.client.get(led, "Led.MaxBrightness") for led in LINES}
    up = True
    while condition():
        for led, top in tops.items():
            rig.client.call(led, "Led.Fade", "uu", top if up else 1, FADE_MS)
        up = not up
        time.sleep(FADE_MS / 1000)


def burst(rig):
    """Return when each shot was due."""
    start = time.monotonic_ns() + LEAD_NS
    *deadlines, end = (start + 1000 * PERIOD_US * shot for shot in range(SHOTS_A_TURN + 1))
    rig.client.call(FLASH["name"], "Flash.StrobeAt", "tuuu",
                    start, SHOT_US, SHOTS_A_TURN, PERIOD_US)
    fade_while(rig, lambda: time.monotonic_ns() < end)
    return deadlines


def sleep_through(rig):
    """Return how late the sleeper was each time."""
    with probing("sleeper", PRIORITY + 1, SHOTS_A_TURN, PERIOD_US) as sleeper:
        fade_while(rig, lambda: not sleeper.has_answered())
        return [delay for delay, in sleeper.rows()]


def error_of(deadline, rises):
    nearest = min((abs(rise - deadline) for rise in rises), default=math.inf)
    return nearest if nearest < 1000 * PERIOD_US / 2 else math.inf


def measure(size):
    deadlines, delays = [], []
    with Rig() as rig:
        for _ in range(size.shots // SHOTS_A_TURN):
            deadlines += burst(rig)
            delays += sleep_through(rig)
        rises = [rise for rise, _ in rig.gpio.highs(TF)]
        fade_writes = sum(write.line in LINES.values() for write in rig.gpio.writes())

    errors = [error_of(deadline, rises) for deadline in deadlines]
    for percent, goal in (50, 0.1), (99, 0.5):
        yield Row(f"StrobeAt edge error, p{percent} | sleeper", "us", percentile(errors, percent),
                  percentile(delays, percent), most_ratio=goal)
    yield (f"of {len(errors)} shots, {errors.count(math.inf)} missed and "
           f"{sum(10000 < error < math.inf for error in errors)} more over 10 us; "
           f"{fade_writes} backlight edges")
