# SPDX-License-Identifier: MIT
"""Whatever a release offered, main still does. Adding to it passes, and removing from it fails.

Each folder under released/ was recorded from that release's own build, and is never edited. To pin
the next release, build it in a checkout of its own, and run this in tests/bus:

    LEDPULSE_BUILD=CHECKOUT/build/default python3 surface.py CHECKOUT released/COMMIT

If that release has a new verb, D-Bus interface or kind of object in the board file, first add it to
the lists in surface.py. The tests find the new folder by themselves.
"""

import json
import shutil
import time
from pathlib import Path

import pytest

import datasheet
import ledpulse
import surface
from example_board import CHIPS, PANEL, current
from harness import ROOT, wait_for

RELEASED = Path(__file__).parent / "released"
RELEASES = sorted(RELEASED.iterdir())
RGB_LINES = (12, 13, 14)


def each_release(releases):
    return pytest.mark.parametrize("release", releases, ids=lambda release: release.name)


def read(path):
    return json.loads(path.read_text())


with_state_version_2 = each_release(
    [release for release in RELEASES if read(release / "state.json")["version"] >= 2])


@pytest.fixture(scope="module")
def today():
    return surface.read_surface(ROOT, ledpulse)


@each_release(RELEASES)
def test_every_fact_of_a_release_still_holds(release, today):
    facts = today | surface.example_board_facts(release)
    pinned = read(release / "surface.json")

    assert all(pinned.values())
    lost = [f"{kind}: {fact}" for kind in pinned for fact in pinned[kind]
            if fact not in facts[kind]]
    assert not lost, "\n".join(lost)


@each_release([release for release in RELEASES if (release / "required_arguments.json").exists()])
def test_no_python_function_of_a_release_requires_a_new_argument(release):
    required = surface.required_python_arguments(ledpulse)
    pinned = read(release / "required_arguments.json")

    assert pinned
    assert [(function, argument) for function in pinned for argument in required[function]
            if argument not in pinned[function]] == []


def test_a_state_file_of_version_1_gives_every_level_back(start, gpio, state):
    shutil.copy(RELEASED / "e33f5fc/state.json", state)
    daemon = start(RELEASED / "e33f5fc/boards/raspberry-pi.json")

    wait_for(lambda: [current(gpio, led) for led in CHIPS] == [4000, 8600, 12500])
    assert "saved levels" not in daemon.log()


@with_state_version_2
def test_a_state_file_gives_back_levels_a_colour_and_the_last_lit_level(release, start, ctl, gpio,
                                                                        state):
    """The currents are those that surface.STATE_COMMANDS asked for."""
    def rgb():
        return [datasheet.g5920(gpio.edges(line), time.monotonic_ns()) for line in RGB_LINES]

    shutil.copy(release / "state.json", state)
    daemon = start(surface.BOARD)

    wait_for(lambda: [current(gpio, led) for led in CHIPS] == [4000, 0, 12500])
    wait_for(lambda: rgb() == [20000, 10000, 0])
    ctl("set", "keypad", "on")
    assert current(gpio, "keypad") == 8600
    assert "saved levels" not in daemon.log()


@with_state_version_2
def test_a_state_file_gives_the_nearest_current_back_on_another_chip(release, start, gpio, state):
    """The panel was saved at 12.5 mA on a G5920. The nearest level of a ZLED7022 is 12 mA."""
    shutil.copy(release / "state.json", state)
    start({"leds": [{"name": "panel", "chip": "zled7022", "lines": {"en": f"GPIO{PANEL}"}}]})

    wait_for(lambda: datasheet.zled7022(gpio.edges(PANEL), time.monotonic_ns()) == 12000)
