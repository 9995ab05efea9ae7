# SPDX-License-Identifier: MIT
"""Finding and requesting lines, and the order of start-up."""

import pytest

from example_board import DM, KEYPAD, PANEL, SEL, SUPPLY, TF, board_with
from fake_gpio import LINES_PER_CHIP
from harness import wait_for


def panel_on(line):
    return board_with(panel={"lines": {"en": line}}, lcd={"default_brightness": 5})


def test_lines_go_low_then_the_supply_rises_and_then_the_level_comes(start, gpio):
    start(board_with(lcd={"default_brightness": 11}))
    wait_for(lambda: gpio.level(DM))

    writes = gpio.writes()
    supply = next(write for write in writes if write.level)
    assert supply.line == SUPPLY
    assert {write.line for write in writes if write.ns < supply.ns} == {DM, KEYPAD, PANEL, TF, SEL}
    assert gpio.edges(DM)[1][0] - supply.ns >= 2_500_000


@pytest.mark.parametrize("line", [
    "EN", {"name": "EN"}, {"chip": "expander", "name": "GPIO17"}, {"chip": "expander", "offset": 1},
    {"chip": "gpiochip1", "offset": 1}, {"chip": "/dev/gpiochip1", "offset": 1},
])
def test_a_line_is_found_by_name_or_by_chip(start, client, gpio, line):
    gpio.add_chip("expander", ["", "GPIO17" if "GPIO17" in str(line) else "EN"])
    start({"leds": [{"name": "led", "chip": "gpio", "lines": {"en": line}}]})

    client.set_brightness("led", 1)
    assert [level for _, level in gpio.edges(LINES_PER_CHIP + 1)] == [0, 1]


def test_an_active_low_line_is_high_from_its_request_on(start, client, gpio):
    start(panel_on({"name": "GPIO24", "active_low": True}))
    client.set_brightness("panel", 32)
    assert [level for _, level in gpio.edges(PANEL)] == [1, 0]


@pytest.mark.parametrize("line, message", [
    ("GPIO99", 'line "GPIO99" not found; gpioinfo lists'),
    ({"chip": "nowhere", "offset": 1}, "not found; this machine has gpiochip0 (pinctrl-bcm2711)"),
    ({"chip": "twin", "offset": 0}, 'GPIO chip "twin" is ambiguous'),
    ({"chip": "gpiochip0", "offset": 28}, "has only 28 lines"),
    ("NC", "is ambiguous: it names line 0 of gpiochip1 (twin) and line 0 of gpiochip2 (twin)"),
    ("GPIO8", 'is busy: line 8 of gpiochip0 (pinctrl-bcm2711) is held by "spi0 CS0"'),
    ({"chip": "gpiochip0", "offset": 17}, "is used twice"),
])
def test_a_line_that_cannot_be_had_has_its_own_message(start, gpio, line, message):
    gpio.add_chip("twin", ["NC"])
    gpio.add_chip("twin", ["NC"])
    gpio.hold(8, "spi0 CS0")
    daemon = start(panel_on(line), serving=False)

    assert daemon.wait() == 1
    assert "board.json:" in daemon.log() and "leds[3].lines.en: " in daemon.log()
    assert message in daemon.log()
    assert {write.level for write in gpio.writes()} == {0}
    assert gpio.level(TF) == 0


def test_a_forbidden_chip_is_not_taken_for_a_missing_line(start, gpio):
    gpio.forbid(0)
    daemon = start(serving=False)

    assert daemon.wait() == 1
    assert "no permission" in daemon.log() and "/dev/gpiochip0" in daemon.log()
    assert "not found" not in daemon.log()


def test_a_second_daemon_leaves_the_lines_of_the_first_alone(start, client, gpio):
    start()
    for led in ("lcd", "keypad", "panel", "camera"):
        client.set_brightness(led, 1)
    writes = gpio.writes()
    second = start(serving=False)

    assert second.wait() == 1
    assert 'held by "ledpulse"' in second.log()
    assert gpio.writes() == writes


def pads(drive, bias):
    """A board with every kind of line."""
    pad = {"drive": drive, "bias": bias}
    board = board_with(
        panel={"lines": {"en": {"name": "GPIO24", "active_low": True} | pad}},
        camera={"lines": {"tf": {"name": "GPIO27", "external_pull": "down"} | pad, "sel": "GPIO22",
                          "trigger": {"name": "GPIO25", "bias": bias}}})
    return board | {"supplies": [{"line": {"name": f"GPIO{SUPPLY}"} | pad}]}


@pytest.mark.parametrize("drive, bias", [
    ("open-drain", "pull-up"), ("open-source", "pull-down"), ("push-pull", "disabled")])
def test_drive_and_bias_reach_the_kernel(start, gpio, drive, bias):
    start(pads(drive, bias))

    flags = {drive, bias} - {"push-pull"}
    assert gpio.flags(TF) == gpio.flags(SUPPLY) == flags
    assert gpio.flags(PANEL) == flags | {"active-low"}
    assert (gpio.flags(25), gpio.flags(SEL)) == ({bias}, set())


def test_flash_off_requests_a_line_with_its_drive_and_bias(start, gpio):
    assert start(pads("open-source", "pull-down"), "--flash-off", serving=False).wait() == 0
    assert (gpio.flags(TF), gpio.level(TF)) == ({"open-source", "pull-down"}, 0)
