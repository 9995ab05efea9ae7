# SPDX-License-Identifier: MIT
"""Keeps the shot times that the daemon reports, and tells from them whether a frame was lit."""

import enum
import itertools
import math
from collections import deque
from typing import NamedTuple

from .sensor import Exposure

MAX_SPANS = 4096
# A late start shortens a shot. With flash_us, this much of it still counts as fully lit.
MIN_FLASH_FRACTION = 0.9


class Lit(enum.Enum):
    """How much of a frame's exposure the flash lit."""

    FULLY = "fully lit"
    PARTLY = "partly lit"
    NOT = "not lit"
    UNKNOWN = "perhaps lit"  # the times of its shot were lost

    def __str__(self) -> str:
        return self.value


class Shot(NamedTuple):
    """The measured times of one shot, on CLOCK_MONOTONIC.

    `outcome` is "done", "stopped" or "missed". Both times of a missed shot are 0.
    """

    on_ns: int
    off_ns: int
    outcome: str


class _Span(NamedTuple):
    start_ns: float
    end_ns: float
    is_light: bool  # False means that it is unknown whether the flash was lit


class LightHistory:
    """When the flash was lit during one request, as far as the daemon has reported it.

    Up to `_known_until_ns`, the flash was dark except during `_spans`. Nothing is known yet about
    later times, and spans that ended by `_forgotten_until_ns` have been dropped.
    """

    def __init__(self) -> None:
        self._spans: deque[_Span] = deque()
        self._known_until_ns: float = 0
        self._forgotten_until_ns: float = 0

    def add(self, shot: Shot) -> None:
        if shot.on_ns and shot.off_ns:
            self._append(_Span(shot.on_ns, shot.off_ns, True))
        elif shot.on_ns:  # The daemon could not turn the flash off, so it may still be lit.
            self.mark_dark_until(shot.on_ns)
            self.mark_unknown_until(math.inf)

    def mark_dark_until(self, time_ns: float) -> None:
        self._known_until_ns = max(self._known_until_ns, time_ns)

    def mark_unknown_until(self, time_ns: float) -> None:
        if time_ns > self._known_until_ns:
            self._append(_Span(self._known_until_ns, time_ns, False))

    def classify(self, frame: Exposure, flash_ns: int | None) -> Lit | None:
        """Return how the frame was lit, or None if a later report could still change the answer."""
        recent = itertools.takewhile(lambda span: span.end_ns > frame.start_ns,
                                     reversed(self._spans))
        spans = [span for span in recent if span.start_ns < frame.end_ns]
        if any(span.is_light and _lights_all(span, frame, flash_ns) for span in spans):
            return Lit.FULLY
        if self._known_until_ns < frame.end_ns:
            return None
        if frame.start_ns < self._forgotten_until_ns or not all(span.is_light for span in spans):
            return Lit.UNKNOWN
        return Lit.PARTLY if spans else Lit.NOT

    def _append(self, span: _Span) -> None:
        self._spans.append(span)
        self.mark_dark_until(span.end_ns)
        if len(self._spans) > MAX_SPANS:
            self._forgotten_until_ns = self._spans.popleft().end_ns


def _lights_all(light: _Span, frame: Exposure, flash_ns: int | None) -> bool:
    if flash_ns is None:
        return light.start_ns <= frame.start_ns and frame.end_ns <= light.end_ns
    return (frame.start_ns + frame.readout_ns <= light.start_ns
            and light.end_ns <= frame.readout_start_ns
            and light.end_ns - light.start_ns >= MIN_FLASH_FRACTION * flash_ns)
