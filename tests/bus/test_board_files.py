# SPDX-License-Identifier: MIT
"""The shipped boards and chips, against the schema and the daemon."""

import json
import re

import jsonschema
import pytest

from board_files import SCHEMA, check
from harness import ROOT, write_board

BOARDS = sorted(ROOT.glob("config/boards/*.json"))
LED = {"name": "a", "chip": "g5920", "lines": {"en": "A"}}


def without_comments(text):
    return json.loads(re.sub(r'("(?:\\.|[^"\\])*")|//.*', lambda match: match[1] or "", text))


@pytest.mark.parametrize("path", BOARDS, ids=lambda path: path.name)
def test_an_example_board_fits_the_schema_and_runs(start, client, path):
    board = without_comments(path.read_text())
    jsonschema.validate(board, SCHEMA)
    assert (check(path).returncode, check(path).stderr) == (0, "")

    start(path, "--simulate")
    for led in board["leds"]:
        client.set_brightness(led["name"], 0)
        client.set_brightness(led["name"], client.get(led["name"], "Led.MaxBrightness"))
        brightest = client.get(led["name"], "Led.LevelsMicroamps")[-1]
        assert client.get(led["name"], "Simulation.Microamps") == pytest.approx(brightest, abs=2)


def test_the_built_in_chips_have_the_form_of_a_boards_own(directory):
    chips = {f"my-{path.stem}": json.loads(path.read_text())
             for path in ROOT.glob("config/chips/*.json")}
    board = {"version": 1, "chips": chips, "leds": [LED | {"chip": "my-g5921"}]}

    jsonschema.validate(board, SCHEMA)
    assert check(write_board(directory, board)).returncode == 0


UNKNOWN = {"zzzzzzzzzzzzzzzzzzzz": 1}


@pytest.mark.parametrize("board, schema", [
    (UNKNOWN, SCHEMA),
    ({"realtime": UNKNOWN}, SCHEMA["properties"]["realtime"]),
    ({"supplies": [UNKNOWN]}, SCHEMA["properties"]["supplies"]["items"]),
    ({"chips": {"a": UNKNOWN}}, SCHEMA["$defs"]["chip"]),
    ({"leds": [UNKNOWN]}, SCHEMA["$defs"]["led"]),
])
def test_the_daemon_the_schema_and_the_manual_know_the_same_keys(directory, board, schema):
    message = check(write_board(directory, board)).stderr
    keys = set(message.partition("choose from: ")[2].strip().split(", "))
    assert keys == set(schema["properties"])

    manual = (ROOT / "docs/ledpulse-board.5.scd").read_text().replace("\\_", "_")
    assert [key for key in keys - {"$schema"} if f"*{key}*" not in manual] == []


@pytest.mark.parametrize("led", [
    {"chip": "g5920"}, LED | {"nam": "a"}, LED | {"lines": {"en": {"offset": 1}}},
    LED | {"lines": {"en": {"chip": "a", "offset": 1, "name": "b"}}}, LED | {"channels": 0},
    LED | {"restore": "yes"}, LED | {"dimming": "fast"},
    LED | {"lines": {"en": {"name": "A", "external_pull": "strong"}}},
])
def test_the_schema_refuses_what_the_daemon_does(directory, led):
    assert check(write_board(directory, {"leds": [led]})).returncode == 1
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate({"version": 1, "leds": [led]}, SCHEMA)


def flash(tf="GPIO27", sel="GPIO22", **more):
    return {"name": "a", "chip": "stld20cp1-flash", "r_torch_ohms": 7800, "r_flash_ohms": 2700,
            "lines": {"tf": tf, "sel": sel, **more}}


def on(chip, line, **keys):
    return {"name": "a", "chip": chip, "lines": {"en": line}} | keys


def low(name, **keys):
    return {"name": name, "active_low": True} | keys


def analog(dm="GPIO17", **fb):
    return {"name": "a", "chip": "stld20cp1", "dimming": "analog", "r_led_ohms": 24.5,
            "r1_ohms": 10000, "r2_ohms": 56000, "lines": {"dm": dm, "fb": {"pwm": "p"} | fb}}


@pytest.mark.parametrize("led, lit", [
    (flash(), []),
    (flash(tf=low("GPIO27")), ["tf"]),
    (flash(tf=low("GPIO4"), sel=low("X")), ["tf", "sel"]),
    (flash(tf=low("GPIO27", external_pull="up")), []),
    (flash(tf=low("GPIO27", external_pull="down")), ["tf"]),
    (flash(tf="GPIO8", sel="GPIO9"), ["tf"]),
    (flash(tf={"chip": "pinctrl-rp1", "offset": 0}, sel="SPI_CE0_N"), ["tf", "sel"]),
    (flash(tf={"chip": "209c000.gpio", "offset": 0}, sel="GPIO1_IO03"), []),
    (flash(tf={"name": "GPIO4", "external_pull": "down"}, trigger=low("GPIO5")), []),
    (on("g5920", low("GPIO24")), ["en"]),
    (on("g5920", "GPIO4"), ["en"]),
    (on("g5920", low("GPIO4")), []),
    (on("g5920", {"pwm": "p", "active_low": True}, dimming="pwm"), ["en"]),
    (on("gpio", low("GPIO24")), []),
    (on("gpio", low("GPIO24"), function="torch"), ["en"]),
    (on("gpio", {"name": "GPIO24", "external_pull": "up"}), ["en"]),
    (on("gpio", {"name": "GPIO24", "drive": "open-drain"}), ["en"]),
    (on("gpio", low("GPIO24", drive="open-drain")), []),
    (on("g5920", low("GPIO24", drive="open-drain", external_pull="up")), []),
    (on("g5920", low("GPIO24", drive="open-source")), ["en"]),
    (on("g5920", {"name": "GPIO24", "bias": "pull-up"}), ["en"]),
    (on("g5920", {"name": "GPIO24", "bias": "pull-down"}), []),
    (flash(tf=low("GPIO27", bias="pull-up")), ["tf"]),
    (analog(active_low=True), []),
    (analog(dm=low("GPIO17")), ["dm"]),
])
def test_wiring_that_is_lit_while_released_is_a_warning(directory, led, lit):
    jsonschema.validate({"version": 1, "leds": [led]}, SCHEMA)
    result = check(write_board(directory, {"leds": [led]}))
    assert result.returncode == 0
    assert re.findall(r"lines\.(\w+): the \w+ may be lit", result.stderr) == lit


@pytest.mark.parametrize("led, message", [
    (on("gpio", {"name": "A", "drive": "strong"}), "open-drain"),
    (on("gpio", {"name": "A", "bias": "up"}), "pull-up"),
    (on("g5920", {"pwm": "p", "bias": "pull-up"}, dimming="pwm"), "a GPIO line"),
    (flash(trigger={"name": "A", "drive": "open-drain"}), "an input is not driven"),
    (flash(tf=low("A", drive="open-drain", bias="pull-down")), "may never go out"),
    (flash(tf={"name": "A", "drive": "open-source", "external_pull": "up"}), "may never go out"),
    (flash() | {"optional": True}, "guard"),
    (on("g5920", "A", dimming="pwm", optional=True), "guard"),
    (flash() | {"default_state": "keep"}, "a flash is always turned off"),
    (on("g5920", "A", default_state="keep"), "cannot be read"),
    (on("g5920", "A", dimming="pwm", default_state="keep"), "software PWM"),
    (on("gpio", "A", default_state="on", default_brightness=0), "remove one"),
])
def test_a_key_that_cannot_work_there_is_refused_with_the_reason(directory, led, message):
    result = check(write_board(directory, {"leds": [led]}))
    assert result.returncode == 1 and message in result.stderr


@pytest.mark.parametrize("led", [analog(), on("g5920", {"pwm": "p"}, dimming="pwm")])
def test_an_led_on_a_pwm_channel_is_not_retained_in_suspend(directory, led):
    result = check(write_board(directory, {"leds": [led | {"retain_state_suspended": True}]}))
    assert result.returncode == 0 and "retain_state_suspended: ignored" in result.stderr
