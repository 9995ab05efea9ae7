# SPDX-License-Identifier: MIT
"""A call beyond a limit is rejected before any handler sees it, and the longest valid one works."""

import pytest

from example_board import BOARD, DM, current
from harness import Group, refused, wait_for
from rgb_board import rgb_board

TEXT = "7" * 100_000
NUMBERS = [7] * 5000
KEYS = {f"key{number}": ("u", 7) for number in range(65)}


def nested(depth):
    return ("v", nested(depth - 1)) if depth else ("u", 7)


def trigger(**parameters):
    return "lcd", "Led.SetTrigger", "sa{sv}", "pattern", parameters


def claim(name="test", **state):
    return "lcd", "Led.Claim", "sia{sv}", name, 9, state


def write(led, interface, name, value):
    return led, "Properties.Set", "ssv", f"io.ledpulse1.{interface}", name, value


CALLS = {
    "65536 bytes of text": [
        trigger(pattern=("s", TEXT)), trigger(**{TEXT: ("u", 7)}),
        trigger(pattern=("o", "/" + "a" * 65536)),
        trigger(a=("s", TEXT[:40_000]), b=("s", TEXT[:40_000])),
        ("lcd", "Led.SetTrigger", "sa{sv}", TEXT, {}), ("lcd", "Led.Release", "s", TEXT),
        claim(TEXT, brightness=("u", 1)), claim(trigger=("s", TEXT))],
    "4096 values": [
        trigger(pattern=("au", NUMBERS)), trigger(pattern=("ay", bytes(NUMBERS))),
        trigger(pattern=("as", [""] * 5000)), trigger(pattern=("aau", [[]] * 5000)),
        claim(intensity=("au", NUMBERS)), ("rgb", "Multicolor.SetColor", "auu", NUMBERS, 255),
        write("rgb", "Multicolor", "Intensity", ("au", NUMBERS))],
    "64 dictionary entries": [trigger(**KEYS), claim(**KEYS), trigger(pattern=("a{sv}", KEYS))],
    "8 levels of nesting": [
        trigger(pattern=nested(20)), write("lcd", "Led", "Brightness", nested(20))],
    "1024 bytes of text": [
        write("lcd", "Led", TEXT[:2000], ("u", 7)), write("lcd", TEXT, "Brightness", ("u", 7)),
        write(Group("alarm"), "Group", "Asserted", ("s", TEXT))],
    "1024 bytes in its object path": [("a" * 2000, "Led.SetBrightness", "u", 1)],
}


def test_a_call_beyond_a_limit_is_rejected_without_an_echo_and_changes_nothing(start, client, gpio):
    rgb = rgb_board([{"color": color, "chip": "gpio", "lines": {"en": f"GPIO{line}"}}
                     for color, line in [("red", 6), ("green", 7), ("blue", 8)]])
    start(rgb | {"leds": [BOARD["leds"][0], *rgb["leds"]]})
    client.set_brightness("lcd", 5)
    client.set_brightness("rgb", 0)
    edges = [gpio.edges(line) for line in (DM, 6, 7, 8)]

    for limit, calls in CALLS.items():
        for call in calls:
            with refused("InvalidArgs", f"more than {limit}, which is the limit") as error:
                client.call(*call)
            assert len(str(error.value)) < 250

    assert [gpio.edges(line) for line in (DM, 6, 7, 8)] == edges
    client.set_brightness("lcd", 6)
    assert current(gpio, "lcd") == 10000


@pytest.mark.parametrize("pattern", [
    ("at", [5, 2**32 - 1] * 1024), ("s", f"{5:010} {2**32 - 1}\n" * 1024)], ids=["array", "text"])
def test_the_longest_pattern_and_name_are_accepted(start, client, gpio, pattern):
    start()
    client.call(*claim("n" * 255, trigger=("s", "pattern"), pattern=pattern, repeat=("i", -1),
                       timeout_ms=("u", 0), hold=("b", False)))
    assert current(gpio, "lcd") == 8000
    client.call("lcd", "Led.Release", "s", "n" * 255)
    assert current(gpio, "lcd") == 0
    client.call(*trigger(pattern=pattern))
    wait_for(lambda: current(gpio, "lcd") == 8000)
