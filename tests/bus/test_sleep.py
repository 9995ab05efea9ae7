# SPDX-License-Identifier: MIT
"""Suspend, with a logind that comes and goes."""

import time

import pytest
from jeepney import DBusAddress, HeaderFields, message_bus, new_signal

from example_board import KEYPAD, TF, board_with, current
from harness import wait_for
from logind import Logind


def put_to_sleep(logind, client, gpio):
    lock = logind.grant_lock()
    for led, level in [("lcd", 5), ("camera", 1)]:
        client.set_brightness(led, level)
    logind.announce(True)
    assert lock.recv(1) == b""
    assert (current(gpio, "lcd"), gpio.level(TF)) == (0, 0)


def test_the_leds_are_dark_before_suspend_may_go_on_and_come_back_after(start, connect, gpio):
    client, logind = connect(), Logind(connect())
    start(board_with(keypad={"retain_state_suspended": True}))

    for _ in range(2):
        client.set_brightness("keypad", 5)
        put_to_sleep(logind, client, gpio)
        assert current(gpio, "keypad") == 4200

        resumed = time.monotonic_ns()
        logind.announce(False)
        wait_for(lambda: gpio.edges(KEYPAD)[-1][0] > resumed
                 and (current(gpio, "lcd"), current(gpio, "keypad")) == (8000, 4200))
        assert gpio.level(TF) == 0


@pytest.mark.parametrize("fate", ["exits", "gives up its name", "is replaced"])
def test_the_leds_wake_when_logind_goes_in_mid_sleep(start, connect, gpio, fate):
    client, first = connect(), Logind(connect())
    start()
    put_to_sleep(first, client, gpio)

    if fate == "exits":
        first.connection.close()
    elif fate == "gives up its name":
        first.connection.send(message_bus.ReleaseName(Logind.NAME))
    if fate != "is replaced":
        wait_for(lambda: current(gpio, "lcd") == 8000)
    second = Logind(connect())
    wait_for(lambda: current(gpio, "lcd") == 8000)
    assert gpio.level(TF) == 0

    put_to_sleep(second, client, gpio)


def test_a_daemon_that_starts_in_mid_sleep_is_dark_until_waking(start, connect, gpio):
    client, logind = connect(), Logind(connect())
    start(board_with(lcd={"default_brightness": 5}))
    lock = logind.grant_lock()
    logind.say_if_sleeping(True)
    assert lock.recv(1) == b""
    assert current(gpio, "lcd") == 0

    logind.announce(False)
    wait_for(lambda: current(gpio, "lcd") == 8000)
    put_to_sleep(logind, client, gpio)


def test_the_leds_wake_though_waking_is_never_announced(start, connect, gpio):
    client, logind = connect(), Logind(connect())
    start()
    logind.say_if_sleeping(False)
    put_to_sleep(logind, client, gpio)

    logind.say_if_sleeping(False)
    wait_for(lambda: current(gpio, "lcd") == 8000)
    put_to_sleep(logind, client, gpio)


def test_a_logind_that_starts_later_is_asked_for_the_lock(start, connect):
    daemon = start()
    wait_for(lambda: "no sleep lock" in daemon.log())
    assert Logind(connect()).grant_lock()


def test_only_logind_can_announce_a_suspend(start, client, gpio):
    start()
    driver = DBusAddress("/org/freedesktop/DBus", interface="org.freedesktop.DBus")
    for forged in (new_signal(driver, "NameOwnerChanged", "sss",
                              (Logind.NAME, "", client.connection.unique_name)),
                   Logind.announcement(True)):
        forged.header.fields[HeaderFields.destination] = "io.ledpulse1"
        client.connection.send(forged)

    client.set_brightness("lcd", 5)
    assert current(gpio, "lcd") == 8000
