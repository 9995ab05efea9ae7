# SPDX-License-Identifier: MIT
"""The four promises of `set`, judged by what a simulated chip makes of the edges.

tests/unit/client/brightness_test.cpp tries every level of every built-in chip.
"""

import pytest

from ctl import Ctl
from harness import wait_for

PWM = [{"pwm": "pwm", "channel": channel} for channel in (0, 1)]
LEDS = {
    "gpio": {"chip": "gpio", "lines": {"en": "A"}},
    "zled7022": {"chip": "zled7022", "lines": {"en": "A"}},
    "pwm": {"chip": "stld20cp1", "r_led_ohms": 24.3, "dimming": "pwm",
            "lines": {"dm1": PWM[0], "dm2": PWM[1]}},
}


class Led:
    def __init__(self, ctl, client):
        self.ctl, self.client = ctl, client
        self.microamps = client.get("led", "Led.LevelsMicroamps")
        self.top = len(self.microamps) - 1
        self.levels = sorted({0, 1, (self.top + 1) // 2, self.top})

    def shown(self):
        wait_for(lambda: self.client.get("led", "Simulation.Microamps") >= 0, "the chip to settle")
        current = self.client.get("led", "Simulation.Microamps")
        return min(range(self.top + 1), key=lambda level: abs(self.microamps[level] - current))

    def after(self, value, level):
        self.client.set_brightness("led", level)
        self.ctl("set", "led", value)
        return self.shown()


@pytest.fixture(params=LEDS)
def led(request, start, bus, client):
    start({"leds": [{"name": "led"} | LEDS[request.param]]}, "--simulate")
    return Led(Ctl(bus.address), client)


def test_the_smallest_step_moves_one_level_the_right_way(led):
    for level in led.levels:
        size = ("0.01%", "0.001mA")[level % 2]
        assert led.after(f"+{size}", level) == min(level + 1, led.top)
        assert led.after(f"-{size}", level) == (level - 1 if level > 1 else level)


def test_a_positive_percentage_or_current_is_never_off(led):
    for value in ("0.0001%", "0.1%", "0.0001mA"):
        assert led.after(value, 0) == 1
    assert led.after("1%", 0) >= 1


def test_stepping_down_by_percent_stops_at_the_dimmest_lit_level(led):
    for level in led.levels:
        assert led.after("100%-", level) == min(level, 1)


def test_writing_back_what_was_read_changes_nothing(led):
    for level in led.levels:
        led.client.set_brightness("led", level)
        for form in ([], ["--percent"], ["--current"]):
            led.ctl("set", "led", led.ctl("get", "led", *form))
            assert led.shown() == level
