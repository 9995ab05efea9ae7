# SPDX-License-Identifier: MIT
"""Interlocks, on plain files and on FIFOs that stand for a sensor that hangs."""

import os

import pytest

from example_board import PANEL, TF, board_with
from harness import refused, wait_for


class Sensor:
    def __init__(self, path, text):
        self.path = path
        self.show(text)

    def _become(self, make):
        make(self.path.with_suffix(".new"))
        self.path.with_suffix(".new").rename(self.path)

    def show(self, text):
        self._become(lambda path: path.write_text(f"{text}\n", encoding="latin-1"))

    def hang(self):
        self._become(os.mkfifo)

    def recover(self, text):
        """Also ends a read that is hanging."""
        hanging = os.open(self.path, os.O_RDWR) if self.path.is_fifo() else None
        self.show(text)
        if hanging is not None:
            os.close(hanging)


@pytest.fixture
def heat(directory):
    return Sensor(directory / "temp", 80000)


@pytest.fixture
def battery(directory):
    return Sensor(directory / "voltage_now", 3400000)


@pytest.fixture
def board(heat, battery):
    return board_with(camera={"interlocks": [{"file": str(heat.path), "above": 80000},
                                             {"file": str(battery.path), "below": 3400000}]})


def await_clear(client):
    wait_for(lambda: client.get("camera", "Flash.Interlock") == "")


@pytest.mark.parametrize("trip, cause", [
    (lambda heat, battery: heat.show(80001), "temp is at 80001, above 80000"),
    (lambda heat, battery: battery.show(3399999), "voltage_now is at 3399999, below 3400000"),
    (lambda heat, battery: heat.show("90\xb0"), "no number"),
    (lambda heat, battery: heat.show("1" + " " * 5000), "cannot be read"),
    (lambda heat, battery: heat.path.unlink(), "temp cannot be read: No such file"),
    (lambda heat, battery: heat.hang(), "temp does not answer"),
])
def test_it_ends_and_refuses_light_and_clears_by_itself(
        start, client, gpio, board, heat, battery, trip, cause):
    daemon = start(board)
    await_clear(client)
    client.call("camera", "Torch.On", "u", 0)
    client.call("camera", "Flash.Strobe", "u", 50_000_000)

    trip(heat, battery)
    wait_for(lambda: gpio.level(TF) == 0)
    assert client.get("camera", "Torch.EndReason") == "interlock"
    for request in [("Torch.On", "u", 0), ("Flash.Strobe", "u", 10), ("Flash.Follow", "uu", 0, 10)]:
        with refused("NotReady", cause):
            client.call("camera", *request)
    assert cause in daemon.log()

    heat.recover(20000)
    battery.show(4000000)
    await_clear(client)
    assert gpio.level(TF) == 0 and len(gpio.highs(TF)) == 1
    client.call("camera", "Torch.On", "u", 0)
    assert gpio.level(TF) == 1


def test_a_sensor_that_hangs_holds_up_no_start_no_other_led_and_no_stop(
        start, client, gpio, board, heat, battery):
    heat.hang()
    board["leds"][1]["default_brightness"] = 1
    board["leds"].append({"name": "lamp", "chip": "gpio-flash", "lines": {"en": "GPIO12"},
                          "torch": True,
                          "interlocks": [{"file": str(battery.path), "below": 3400000}]})
    daemon = start(board)

    client.set_brightness("panel", 32)
    wait_for(lambda: client.get("lamp", "Flash.Interlock") == "")
    client.call("lamp", "Torch.On", "u", 0)
    assert gpio.level(PANEL) == gpio.level(12) == 1
    battery.show(0)
    wait_for(lambda: gpio.level(12) == 0)

    assert daemon.stop() == 0
    assert [level for _, level in gpio.edges(TF)] == [0]
