# SPDX-License-Identifier: MIT
"""A board with one multicolour LED."""

import time

import datasheet

RED, GREEN, BLUE = 17, 27, 22
COMPONENTS = [
    {"color": "red", "chip": "g5920", "lines": {"en": "GPIO17"}},
    {"color": "green", "chip": "g5920", "lines": {"en": "GPIO27"}},
    {"color": "blue", "chip": "gpio", "lines": {"en": "GPIO22"}},
]


def rgb_board(components=COMPONENTS):
    return {
        "leds": [{"name": "rgb", "chip": "multicolor", "restore": True, "components": components}],
        "groups": [{"name": "alarm", "priority": 9, "leds": {"rgb": {"intensity": [0, 0, 255]}}}],
    }


def shown(gpio):
    now = time.monotonic_ns()
    return (datasheet.g5920(gpio.edges(RED), now), datasheet.g5920(gpio.edges(GREEN), now),
            gpio.level(BLUE))
