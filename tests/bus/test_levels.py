# SPDX-License-Identifier: MIT
"""Brightness, from a D-Bus call through libgpiod to the edges on the lines."""

import errno
import random
import time

import pytest
from jeepney import MessageType

from example_board import CHIPS, DM, KEYPAD, PANEL, board_with, current
from harness import PATIENCE, refused, wait_for
from sanitizers import G5920_MAX_US


@pytest.mark.parametrize("led", CHIPS)
def test_every_level_has_latched_by_the_time_of_the_reply(start, client, gpio, led):
    start()
    microamps = [0, *reversed(CHIPS[led][2])]
    assert client.get(led, "Led.LevelsMicroamps") == microamps
    assert client.get(led, "Led.MaxBrightness") == len(microamps) - 1

    levels = list(range(len(microamps)))
    for level in levels + random.Random(1).sample(levels, len(levels)):
        client.set_brightness(led, level)
        assert current(gpio, led) == microamps[level]


def test_a_level_out_of_range_is_refused_and_moves_nothing(start, client, gpio):
    start()
    client.set_brightness("lcd", 4)
    edges = gpio.edges(DM)

    with refused("InvalidArgs", "lcd: brightness 12 .* 11"):
        client.set_brightness("lcd", 12)
    with refused("InvalidArgs", "lcd: brightness 12 .* 11"):
        client.call("lcd", "Properties.Set", "ssv", "io.ledpulse1.Led", "Brightness", ("u", 12))
    with refused("InvalidArgs", "lcd: brightness 12 .* 11"):
        client.call("lcd", "Led.Fade", "uu", 12, 100)

    assert client.get("lcd", "Led.Brightness") == 4
    assert gpio.edges(DM) == edges


def test_writing_the_property_sets_the_level_and_announces_it(start, client, gpio):
    start()
    next_change = client.subscribe("PropertiesChanged")
    client.call("panel", "Properties.Set", "ssv", "io.ledpulse1.Led", "Brightness", ("u", 8))

    assert next_change() == ("io.ledpulse1.Led", {"Brightness": ("u", 8)}, [])
    wait_for(lambda: current(gpio, "panel") == 5000)


def test_a_step_stops_at_the_ends(start, client, gpio):
    start()
    for steps, level, microamps in [(3, 3, 3000), (2**31 - 1, 14, 20000), (-1, 13, 17000),
                                    (-2**31, 0, 0)]:
        assert client.call("keypad", "Led.StepBrightness", "i", steps) == level
        assert current(gpio, "keypad") == microamps


def test_blanking_keeps_the_level(start, client, gpio):
    start()
    client.set_brightness("keypad", 10)
    client.call("keypad", "Led.SetBlanked", "b", True)
    client.set_brightness("keypad", 8)
    assert current(gpio, "keypad") == 0

    client.call("keypad", "Led.SetBlanked", "b", False)
    assert current(gpio, "keypad") == 7000


def test_resync_shuts_the_chip_down_and_sends_the_level_again(start, client, gpio):
    start()
    client.set_brightness("lcd", 7)
    before = len(gpio.edges(DM))
    client.call("lcd", "Led.Resync")

    (fall, _), (rise, _) = gpio.edges(DM)[before:before + 2]
    assert rise - fall >= 500_000
    assert current(gpio, "lcd") == 12000


def test_in_a_flood_every_caller_is_answered_and_the_newest_wins(start, client, gpio):
    start()
    levels = [1 + index % 31 for index in range(1000)] + [20]
    for level in levels:
        client.connection.send(client.message("panel", "Led.SetBrightness", "u", level))

    answered = 0
    while answered < len(levels):
        kind = client.connection.receive(timeout=PATIENCE).header.message_type
        assert kind != MessageType.error
        answered += kind == MessageType.method_return
    assert current(gpio, "panel") == 12500


def test_a_line_that_is_too_slow_gives_the_measured_and_the_allowed_time(start, client, gpio):
    gpio.slow_down(PANEL, 200_000)
    daemon = start()

    with refused("Timing", r'panel: line "GPIO24" is too slow: a write takes 2\d\d'
                 f".* allows {G5920_MAX_US} us"):
        client.set_brightness("panel", 5)
    assert current(gpio, "panel") == 0
    assert client.get("panel", "Led.Faults")[0].startswith("Timing: panel")
    assert "too slow" in daemon.log()

    gpio.slow_down(PANEL, 0)
    client.set_brightness("panel", 5)
    assert current(gpio, "panel") == 3125
    assert client.get("panel", "Led.Faults") == []


def test_a_write_that_fails_is_a_fault_of_that_led_alone(start, client, gpio):
    start()
    client.set_brightness("keypad", 0)
    gpio.fail(KEYPAD, errno.ENODEV)

    with refused("Hardware", "keypad: cannot write line 23 .* No such device"):
        client.set_brightness("keypad", 5)
    client.set_brightness("lcd", 1)
    assert current(gpio, "lcd") == 1000


def test_a_fade_ends_on_its_level_and_signals_at_a_limited_rate(start, client, gpio):
    start()
    next_change = client.subscribe("PropertiesChanged")
    began = time.monotonic()
    client.call("panel", "Led.Fade", "uu", 32, 400)

    signals = 1
    while next_change()[1]["Brightness"] != ("u", 32):
        signals += 1
    assert signals <= (time.monotonic() - began) * 10 + 2
    wait_for(lambda: current(gpio, "panel") == 20000)


@pytest.mark.parametrize("value", [("y", 20), ("i", 20), ("t", 20), ("s", "20")])
def test_a_trigger_takes_its_parameters_in_any_integer_type(start, client, gpio, value):
    start()
    client.call("lcd", "Led.SetTrigger", "sa{sv}", "timer", {"delay_on": value, "delay_off": value})

    wait_for(lambda: len(gpio.highs(DM)) >= 2)
    assert client.get("lcd", "Led.Trigger") == "timer"


def test_a_bad_parameter_leaves_the_default_trigger_running(start, client, gpio):
    start(board_with(lcd={"default_trigger": "pattern",
                          "default_trigger_parameters": {"pattern": [11, 10, 0, 10]}}))
    for parameters, text in [({"delay_on": ("d", 1.5)}, 'type "d"'),
                             ({"delay_on": ("i", -1)}, 'delay_on is "-1"'),
                             ({"delay_of": ("u", 1)}, 'did you mean "delay_off"'),
                             ({"delay_on": ("au", [1, 2])}, 'delay_on is "1 2"')]:
        with refused("InvalidArgs", text):
            client.call("lcd", "Led.SetTrigger", "sa{sv}", "timer", parameters)

    blinks = len(gpio.highs(DM))
    wait_for(lambda: len(gpio.highs(DM)) > blinks + 1)
    assert client.get("lcd", "Led.Trigger") == "pattern"
