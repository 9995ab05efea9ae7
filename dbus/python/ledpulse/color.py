# SPDX-License-Identifier: MIT
"""Converts a colour to the intensities of an LED's components, by the rules of ledpulsectl."""

import re
from collections.abc import Iterable

from .arguments import integers
from .errors import InvalidArgs

Color = str | Iterable[int]

NAMED = {
    "amber": "#ffbf00", "black": "#000000", "blue": "#0000ff", "cyan": "#00ffff",
    "green": "#00ff00", "lime": "#80ff00", "magenta": "#ff00ff", "orange": "#ff8000",
    "pink": "#ff60a0", "purple": "#8000ff", "red": "#ff0000", "violet": "#a040ff",
    "white": "#ffffff", "yellow": "#ffff00",
}


def intensities(color: Color, components: list[str]) -> list[int]:
    if not isinstance(color, str) and isinstance(color, Iterable):
        return integers("an intensity", color)
    word = str(color).lower()
    if word in components:
        return [255 * (index == components.index(word)) for index in range(len(components))]
    code = re.fullmatch(r"#([0-9a-f]{3}|[0-9a-f]{6})", NAMED.get(word, word))
    if not code:
        raise InvalidArgs(f"{color!r} is no colour; give '#ff8000', a value for each of "
                          f"{', '.join(components)}, or one of {', '.join(NAMED)}")
    digits = code[1] if len(code[1]) == 6 else "".join(2 * digit for digit in code[1])
    values = [0] * len(components)
    for primary, value in zip(("red", "green", "blue"), bytes.fromhex(digits)):
        if primary in components:
            values[components.index(primary)] = value
        elif value:
            raise InvalidArgs(
                f"{color!r} needs {primary}, and the LED has only {', '.join(components)}")
    return values
