# SPDX-License-Identifier: MIT
"""Test the harness itself: standard tools drive the pins, and the trace must show what they did."""

import math
import signal
from itertools import pairwise

import pytest

from kernel_trace import Direction, Interrupt, Pwm, Signal, Write
from vcd import write_vcd


def test_every_free_line_can_be_driven_and_is_traced(board):
    machine = board.machine
    trace = board.run("""
        for offset in $OFFSETS; do
            gpioset "$CHIP" "$offset=1"
            gpioset "$CHIP" "$offset=0"
        done
    """, env={"CHIP": machine.chip, "OFFSETS": " ".join(map(str, machine.free_offsets))}).trace

    outputs = {event.line for event in trace.of(Direction) if event.output}
    assert outputs == set(map(machine.line, machine.free_offsets))
    for line in outputs:
        assert [edge.level for edge in trace.edges(line)] == [1, 0]


def test_a_pulse_reaches_the_vcd_with_its_times(board, tmp_path):
    line = board.machine.line(board.machine.free_offsets[0])
    trace = board.run(f"""
        gpioset --mode=time --usec=200000 {line.chip} {line.offset}=1
        gpioset {line.chip} {line.offset}=0
    """).trace
    rise, fall = trace.edges(line)
    assert 200_000 <= fall.time_us - rise.time_us < 250_000

    write_vcd(tmp_path / "pulse.vcd", trace, {"en": line})
    assert (tmp_path / "pulse.vcd").read_text().endswith(
        f"#{rise.time_ns}\n1!\n#{fall.time_ns}\n0!\n#{trace.mark('end').time_ns}\n")


def test_a_script_gets_its_files_and_gives_its_output_and_status(board):
    text = "it's $quoted\n" * 500
    result = board.run("cat /tmp/new/file; echo oops >&2; exit 3",
                       files={"/tmp/new/file": text}, check=False)
    assert (result.status, result.output) == (3, text + "oops\n")


def test_a_signal_is_traced_between_its_marks(board):
    trace = board.run("sleep 100 & mark before; kill -s STOP $!; mark after").trace
    assert [event.number for event in trace.between("before", "after").of(Signal)] == [
        signal.SIGSTOP]


def test_logind_starts_when_called(board):
    board.run("systemd-inhibit --what=sleep --mode=delay true")


@pytest.mark.only_on("imx6ul")
def test_gpiomon_sees_the_edges_that_the_host_drives(board):
    line = board.machine.line(board.machine.free_offsets[-1])
    result = board.run(f"""
        timeout 10 gpiomon --num-events=2 --format=%e {line.chip} {line.offset} &
        monitor=$!
        await grep -q gpiomon /proc/interrupts
        drive_input {line.offset} 1
        drive_input {line.offset} 0
        wait $monitor
    """)
    assert result.output.split() == ["1", "0"]
    assert len(result.trace.of(Interrupt)) == 2


def test_each_pwm_device_is_traced_under_its_own_name(board):
    for device in board.machine.pwm_devices:
        trace = board.run(f"""
            cd /sys/bus/platform/devices/{device}/pwm/pwmchip*
            echo 0 >export
            echo 1000000 >pwm0/period
            echo 250000 >pwm0/duty_cycle
            echo 1 >pwm0/enable
            echo 0 >pwm0/enable
            echo 0 >unexport
        """).trace
        assert [(pwm.device, pwm.period_ns, pwm.duty_ns) for pwm in trace.of(Pwm)
                if pwm.enabled] == [(device, 1_000_000, 250_000)]


@pytest.mark.parametrize("driver, module, device", [
    ("ktd253", "ktd253-backlight", "ktd253"),
    ("lt3593", "leds-lt3593", ":backlight"),
])
def test_the_kernels_own_driver_pulses_its_line(board, driver, module, device):
    trace = board.run(f"""
        modprobe {module}
        mark loaded
        brightnessctl --device={device} set 50%
        rmmod {module}
    """).trace.between("loaded", "end")
    line = board.machine.line(board.machine.driver_offsets[driver])
    assert {write.line for write in trace.of(Write)} == {line}
    assert len(trace.edges(line)) > 20
    # A phase lasts about a microsecond, so the trace must resolve much less than that.
    phases_ns = [new.time_ns - old.time_ns for old, new in pairwise(trace.edges(line))]
    assert math.gcd(*phases_ns) <= 100


def test_uleds_loads(board):
    board.run("modprobe uleds; test -c /dev/uleds")


def test_vivid_gives_a_frame(board):
    result = board.run("""
        modprobe vivid node_types=0x1 num_inputs=1 input_types=0
        dd if=/dev/video0 bs=4M count=1 2>/dev/null | wc -c
    """)
    assert int(result.output) > 0
