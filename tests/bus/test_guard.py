# SPDX-License-Identifier: MIT
"""A flash is never left on. `./run boards` and `./run bench` measure how soon it is dark."""

import os
import signal
import subprocess
import time

import pytest

from example_board import BOARD, DM, TF, dark
from harness import LEDPULSED, environment, wait_for, write_board

LIGHTS = {"torch": ("Torch.On", "u", 0), "flash": ("Flash.Strobe", "u", 50_000_000)}


@pytest.mark.parametrize("light", LIGHTS)
@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGINT, signal.SIGKILL, signal.SIGUSR1])
def test_the_light_goes_out_however_the_daemon_ends(start, client, gpio, light, number):
    daemon = start()
    client.call("camera", *LIGHTS[light])
    assert not dark(gpio)

    daemon.process.send_signal(number)
    assert daemon.wait() == (0 if number in (signal.SIGTERM, signal.SIGINT) else -number)
    wait_for(lambda: dark(gpio))


@pytest.mark.parametrize("call", [("Flash.Strobe", "u", 1_000_000), ("Torch.On", "u", 1000)])
def test_a_frozen_daemons_light_ends_at_its_deadline(start, client, gpio, call):
    daemon = start()
    asked = time.monotonic_ns()
    client.call("camera", *call)
    daemon.freeze()

    wait_for(lambda: dark(gpio))
    assert gpio.highs(TF)[0][1] >= asked + 1e9

    daemon.thaw()
    client.call("camera", "Torch.On", "u", 0)
    wait_for(lambda: gpio.level(TF) == 1)
    wait_for(lambda: "the guard turned the LED off" in daemon.log())


def test_the_guard_ignores_what_is_sent_to_the_whole_unit(start, client, gpio):
    daemon = start()
    client.call("camera", *LIGHTS["flash"])
    guard = daemon.guard_pid()
    for number in signal.valid_signals() - {signal.SIGKILL, signal.SIGSTOP}:
        os.kill(guard, number)

    daemon.process.kill()
    daemon.wait()
    wait_for(lambda: dark(gpio))


def test_a_guard_that_was_stopped_does_not_block_a_restart(start, client, gpio):
    daemon = start()
    client.call("camera", *LIGHTS["flash"])
    os.kill(daemon.guard_pid(), signal.SIGSTOP)
    daemon.process.kill()
    daemon.wait()

    start()
    assert dark(gpio)


def test_the_daemon_goes_dark_and_exits_if_its_guard_dies(start, client, gpio, directory):
    # A FIFO stands in for a disk that hangs, which the flash must not wait for.
    (directory / "state").mkdir()
    os.mkfifo(disk := directory / "state/state.json.new")
    daemon = start()
    client.set_brightness("lcd", 3)
    client.call("camera", *LIGHTS["flash"])
    os.kill(daemon.guard_pid(), signal.SIGKILL)

    wait_for(lambda: dark(gpio))
    disk.read_text()
    assert daemon.wait() == 1
    assert "the flash guard has died" in daemon.log()


def test_flash_off_darkens_the_flash_alone_when_both_were_killed(start, client, gpio, directory):
    daemon = start()
    client.set_brightness("lcd", 11)
    client.call("camera", *LIGHTS["flash"])
    daemon.freeze()
    os.kill(daemon.guard_pid(), signal.SIGKILL)
    daemon.process.kill()
    daemon.wait()
    assert not dark(gpio)

    subprocess.run([LEDPULSED, "--config", write_board(directory, BOARD), "--flash-off"],
                   env=environment(gpio.environment | {"RUNTIME_DIRECTORY": str(directory)}),
                   check=True)
    assert dark(gpio)
    assert gpio.level(DM) == 1


def test_a_lost_bus_ends_in_a_message_and_a_dark_flash(start, bus, client, gpio):
    daemon = start()
    client.call("camera", *LIGHTS["flash"])
    bus.process.kill()

    assert daemon.wait() == 1
    assert "lost the connection to the bus" in daemon.log()
    assert dark(gpio)
