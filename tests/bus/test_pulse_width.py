# SPDX-License-Identifier: MIT
"""The chips that take a code in pulse widths, judged by the edges on their lines."""

import errno
import json
import random
import time

import jsonschema
import pytest

import datasheet
from board_files import SCHEMA, check
from captures import capture, column, events
from ctl import Ctl
from harness import refused, wait_for, write_board

LINE = 9
CHIPS = {
    "ocp8178": (datasheet.easyscale, 31),
    "tps61165": (datasheet.easyscale, 31),
    "ktd2801": (datasheet.ktd2801, 255),
}
COUNTING = {"count": "accumulates", "levels": 4, "full_microamp": 8000,
            "low_min_us": 1, "low_max_us": 100, "high_min_us": 1, "off_us": 2000}

# Widths in microseconds, from a low: a shutdown, and the entry as TI's driver sends it.
WAKE = [3000, 120, 280]


def board(chip, chips=None, **keys):
    led = {"name": "lcd", "chip": chip, "lines": {"en": f"GPIO{LINE}"}} | keys
    return {"version": 1, "chips": chips or {}, "leds": [led]}


def code(gpio, chip):
    now = time.monotonic_ns()
    return CHIPS[chip][0](gpio.edges(LINE), now)


def byte(value, start=10, short=10, long=50):
    bits = [(short, long) if value >> bit & 1 else (long, short) for bit in range(7, -1, -1)]
    return [start, *(width for bit in bits for width in bit), 10]


def frame(value, address=0x72):
    return byte(address, start=1000) + byte(value)


@pytest.mark.parametrize("chip", CHIPS)
def test_every_code_has_latched_by_the_time_of_the_reply(start, client, gpio, chip):
    start(board(chip))
    top = CHIPS[chip][1]
    assert client.get("lcd", "Led.LevelsMicroamps") == [0] * (top + 1)
    assert client.get("lcd", "Led.Scale") == ("linear" if chip == "ktd2801" else "non-linear")

    for level in [*random.Random(1).sample(range(top + 1), 32), 0, top, 1, 0]:
        client.set_brightness("lcd", level)
        assert code(gpio, chip) == level


@pytest.mark.parametrize("chip", CHIPS)
def test_a_line_that_is_too_slow_or_fails_is_an_error(start, client, gpio, chip):
    start(board(chip))
    client.set_brightness("lcd", 9)
    gpio.slow_down(LINE, 400_000)
    with refused("Timing", "too slow"):
        client.set_brightness("lcd", 10)
    assert code(gpio, chip) == 0

    gpio.slow_down(LINE, 0)
    gpio.fail(LINE, errno.EIO)
    with refused("Hardware", "cannot write"):
        client.set_brightness("lcd", 11)
    gpio.fail(LINE, 0)
    client.set_brightness("lcd", 12)
    assert code(gpio, chip) == 12


def test_without_a_current_there_are_levels_and_percent_but_no_milliamps(start, bus, client, gpio):
    daemon, ctl = start(board("ocp8178")), Ctl(bus.address)
    assert ctl("set", "lcd", "50%") == "lcd: level 16/31, 52%"
    for arguments in (["set", "lcd", "5mA"], ["set", "lcd", "+1mA"], ["get", "lcd", "--current"]):
        assert "not known" in ctl(*arguments, status=2)
    assert ctl.json("get", "lcd")["microamps"] is None
    assert "mA" not in ctl("list")
    assert code(gpio, "ocp8178") == 16

    daemon.stop()
    assert code(gpio, "ocp8178") == 0
    start(board("ocp8178"))
    wait_for(lambda: code(gpio, "ocp8178") == 16, "the level to be restored")


def test_a_sense_resistor_gives_the_currents(start, client):
    start(board("tps61165", r_led_ohms=10), "--simulate")
    for level, millivolts in {0: 0, 6: 20, 14: 50, 31: 200}.items():
        client.set_brightness("lcd", level)
        assert client.get("lcd", "Led.LevelsMicroamps")[level] == 100 * millivolts
        assert client.get("lcd", "Simulation.Microamps") == 100 * millivolts


@pytest.mark.parametrize("chip", CHIPS)
def test_the_simulated_chip_and_the_trace_agree(start, client, decode, directory, chip):
    trace, top = directory / "trace.vcd", CHIPS[chip][1]
    daemon = start(board(chip), "--simulate", "--trace", trace)
    for level in (3, 17, top):
        client.set_brightness("lcd", level)
    assert client.get("lcd", "Simulation.Percent") == 100
    assert client.get("lcd", "Simulation.Microamps") == 0
    daemon.stop()

    for options in (["--config", directory / "board.json"], ["--chip", chip]):
        bursts = events(decode(trace, *options, "--json"))
        assert [burst["level"] for burst in bursts if burst["code"]][-1] == top
        assert {3, 17} < {burst["level"] for burst in bursts} and bursts[-1]["state"] == "off"


@pytest.mark.parametrize("chip", CHIPS)
def test_doctor_sends_frames_and_check_says_what_is_assumed(doctor, gpio, directory, chip):
    assert "trains retried" in doctor(board(chip))["timing", "lcd"]["detail"]
    assert len(gpio.edges(LINE)) > 100 and gpio.level(LINE) == 0
    assert "assumed: " in check(directory / "board.json").stdout


def test_the_receiver_reads_frames_written_from_the_datasheet(decode):
    widths = WAKE + [width for value in range(31, -1, -1) for width in frame(value)] + [1000]
    result = decode(capture(widths), "--chip", "tps61165", "--json")
    assert column(result, "level") == [0, *range(31, -1, -1)]
    assert [column(result, "percent")[32 - value] for value in (6, 14, 31)] == [10, 25, 100]
    assert not events(result, "violation")


@pytest.mark.parametrize("chip, widths, phase", [
    ("tps61165", [3000, 90, 280, *frame(5)], "entry high"),
    ("tps61165", [3000, 800, 280, *frame(5)], "entry high"),
    ("tps61165", [3000, 120, 250, *frame(5)], "entry low"),
    ("ocp8178", [3000, 120, 900, *frame(5)], "entry low"),
    ("tps61165", [*WAKE, *byte(0x72), *byte(5, short=30)], "short high"),
    ("tps61165", [*WAKE, *byte(0x72), *byte(5, long=400)], "long low"),
    ("tps61165", [*WAKE, *frame(5)[:-1], 400], "low after a byte"),
    ("tps61165", [*WAKE, *frame(5)[:8], *frame(5)], "high inside a byte"),
    ("tps61165", [*WAKE, *frame(5, address=0x58)], "another address"),
    ("tps61165", [*WAKE, *frame(0x85)], "more than a level"),
    ("tps61165", [*WAKE, *frame(0), *frame(5)], "code 0"),
    ("tps61165", [*WAKE, *frame(1)[:-3], 40, 50, 10, *frame(5)], "code 0"),
    ("ktd2801", [3000, 160, 280, *byte(5), *byte(6, start=300)], "high after the frame"),
])
def test_the_receiver_is_undefined_after_a_fault_until_a_shutdown(decode, chip, widths, phase):
    good = byte(9, start=1000) if chip == "ktd2801" else frame(9)
    result = decode(capture([*widths, *good, 1000, 3000, 160, 280, *good, 1000]),
                    "--chip", chip, "--json")
    assert any(phase in row["phase"] for row in events(result, "violation"))
    assert column(result, "state")[-3:] == ["undefined", "off", "on"]
    assert column(result, "level")[-1] == 9


def test_an_ocp8178_may_rise_from_code_0(decode):
    result = decode(capture([*WAKE, *frame(0), *frame(5), 1000]), "--chip", "ocp8178", "--json")
    assert column(result, "level") == [0, 0, 5] and not events(result, "violation")


def test_a_frame_gives_a_level_only_if_the_chip_is_known_to_listen(decode):
    midway = capture([*frame(5), *frame(6), 1000], first=1)
    result = decode(midway, "--chip", "ocp8178", "--json")
    assert column(result, "code") == [5, 6] and set(column(result, "state")) == {"unknown"}
    result = decode(midway, "--chip", "ocp8178", "--json", "--start-level", "9")
    assert column(result, "level") == [5, 6]


@pytest.mark.parametrize("alias, chip, lines", [
    ("ktd259", "ktd253", ["en"]), ("tps61160", "tps61165", ["en"]),
    ("tps61161", "tps61165", ["en"]),
    ("ocp8110", "sgm3140", ["enable", "flash"]), ("rt5033-led", "sgm3140", ["enable", "flash"]),
])
def test_an_alias_has_the_levels_of_its_chip(directory, alias, chip, lines):
    def rows(name):
        result = check(write_board(directory, board(name, lines={line: line for line in lines})))
        assert result.returncode == 0
        return [row for row in result.stdout.splitlines()[1:] if "facts from" not in row]
    assert rows(alias) == rows(chip)


@pytest.mark.parametrize("name", ["tps61165", "ktd259", "ocp8110", "KTD2801"])
@pytest.mark.parametrize("in_file", [False, True])
def test_a_boards_own_chip_inherits_nothing_from_a_later_built_in(directory, name, in_file):
    expected = check(write_board(directory, board("mine", {"mine": COUNTING}))).stdout
    if in_file:
        (directory / "chips").mkdir()
        (directory / f"chips/{name}.json").write_text(json.dumps(COUNTING | {"levels": 2}))
    own = board(name, {name: {"levels": 4} if in_file else COUNTING})
    assert check(write_board(directory, own)).stdout == expected.replace("mine", name.lower())


def test_an_alias_keeps_to_the_built_in_chip_whose_name_is_taken(directory):
    result = check(write_board(directory, board("tps61161", {"tps61165": COUNTING})))
    assert "brightness 0 to 31" in result.stdout


def test_a_board_can_override_a_fact(start, client, gpio):
    own = board("ktd2801", {"ktd2801": {"full_microamp": 25500, "off_us": 50000}})
    jsonschema.validate(own, SCHEMA)
    start(own)
    assert client.get("lcd", "Led.LevelsMicroamps") == list(range(0, 25600, 100))
    client.set_brightness("lcd", 1)
    client.set_brightness("lcd", 0)
    assert time.monotonic_ns() - gpio.edges(LINE)[-1][0] >= 50e6


@pytest.mark.parametrize("wrong, message", [
    (board("ocp8187"), 'did you mean "ocp8178"'),
    (board("ocp8178", dimming="pwm"), 'use "single-wire"'),
    (board("ocp8178", led_max_microamp=5000), "whose current is known"),
    (board("ktd2801", r_led_ohms=10), "whose current that resistor sets"),
    (board("ocp8178", {"ocp8178": {"long_us": 10}}), "longer than twice short_us"),
    (board("ocp8178", {"ocp8178": {"entry_window_us": 400}}), "entry_window_us is 400 us"),
    (board("ocp8178", {"ocp8178": {"levels_percent": [50, 20]}}), "from code 1 up"),
    (board("ocp8178", {"ocp8178": {"low_max_us": 50}}), "a chip that counts pulses"),
    (board("g5920", {"g5920": {"address": 1}}), "pulse-width"),
    (board("ktd2801") | {"realtime": {"margin_ns": 30000}}, "lower realtime.margin_ns"),
])
def test_a_slip_in_the_board_is_named(directory, wrong, message):
    result = check(write_board(directory, wrong))
    assert result.returncode == 1 and message in result.stderr
