# SPDX-License-Identifier: MIT
"""Follow, Repeat and lamps over the bus. tests/unit has their timing, on a simulated clock."""

import json
import signal
import subprocess
import time

import pytest

from example_board import TF, TRIGGER, board_with
from harness import LEDPULSECTL, PATIENCE, aim_ahead, environment, refused, wait_for

LAMP = 12
LONG_US = 10_000_000
SECOND_NS = 1_000_000_000


def with_lamp(trigger="GPIO25", **keys):
    board = board_with()
    board["leds"].append(
        {"name": "lamp", "chip": "gpio-flash", "lines": {"en": "GPIO12", "trigger": trigger},
         "flash_max_timeout_us": 60000000} | keys)
    return board


def until_the_end(next_batch):
    batches = [next_batch()]
    while not batches[-1][4]:
        batches.append(next_batch())
    return batches


def test_every_shot_and_every_miss_is_reported_in_few_signals(start, client, gpio):
    daemon = start()
    next_batch = client.subscribe("Reported")
    first, request = aim_ahead(client, "Flash.Repeat", "tut", 200, 1_000_000)
    wait_for(lambda: len(gpio.highs(TF)) > 100)
    daemon.freeze()
    frozen = time.monotonic_ns()
    wait_for(lambda: time.monotonic_ns() > frozen + 30e6)
    daemon.thaw()
    wait_for(lambda: len(gpio.highs(TF)) > 300)
    client.call("camera", "Flash.Stop")
    elapsed_ns = time.monotonic_ns() - first

    batches = until_the_end(next_batch)
    shots = [shot for batch in batches for shot in batch[2]]
    assert {batch[0] for batch in batches} == {request} and batches[-1][4] == "request"
    assert len(batches) <= elapsed_ns / 20e6 + 2
    assert [due for due, *_ in shots] == [first + 1_000_000 * n for n in range(len(shots))]

    fired = [shot for shot in shots if shot[3] != "missed"]
    assert batches[-1][3] == len(shots) - len(fired) >= 29
    assert gpio.level(TF) == 0 and len(gpio.highs(TF)) == len(fired)
    for (due, on, _, _), (rise, _) in zip(fired, gpio.highs(TF)):
        assert due <= rise <= on


def test_only_its_caller_moves_a_beat_and_it_ends_with_that_caller(start, connect, gpio):
    start()
    camera, other = connect(), connect()
    next_batch = other.subscribe("Reported")
    request = camera.call("camera", "Flash.Repeat", "tut",
                          time.monotonic_ns() + 50 * SECOND_NS, 1000, SECOND_NS)
    with refused("Busy", camera.connection.unique_name):
        aim_ahead(other, "Flash.Repeat", "tut", 1000, SECOND_NS)
    with refused("InvalidArgs", "above the limit of 25 %"):
        aim_ahead(camera, "Flash.Repeat", "tut", 2501, 10_000_000)
    with refused("InvalidArgs", "period"):
        aim_ahead(camera, "Flash.Repeat", "tut", 1000, 2**64 - 1)

    moved, same = aim_ahead(camera, "Flash.Repeat", "tut", LONG_US, 50 * SECOND_NS)
    assert same == request
    wait_for(lambda: gpio.level(TF) == 1)
    camera.close()

    assert until_the_end(next_batch)[-1][4] == "released"
    ((rise, fall),) = gpio.highs(TF)
    assert moved <= rise and fall - rise < 1000 * LONG_US


@pytest.mark.parametrize("stop", [("Flash.Stop",), ("Led.SetBrightness", "u", 0)])
def test_a_stop_sent_right_behind_a_follow_ends_it(start, client, gpio, stop):
    daemon = start()
    daemon.freeze()
    client.connection.send(client.message("camera", "Flash.Follow", "uu", 0, LONG_US))
    client.connection.send(client.message("camera", *stop))
    daemon.thaw()

    # Its reply comes after that of the first, and it is Busy if the first is still running.
    client.call("camera", "Flash.Follow", "uu", 0, 1000)
    assert gpio.level(TF) == 0 and not gpio.highs(TF)


def test_a_follow_by_a_caller_that_has_already_left_fires_nothing(start, connect, gpio):
    daemon = start()
    camera, other = connect(), connect()
    daemon.freeze()
    camera.connection.send(camera.message("camera", "Flash.Follow", "uu", 0, LONG_US))
    camera.close()
    wait_for(lambda: not other.has_owner(camera.connection.unique_name))
    daemon.thaw()

    other.call("camera", "Flash.Follow", "uu", 1_000_000, 1000)
    edge = gpio.trigger(TRIGGER)
    wait_for(lambda: sum(other.get("camera", "Led.Statistics")[key]
                         for key in ("shots", "missed_shots")))
    assert all(rise >= edge + SECOND_NS for rise, level in gpio.edges(TF) if level)


@pytest.mark.parametrize("spelling", ["GPIO25", {"chip": "pinctrl-bcm2711", "offset": TRIGGER}])
def test_two_flashes_fire_from_one_line_however_it_is_spelt(start, client, gpio, spelling):
    daemon = start(with_lamp(spelling))
    client.call("camera", "Flash.Arm", "uuu", 0, LONG_US, 1)
    client.call("lamp", "Flash.Follow", "uu", 0, LONG_US)
    gpio.trigger(TRIGGER)
    wait_for(lambda: gpio.level(TF) == gpio.level(LAMP) == 1)

    daemon.process.kill()
    wait_for(lambda: gpio.level(TF) == gpio.level(LAMP) == 0)
    daemon.wait()


def test_a_lamp_has_a_torch_only_if_the_board_says_so(start, bus, client, gpio):
    daemon = start(with_lamp())
    assert "io.ledpulse1.Torch" not in client.call("lamp", "Introspectable.Introspect")
    assert client.get("lamp", "Flash.FlashMicroamps") == 0
    assert client.get("lamp", "Led.MaxBrightness") == 0
    with refused("InvalidArgs", '"torch": true'):
        client.set_brightness("lamp", 1)
    for status, *words in [(0, "list"), (0, "get", "lamp"), (0, "set", "lamp", "off"),
                           (2, "set", "lamp", "on"), (2, "set", "lamp", "+10%"),
                           (2, "torch", "lamp", "on"), (2, "trigger", "lamp", "heartbeat")]:
        ctl = subprocess.run([LEDPULSECTL, "--bus", bus.address, *words], env=environment(),
                             capture_output=True, text=True, timeout=PATIENCE)
        assert (ctl.returncode, '"torch": true' in ctl.stderr) == (status, status != 0), words
    assert daemon.stop() == 0 and not gpio.highs(LAMP)

    start(with_lamp(torch=True))
    client.call("lamp", "Torch.On", "u", 0)
    assert gpio.level(LAMP) == 1


@pytest.mark.parametrize("action", [("follow",), ("repeat", "--period=50s", "--in=1s")])
def test_ledpulsectl_fires_until_it_is_interrupted(start, bus, gpio, action):
    start()
    command = [LEDPULSECTL, "--bus", bus.address, "--json", "flash", "camera",
               *action, "--duration=10s"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment()) as ctl:
        try:
            assert json.loads(ctl.stdout.readline())["event"] == "accepted"
            gpio.trigger(TRIGGER)
            wait_for(lambda: gpio.level(TF) == 1)
            ctl.send_signal(signal.SIGINT)
            shot, summary = map(json.loads, ctl.communicate(timeout=PATIENCE)[0].splitlines())
        finally:
            ctl.kill()

    assert ctl.returncode == 0 and gpio.level(TF) == 0
    assert shot["outcome"] == "stopped" and gpio.highs(TF)[0][0] <= shot["on_ns"]
    assert (summary["event"], summary["shots"], summary["missed"]) == ("ended", 1, 0)
