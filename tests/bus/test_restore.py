# SPDX-License-Identifier: MIT
"""Which level an LED comes back at, judged at its line."""

import json

import pytest

import example_board
from board_files import check
from example_board import PANEL
from harness import wait_for, write_board


def board(**keys):
    return {"leds": [{"name": "panel", "chip": "g5920", "lines": {"en": "GPIO24"}} | keys]}


@pytest.fixture
def current(client, gpio):
    def current():
        client.call("panel", "Led.SetBlanked", "b", False)
        return example_board.current(gpio, "panel")

    return current


@pytest.fixture
def run(start, client, current):
    """Run a daemon, set those levels, and return the current at which it started."""
    def run(*levels, **keys):
        daemon = start(board(**keys))
        first = current()
        for level in levels:
            client.set_brightness("panel", level)
        assert daemon.stop() == 0
        return first

    return run


@pytest.mark.parametrize("keys, microamps", [
    ({}, 625), ({"function": "lcd-backlight"}, 625), ({"restore_min_brightness": 0}, 0),
    ({"function": "kbd_backlight"}, 0), ({"function": "button-backlight"}, 0),
    ({"function": "status", "restore": True}, 0),
    ({"function": "kbd_backlight", "restore_min_brightness": 2}, 1250),
])
def test_only_a_screen_has_a_floor_by_default(run, keys, microamps):
    run(9, 0, **keys)
    assert run(**keys) == microamps


def pwm_microamps(start, client):
    daemon = start(board(dimming="pwm"), "--simulate")
    client.call("panel", "Led.SetBlanked", "b", False)
    level = client.get("panel", "Led.Brightness")
    microamps = client.get("panel", "Led.LevelsMicroamps")[level]
    assert daemon.stop() == 0
    return microamps


def test_the_current_outlives_a_change_of_dimming(run, start, client):
    run(16)
    assert pwm_microamps(start, client) == 10_000
    assert run() == 10_000


def test_a_level_of_version_1_gains_its_current_with_no_new_choice(run, start, client, state):
    state.write_text('{"version": 1, "leds": {"panel": {"brightness": 16}}}')
    assert run() == 10_000
    assert pwm_microamps(start, client) == 10_000


@pytest.mark.parametrize("version", [1, 2])
def test_a_limit_or_a_floor_does_not_replace_the_choice(run, state, version):
    if version == 1:
        state.write_text('{"version": 1, "leds": {"panel": {"brightness": 24}}}')
    else:
        run(24)
    assert run(led_max_microamp=5000) == 5000
    assert run(restore_min_brightness=30) == 18_750
    assert run() == 15_000


def test_asking_for_the_level_that_shows_is_a_choice(run):
    run(8, default_brightness=8)
    assert run(24, default_brightness=2) == 5000
    run(4, led_max_microamp=2500)
    assert run() == 2500


@pytest.mark.parametrize("level", [0, 8])
def test_a_choice_comes_before_default_on(run, gpio, level):
    keys = {"function": "kbd_backlight", "default_trigger": "default-on"}
    assert run(**keys) == 20_000
    assert run(level, **keys) == 20_000
    highs = gpio.highs(PANEL)
    assert run(**keys) == 625 * level
    assert level or gpio.highs(PANEL) == highs


def test_a_blinking_default_trigger_blinks_at_the_chosen_level(run, start, client):
    run(8)
    start(board(default_trigger="heartbeat"))
    assert client.get("panel", "Led.Trigger") == "heartbeat"
    assert wait_for(lambda: client.get("panel", "Led.ActualBrightness")) == 8


@pytest.mark.parametrize("levels, default", [((8, 0), 2), ((0,), 8)])
def test_the_last_lit_level_is_kept_and_a_start_alone_writes_nothing(run, state, levels, default):
    run(*levels, default_brightness=default)
    written = state.stat()
    run()
    assert (state.stat().st_ino, state.stat().st_mtime_ns) == (written.st_ino, written.st_mtime_ns)
    assert json.loads(state.read_text())["leds"]["panel"]["last_lit"]["microamps"] == 5000


def test_a_backlight_that_starts_dark_names_the_key_that_lights_it(start, client, directory):
    def hints(**keys):
        daemon = start(board(**keys))
        client.set_brightness("panel", 5)
        assert daemon.stop() == 0
        texts = daemon.log(), check(write_board(directory, board(**keys))).stdout
        return ["default_brightness" in text for text in texts]

    assert hints(restore=False, default_brightness=1) == [False, False]
    assert hints(restore=False, default_trigger="default-on") == [False, False]
    assert hints() == [True, True]
    assert hints() == [False, True]
