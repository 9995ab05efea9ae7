# SPDX-License-Identifier: MIT
"""`ledpulsectl decode` finds the same levels in the kernel drivers' pulse trains as in ours.

The kernel's drivers were written independently, so they check our reading of each chip's protocol.
"""

import json
import math
from itertools import pairwise

import pytest

from vcd import write_vcd

# Alternating from both ends inward gives every level and steps of every size. The last four are
# steps to off and from off.
LEVELS = [*sorted(range(1, 33), key=lambda level: -abs(level - 16.4)), 0, 32, 0, 5]
KTD2801_CODES = [1, 2, 4, 8, 16, 32, 64, 128, 255, 254, 0x55, 0xaa, 0x72, 127]

# For each chip: the kernel's module, its directory in /sys/class, and a function from our level to
# the value for its brightness file.
DRIVERS = {
    "ktd253": ("ktd253-backlight", "backlight/ktd253", lambda level: level),
    "lt3593": ("leds-lt3593", "leds/:backlight", lambda level: math.ceil(level * 255 / 32)),
}


def await_systemd(device):
    """Return a command that waits for systemd-backlight, which sets a new backlight's level."""
    kind, name = device.split("/")
    unit = f"systemd-backlight@{kind}:{name}"
    return f"await systemctl -q is-active {unit}" if kind == "backlight" else ""


def kernel_steps(chip, old, new):
    """Return the levels to give the kernel's driver, to take it from the level `old` to `new`.

    From off, leds-lt3593 raises the line and begins the first pulse with no delay in between. That
    high lasts about 0.8 us here, and the chip's description asks for 1 us. Going through the top
    level avoids it. ledpulse gets no such help, and must go straight from off to `new`.
    """
    return [32, new] if chip == "lt3593" and old == 0 and 0 < new < 32 else [new]


def run_side_by_side(service, chip):
    """Give LEVELS to both drivers. Return the trace, and the lines as {"kernel": , "ours": }."""
    module, device, brightness = DRIVERS[chip]
    service.use_leds({"name": "ours", "chip": chip, "lines": {"en": service.free_line(0)}})
    commands = [
        f"set_both {new} " + " ".join(str(brightness(s)) for s in kernel_steps(chip, old, new))
        for old, new in pairwise([0, *LEVELS])]
    trace = service.run(f"""
        # set_both OUR_LEVEL KERNEL_BRIGHTNESS...
        set_both() {{
            level=$1; shift
            for value; do echo $value >/sys/class/{device}/brightness; sleep 0.01; done
            call ours Led.SetBrightness u $level; sleep 0.01
            mark "level $level"
        }}
        start
        modprobe {module}
        {await_systemd(device)}
        set_both 0 0
        {"; ".join(commands)}
        mark done
        rmmod {module}
    """).trace
    return trace.before(trace.mark("done")), {
        "kernel": service.machine.line(service.machine.driver_offsets[chip]),
        "ours": service.file.line("ours", "en"),
    }


def decode(board, vcd, chip, signal):
    """Return the bursts that ledpulsectl, in the guest, finds on a signal."""
    output = board.run(f"ledpulsectl decode capture.vcd --chip {chip} --signal {signal} --json",
                       files={"/tmp/capture.vcd": vcd.read_text()}).output
    events = [json.loads(row) for row in output.splitlines() if row.startswith("{")]
    # No phase may be too short. One may be too long, since an interrupt can stretch it. The driver
    # must then send the train again, which the caller checks by the level that results.
    assert [event for event in events if event["event"] == "violation"
            and event["end_ns"] - event["start_ns"] <= event["min_ns"]] == [], signal
    return [event for event in events if event["event"] == "burst"]


def trains(trace, line):
    """Return the edges of each train from one lit level to another."""
    marks, edges = trace.marks("level ")[1:33], trace.edges(line)
    return [[edge for edge in edges if old.time_ns < edge.time_ns < new.time_ns]
            for old, new in zip(marks, marks[1:])]


@pytest.mark.parametrize("chip", DRIVERS)
def test_both_drivers_trains_decode_to_the_levels_given(board, service, tmp_path, chip):
    trace, lines = run_side_by_side(service, chip)
    write_vcd(tmp_path / "capture.vcd", trace, lines)

    for signal in lines:
        bursts = decode(board, tmp_path / "capture.vcd", chip, signal)
        decoded = [[burst for burst in bursts if burst["start_ns"] < mark.time_ns][-1]
                   for mark in trace.marks("level ")[1:]]
        assert [burst["level"] for burst in decoded] == LEVELS, signal

    # A train that ledpulse had to send again has more edges than the kernel's, which must be rare.
    pairs = zip(trains(trace, lines["ours"]), trains(trace, lines["kernel"]))
    assert sum(len(ours) == len(kernel) for ours, kernel in pairs) >= 28


def test_the_ktd2801_drivers_frames_decode_to_the_levels_given(board, tmp_path):
    # The driver sends a frame with interrupts enabled, and never checks it. A timer interrupt can
    # flip a bit, or spoil the frame so that the chip's level is undefined until a shutdown. So each
    # code gets several tries. A try is a shutdown, a frame that wakes the chip, and then the code.
    # The first shutdown is needed too, because at probe the driver does not make the chip accept
    # frames.
    tries = 4
    levels = [level for code in KTD2801_CODES for _ in range(tries) for level in (0, 200, code)]
    trace = board.run(f"""
        modprobe ktd2801-backlight
        {await_systemd("backlight/ktd2801")}
        cd /sys/class/backlight/ktd2801
        for level in {" ".join(map(str, levels))}; do
            if [ $level = 0 ]; then
                echo 4 >bl_power
            else
                echo $level >brightness; echo 0 >bl_power
            fi
            sleep 0.01
            mark "level $level"
        done
        cd /
        rmmod ktd2801-backlight
    """).trace
    line = board.machine.line(board.machine.driver_offsets["ktd2801"])
    write_vcd(tmp_path / "capture.vcd", trace, {"kernel": line})

    bursts = decode(board, tmp_path / "capture.vcd", "ktd2801", "kernel")
    decoded = [[burst for burst in bursts if burst["start_ns"] < mark.time_ns][-1]
               for mark in trace.marks("level ")]
    found = [burst["level"] for burst in decoded]
    assert len(found) == len(levels) and set(found[::3]) == {0}
    assert {level for level, got in zip(levels, found) if level == got} == set(levels)
    assert sum(level != got for level, got in zip(levels, found)) < len(levels) // 5
