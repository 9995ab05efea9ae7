# SPDX-License-Identifier: MIT
"""The real-time thread: what it is given, and what it never does."""

import errno
import os
import socket
import time

import pytest

from example_board import BOARD, KEYPAD, PANEL, TF, TRIGGER, board_with
from harness import BUILD, PATIENCE, SANITIZED, need_priority, refused, wait_for

WITHOUT_PRIORITY = ["prlimit", "--rtprio=0"] + (
    ["setpriv", "--bounding-set=-sys_nice", "--inh-caps=-sys_nice"] if os.geteuid() == 0 else [])


def realtime_thread(daemon):
    (thread,) = (status for status in daemon.threads() if status["Name"] == "ledpulse-rt")
    return int(thread["Pid"])


def test_the_thread_gets_the_priority_and_the_cpu_that_the_board_asks_for(start, client):
    need_priority(42)
    cpu = max(os.sched_getaffinity(0))
    thread = realtime_thread(start(board_with(realtime={"priority": 42, "cpu": cpu})))

    assert os.sched_getscheduler(thread) == os.SCHED_FIFO
    assert os.sched_getparam(thread).sched_priority == 42
    assert os.sched_getaffinity(thread) == {cpu}
    assert client.get(None, "Manager.SchedulingPolicy") == "SCHED_FIFO"
    assert client.get(None, "Manager.SchedulingPriority") == 42


def test_without_priority_it_says_so_once_and_carries_on(start, client, gpio):
    daemon = start(wrapper=WITHOUT_PRIORITY)
    client.set_brightness("keypad", 14)

    assert gpio.level(KEYPAD) == 1
    assert client.get(None, "Manager.SchedulingPolicy") == "SCHED_OTHER"
    assert daemon.log().count("real-time priority 80 was refused") == 1


def test_without_priority_it_refuses_to_start_if_the_board_requires_it(start, gpio):
    board = board_with(realtime={"required": True}, lcd={"default_brightness": 3})
    daemon = start(board, wrapper=WITHOUT_PRIORITY, serving=False)

    assert daemon.wait() == 1
    assert "realtime.required" in daemon.log()
    assert not [write for write in gpio.writes() if write.level and write.line != 5]


@pytest.mark.skipif(SANITIZED, reason="a sanitizer has its own allocator")
@pytest.mark.parametrize("thread, allocates", [("ledpulse-rt", False), ("ledpulsed", True)])
def test_only_the_main_thread_uses_the_heap(start, client, gpio, directory, thread, allocates):
    software_pwm = {"name": "pwm", "chip": "g5920", "dimming": "pwm", "lines": {"en": "GPIO6"}}
    daemon = start(
        BOARD | {"leds": [*BOARD["leds"], software_pwm]}, "--trace", directory / "trace.vcd",
        environment={
            "LD_PRELOAD": f"{gpio.environment['LD_PRELOAD']} "
                          f"{BUILD}/tests/bus/libcount_allocations.so",
            "WATCHED_THREAD": thread,
        })
    next_shot = client.subscribe("Strobed")

    for led in ("lcd", "keypad", "panel", "pwm", "camera"):
        client.set_brightness(led, 1)
        client.call(led, "Led.Resync")
    client.call("camera", "Flash.Arm", "uuu", 0, 1000, 1)
    gpio.trigger(TRIGGER)
    next_shot()

    gpio.slow_down(PANEL, 100_000)
    with refused("Timing"):
        client.set_brightness("panel", 2)
    gpio.fail(TF, errno.EIO)
    with refused("Hardware"):
        client.call("camera", "Torch.Off")
    gpio.fail(TF, 0)

    assert ("the heap was used" in daemon.log()) == allocates


@pytest.mark.skipif(SANITIZED, reason="a sanitizer has threads of its own")
def test_at_rest_nothing_wakes_and_no_line_moves(start, client, gpio):
    daemon = start()
    for led in ("lcd", "camera"):
        client.call(led, "Led.SetBlanked", "b", False)
    client.call("camera", "Torch.On", "u", 0)

    def activity():
        threads = daemon.threads() + daemon.threads(daemon.guard_pid())
        return [status["voluntary_ctxt_switches"] for status in threads], gpio.writes()

    def rests_for_a_second():
        before = activity()
        time.sleep(1)
        return activity() == before

    wait_for(rests_for_a_second)


def test_the_watchdog_is_fed_only_while_the_thread_answers(start, client, gpio, directory):
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
        manager.bind(str(directory / "notify"))
        manager.settimeout(PATIENCE)
        # An ordinary priority, or the stuck thread would keep a CPU from the test.
        daemon = start(wrapper=WITHOUT_PRIORITY, environment={
            "NOTIFY_SOCKET": str(directory / "notify"), "WATCHDOG_USEC": "60000"})
        while manager.recv(99) != b"READY=1":
            pass
        assert manager.recv(99) == b"WATCHDOG=1"

        gpio.hang(KEYPAD)
        client.connection.send(client.message("keypad", "Led.SetBrightness", "u", 14))
        manager.settimeout(0.5)
        with pytest.raises(TimeoutError):
            for _ in range(1000):
                manager.recv(99)
        assert client.get("lcd", "Led.Name") == "lcd"

        gpio.slow_down(KEYPAD, 0)
        manager.settimeout(PATIENCE)
        assert manager.recv(99) == b"WATCHDOG=1"
    assert daemon.stop() == 0
