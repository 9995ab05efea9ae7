# SPDX-License-Identifier: MIT
"""Checks that the caller's arguments fit their D-Bus types.

The daemon checks the ranges that depend on the board.
"""

import operator
import re
from collections.abc import Iterable
from typing import Any, SupportsIndex

from .errors import InvalidArgs

# These are the characters that the daemon allows in no name: controls, surrogates and
# noncharacters. The bus disconnects a client that sends some of them.
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufdd0-\ufdef" + "".join(
    chr(plane << 16 | code) for plane in range(17) for code in (0xfffe, 0xffff)) + "]")


def integer(name: str, value: SupportsIndex, least: int = 0, most: int = 2**32 - 1) -> int:
    try:
        number = operator.index(value)
    except TypeError:
        raise InvalidArgs(f"{name} must be a whole number, not {value!r}") from None
    if not least <= number <= most:
        bound = f"at least {least}" if number < least else f"at most {most}"
        raise InvalidArgs(f"{name} must be {bound}, not {number}")
    return number


def integers(name: str, values: Iterable[Any]) -> list[int]:
    return [integer(name, value) for value in values]


def text(name: str, value: object) -> str:
    if not isinstance(value, str) or _UNPRINTABLE.search(value):
        raise InvalidArgs(f"{name} must be a printable string, not {value!r}")
    return value


def variant(name: str, value: Any) -> tuple[str, Any]:
    """Return the signature and the value of a D-Bus variant, in the form that jeepney takes."""
    if isinstance(value, bool):
        return "b", value
    if isinstance(value, str):
        return "s", text(name, value)
    if isinstance(value, Iterable):
        return "au", integers(name, value)
    return "x", integer(name, value, least=-2**31)
