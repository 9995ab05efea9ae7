# SPDX-License-Identifier: MIT
""""default_state": what an LED starts at, and taking over one that is lit."""

import pytest

from harness import wait_for

LED, SUPPLY = 17, 4
STATUS = {"name": "status", "chip": "gpio", "lines": {"en": "GPIO17"}, "default_state": "keep"}
PANEL = {"name": "panel", "chip": "g5920", "dimming": "pwm", "lines": {"en": {"pwm": "p"}},
         "pwm_frequency_hz": 1000, "default_state": "keep", "restore": False}


def board(*leds):
    return {"supplies": [{"line": "GPIO4"}], "leds": list(leds)}


def levels(gpio, line):
    return [level for _, level in gpio.edges(line)]


@pytest.mark.parametrize("active_low", [False, True])
def test_a_retained_led_and_its_supply_have_no_edge_at_a_restart(start, client, gpio, active_low):
    line = {"name": "GPIO17", "active_low": active_low, "bias": "disabled"}
    config = board(STATUS | {"lines": {"en": line}, "retain_state_shutdown": True})
    gpio.leave(LED, int(active_low))
    first = start(config)
    assert client.get("status", "Led.Brightness") == 0
    client.set_brightness("status", 1)
    assert first.stop() == 0

    start(config)
    wait_for(lambda: client.get("status", "Led.ActualBrightness") == 1)
    assert client.get("status", "Led.Brightness") == 1
    assert levels(gpio, LED) == [active_low, not active_low] and levels(gpio, SUPPLY) == [1]
    assert "disabled" in gpio.flags(LED)

    client.set_brightness("status", 0)
    assert gpio.level(LED) == active_low


def test_a_default_trigger_takes_over_from_the_kept_level(start, gpio):
    gpio.leave(LED, 1)
    start(board(STATUS | {"default_trigger": "timer",
                          "default_trigger_parameters": {"delay_on": 200, "delay_off": 20}}))
    wait_for(lambda: gpio.highs(LED))

    requested = [write.ns for write in gpio.writes() if write.line == LED][1]
    assert gpio.highs(LED)[0][1] - requested >= 200e6


@pytest.mark.parametrize("keys, level", [
    ({"default_state": "on"}, 1), ({"default_state": "off"}, 0), ({"default_brightness": 1}, 1)])
def test_an_led_that_is_found_dark_starts_at_its_default(start, client, gpio, keys, level):
    start(board(STATUS | keys))
    client.call("status", "Led.Resync")
    assert gpio.level(LED) == client.get("status", "Led.Brightness") == level


def test_a_restored_level_comes_before_a_kept_one(start, client, gpio):
    config = board(STATUS | {"restore": True})
    first = start(config)
    client.set_brightness("status", 0)
    assert first.stop() == 0

    gpio.leave(LED, 1)
    start(config)
    wait_for(lambda: gpio.level(LED) == 0)


@pytest.mark.parametrize("obstacle", ["line", "name"])
def test_a_start_that_fails_leaves_it_as_it_was(start, gpio, obstacle):
    other = {"name": "other", "chip": "gpio", "lines": {"en": "GPIO99"}}
    if obstacle == "name":
        start({"leds": [other]}, "--simulate")
    gpio.leave(LED, 1)
    gpio.leave(SUPPLY, 1)

    assert start(board(STATUS, other) if obstacle == "line" else board(STATUS),
                 serving=False).wait() == 1
    assert levels(gpio, LED) == levels(gpio, SUPPLY) == [1]


def test_it_goes_out_at_exit_unless_it_is_retained(start, gpio):
    gpio.leave(LED, 1)
    assert start(board(STATUS)).stop() == 0
    assert gpio.level(LED) == gpio.level(SUPPLY) == 0


@pytest.mark.parametrize("found, written", [
    ({"duty_cycle": 250_000}, []),
    ({"duty_cycle": 750_000, "polarity": "inversed"}, []),
    ({"duty_cycle": 125_000, "period": 500_000}, [("period", "1000000"), ("duty_cycle", "250000")]),
    ({"duty_cycle": 500_000, "period": 2_000_000},
     [("duty_cycle", "250000"), ("period", "1000000")]),
    ({"duty_cycle": 250_100}, [("duty_cycle", "250000"), ("enable", "1")]),
])
def test_a_running_pwm_channel_is_never_stopped(start, client, gpio, found, written):
    gpio.add_pwm("p", **{"period": 1_000_000, "enable": 1} | found)
    start(board(PANEL))

    level = wait_for(lambda: client.get("panel", "Led.ActualBrightness"))
    assert client.get("panel", "Led.LevelsMicroamps")[level] == 5000
    assert [write[1:] for write in gpio.pwm_writes("p")] == written


def test_a_disabled_pwm_channel_is_dark_whatever_its_duty_cycle(start, client, gpio):
    gpio.add_pwm("p", period=1_000_000, duty_cycle=250_000)
    start(board(PANEL))
    assert client.get("panel", "Led.Brightness") == gpio.duty("p") == 0
