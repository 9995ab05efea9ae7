# SPDX-License-Identifier: MIT
"""LEDs whose chip comes late, goes, and comes again."""

import time

import pytest

from fake_gpio import LINES_PER_CHIP
from harness import refused, wait_for

SCREEN = {"name": "screen", "chip": "gpio", "lines": {"en": "GPIO17"}, "default_brightness": 1}
USB = {"name": "usb", "chip": "gpio", "lines": {"en": {"chip": "ftdi", "name": "LED"}},
       "optional": True}
FIRST, SECOND = LINES_PER_CHIP, 2 * LINES_PER_CHIP


def board(**keys):
    return {"leds": [SCREEN, USB | keys]}


def faults(client):
    return " ".join(client.get("usb", "Led.Faults"))


@pytest.mark.parametrize("line", ["LED", {"chip": "ftdi", "offset": 0}])
def test_the_rest_runs_and_it_joins_at_the_level_it_was_given(start, client, gpio, line):
    start(board(lines={"en": line}))
    wait_for(lambda: gpio.level(17) and "not found" in faults(client))
    with refused("Hardware", "not found.*joins when its chip comes"):
        client.set_brightness("usb", 1)

    gpio.add_chip("ftdi", ["LED"])
    wait_for(lambda: gpio.level(FIRST) and not faults(client))
    assert [level for _, level in gpio.edges(17)] == [0, 1]


def test_it_joins_at_its_trigger_once_udev_permits(start, client, gpio):
    start(board(default_trigger="timer",
                default_trigger_parameters={"delay_on": 10, "delay_off": 10}))
    gpio.forbid(1)
    gpio.add_chip("ftdi", ["LED"])
    wait_for(lambda: "no permission" in faults(client))

    gpio.permit(1)
    wait_for(lambda: len(gpio.highs(FIRST)) > 2)


@pytest.mark.parametrize("chip, options", [("gpio", []), ("g5920", []), ("gpio", ["--trace"])])
def test_it_comes_back_after_being_unplugged(start, client, gpio, directory, chip, options):
    gpio.add_chip("ftdi", ["LED"])
    start(board(chip=chip), *options, *[directory / "trace.vcd" for _ in options])
    client.set_brightness("usb", client.get("usb", "Led.MaxBrightness"))

    gpio.unplug(1)
    wait_for(lambda: "joins when" in faults(client))
    assert client.get("usb", "Led.ActualBrightness") == 0
    gpio.add_chip("ftdi", ["LED"])
    wait_for(lambda: gpio.level(SECOND) and not faults(client))


def test_a_replug_that_the_daemon_sleeps_through_is_noticed(start, client, gpio):
    gpio.add_chip("ftdi", ["LED"])
    daemon = start(board())
    client.set_brightness("usb", 1)

    daemon.freeze()
    gpio.unplug(1)
    gpio.add_chip("ftdi", ["LED"])
    daemon.thaw()
    wait_for(lambda: gpio.level(SECOND))


@pytest.mark.parametrize("udev", [True, False])
def test_a_pwm_chip_comes_goes_and_comes_again(start, client, gpio, udev):
    if not udev:
        (gpio.directory / "udev").rmdir()
    start(board(chip="g5920", dimming="pwm", lines={"en": {"pwm": "p"}}, pwm_frequency_hz=1000,
                default_brightness=100))
    for _ in range(2 if udev else 1):
        wait_for(lambda: 'PWM device "p" not found' in faults(client))
        gpio.add_pwm("p")
        wait_for(lambda: gpio.duty("p") and not faults(client))
        gpio.unplug_pwm("p")


def test_one_pin_is_never_raised_while_the_other_is_missing(start, client, gpio):
    start(board(chip="stld20cp1", dimming="static", r_led_ohms=24.5,
                lines={"dm1": "GPIO20", "dm2": {"chip": "ftdi", "offset": 0}}))
    for level in (1, 2, 3):
        with refused("Hardware"):
            client.set_brightness("usb", level)
    assert [level for _, level in gpio.edges(20)] == [0]

    gpio.add_chip("ftdi", ["LED"])
    wait_for(lambda: gpio.level(20) and gpio.level(FIRST))


@pytest.mark.parametrize("name, message", [("LED", "is busy"), ("OTHER", "not found")])
def test_a_bad_line_on_a_chip_that_is_there_stays_an_error(start, gpio, name, message):
    gpio.add_chip("ftdi", [name])
    gpio.hold(FIRST, "other")
    daemon = start(board(), serving=False)
    assert daemon.wait() == 1 and message in daemon.log()


def test_a_line_that_comes_busy_is_a_fault_until_it_is_free(start, client, gpio):
    start(board(default_brightness=1))
    gpio.hold(FIRST, "other")
    gpio.add_chip("ftdi", ["LED"])
    wait_for(lambda: 'held by "other"' in faults(client))

    gpio.release_held()
    wait_for(lambda: gpio.level(FIRST))


def test_a_request_that_hangs_holds_up_no_call(start, client, gpio):
    start(board(default_brightness=1))
    gpio.block(FIRST)
    gpio.add_chip("ftdi", ["LED"])
    wait_for(lambda: gpio.blocked_writes(FIRST))

    client.set_brightness("screen", 0)
    with refused("Hardware"):
        client.set_brightness("usb", 1)
    gpio.slow_down(FIRST, 0)
    wait_for(lambda: gpio.level(FIRST))


def test_waiting_takes_one_thread_and_does_not_wake_it(start, client):
    leds = [USB | {"name": f"usb{n}", "lines": {"en": {"chip": "ftdi", "offset": n}}}
            for n in range(20)]
    daemon = start({"leds": leds})

    def waiter():
        (thread,) = [each for each in daemon.threads() if each["Name"] == "ledpulse-plug"]
        return thread["State"][0], thread["voluntary_ctxt_switches"]

    def rests():
        before = waiter()
        time.sleep(1.2)
        return before == waiter()

    wait_for(lambda: "ledpulse-plug" in [thread["Name"] for thread in daemon.threads()])
    wait_for(rests)
    assert [thread["Name"] for thread in daemon.threads()].count("ledpulse-device") == 1
