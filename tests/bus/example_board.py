# SPDX-License-Identifier: MIT
"""The board that most tests use, and the numbers of its lines."""

import copy
import time

import datasheet

SUPPLY, DM, SEL, KEYPAD, PANEL, TRIGGER, TF = 5, 17, 22, 23, 24, 25, 27

BOARD = {
    "supplies": [{"line": "GPIO5", "settle_us": 2000}],
    "leds": [
        {"name": "lcd", "chip": "stld20cp1", "lines": {"dm": "GPIO17"}, "r_led_ohms": 24.5},
        {"name": "camera", "chip": "stld20cp1-flash",
         "lines": {"tf": "GPIO27", "sel": "GPIO22", "trigger": "GPIO25"},
         "r_torch_ohms": 7320, "r_flash_ohms": 2440,
         # Long enough for a test to act in mid-flash, however the machine stalls.
         "flash_max_timeout_us": 60000000, "flash_max_duty_percent": 25},
        {"name": "keypad", "chip": "zled7022",
         "lines": {"en": {"chip": "pinctrl-bcm2711", "offset": 23}}},
        {"name": "panel", "chip": "g5920", "lines": {"en": "GPIO24"}},
    ],
}

CHIPS = {
    "lcd": (DM, datasheet.stld20cp1, datasheet.STLD20CP1),
    "keypad": (KEYPAD, datasheet.zled7022, datasheet.ZLED7022),
    "panel": (PANEL, datasheet.g5920, datasheet.G5920),
}

GROUP = {"name": "test", "priority": 50, "leds": {"lcd": {"brightness": 11}}}


def board_with(**changes):
    """BOARD, with more keys for the LEDs that are named."""
    board = copy.deepcopy(BOARD)
    for led in board["leds"]:
        led.update(changes.pop(led["name"], {}))
    return board | changes


def current(gpio, led):
    line, decode, _ = CHIPS[led]
    now = time.monotonic_ns()
    return decode(gpio.edges(line), now)


def dark(gpio):
    return (gpio.level(TF), gpio.level(SEL)) == (0, 0)
