# SPDX-License-Identifier: MIT
"""Lights one frame: predicts a coming frame, schedules a shot for it, and checks the result."""

import time
from collections.abc import Callable
from typing import Generic, TypeVar

from .errors import CameraError, Ended, NotLit, TooLate
from .frame_predictor import LEAD_NS, MAX_FRAMES_TO_SETTLE, NOT_SETTLED_MESSAGE, FramePredictor
from .sensor import SECOND_NS, Clocks, Exposure, Sensor
from .shots import LightHistory, Lit, Shot
from .single import SingleShots

Captured = TypeVar("Captured")


class Still(Generic[Captured]):
    """One call of Flash.light_still.

    It holds at most one frame at a time, so that a camera with few buffers keeps running.
    """

    def __init__(self, led: str, shots: SingleShots, sensor: Sensor,
                 capture: Callable[[], Captured]) -> None:
        self._led = led
        self._shots = shots
        self._sensor = sensor
        self._capture = capture
        self._predictor = FramePredictor()
        self._held: Captured | None = None
        self._timestamp = 0
        self._repeats = 0

    def take(self, attempts: int) -> Captured:
        failures = []
        try:
            for _ in range(attempts):
                failure = self._attempt()
                if not failure:
                    assert self._held is not None
                    lit, self._held = self._held, None
                    return lit
                failures.append(failure)
        finally:
            self._release()
        raise NotLit(f"{self._led}: no frame was fully lit: {'; then '.join(failures)}")

    def _attempt(self) -> str | None:
        """Fire one shot. Return why it failed, or None with the lit frame in `_held`."""
        plan = self._sensor.plan(self._wait_until_settled())
        target_ns = self._predictor.next_after(
            time.monotonic_ns() + LEAD_NS + plan.before_readout_ns, self._predictor.stride)
        start_ns = target_ns - plan.before_readout_ns
        half_period_ns = self._predictor.period_ns // 2
        try:
            self._shots.fire_at(start_ns, plan.duration_us)
        except TooLate:
            return "the call came too late"

        while (frame := self._next_frame()).readout_start_ns < target_ns - half_period_ns:
            pass
        shot = self._shots.result((start_ns + 1000 * plan.duration_us - time.monotonic_ns())
                                  / SECOND_NS)
        if shot.outcome == "stopped":
            raise Ended(self._led, shot.outcome)
        if self._is_fully_lit(shot, frame):
            return None
        if shot.outcome == "missed":
            return "the daemon missed the shot"
        if frame.readout_start_ns > target_ns + half_period_ns:
            return "the camera dropped the frame (give it more buffers)"
        return (f"a frame of {frame.exposure_ns // 1000} us exposure came "
                f"{(frame.readout_start_ns - target_ns) // 1000:+} us from its beat, and the shot "
                f"{(shot.on_ns - start_ns) // 1000} us late")

    def _is_fully_lit(self, shot: Shot, frame: Exposure) -> bool:
        history = LightHistory()
        history.add(shot)
        return history.classify(frame, self._sensor.flash_ns) is Lit.FULLY

    def _wait_until_settled(self) -> Exposure:
        exposure_ns = None
        for _ in range(MAX_FRAMES_TO_SETTLE):
            frame = self._next_frame()
            # Automatic exposure keeps changing the exposure time during a camera's first frames.
            if self._predictor.is_steady and exposure_ns is not None \
                    and abs(frame.exposure_ns - exposure_ns) <= self._sensor.margin_ns // 4:
                return frame
            exposure_ns = frame.exposure_ns
        raise CameraError(NOT_SETTLED_MESSAGE)

    def _next_frame(self) -> Exposure:
        self._release()
        self._held = self._capture()
        frame = self._sensor.exposure(self._held, Clocks.read())
        self._repeats = self._repeats + 1 if frame.timestamp <= self._timestamp else 0
        self._timestamp = frame.timestamp
        if self._repeats > 2:
            raise CameraError("the camera's timestamps do not advance")
        self._predictor.add(frame.readout_start_ns, frame.stated_period_ns)
        return frame

    def _release(self) -> None:
        held, self._held = self._held, None
        if release := getattr(held, "release", None):
            release()
