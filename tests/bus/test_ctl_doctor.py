# SPDX-License-Identifier: MIT
"""ledpulsectl doctor, on fake GPIO chips beneath the real libgpiod."""

import errno
import re
import signal

import pytest

from ctl import Ctl
from example_board import BOARD, DM, KEYPAD, PANEL, SEL, SUPPLY, TF, board_with
from harness import PATIENCE, PrivateBus, wait_for, write_board
from sanitizers import G5920_MAX_US

BACKLIGHTS = (DM, KEYPAD, PANEL)


def verdicts(findings, check):
    return {subject: finding["verdict"] for (kind, subject), finding in findings.items()
            if kind == check}


def test_it_sends_real_trains_in_the_order_of_start_up_and_leaves_all_dark(doctor, gpio):
    findings = doctor()
    assert "flicker" in doctor.notes
    assert list(verdicts(findings, "pin").values()) == ["ok"] * 7
    assert verdicts(findings, "bus") == {"daemon": "ok", "policy": "ok"}
    for led in ("lcd", "keypad", "panel"):
        detail = findings["timing", led]["detail"]
        assert re.match(r"a write takes .* of \d+ trains retried", detail)

    ((powered, unpowered),) = gpio.highs(SUPPLY)
    for line in (*BACKLIGHTS, TF, SEL):
        assert gpio.edges(line)[0][0] < powered and gpio.level(line) == 0
    for line in BACKLIGHTS:
        highs = gpio.highs(line)
        assert len(highs) > 20 and powered + 2e6 <= highs[0][0] and highs[-1][1] < unpowered


def test_a_slow_line_fails_only_the_chip_whose_window_it_misses(doctor, gpio):
    gpio.slow_down(PANEL, (G5920_MAX_US + 10) * 1000)
    gpio.slow_down(DM, 40_000)
    findings = doctor()
    assert findings["timing", "panel"]["verdict"] == "failed"
    assert f"allows {G5920_MAX_US} us" in findings["timing", "panel"]["detail"]
    assert "expander" in findings["timing", "panel"]["fix"]
    assert float(re.match(r"a write takes (\S+) us", findings["timing", "lcd"]["detail"])[1]) >= 40
    assert gpio.level(PANEL) == 0


def test_each_pin_that_cannot_be_had_is_named_and_nothing_rises(doctor, gpio):
    gpio.hold(PANEL, "other-program")
    board = board_with(lcd={"lines": {"dm": "GPIO99"}})
    board["leds"].append({"name": "fine", "chip": "g5920", "dimming": "pwm",
                          "lines": {"en": {"pwm": "no-such.pwm", "channel": 0}}})
    findings = doctor(board)
    assert "other-program" in findings["pin", "panel.en"]["detail"]
    assert "not found" in findings["pin", "lcd.dm"]["detail"]
    assert "not found" in findings["pin", "fine.en"]["detail"]
    assert sorted(verdicts(findings, "pin").values()) == ["failed"] * 3 + ["ok"] * 5
    assert set(verdicts(findings, "timing").values()) == {"skipped"}
    assert not any(write.level for write in gpio.writes())


def test_a_forbidden_chip_points_to_the_udev_rule(doctor, gpio):
    gpio.forbid(0)
    assert "udev" in doctor()["pin", "lcd.dm"]["fix"]


def test_a_bad_board_file_touches_no_line(doctor, gpio):
    findings = doctor(board_with(lcd={"chip": "stld20"}))
    assert list(verdicts(findings, "board").values()) == ["failed"] and not gpio.writes()


def test_wiring_that_is_lit_while_released_is_a_warning_with_the_right_resistor(doctor):
    lines = {"tf": {"name": "GPIO12", "active_low": True}, "sel": "GPIO13"}
    finding = doctor({"leds": [BOARD["leds"][1] | {"lines": lines}]})["board", "file"]
    assert finding["verdict"] == "warning" and "flash may be lit" in finding["detail"]
    assert "pull-up" in finding["fix"]


def test_a_retained_led_is_a_warning_only_on_a_pi(doctor, gpio):
    gpio.add_chip("209c000.gpio", ["PAD"])
    findings = doctor({"leds": [
        {"name": line, "chip": "gpio", "lines": {"en": line}, "retain_state_shutdown": True}
        for line in ("GPIO12", "PAD")]})
    assert "persist_gpio_outputs" in findings["board", "GPIO12"]["fix"]
    assert ("board", "PAD") not in findings


def test_a_chip_is_found_by_the_name_of_a_link(doctor, gpio):
    (gpio.directory / "gpiochip4").symlink_to("gpiochip0")
    findings = doctor({"leds": [
        {"name": chip, "chip": "gpio", "lines": {"en": {"chip": chip, "offset": offset}}}
        for offset, chip in enumerate(("gpiochip4", "/dev/gpiochip4", "gpiochip0"))]})
    assert list(verdicts(findings, "pin").values()) == ["ok"] * 3


def test_a_cpu_that_cannot_be_had_fails_a_board_that_requires_it(doctor):
    findings = doctor({"realtime": {"cpu": 1000, "required": True}, "leds": BOARD["leds"][1:2]})
    assert findings["realtime", "this process"]["verdict"] == "failed"


def test_a_bus_without_the_policy_is_a_failure(doctor, directory):
    (directory / "strict").mkdir()
    strict = PrivateBus(directory / "strict", """<policy context="default"><allow user="*"/>
        <allow send_destination="*"/> <allow receive_sender="*"/></policy>""")
    try:
        finding = doctor({"leds": BOARD["leds"][1:2]}, strict.address)["bus", "policy"]
    finally:
        strict.close()
    assert finding["verdict"] == "failed" and "io.ledpulse1.conf" in finding["fix"]


def test_ctrl_c_in_mid_measurement_leaves_all_dark(bus, gpio, directory):
    # A slow shutdown draws the measurement out.
    slow = {chip: {"off_us": 50_000} for chip in ("stld20cp1", "zled7022", "g5920")}
    board = write_board(directory, BOARD | {"chips": slow})
    process = Ctl(bus.address, gpio.environment).spawn("doctor", "--config", board)
    wait_for(lambda: gpio.highs(DM), "the first train")
    process.send_signal(signal.SIGINT)
    assert "interrupted" in process.communicate(timeout=PATIENCE)[1]
    assert [gpio.level(line) for line in (*BACKLIGHTS, SUPPLY, TF, SEL)] == [0] * 6


def test_a_running_daemon_is_asked_and_no_line_is_touched(start, client, doctor, gpio):
    start()
    client.set_brightness("panel", 5)
    gpio.fail(DM, errno.EIO)
    with pytest.raises(Exception, match="Hardware"):
        client.set_brightness("lcd", 5)
    writes = gpio.writes()

    # The line keeps failing meanwhile, or the daemon itself would write it to turn the LED off.
    findings = doctor(board=None)
    assert gpio.writes() == writes and "flicker" not in doctor.notes
    gpio.fail(DM, 0)
    assert list(verdicts(findings, "pin").values()) == ["ok"] * 7
    assert "trains retried" in findings["timing", "panel"]["detail"]
    assert findings["timing", "keypad"]["verdict"] == "skipped"
    assert findings["timing", "lcd"]["verdict"] == "failed"
    assert ("realtime", "daemon") in findings

    moved = doctor(board_with(panel={"lines": {"en": "GPIO2"}}))["pin", "panel.en"]
    assert moved["verdict"] == "warning" and "restart" in moved["fix"]


@pytest.mark.parametrize("served", [False, True])
def test_a_missing_optional_chip_is_only_a_warning(doctor, start, client, gpio, served):
    board = {"leds": [
        {"name": "usb", "chip": "g5920", "lines": {"en": {"chip": "ftdi", "offset": 0}},
         "optional": True},
        {"name": "kept", "chip": "gpio", "default_state": "keep",
         "lines": {"en": {"name": "GPIO20", "drive": "open-source"}}}]}
    gpio.leave(20, 1)
    if served:
        start(board)
        wait_for(lambda: client.get("usb", "Led.Faults"))

    findings = doctor(board)
    assert verdicts(findings, "pin") == {"usb.en": "warning", "kept.en": "ok"}
    assert "failed" not in verdicts(findings, "timing").values()
    assert len(gpio.edges(20)) == 1 and gpio.flags(20) == {"open-source"}
