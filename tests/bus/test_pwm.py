# SPDX-License-Identifier: MIT
"""Plain PWM, on a channel and in software, through the real programs."""

import json
import statistics

import pytest

from board_files import check
from harness import wait_for, write_board

ENABLE = 17
PANEL = {"name": "panel", "chip": "pwm", "lines": {"pwm": {"pwm": "p"}, "enable": "GPIO17"},
         "pwm_frequency_hz": 1000}
BARE = {"name": "led", "chip": "gpio", "dimming": "pwm", "lines": {"en": "GPIO17"}}
TABLE = {"brightness_levels": [0, 4, 8, 16, 32, 64, 128, 255]}


@pytest.fixture
def panel(start, gpio):
    gpio.add_pwm("p")
    return lambda *options, **keys: start({"leds": [PANEL | keys]}, *options)


def test_a_backlight_gets_its_wave_and_its_enable_line_in_order(panel, client, gpio):
    panel(**TABLE, post_pwm_on_delay_ms=30, pwm_off_delay_ms=20)
    client.set_brightness("panel", 6)
    assert (gpio.duty("p"), gpio.level(ENABLE)) == (501_960, 1)
    client.set_brightness("panel", 0)

    ((enabled, disabled),) = gpio.highs(ENABLE)
    duties = [(ns, value) for ns, name, value in gpio.pwm_writes("p") if name == "duty_cycle"]
    (started, _), (ended, duty) = duties[-2:]
    assert enabled - started >= 30e6 and ended - disabled >= 20e6 and duty == "0"


def test_an_unknown_current_is_never_shown_or_taken(panel, client, gpio, ctl):
    panel()
    assert client.get("panel", "Led.LevelsMicroamps") == [0] * 256
    ctl("set", "panel", "20%")
    assert gpio.duty("p") == 200_000

    assert "not known" in ctl("set", "panel", "5mA", status=2) and gpio.duty("p") == 200_000


def test_a_known_current_can_be_limited(start, client, gpio):
    gpio.add_pwm("p")
    start({"chips": {"pwm": {"full_microamp": 25500}},
           "leds": [PANEL | {"led_max_microamp": 10000}]})
    assert client.get("panel", "Led.LevelsMicroamps") == list(range(0, 10001, 100))


def test_a_level_is_restored_faded_from_and_claimed(panel, client, gpio):
    first = panel()
    client.set_brightness("panel", 51)
    assert first.stop() == 0 and gpio.duty("p") == gpio.level(ENABLE) == 0

    panel()
    wait_for(lambda: gpio.duty("p") == 200_000)
    client.call("panel", "Led.Fade", "uu", 102, 50)
    wait_for(lambda: gpio.duty("p") == 400_000)
    client.call("panel", "Led.Claim", "sia{sv}", "dim", 1, {"brightness": ("u", 1)})
    assert gpio.duty("p") == 3921


def test_a_backlight_that_the_boot_loader_lit_is_kept(start, client, gpio):
    gpio.add_pwm("p", period=1_000_000, duty_cycle=501_960, enable=1)
    gpio.leave(ENABLE, 1)
    start({"leds": [PANEL | TABLE | {"default_state": "keep"}]})

    wait_for(lambda: client.get("panel", "Led.ActualBrightness") == 6)
    assert gpio.pwm_writes("p") == [] and len(gpio.edges(ENABLE)) == 1


@pytest.mark.parametrize("level", [1, 64])
def test_one_led_on_a_resistor_dims_and_goes_out_with_the_daemon(start, client, gpio, level):
    daemon = start({"leds": [BARE]})
    assert client.get("led", "Led.LevelsMicroamps")[-1] == 10000
    client.set_brightness("led", level)
    wait_for(lambda: len(gpio.highs(17)) > 100)

    high = statistics.median(fall - rise for rise, fall in gpio.highs(17))
    assert high == pytest.approx(5e6 * level / 255, rel=0.5)
    daemon.process.kill()
    daemon.wait()
    wait_for(lambda: gpio.level(17) == 0)


def test_a_simulated_run_decodes_to_its_levels(panel, client, decode, directory):
    daemon = panel("--simulate", "--trace", directory / "run.vcd", **TABLE)
    for level in (1, 7, 4):
        client.set_brightness("panel", level)
    assert client.get("panel", "Simulation.Percent") == pytest.approx(100 * 32 / 255, abs=0.001)
    daemon.stop()

    output = decode(directory / "run.vcd", "--config", directory / "board.json", "--json").stdout
    events = [json.loads(row) for row in output.splitlines() if row.startswith("{")]
    levels = [event["level"] for event in events if event["event"] == "burst" and event["level"]]
    assert levels == [1, 7, 4]


def test_doctor_tries_both_pins_and_lights_nothing(gpio, doctor):
    gpio.add_pwm("p")
    details = [finding["detail"] for finding in doctor({"leds": [PANEL]}).values()]
    assert sum("is found, free and permitted" in detail for detail in details) == 2
    assert gpio.highs(ENABLE) == [] and gpio.duty("p") == 0


@pytest.mark.parametrize("led, message", [
    (PANEL | TABLE | {"curve": "cie1931"}, 'no "brightness_levels"'),
    (PANEL | TABLE | {"max_brightness": 7}, 'no "brightness_levels"'),
    (PANEL | TABLE | {"num_interpolated_steps": 10000}, "70000 levels"),
    (PANEL | {"num_interpolated_steps": 2}, '"brightness_levels"'),
    (PANEL | {"brightness_levels": [0, 0]}, "all levels are 0"),
    (PANEL | {"brightness_levels": [5]}, "brightness_levels"),
    (PANEL | {"led_max_microamp": 5000}, "current is known"),
    (PANEL | {"dimming": "analog"}, 'only by "pwm"'),
    (PANEL | {"lines": {"pwm": "A", "enable": {"pwm": "p"}}}, "give a GPIO line"),
    (BARE | {"pwm_frequency_hz": 25000}, "1000"),
    (BARE | {"chip": "g5920", "curve": "cie1931"}, 'the chip "pwm"'),
])
def test_what_cannot_work_is_refused(directory, led, message):
    result = check(write_board(directory, {"leds": [led]}))
    assert result.returncode == 1 and message in result.stderr
