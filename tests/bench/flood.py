"""The delay of Stop while another client floods the daemon.

One client sends calls as fast as the bus takes them. Another lights the flash and stops it, over
and over. The delay runs from sending Stop to the fall of the flash's line. The Stops come in
batches, each with a new daemon and bus whose queues the flood has had time to fill. If the Stops
are very slow, fewer batches are run, and the row says how many Stops there were. A slow Stop is
only one sample however long it takes, so the slowest is shown as well as the p99.
"""

import time

from probe import delay_to_edge, split_rounds, start_probe
from rig import BACKLIGHT_PATHS, FLASH_PATH, TF, Rig
from table import Row, median, percentile

# The keys are the names of the floods in flood.cpp.
FLOODS = {
    "set": "SetBrightness",
    "set-no-reply": "SetBrightness that wants no reply",
    "objects": "GetManagedObjects",
    "objects-unread": "GetManagedObjects, replies unread",
}
HEAD_START_SECONDS = 0.5
# The flood's trains would fill the log of writes during a much longer batch.
STOPS_PER_BATCH = 250
BUDGET_SECONDS_PER_STOP = 0.025
GOAL_NS = 50_000_000


def stop_during(kind, count):
    """Return the delay of each Stop, and how many calls the flood sent in a second."""
    with Rig() as rig, start_probe("flash", rig.bus.address, FLASH_PATH, count) as flash:
        flash.wait_until_ready()
        with start_probe("flood", rig.bus.address, kind, *BACKLIGHT_PATHS) as flood:
            flood.wait_until_ready()
            began = time.monotonic()
            time.sleep(HEAD_START_SECONDS)
            _, stops = split_rounds(flash.finish())
            (sent, _), = flood.finish()
            rate = sent / (time.monotonic() - began)
        falls = [fall for _, fall in rig.gpio.highs(TF)]
    return [delay_to_edge(stop, falls) for stop in stops], rate


def measure(samples):
    for kind, name in FLOODS.items():
        delays, rates = [], []
        give_up = time.monotonic() + samples.stops * BUDGET_SECONDS_PER_STOP
        while len(delays) < samples.stops and time.monotonic() < give_up:
            batch, rate = stop_during(kind, min(STOPS_PER_BATCH, samples.stops - len(delays)))
            delays += batch
            rates.append(rate)
        yield Row(f"{name}, p99 of {len(delays)}", "ms", percentile(delays, 99), under=GOAL_NS)
        yield Row("  median", "ms", median(delays))
        yield Row("  slowest", "ms", max(delays))
        yield Row("  the flood's calls in a second", "", median(rates))
