# SPDX-License-Identifier: MIT
"""The delay of Stop while another client floods the daemon.

One client sends calls as fast as the bus takes them. Other clients each light a flash of their own
and stop it, over and over. There are several, because one that waits for its replies would take
minutes to gather enough samples. The delay runs from sending Stop to the fall of the flash's line.
The reply can come much later, behind the replies to the flood, and is shown without a goal. The
Stops come in batches, each with a new daemon and bus whose queues the flood has had time to fill.
"""

import time
from contextlib import ExitStack

from harness import path_of
from probe import delay_to_edge, split_rounds, start_probe
from rig import BACKLIGHT_PATHS, BACKLIGHTS, FLASH, Rig
from table import Row, median, percentile

# The keys are the names of the floods in flood.cpp.
FLOODS = {
    "set": "SetBrightness",
    "set-no-reply": "SetBrightness that wants no reply",
    "objects": "GetManagedObjects",
    "objects-unread": "GetManagedObjects, replies unread",
}
# The keys are the lines that light the flashes.
FLASHES = {tf: FLASH | {"name": f"flash{tf}", "lines": {"tf": f"GPIO{tf}", "sel": f"GPIO{tf + 1}"}}
           for tf in (10, 12, 14, 16)}
# The flood's trains would fill the log of writes during a much longer batch.
STOPS_PER_BATCH = 500
HEAD_START_SECONDS = 0.5
GOAL_NS = 50_000_000


def run_batch(kind, count):
    """Return for each Stop its delay to the edge, and its delay to the reply."""
    with Rig([*BACKLIGHTS, *FLASHES.values()]) as rig, ExitStack() as stack:
        def start(command, *arguments):
            probe = stack.enter_context(start_probe(command, rig.bus.address, *arguments))
            probe.wait_until_ready()
            return probe

        clients = {line: start("flash", path_of(flash["name"]), count // len(FLASHES))
                   for line, flash in FLASHES.items()}
        flood = start("flood", kind, *BACKLIGHT_PATHS)
        time.sleep(HEAD_START_SECONDS)
        for client in clients.values():
            client.close_input()
        stops = {line: split_rounds(client.finish())[1] for line, client in clients.items()}
        flood.finish()

        falls = {line: [fall for _, fall in rig.gpio.highs(line)] for line in FLASHES}
        return [(delay_to_edge(stop, falls[line]), stop.duration)
                for line in FLASHES for stop in stops[line]]


def measure(samples):
    for kind, name in FLOODS.items():
        delays = []
        for done in range(0, samples.stops, STOPS_PER_BATCH):
            delays += run_batch(kind, min(STOPS_PER_BATCH, samples.stops - done))
        to_edge, to_reply = zip(*delays)
        yield Row(f"{name}, p99 of {len(delays)}", "ms", percentile(to_edge, 99), under=GOAL_NS)
        yield Row("  median", "ms", median(to_edge))
        yield Row("  slowest", "ms", max(to_edge))
        yield Row("  until the reply, p99", "ms", percentile(to_reply, 99))
