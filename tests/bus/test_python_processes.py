# SPDX-License-Identifier: MIT
"""The Python module with child processes, signal handlers, threads and Ctrl-C.

LEDPULSE_ROUNDS and LEDPULSE_SEED make the random tests longer, or different.
"""

import contextlib
import gc
import itertools
import json
import os
import subprocess
import sys
from bisect import bisect
from pathlib import Path

import pytest

import ledpulse
from example_board import TF, board_with
from harness import PATIENCE, ROOT, BusError, environment, wait_for

ROUNDS = int(os.environ.get("LEDPULSE_ROUNDS", 25))
SEED = int(os.environ.get("LEDPULSE_SEED", 1))
STATUS = 6
BOARD = board_with()
BOARD["leds"].append({"name": "status", "chip": "gpio", "lines": {"en": "GPIO6"}})


@pytest.fixture
def daemon(start):
    return start(BOARD)


@pytest.fixture
def run(daemon, bus):
    """Start a function of python_programs.py. Its children end when their input is closed."""
    with contextlib.ExitStack() as stack:
        def run(*arguments):
            process = stack.enter_context(subprocess.Popen(
                [sys.executable, "-B", Path(__file__).with_name("python_programs.py"),
                 *map(str, arguments)],
                stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True,
                env=environment({"DBUS_SYSTEM_BUS_ADDRESS": bus.address,
                                 "PYTHONPATH": str(ROOT / "dbus/python")})))
            stack.callback(process.kill)
            return process

        yield run


def is_dark(gpio):
    return (gpio.level(TF), gpio.level(STATUS)) == (0, 0)


def test_lights_end_with_their_process_while_its_children_live(run, gpio, client):
    def strobe():
        with contextlib.suppress(BusError):  # It is Busy while the Follow runs.
            return client.call("camera", "Flash.Strobe", "u", 100_000)

    parent = run("outlived_by_children")
    children = json.loads(parent.stdout.readline())
    assert gpio.level(TF) and gpio.level(STATUS) and not gpio.highs(TF) + gpio.highs(STATUS)
    parent.kill()
    wait_for(lambda: is_dark(gpio))
    wait_for(strobe, "the end of the Follow")
    assert len(children) == 4 and all(Path(f"/proc/{pid}/fd/0").exists() for pid in children)


def test_a_child_ends_its_own_lights_and_leaves_its_parents_alone(run, gpio):
    parent = run("child_leaves_the_block")
    assert parent.stdout.readline() == "0\n"
    assert gpio.level(TF) and gpio.level(STATUS) and not gpio.highs(TF) + gpio.highs(STATUS)
    parent.communicate(timeout=PATIENCE)
    assert parent.returncode == 0
    wait_for(lambda: is_dark(gpio))


def test_a_pool_forks_while_another_thread_is_in_the_module(run, gpio):
    assert run("pool_beside_a_busy_thread").wait(2 * PATIENCE) == 0
    wait_for(lambda: is_dark(gpio))
    assert len(gpio.highs(TF)) == 1


def test_atexit_and_finalizers_can_end_lights(run, gpio):
    program = run("ends_lights_at_exit")
    assert program.stdout.readline() == "lit\n"
    wait_for(lambda: gpio.level(TF) and gpio.level(STATUS))
    program.communicate(timeout=PATIENCE)
    assert program.returncode == 0
    wait_for(lambda: is_dark(gpio))


def test_ctrl_c_before_the_reply_leaves_nothing_behind(run, daemon, gpio, client):
    program = run("interrupted_without_reply")
    assert program.stdout.readline() == "ready\n"
    daemon.freeze()
    print(file=program.stdin, flush=True)
    assert program.stdout.readline() == "interrupted\n"
    daemon.thaw()
    print(file=program.stdin, flush=True)
    assert program.stdout.readline() == "dark\n" and is_dark(gpio)


@pytest.mark.parametrize("name", ["random_interrupts", "random_handlers"])
def test_signals_at_random_moments(run, gpio, name):
    program = run(name, SEED, ROUNDS)
    result = json.loads(program.communicate(timeout=2 * PATIENCE + ROUNDS / 10)[0])
    dark_ns = result.pop("dark_ns")
    print(name, result, "rises:", len(gpio.highs(TF)) + len(gpio.highs(STATUS)))
    assert program.returncode == 0 and result["signals"] and len(dark_ns) == ROUNDS
    for line in (TF, STATUS):
        edges = gpio.edges(line)
        assert len(edges) > 1
        assert not [ns for ns in dark_ns if edges[bisect(edges, (ns,)) - 1][1]]


@pytest.fixture
def no_garbage_collection():
    """Python would swallow an interrupt in the finalizer of another test's garbage."""
    gc.disable()
    yield
    gc.enable()


@pytest.mark.usefixtures("no_garbage_collection")
@pytest.mark.parametrize("kind", ["torch", "claim", "follow"])
def test_an_interrupt_at_each_point_of_a_with_statement(daemon, bus, gpio, client, kind):
    """CPython runs a signal handler as a Python function begins, or after a C function returns."""
    flash = ledpulse.Flash("camera", bus=bus.address)
    status = ledpulse.Led("status", bus=bus.address)
    light = {"torch": lambda: flash.torch(), "follow": lambda: flash.follow(duration_us=100),
             "claim": lambda: status.claim("mine", 1, brightness=1)}[kind]

    def interrupt(_frame, event, _argument):
        if event in ("call", "c_return") and next(points) == point:
            raise KeyboardInterrupt

    for point in itertools.count():
        points = itertools.count()
        try:
            sys.setprofile(interrupt)
            with light():
                pass
            sys.setprofile(None)
        except KeyboardInterrupt:
            # The second call is sent only after the worker has handled all earlier replies.
            wait_for(lambda: not (flash.brightness or flash.brightness
                                  or client.get("status", "Led.Claims")
                                  or flash._session.shot_requests) and is_dark(gpio))
        else:
            assert 20 < next(points) <= point, "an interrupt was swallowed"
            break
