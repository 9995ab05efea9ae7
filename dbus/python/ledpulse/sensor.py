# SPDX-License-Identifier: MIT
"""Works out from a frame's metadata when it was exposed, and when a shot must fire to light it."""

import time
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, get_args

from .arguments import integer
from .errors import CameraError, InvalidArgs

Stamp = Literal["exposure-start", "readout-start", "readout-end"]
Clock = Literal["auto", "monotonic", "boottime"]

SECOND_NS = 1_000_000_000
MAX_FRAME_AGE_NS = 60 * SECOND_NS


@dataclass(frozen=True)
class Exposure:
    """When one frame was exposed.

    The first row is exposed from `start_ns` to `readout_start_ns`, and the last row `readout_ns`
    later, until `end_ns`. Times are on CLOCK_MONOTONIC, except for `timestamp`, which is the
    camera's own SensorTimestamp.
    """

    timestamp: int
    readout_start_ns: int  # stays periodic even when the exposure time changes
    exposure_ns: int
    readout_ns: int
    stated_period_ns: int | None

    @property
    def start_ns(self) -> int:
        return self.readout_start_ns - self.exposure_ns

    @property
    def end_ns(self) -> int:
        return self.readout_start_ns + self.readout_ns


class ShotPlan(NamedTuple):
    """How long before a frame's readout a shot must start, and how long it must last."""

    before_readout_ns: int
    duration_us: int


class Clocks(NamedTuple):
    monotonic_ns: int
    suspended_ns: int  # CLOCK_BOOTTIME minus CLOCK_MONOTONIC

    @classmethod
    def read(cls) -> "Clocks":
        # Preemption between the two readings makes their difference too small, so the largest of
        # three differences is the most accurate.
        suspended_ns = max(time.clock_gettime_ns(time.CLOCK_BOOTTIME) - time.monotonic_ns()
                           for _ in range(3))
        return cls(time.monotonic_ns(), max(suspended_ns, 0))


class Sensor:
    """What the caller has said about the image sensor. Flash.light_still has the arguments."""

    def __init__(self, *, readout_us: int | None, exposure_us: int | None, flash_us: int | None,
                 margin_us: int, stamp: Stamp, clock: Clock) -> None:
        for name, value, kind in (("stamp", stamp, Stamp), ("clock", clock, Clock)):
            if value not in get_args(kind):
                raise InvalidArgs(f"{name} must be one of {', '.join(get_args(kind))}, "
                                  f"not {value!r}")
        self._readout_ns = _optional_ns("readout_us", readout_us, least=0)
        self._exposure_ns = _optional_ns("exposure_us", exposure_us, least=1)
        self.flash_ns = _optional_ns("flash_us", flash_us, least=1)
        self.margin_ns = 1000 * integer("margin_us", margin_us)
        self._stamp = stamp
        self._clock = clock

    def exposure(self, frame: object, clocks: Clocks) -> Exposure:
        metadata = _metadata(frame)
        if "SensorTimestamp" not in metadata:
            raise CameraError("the frame's metadata has no SensorTimestamp")
        timestamp = int(metadata["SensorTimestamp"])
        period_ns = 1000 * int(metadata.get("FrameDuration", 0)) or None
        exposure_ns = 1000 * int(metadata.get("ExposureTime", 0)) or self._exposure_ns
        if exposure_ns is None:
            raise CameraError("the frame's metadata has no ExposureTime; give exposure_us")
        # A readout never takes longer than the frame period, so that is a safe default.
        readout_ns = period_ns if self._readout_ns is None else self._readout_ns
        if readout_ns is None:
            raise CameraError("the frame's metadata has no FrameDuration; give readout_us")

        until_readout_ns = {"exposure-start": exposure_ns, "readout-start": 0,
                            "readout-end": -readout_ns}[self._stamp]
        readout_start_ns = self._monotonic(timestamp, clocks) + until_readout_ns
        age_ns = clocks.monotonic_ns - readout_start_ns
        if not -SECOND_NS < age_ns < MAX_FRAME_AGE_NS:
            raise CameraError(
                f"SensorTimestamp {timestamp} puts the frame {abs(age_ns) / SECOND_NS:.1f} s in "
                f"the {'past' if age_ns > 0 else 'future'}; it is stale, or on another clock")
        return Exposure(timestamp, readout_start_ns, exposure_ns, readout_ns, period_ns)

    def plan(self, exposure: Exposure) -> ShotPlan:
        """Return the shot that lights a frame with the same exposure and readout times."""
        if self.flash_ns is None:
            length_ns = exposure.end_ns - exposure.start_ns + 2 * self.margin_ns
            return ShotPlan(exposure.exposure_ns + self.margin_ns,
                            integer("a shot", length_ns // 1000))
        all_rows_ns = exposure.exposure_ns - exposure.readout_ns
        if all_rows_ns < self.flash_ns + 2 * self.margin_ns:
            least_ns = exposure.readout_ns + self.flash_ns + 2 * self.margin_ns
            raise InvalidArgs(
                f"for every row to see a flash of {self.flash_ns // 1000} us, the exposure must "
                f"be {least_ns // 1000} us (readout + flash + margins), not "
                f"{exposure.exposure_ns // 1000}")
        return ShotPlan((all_rows_ns + self.flash_ns) // 2, self.flash_ns // 1000)

    def _monotonic(self, timestamp: int, clocks: Clocks) -> int:
        # After a suspend, CLOCK_BOOTTIME is ahead of CLOCK_MONOTONIC. A timestamp that seems to be
        # in the future must then be on CLOCK_BOOTTIME.
        ahead_ns = timestamp - clocks.monotonic_ns
        if self._clock == "auto" and 0 < ahead_ns and SECOND_NS // 1000 < clocks.suspended_ns:
            self._clock = "boottime"
        return timestamp - clocks.suspended_ns if self._clock == "boottime" else timestamp


def _optional_ns(name: str, microseconds: int | None, least: int) -> int | None:
    return None if microseconds is None else 1000 * integer(name, microseconds, least)


def _metadata(frame: Any) -> Mapping[str, Any]:
    if hasattr(frame, "get_metadata"):  # picamera2's CompletedRequest
        frame = frame.get_metadata()
    elif hasattr(frame, "metadata"):  # libcamera's Request
        frame = frame.metadata
    if not isinstance(frame, Mapping):
        raise CameraError("a frame must be a request of picamera2 or libcamera, or its metadata, "
                          f"not {type(frame).__name__}")
    # libcamera's keys are ControlIds.
    return {str(getattr(key, "name", key)): value for key, value in frame.items()}
