# SPDX-License-Identifier: MIT
"""Lights every frame of a video.

The daemon fires the shots by itself, from one Flash.Repeat request. This file retimes that request
whenever it drifts from the predicted frames, and classifies each frame by the reported shots.
"""

import threading
import time
from collections import Counter, deque
from collections.abc import Callable

from .bus import TIMEOUT_S
from .errors import CameraError, Error, InvalidArgs, NoDaemon, TooLate
from .frame_predictor import LEAD_NS, MAX_FRAMES_TO_SETTLE, NOT_SETTLED_MESSAGE, FramePredictor
from .sensor import SECOND_NS, Clocks, Exposure, Sensor
from .shots import Lit
from .strobing import Strobing

FRAMES_KEPT = 10_000


class Frame:
    """A frame that was given to a Video.

    `number` counts those frames from 0, and `timestamp` is the frame's SensorTimestamp.
    """

    __slots__ = ("number", "timestamp", "_exposure", "_lit", "_wait")

    def __init__(self, number: int, exposure: Exposure, wait: Callable[["Frame"], Lit]) -> None:
        self.number = number
        self.timestamp = exposure.timestamp
        self._exposure = exposure
        self._lit: Lit | None = None
        self._wait = wait

    def __repr__(self) -> str:
        return f"<frame {self.number} at {self.timestamp}: {self._lit or 'not yet judged'}>"

    @property
    def lit(self) -> Lit:
        """How the frame was lit. This waits for the daemon's report, which can take 20 ms."""
        return self._lit or self._wait(self)

    @property
    def fully_lit(self) -> bool:
        return self.lit is Lit.FULLY


class Video(Strobing):
    """Lights a camera's coming frames, predicted from those given to track() or callback().

    Flash.light_video creates it.
    """

    def __init__(self, led: str, bus: str | None, path: str, sensor: Sensor) -> None:
        self._sensor = sensor
        self._predictor = FramePredictor()
        self._track_lock = threading.RLock()
        self._last_repeat: tuple[int, int, int] | None = None  # start_ns, duration_us, period_ns
        self._count = 0
        self._frames: deque[Frame] = deque(maxlen=FRAMES_KEPT)
        self._unclassified: deque[Frame] = deque()
        self._tally: Counter[Lit] = Counter()
        super().__init__(led, bus, path)

    @property
    def frames(self) -> list[Frame]:
        """The latest 10,000 frames, oldest first."""
        with self._changed:
            return list(self._frames)

    @property
    def tally(self) -> Counter[Lit]:
        """The number of frames with each value of Lit, among all whose report has arrived."""
        with self._changed:
            return self._tally.copy()

    def track(self, frame: object) -> Frame:
        """Take the timing of the camera's latest frame, and return a Frame for it.

        `frame` is a request of picamera2 or libcamera, or its metadata. No reference to it is kept.
        """
        with self._track_lock:
            self.check()
            if self._is_closing:
                raise Error(f"{self._led}: the video is closed")
            exposure = self._sensor.exposure(frame, Clocks.read())
            tracked = Frame(self._count, exposure, self._wait_for)
            self._count += 1
            with self._changed:
                if self._id is None:
                    self._history.mark_dark_until(exposure.end_ns)
                self._frames.append(tracked)
                self._unclassified.append(tracked)
                self._on_change()
            self._predictor.add(exposure.readout_start_ns, exposure.stated_period_ns)
            # Once shots are running, a new FrameDuration is used before further frames confirm it.
            if self._predictor.is_steady or (self._last_repeat and exposure.stated_period_ns):
                self._update_repeat(exposure)
            elif not self._last_repeat and self._count >= MAX_FRAMES_TO_SETTLE:
                raise CameraError(NOT_SETTLED_MESSAGE)
            return tracked

    def callback(self, frame: object) -> None:
        """Like track(), but for picamera2's pre_callback, where an exception hangs the camera.

        An error ends the light, and check() or close() raises it later. After close(), this method
        does nothing.
        """
        with self._track_lock:
            try:
                if not self._is_closing:
                    self.track(frame)
            except Exception as error:
                self._failure = error
                self._stop()

    def _stop(self) -> None:
        with self._track_lock:
            super()._stop()

    def _update_repeat(self, exposure: Exposure) -> None:
        """Send Flash.Repeat, unless the last one still matches the predicted frames."""
        plan, period_ns = self._sensor.plan(exposure), self._predictor.period_ns
        if 1000 * plan.duration_us >= period_ns:
            raise InvalidArgs(
                f"{self._led}: exposure, readout and margins take {plan.duration_us} us, and a "
                f"frame comes every {period_ns // 1000} us; shorten the exposure, or lower the "
                "frame rate")
        earliest_ns = time.monotonic_ns() + LEAD_NS
        start_ns = self._predictor.next_after(earliest_ns + plan.before_readout_ns) \
            - plan.before_readout_ns
        if self._matches_last_repeat(start_ns, plan.duration_us, period_ns):
            return
        try:
            self._request("Flash.Repeat", "tut", start_ns, plan.duration_us, period_ns)
        except TooLate:
            return  # This thread was delayed. The next frame tries again.
        with self._changed:
            if not self._last_repeat and not self.shots:
                self._history.mark_dark_until(start_ns)
        self._last_repeat = start_ns, plan.duration_us, period_ns

    def _matches_last_repeat(self, start_ns: int, duration_us: int, period_ns: int) -> bool:
        """Whether the running shots are on time, both at `start_ns` and two periods later."""
        if not self._last_repeat:
            return False
        sent_ns, sent_us, sent_period_ns = self._last_repeat
        periods = round((start_ns - sent_ns) / period_ns)
        error_ns = sent_ns + periods * sent_period_ns - start_ns
        later_error_ns = error_ns + 2 * (sent_period_ns - period_ns)
        return sent_us == duration_us \
            and max(abs(error_ns), abs(later_error_ns)) <= self._sensor.margin_ns // 8

    def _on_change(self) -> None:
        while self._unclassified:
            frame = self._unclassified[0]
            frame._lit = self._history.classify(frame._exposure, self._sensor.flash_ns)
            if not frame._lit:
                break
            self._tally[frame._lit] += 1
            self._unclassified.popleft()
        super()._on_change()

    def _wait_for(self, frame: Frame) -> Lit:
        with self._changed:
            lit = self._changed.wait_for(lambda: frame._lit,
                                         TIMEOUT_S + 2 * self._predictor.period_ns / SECOND_NS)
        if not lit:
            raise NoDaemon(f"{self._led}: ledpulsed has not reported on frame {frame.number}")
        return lit
