# SPDX-License-Identifier: MIT
"""A flash keeps its times under PREEMPT_RT, while a real-time task takes all of the only CPU.

That task is the guest's script `hog`. Its priority is below that of the daemon's real-time thread.
It starves the daemon's main thread, and the kernel thread that handles the expiry of a timerfd.
"""

import signal

import pytest

from flashes import EDGE_LIMIT_US, GUARD_LIMIT_US, FIND_PIDS, next_fall, signal_to_daemon
from kernel_trace import Interrupt

pytestmark = pytest.mark.only_on("rt")

# Priorities for the hog, on either side of the kernel's interrupt threads, which run at 50.
BELOW_INTERRUPTS, ABOVE_INTERRUPTS = 10, 60
LENGTH_US = 80_000

WAYS_TO_LIGHT = {
    "strobe": f"Flash.Strobe u {LENGTH_US}",
    "timed torch": f"Torch.On u {LENGTH_US // 1000}",
    "transient torch": "Led.SetTrigger 'sa{sv}' transient 3 "
                       f"duration u {LENGTH_US // 1000} state u 1 activate u 1",
}


def hog(milliseconds, command="", priority=ABOVE_INTERRUPTS):
    return f'chrt --fifo {priority} /usr/lib/board-test/hog {milliseconds} "{command}"'


def during_hog(trace, *times_us):
    """Return whether the hog was running at each of `times_us`."""
    return all(trace.mark("hog starts").time_us < time < trace.mark("hog ends").time_us
               for time in times_us)


def test_the_kernel_is_preempt_rt_and_the_busy_task_starves_others(board):
    trace = board.run(f"""
        grep -q 1 /sys/kernel/realtime
        (sleep 0.08; mark woken) &
        sleep 0.05
        {hog(60, "mark inside", BELOW_INTERRUPTS)}
        wait
    """).trace
    assert [mark.text for mark in trace.marks("")][1:-1] == [
        "hog starts", "inside", "hog ends", "woken"]


def test_scheduled_shots_are_lit_on_time(service, tf, figure):
    count, period_us, length_us = 6, 16_667, 1500
    result = service.run(f"""
        start
        at=$(($(now_ns) + 80000000))
        call camera Flash.StrobeAt tuuu $at {length_us} {count} {period_us} >/dev/null
        {hog(200)}
        echo $((at / 1000))
    """)
    starts = [int(result.output) + n * period_us for n in range(count)]
    assert during_hog(result.trace, starts[0], starts[-1] + length_us)

    shots = result.trace.pulses(tf)
    errors = [error for (on, off), start in zip(shots, starts)
              for error in (on - start, off - start - length_us)]
    figure(f"busy CPU, burst of {count}",
           f"{len(shots)} lit, error of TF up to {max(map(abs, errors), default=None)} us")
    assert len(shots) == count
    assert max(map(abs, errors)) <= EDGE_LIMIT_US


@pytest.mark.parametrize("way", WAYS_TO_LIGHT)
@pytest.mark.parametrize("frozen", [False, True], ids=["running", "frozen"])
def test_light_ends_at_its_deadline(service, tf, figure, way, frozen):
    trace = service.run(f"""
        start; {FIND_PIDS}
        call camera {WAYS_TO_LIGHT[way]}
        {'kill -s STOP "$daemon";' if frozen else ""} sleep 0.01
        {hog(120)}
        kill -s CONT "$daemon"
        sleep 0.1
    """).trace
    ((on, off),) = trace.pulses(tf)
    assert during_hog(trace, on + LENGTH_US, on + LENGTH_US + GUARD_LIMIT_US)

    late = off - on - LENGTH_US
    figure(f"busy CPU, {way}{', SIGSTOP' if frozen else ''}, deadline to dark", f"{late} us")
    # A torch's time runs from the request, which is a little before its edge.
    assert -2000 < late < (GUARD_LIMIT_US if frozen else EDGE_LIMIT_US)
    assert ("guard" in next_fall(trace, tf, trace.mark("hog starts")).task) == frozen


@pytest.mark.parametrize("light", ["Flash.Strobe u 300000", "Torch.On u 0"],
                         ids=["strobe", "torch"])
def test_the_guard_does_not_wait_for_a_killed_daemons_main_thread(service, tf, figure, light):
    trace = service.run(f"""
        start; {FIND_PIDS}
        call camera {light}
        {hog(50, "kill -s KILL $daemon")}
        await unit_has SubState auto-restart
    """).trace
    kill = signal_to_daemon(trace, signal.SIGKILL)
    late = next_fall(trace, tf, kill).time_us - kill.time_us
    figure(f"busy CPU, {light.split()[0]}, SIGKILL to dark", f"{late} us")
    assert during_hog(trace, kill.time_us, kill.time_us + GUARD_LIMIT_US)
    assert late < GUARD_LIMIT_US
    assert len(trace.pulses(tf)) == 1


def arm_and_trigger(service, delay_us, priority, prepare=""):
    """Arm a shot, and trigger it while the hog runs. Return the trigger's time and the trace."""
    offset = service.file.line("camera", "trigger").offset
    trace = service.run(f"""
        start
        {prepare}
        boost_irq_threads .serial # or the host would not hear the request for an edge
        call camera Flash.Arm uuu {delay_us} 10000 1
        {hog(120, f"echo input {offset} 1 >$control", priority)}
        without_idling read -r _ <$control
        drive_input {offset} 0
        sleep 0.1
    """).trace
    (edge,) = trace.of(Interrupt)
    assert during_hog(trace, edge.time_us, edge.time_us + delay_us + 20_000)
    return edge.time_us, trace


@pytest.mark.parametrize("delay_us", [0, 5000])
@pytest.mark.parametrize("priority, prepare", [
    (BELOW_INTERRUPTS, ""),
    (ABOVE_INTERRUPTS, "boost_irq_threads ledpul"),
], ids=["below-interrupts", "interrupt-raised"])
def test_an_armed_shot_follows_its_edge(service, tf, figure, delay_us, priority, prepare):
    edge_us, trace = arm_and_trigger(service, delay_us, priority, prepare)
    shots = [(on - edge_us, off - on) for on, off in trace.pulses(tf)]
    figure(f"busy CPU at {priority}, armed with a delay of {delay_us} us",
           f"(interrupt to TF, length) {shots} us")
    ((delay, length),) = shots
    assert delay_us <= delay <= delay_us + EDGE_LIMIT_US
    assert length == pytest.approx(10_000, abs=EDGE_LIMIT_US)


def test_an_edge_whose_interrupt_thread_was_starved_lights_nothing_late(service, tf):
    _, trace = arm_and_trigger(service, 0, ABOVE_INTERRUPTS)
    assert not trace.pulses(tf)
