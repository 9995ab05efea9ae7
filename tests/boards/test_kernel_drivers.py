"""Code that we did not write: the kernel's own drivers, beside ours and through our receivers."""

import json
import math

import pytest

from vcd import write_vcd

# Every level, in steps of every size both ways; then off, and from off.
LEVELS = [*sorted(range(1, 33), key=lambda level: -abs(level - 16.4)), 0, 32, 0, 5]
CODES = [1, 2, 4, 8, 16, 32, 64, 128, 255, 254, 0x55, 0xaa, 0x72, 127]

# chip: the module, its device, and what its brightness file takes for one of our levels
DRIVERS = {
    "ktd253": ("ktd253-backlight", "backlight/ktd253", lambda level: level),
    "lt3593": ("leds-lt3593", "leds/:backlight", lambda level: math.ceil(level * 255 / 32)),
}


def await_systemd(device):
    """systemd gives a new backlight a level of its own, which would fall among the test's."""
    kind, name = device.split("/")
    unit = f"systemd-backlight@{kind}:{name}"
    return f"await systemctl -q is-active {unit}" if kind == "backlight" else ""


def run_side_by_side(service, chip):
    """Give LEVELS to both drivers. Return the trace, and the lines as {"kernel": , "ours": }."""
    module, device, brightness = DRIVERS[chip]
    service.use_leds({"name": "ours", "chip": chip, "lines": {"en": service.free_line(0)}})
    trace = service.run(f"""
        both() {{
            echo $2 >/sys/class/{device}/brightness; sleep 0.01
            call ours Led.SetBrightness u $1; sleep 0.01
            mark "level $1"
        }}
        start
        modprobe {module}
        {await_systemd(device)}
        both 0 0
        {"; ".join(f"both {level} {brightness(level)}" for level in LEVELS)}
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
    # An interrupt may stretch a phase, and then the level shows whether the driver made up for it.
    assert [event for event in events if event["event"] == "violation"
            and event["end_ns"] - event["start_ns"] <= event["min_ns"]] == []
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
    # At probe the driver leaves out the entry, so the test begins with a shutdown.
    levels = [0, *CODES, 0, 200]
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
    assert [burst["level"] for burst in decoded] == levels
