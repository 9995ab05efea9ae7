# SPDX-License-Identifier: MIT
"""The Python module on plain LEDs and the torch."""

import subprocess
import sys

import pytest

import ledpulse
from ctl import Ctl
from example_board import BOARD, SEL, TF, board_with, current
from harness import ROOT, SYSTEM_POLICY, environment, wait_for
from ledpulse.color import NAMED
from rgb_board import rgb_board, shown

STATUS = 6
WITH_STATUS = BOARD | {
    "leds": [*BOARD["leds"], {"name": "my_status", "chip": "gpio", "lines": {"en": "GPIO6"}}]}


def test_levels_fades_triggers_and_claims_reach_the_lines(start, bus, gpio):
    start(WITH_STATUS)
    assert ledpulse.leds(bus=bus.address) == ["camera", "keypad", "lcd", "my_status", "panel"]
    panel, status = (ledpulse.Led(name, bus=bus.address) for name in ("panel", "my_status"))

    panel.brightness = 16
    assert (current(gpio, "panel"), panel.brightness, panel.max_brightness) == (10000, 16, 32)
    assert (panel.step(4), current(gpio, "panel")) == (20, 12500)
    with panel.claim("alarm", 10, brightness=32):
        assert current(gpio, "panel") == 20000
        assert (panel.brightness, panel.actual_brightness) == (20, 32)
    panel.off()
    assert current(gpio, "panel") == 0
    panel.on()
    assert (current(gpio, "panel"), panel.faults) == (12500, [])
    panel.fade(8, ms=30)
    wait_for(lambda: current(gpio, "panel") == 5000)

    with status.trigger("pattern", pattern=[1, 10, 1, 0, 0, 10, 0, 0], repeat=-1):
        wait_for(lambda: len(gpio.highs(STATUS)) >= 2)
    wait_for(lambda: gpio.level(STATUS) == 0)


def test_colours_are_those_of_ledpulsectl(start, bus, gpio, client):
    start(rgb_board())
    rgb = ledpulse.Led("rgb", bus=bus.address)
    rgb.set_color("#ff8000")
    assert shown(gpio) == (20000, 10000, 0)
    with rgb.claim("busy", 5, color=(0, 0, 255)):
        assert shown(gpio) == (0, 0, 1)
    rgb.set_color("Cyan", 128)
    assert shown(gpio) == (0, 10000, 1)

    for name in [*NAMED, "#f80"]:
        rgb.set_color(name)
        assert client.get("rgb", "Multicolor.Intensity") == \
            Ctl(bus.address).json("color", "rgb", name)["intensity"]
    with pytest.raises(ledpulse.InvalidArgs, match="'mauve' is no colour.* amber, black"):
        rgb.set_color("mauve")


def test_the_torch_and_a_single_shot(start, bus, gpio):
    start()
    flash = ledpulse.Flash("camera", bus=bus.address)
    with flash.torch():
        assert (gpio.level(TF), gpio.level(SEL)) == (1, 0)
    assert gpio.level(TF) == 0

    shot = flash.strobe(duration_us=100_000)
    _, (rise, fall) = gpio.highs(TF)
    assert shot.outcome == "done" and shot.on_ns < fall and rise < shot.off_ns

    flash.torch(ms=50)
    wait_for(lambda: len(gpio.highs(TF)) == 3)


def test_a_torch_and_a_claim_end_with_their_process_unless_told_not_to(start, bus, gpio):
    start(WITH_STATUS)
    script = """import ledpulse
ledpulse.Flash("camera").torch()
ledpulse.Led("my_status").claim("mine", 1, brightness=1)
ledpulse.Led("panel").claim("lasting", 1, brightness=16, hold=False)"""
    subprocess.run([sys.executable, "-Bc", script], cwd=ROOT / "dbus/python", check=True,
                   env=environment({"DBUS_SYSTEM_BUS_ADDRESS": bus.address}))
    wait_for(lambda: gpio.highs(TF) and gpio.highs(STATUS))
    assert current(gpio, "panel") == 10000


def test_each_mistake_has_its_exception_and_lights_nothing(start, bus, gpio):
    start(board_with(camera={"flash_max_timeout_us": 100_000}))
    lcd, flash = ledpulse.Led("lcd", bus=bus.address), ledpulse.Flash("camera", bus=bus.address)
    invalid = ledpulse.InvalidArgs
    for error, message, mistake in [
        (ledpulse.NoSuchLed, "has camera, keypad", lambda: ledpulse.Led("x", bus=bus.address)),
        (ledpulse.NoSuchLed, "lcd is no flash", lambda: ledpulse.Flash("lcd", bus=bus.address)),
        (invalid, "is no address", lambda: ledpulse.leds(bus="bus")),
        (invalid, "12 is above the maximum of 11", lambda: setattr(lcd, "brightness", 12)),
        (invalid, "at least 0, not -1", lambda: setattr(lcd, "brightness", -1)),
        (invalid, "whole number, not 0.5", lambda: setattr(lcd, "brightness", 0.5)),
        (AttributeError, "brigthness", lambda: setattr(lcd, "brigthness", 1)),
        (invalid, "no multicolour LED", lambda: lcd.set_color("red")),
        (invalid, "blink", lambda: lcd.trigger("blink")),
        (invalid, "printable", lambda: lcd.claim("a\0b", 1, brightness=1)),
        (invalid, "100000", lambda: flash.strobe(duration_us=100_001)),
        (invalid, "must be a function", lambda: flash.light_still(object())),
        (invalid, "one of exposure-start", lambda: flash.light_video(readout_us=0, stamp="sof")),
    ]:
        with pytest.raises(error, match=message):
            mistake()
    assert not gpio.highs(TF)


def test_it_says_when_there_is_no_daemon_and_works_on_once_there_is(start, bus, directory, gpio):
    with pytest.raises(ledpulse.NoDaemon, match="cannot reach"):
        ledpulse.leds(bus=f"unix:path={directory}/none")
    daemon = start()
    panel = ledpulse.Led("panel", bus=bus.address)
    daemon.stop()
    with pytest.raises(ledpulse.NoDaemon, match="not running"):
        panel.on()
    start()
    panel.brightness = 16
    assert current(gpio, "panel") == 10000


class TestWhenItMayOnlyRead:
    @pytest.fixture
    def policy(self):
        return SYSTEM_POLICY + """<policy context="default">
            <allow own="*"/> <allow send_interface="org.freedesktop.DBus.ObjectManager"/>
        </policy>"""

    def test_it_names_the_group_to_join(self, start, bus, gpio):
        start()
        with pytest.raises(ledpulse.AccessDenied, match="group ledpulse"):
            ledpulse.Flash("camera", bus=bus.address).torch()
        assert not gpio.level(TF)
