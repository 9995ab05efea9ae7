# SPDX-License-Identifier: MIT
"""Saved levels."""

import errno
import json
import os
import time

import pytest

from example_board import DM, SUPPLY, TF, board_with, current
from harness import wait_for


def test_the_requested_level_is_restored_and_a_torch_is_not(start, client, gpio):
    board = board_with(keypad={"restore_min_brightness": 4, "default_brightness": 9})
    daemon = start(board)
    client.set_brightness("keypad", 0)
    client.set_brightness("camera", 1)
    client.call("lcd", "Led.SetBlanked", "b", True)
    client.call("lcd", "Led.Fade", "uu", 7, 1_000_000)
    assert daemon.stop() == 0

    start(board)
    wait_for(lambda: (current(gpio, "lcd"), current(gpio, "keypad")) == (12000, 3600))
    client.call("camera", "Flash.Stop")
    assert gpio.level(TF) == 0


def test_a_level_is_saved_without_a_clean_exit(start, client, gpio, state):
    daemon = start()
    client.set_brightness("lcd", 3)
    wait_for(state.exists)
    daemon.process.kill()
    daemon.wait()

    restarted = time.monotonic_ns()
    start()
    wait_for(lambda: gpio.edges(DM)[-1][0] > restarted and current(gpio, "lcd") == 4000)


def test_saved_levels_outlive_changes_to_the_board(start, client, gpio, state):
    state.write_text(
        '{"version": 1, "leds": {"lcd": {"brightness": 400}, "old": {"brightness": 2}}}')
    daemon = start()
    wait_for(lambda: current(gpio, "lcd") == 20000)
    client.set_brightness("lcd", 5)
    daemon.stop()

    saved = json.loads(state.read_text())["leds"]
    assert (saved["lcd"]["brightness"], saved["old"]) == (5, {"brightness": 2})


@pytest.mark.parametrize("content", [b"", b'{"version": 1, "leds": {"lc', b"\0" * 64, b"[]"])
def test_a_damaged_state_file_is_a_warning(start, gpio, state, content):
    state.write_bytes(content)
    daemon = start(board_with(lcd={"default_brightness": 2}))

    wait_for(lambda: current(gpio, "lcd") == 2000)
    assert "warning: ignoring the saved levels" in daemon.log()


@pytest.mark.parametrize("version, damage", [(1, '"three"'), (2, '"three"'), (2, "thr\0e")])
def test_a_damaged_entry_costs_only_its_own_level(start, client, gpio, state, version, damage):
    entries = {"lcd": {"brightness": 5}, "panel": {"brightness": "?"}, "keypad": {"brightness": 5}}
    state.write_text(json.dumps({"version": version, "leds": entries}).replace('"?"', damage))
    daemon = start(board_with(panel={"default_brightness": 2}))

    wait_for(lambda: [current(gpio, led) for led in entries] == [8000, 1250, 4200])
    assert 'warning: ignoring the saved level of "panel"' in daemon.log()
    client.set_brightness("panel", 3)
    assert daemon.stop() == 0
    saved = json.loads(state.read_text())["leds"]
    assert [saved[led]["brightness"] for led in entries] == [5, 3, 5]


def test_a_state_file_that_hangs_gives_the_defaults_and_is_left_alone(start, client, gpio, state):
    os.mkfifo(state)
    daemon = start(board_with(lcd={"default_brightness": 2}))
    wait_for(lambda: current(gpio, "lcd") == 2000)
    assert "state.json: the disk does not answer" in daemon.log()

    client.set_brightness("lcd", 5)
    assert daemon.stop() == 0
    assert state.is_fifo() and list(state.parent.iterdir()) == [state]


def test_a_stop_saves_the_level_while_it_is_still_trying_to_darken_a_line(start, client, gpio,
                                                                          state):
    daemon = start()
    # After this first write, the next is not due for longer than a stop may take.
    client.set_brightness("lcd", 3)
    wait_for(state.exists)
    client.set_brightness("lcd", 5)
    client.set_brightness("camera", 1)

    gpio.fail(TF, errno.EIO)
    daemon.process.terminate()
    wait_for(lambda: json.loads(state.read_text())["leds"]["lcd"]["brightness"] == 5)
    assert gpio.level(TF) == 1
    gpio.fail(TF, 0)
    assert (daemon.wait(), gpio.level(TF)) == (0, 0)


def test_a_newer_state_file_is_left_alone(start, client, state):
    state.write_text('{"version": 3}')
    daemon = start()
    client.set_brightness("lcd", 5)

    assert daemon.stop() == 0
    assert "version 3 is newer" in daemon.log()
    assert state.read_text() == '{"version": 3}'


@pytest.mark.parametrize("obstacle", ["/dev/full", "/proc/version"])
def test_a_disk_that_cannot_be_written_is_one_warning(start, client, gpio, state, obstacle):
    state.with_suffix(".json.new").symlink_to(obstacle)
    daemon = start()
    client.set_brightness("lcd", 5)
    wait_for(lambda: "cannot save the levels" in daemon.log())

    client.set_brightness("lcd", 6)
    assert current(gpio, "lcd") == 10000
    assert daemon.stop() == 0
    assert daemon.log().count("cannot save the levels") == 1


def test_only_a_retained_led_stays_lit_after_the_daemon(start, client, gpio):
    daemon = start(board_with(lcd={"retain_state_shutdown": True}))
    client.set_brightness("lcd", 5)
    client.set_brightness("keypad", 5)

    assert daemon.stop() == 0
    assert (current(gpio, "lcd"), current(gpio, "keypad"), gpio.level(SUPPLY)) == (8000, 0, 1)
