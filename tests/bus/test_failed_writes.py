# SPDX-License-Identifier: MIT
"""LEDs whose lines fail or hang. tests/unit crosses the cases on a simulated clock."""

import errno

import pytest

from example_board import BOARD, TF, TRIGGER, current, dark
from fake_gpio import LINES_PER_CHIP
from harness import PATIENCE, refused, wait_for
from logind import Logind

STATUS, LAMP = 12, LINES_PER_CHIP
STATUS_BOARD = {"leds": [{"name": "status", "chip": "gpio", "lines": {"en": "GPIO12"}}]}
LAMP_BOARD = BOARD | {"leds": BOARD["leds"] + [
    {"name": "lamp", "chip": "gpio-flash", "torch": True,
     "lines": {"en": "LAMP", "trigger": "GPIO25"}}]}


def test_an_off_that_fails_is_tried_until_it_works(start, client, gpio):
    start(STATUS_BOARD)
    client.set_brightness("status", 1)
    gpio.fail(STATUS, errno.EIO)
    with refused("Hardware"):
        client.set_brightness("status", 0)
    assert gpio.level(STATUS) == client.get("status", "Led.ActualBrightness") == 1

    gpio.fail(STATUS, 0)
    wait_for(lambda: client.get("status", "Led.ActualBrightness") == 0)
    assert gpio.level(STATUS) == 0 and not client.get("status", "Led.Faults")


def test_a_suspend_and_a_stop_report_no_success_over_a_lit_led(start, connect, gpio):
    client, logind = connect(), Logind(connect())
    daemon = start(STATUS_BOARD)
    lock = logind.grant_lock()
    client.set_brightness("status", 1)
    gpio.fail(STATUS, errno.EIO)
    with refused("Hardware"):
        client.set_brightness("status", 0)

    logind.connection.send(Logind.announcement(True))
    lock.settimeout(0.2)
    with pytest.raises(TimeoutError):
        lock.recv(1)
    lock.settimeout(PATIENCE)

    assert daemon.stop() == 1
    assert "(status.en): Input/output error; it may still be lit" in daemon.log()
    assert gpio.level(STATUS) == 1


class TestAFlashOnAnI2cExpander:
    @pytest.fixture(autouse=True)
    def daemon(self, start, gpio):
        gpio.add_chip("expander", ["LAMP"], bus="i2c")
        yield start(LAMP_BOARD)
        gpio.slow_down(LAMP, 0)

    def test_it_holds_up_no_other_led_when_it_hangs(self, client, gpio):
        gpio.block(LAMP)
        with refused("Hardware", '"LAMP".*does not return'):
            client.call("lamp", "Torch.On", "u", 0)

        client.set_brightness("lcd", 3)
        assert current(gpio, "lcd") == 4000
        client.call("camera", "Flash.Strobe", "u", 200_000)
        wait_for(lambda: gpio.highs(TF))
        assert gpio.blocked_writes(LAMP)

    def test_it_sees_the_same_trigger_edges_as_a_flash_on_the_soc(self, client, gpio):
        for led in ("camera", "lamp"):
            client.call(led, "Flash.Arm", "uuu", 50_000, 200_000, 1)
        gpio.trigger(TRIGGER)
        wait_for(lambda: gpio.highs(TF) and gpio.highs(LAMP))

    def test_the_guard_turns_it_off_and_exits_when_the_daemon_is_killed(self, daemon, start,
                                                                        client, gpio):
        for led in ("camera", "lamp"):
            client.call(led, "Torch.On", "u", 0)
        daemon.process.kill()
        daemon.wait()
        wait_for(lambda: gpio.level(LAMP) == 0 and dark(gpio))
        # A new daemon gets the lines only once the guard has exited.
        start(LAMP_BOARD)
