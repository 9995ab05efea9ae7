# SPDX-License-Identifier: MIT
"""ledpulsectl ends its own light, and only that, however it is interrupted."""

import errno
import fcntl
import json
import os
import random
import signal
import subprocess
import time
from pathlib import Path

import pytest
from jeepney import DBusAddress, HeaderFields, message_bus, new_signal

from example_board import PANEL, TF, board_with, current, dark
from harness import PATIENCE, SERVICE, path_of, read_status, wait_for

INTERRUPTS = [signal.SIGINT, signal.SIGTERM, signal.SIGHUP]

# Each of these lights the camera for longer than a test waits. The status is that after SIGINT.
LIGHTS = {
    "hold": ("torch camera hold", 0),
    "on": ("torch camera on", -signal.SIGINT),
    "strobe": ("flash camera --duration 50s", 7),
    "no-wait": ("flash camera --duration 50s --no-wait", -signal.SIGINT),
    "repeat": ("flash camera repeat --duration 50s --period 60s --in 500ms", 0),
}
BOARD = board_with(camera={"flash_max_duty_percent": 100})


@pytest.fixture
def launch(ctl):
    processes = []

    def launch(words, output=subprocess.PIPE, error=None):
        processes.append(subprocess.Popen([*ctl.command, *words.split()], env=ctl.environment,
                                          text=True, stdout=output, stderr=error or output))
        return processes[-1]

    yield launch
    for process in processes:
        process.kill()
        process.communicate()


@pytest.fixture
def full_pipe():
    reader, writer = os.pipe()
    os.write(writer, bytes(fcntl.fcntl(writer, fcntl.F_SETPIPE_SZ, 4096)))
    yield writer
    os.close(reader)
    os.close(writer)


def defers_signals(process):
    """The C library blocks every signal for a moment when it starts a thread."""
    blocked = int(read_status(Path(f"/proc/{process.pid}/status"))["SigBlk"], 16)
    return blocked >> (signal.SIGINT - 1) & 1 and not blocked >> (signal.SIGUSR1 - 1) & 1


def stays_dark(client, gpio):
    """A new request is accepted only if no other is left that could light the flash later."""
    start = time.monotonic_ns() + 50 * 10**9
    request = client.call("camera", "Flash.StrobeAt", "tuuu", start, 1000, 1, 0)
    client.call("camera", "Flash.Cancel", "u", request)
    return dark(gpio)


@pytest.mark.parametrize("light", LIGHTS)
def test_ctrl_c_ends_the_light_while_nobody_reads_the_output(start, launch, gpio, full_pipe, light):
    start(BOARD)
    words, status = LIGHTS[light]
    process = launch(words, full_pipe)
    wait_for(lambda: gpio.level(TF) == 1)
    process.send_signal(signal.SIGINT)
    assert process.wait(PATIENCE) == status and dark(gpio)


def test_ctrl_c_ends_a_fast_repeat_that_has_filled_its_pipe(start, launch, client, gpio):
    start(BOARD)
    process = launch("flash camera repeat --duration 500us --period 2ms --in 500ms")
    fcntl.fcntl(process.stdout, fcntl.F_SETPIPE_SZ, 4096)
    wait_for(lambda: len(gpio.highs(TF)) > 150, "more shots than the pipe has room to list")
    process.send_signal(signal.SIGINT)
    assert process.wait(PATIENCE) == 0 and stays_dark(client, gpio)


def test_ctrl_c_ends_a_held_claim_and_a_monitor_while_nobody_reads(start, launch, gpio, full_pipe):
    start()
    holder = launch("claim panel mine 8 --hold", full_pipe)
    monitor = launch("monitor", full_pipe)
    wait_for(lambda: current(gpio, "panel") == 5000)
    status = Path(f"/proc/{monitor.pid}/status")
    wait_for(lambda: int(read_status(status)["SigCgt"], 16) >> (signal.SIGTERM - 1) & 1)
    for process in (holder, monitor):
        process.terminate()
        assert process.wait(PATIENCE) == 0
    wait_for(lambda: current(gpio, "panel") == 0)


@pytest.mark.parametrize("light", ["hold", "on", "strobe", "no-wait"])
def test_output_that_fails_ends_the_light(start, launch, gpio, light):
    start(BOARD)
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "w") as closed, open("/dev/full", "w") as full:
        for output, status in ((closed, -signal.SIGPIPE), (full, 1)):
            assert launch(LIGHTS[light][0], output).wait(PATIENCE) == status and dark(gpio)
    assert len(gpio.highs(TF)) == 2


@pytest.mark.parametrize("light", ["hold", "strobe"])
def test_ctrl_c_before_the_reply_needs_no_reply(start, launch, client, gpio, light):
    """The write that lights the LED is held up, and the reply with it."""
    start(BOARD)
    gpio.block(TF)
    process = launch(LIGHTS[light][0])
    wait_for(lambda: gpio.blocked_writes(TF))
    process.send_signal(signal.SIGINT)
    process.wait(PATIENCE)
    gpio.slow_down(TF, 0)
    wait_for(lambda: not gpio.blocked_writes(TF) and dark(gpio))
    assert not client.get("camera", "Torch.Active")


def test_ctrl_c_takes_effect_when_a_frozen_daemon_resumes(start, launch, gpio):
    daemon = start(BOARD)
    process = launch(LIGHTS["strobe"][0])
    assert "accepted" in process.stdout.readline()
    daemon.freeze()
    process.send_signal(signal.SIGINT)
    assert process.wait(PATIENCE) == 3
    daemon.thaw()
    wait_for(lambda: dark(gpio))


@pytest.mark.parametrize("words", ["--in 50s", "arm", "follow", "repeat --in 50s --period 1s"])
def test_ctrl_c_leaves_a_newer_request_of_another_client(start, launch, client, gpio, words):
    start(BOARD)
    process = launch(f"flash camera {words} --duration 1ms")
    assert "accepted" in process.stdout.readline()
    process.send_signal(signal.SIGSTOP)
    client.call("camera", "Flash.Stop")
    client.call("camera", "Flash.Strobe", "u", 50_000_000)
    process.send_signal(signal.SIGINT)
    process.send_signal(signal.SIGCONT)
    process.wait(PATIENCE)
    assert gpio.level(TF) == 1 and not gpio.highs(TF)


def test_ctrl_c_leaves_the_hold_of_another_client(start, launch, client, gpio):
    start(BOARD)
    process = launch("torch camera hold")
    assert "torch on" in process.stdout.readline()
    client.call("camera", "Torch.Hold")
    process.send_signal(signal.SIGINT)
    assert process.wait(PATIENCE) == 0 and gpio.level(TF) == 1 and not gpio.highs(TF)
    client.call("camera", "Torch.Release")
    assert dark(gpio)


def test_a_signal_at_a_random_moment_leaves_nothing_behind(start, launch, client, gpio):
    start(BOARD)
    generator = random.Random(17)
    for _ in range(30):
        words = generator.choice(["torch camera hold", "flash camera --duration 50s",
                                  "flash camera --duration 50s --in 20s", "flash camera arm",
                                  "flash camera follow --duration 1ms",
                                  "flash camera repeat --duration 200us --period 2ms"])
        process = launch(words)
        # The request follows within a millisecond or so, so this loop must not sleep.
        while process.poll() is None and not defers_signals(process):
            os.sched_yield()
        time.sleep(generator.uniform(0, 0.05) ** 2)
        for number in generator.choices(INTERRUPTS, k=generator.randint(1, 2)):
            process.send_signal(number)
        _, error = process.communicate(timeout=PATIENCE)
        assert process.returncode in (0, 6, 7) and stays_dark(client, gpio), (words, error)


def test_cancel_ends_only_the_request_that_it_names(start, ctl, gpio):
    start(BOARD)
    first = str(ctl.json("flash", "camera", "--no-wait", "--duration", "50s")["id"])
    assert ctl.json("flash", "camera", "cancel", first) \
        == {"event": "cancelled", "name": "camera", "id": int(first)}
    assert dark(gpio)
    ctl("flash", "camera", "--no-wait", "--duration", "50s")
    ctl("flash", "camera", "cancel", first)
    assert "needs the ID" in ctl("flash", "camera", "cancel", status=2)
    assert "needs the ID" in ctl("flash", "camera", "cancel", "0", status=2)
    assert "does not go with stop" in ctl("flash", "camera", "stop", first, status=2)
    assert gpio.level(TF) == 1 and len(gpio.highs(TF)) == 1


def test_a_claim_that_fails_does_not_show_later(start, ctl, client, gpio):
    start()
    gpio.fail(PANEL, errno.EIO)
    ctl("claim", "panel", "mine", "8", status=7)
    gpio.fail(PANEL, 0)
    client.call("panel", "Led.Resync")
    assert client.get("panel", "Led.Claims") == [] and current(gpio, "panel") == 0


def test_signals_from_another_client_are_ignored(start, launch, client, gpio):
    start(BOARD)
    before = set(client.send(message_bus.ListNames()))
    process = launch("--json flash camera follow --duration 1ms")
    request = json.loads(process.stdout.readline())["id"]
    (name,) = set(client.send(message_bus.ListNames())) - before
    driver = DBusAddress("/org/freedesktop/DBus", interface="org.freedesktop.DBus")
    flash = DBusAddress(path_of("camera"), interface=f"{SERVICE}.Flash")
    owner = client.send(message_bus.GetNameOwner(SERVICE))
    for message in (new_signal(driver, "NameOwnerChanged", "sss", (SERVICE, owner, "")),
                    new_signal(flash, "Reported", "uta(ttts)ts", (request, 0, [], 0, "fault"))):
        message.header.fields[HeaderFields.destination] = name
        client.connection.send(message)
    client.call("camera", "Flash.Stop")
    assert json.loads(process.stdout.readline())["end_reason"] == "request"
    assert process.wait(PATIENCE) == 7 and not gpio.highs(TF)


def test_no_light_returns_when_the_daemon_restarts(start, launch, gpio):
    daemon = start(BOARD)
    processes = [launch(words) for words in (
        "torch camera hold", "flash camera follow", "claim panel mine 8 --hold", "monitor")]
    for process in processes:
        assert process.stdout.readline()
        process.send_signal(signal.SIGSTOP)
    daemon.stop()
    start(BOARD)
    for process in processes:
        process.send_signal(signal.SIGCONT)
    assert [process.wait(PATIENCE) for process in processes] in ([3, 3, 3, 3], [3, 7, 3, 3])
    assert dark(gpio) and len(gpio.highs(TF)) == 1 and current(gpio, "panel") == 0
