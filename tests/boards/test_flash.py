# SPDX-License-Identifier: MIT
"""A flash is lit at the time that was asked for, and ends even if the daemon dies or freezes."""

import signal

import pytest

from flashes import EDGE_LIMIT_US, GUARD_LIMIT_US, FIND_PIDS, next_fall, signal_to_daemon
from kernel_trace import Interrupt

pytestmark = pytest.mark.only_on("imx6ul", "rt", "rpi3")


def test_a_burst_does_not_drift_while_backlights_fade(service, tf, figure):
    count, period_us, length_us = 60, 33_333, 3000
    result = service.run(f"""
        start
        at=$(($(now_ns) + 500000000))
        call camera Flash.StrobeAt tuuu $at {length_us} {count} {period_us} >/dev/null
        call lcd Led.Fade uu 1 2500; call keypad Led.Fade uu 14 2500; call panel Led.Fade uu 32 2500
        sleep 2.6
        echo $((at / 1000))
    """)
    shots = result.trace.pulses(tf)
    assert len(shots) == count

    starts = [int(result.output) + n * period_us for n in range(count)]
    rises = [on - start for (on, _), start in zip(shots, starts)]
    falls = [off - start - length_us for (_, off), start in zip(shots, starts)]
    figure(f"burst of {count}, error of TF",
           f"rise {min(rises)} to {max(rises)} us, fall {min(falls)} to {max(falls)} us; "
           f"first rise {rises[0]} us, last {rises[-1]} us")
    assert max(map(abs, rises + falls)) <= EDGE_LIMIT_US


@pytest.mark.only_on("imx6ul", "rt")
@pytest.mark.parametrize("delay_us", [0, 5000])
def test_an_armed_shot_follows_each_rising_edge_until_its_count(service, tf, figure, delay_us):
    offset = service.file.line("camera", "trigger").offset
    trace = service.run(f"""
        start
        call camera Flash.Arm uuu {delay_us} 10000 2
        for _ in 1 2 3; do
            drive_input {offset} 1; sleep 0.05; drive_input {offset} 0
        done
    """).trace
    edges, shots = trace.of(Interrupt), trace.pulses(tf)
    assert (len(edges), len(shots)) == (3, 2)

    delays = [on - edge.time_us for edge, (on, _) in zip(edges, shots)]
    figure(f"armed with a delay of {delay_us} us, interrupt to TF", f"{delays} us")
    for delay, (on, off) in zip(delays, shots):
        assert delay_us <= delay <= delay_us + EDGE_LIMIT_US
        assert off - on == pytest.approx(10_000, abs=EDGE_LIMIT_US)


@pytest.mark.only_on("imx6ul", "rt")
def test_follow_lights_each_edge_until_its_caller_is_killed(service, tf, figure):
    offset = service.file.line("camera", "trigger").offset
    trace = service.run(f"""
        edges() {{
            for _ in $(seq "$1"); do
                drive_input {offset} 1; sleep 0.02; drive_input {offset} 0
            done
        }}
        start
        ledpulsectl flash camera follow --delay 500us --duration 1ms >/dev/null &
        caller=$!
        sleep 1
        edges 20
        kill -s KILL $caller
        sleep 0.1
        edges 2
    """).trace
    edges, shots = trace.of(Interrupt), trace.pulses(tf)
    assert (len(edges), len(shots)) == (22, 20)

    errors = [on - edge.time_us - 500 for edge, (on, _) in zip(edges, shots)]
    errors += [off - on - 1000 for on, off in shots]
    figure("Follow, error of start or width", f"{min(errors)} to {max(errors)} us")
    assert max(map(abs, errors)) <= EDGE_LIMIT_US


def test_the_guard_ends_the_flash_of_a_killed_daemon_which_then_restarts(service, tf, figure):
    trace = service.run(f"""
        start; {FIND_PIDS}
        call camera Flash.Strobe u 300000
        kill -s KILL "$daemon"
        await unit_has NRestarts 1
        await unit_has ActiveState active
        call camera Torch.On u 0
    """).trace
    kill = signal_to_daemon(trace, signal.SIGKILL)
    dark = next_fall(trace, tf, kill)
    figure("SIGKILL to dark", f"{dark.time_us - kill.time_us} us")
    assert dark.task == "ledpulse-guard"
    assert dark.time_us - kill.time_us < GUARD_LIMIT_US
    assert len(trace.pulses(tf)) == 2


def test_the_guard_ends_the_flash_of_a_frozen_daemon_at_its_deadline(service, tf, figure):
    result = service.run(f"""
        start; {FIND_PIDS}
        call camera Flash.Strobe u 200000
        kill -s STOP "$daemon"
        sleep 0.4
        kill -s CONT "$daemon"
        sleep 0.2
        messages
    """)
    trace = result.trace
    ((on, off),) = trace.pulses(tf)
    figure("SIGSTOP, deadline to dark", f"{off - on - 200_000} us")
    assert next_fall(trace, tf, signal_to_daemon(trace, signal.SIGSTOP)).task == "ledpulse-guard"
    assert 0 <= off - on - 200_000 < GUARD_LIMIT_US
    assert "the guard turned the LED off" in result.output


def test_the_unit_ends_the_flash_when_daemon_and_guard_are_both_killed(service, tf, figure):
    result = service.run(f"""
        start; {FIND_PIDS}
        call camera Flash.Strobe u 300000 >/dev/null
        kill -s STOP "$daemon" # or it would see the guard go, and turn the flash off itself
        kill -s KILL "$guard" "$daemon"
        await unit_has SubState auto-restart
    """)
    kill = signal_to_daemon(result.trace, signal.SIGKILL)
    dark = next_fall(result.trace, tf, kill)
    figure("SIGKILL of both to dark, by ExecStopPost", f"{dark.time_us - kill.time_us} us")
    assert dark.task == "ledpulse-off"


@pytest.mark.parametrize("edit", ["echo { >", "rm"], ids=["broken", "missing"])
def test_the_unit_ends_the_torch_without_the_board_file(service, tf, edit):
    trace = service.run(f"""
        start; {FIND_PIDS}
        call camera Torch.On u 0
        {edit} /etc/ledpulse/board.json
        kill -s STOP "$daemon"
        kill -s KILL "$guard" "$daemon"
        await unit_has SubState auto-restart
    """).trace
    assert next_fall(trace, tf, signal_to_daemon(trace, signal.SIGKILL)).task == "ledpulse-off"
    assert len(trace.pulses(tf)) == 1


def test_the_watchdog_ends_the_torch_of_a_frozen_daemon(service, tf, figure):
    trace = service.run(f"""
        start; {FIND_PIDS}
        call camera Torch.On u 0
        sleep 25 # longer than WatchdogSec, to show that a healthy daemon is left alone
        kill -s STOP "$daemon"
        sleep 10
        await unit_has NRestarts 1
    """).trace
    freeze, abort = signal_to_daemon(trace, signal.SIGSTOP), signal_to_daemon(trace, signal.SIGABRT)
    dark = next_fall(trace, tf, freeze)
    figure("SIGSTOP to a dark torch, by the watchdog", f"{(dark.time_us - freeze.time_us) / 1e6} s")
    assert abort.task == "systemd"
    assert freeze.time_us < abort.time_us < dark.time_us < freeze.time_us + 10_500_000
    assert len(trace.pulses(tf)) == 1
