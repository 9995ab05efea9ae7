# SPDX-License-Identifier: MIT
"""Lights every frame of a video.

The daemon fires the shots by itself, from one Flash.Repeat request. This file corrects that request
with Flash.Move whenever it drifts from the predicted frames, and classifies each frame by the
reported shots.
"""

import time
from collections import Counter, deque
from collections.abc import Callable
from functools import partial
from typing import Any

from .errors import CameraError, Ended, Error, InvalidArgs, TooLate
from .frame_predictor import LEAD_NS, MAX_FRAMES_TO_SETTLE, NOT_SETTLED_MESSAGE, FramePredictor
from .sensor import SECOND_NS, Clocks, Exposure, Sensor
from .session import Session
from .shots import Lit
from .strobing import Strobing
from .worker import TIMEOUT_S, Result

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

    def __init__(self, session: Session, led: str, path: str, sensor: Sensor) -> None:
        self._sensor = sensor
        self._predictor = FramePredictor()
        self._is_calling = False
        self._last_repeat: tuple[int, int, int] | None = None  # start_ns, duration_us, period_ns
        self._count = 0
        self._frames: deque[Frame] = deque(maxlen=FRAMES_KEPT)
        self._unclassified: deque[Frame] = deque()
        self._tally: Counter[Lit] = Counter()
        self._waiting: list[tuple[Frame, Result]] = []
        super().__init__(session, led, path)

    @property
    def frames(self) -> list[Frame]:
        """The latest 10,000 frames, oldest first."""
        return list(self._frames.copy())

    @property
    def tally(self) -> Counter[Lit]:
        """The number of frames with each value of Lit, among all whose report has arrived."""
        return Counter(dict(self._tally))

    def track(self, frame: object) -> Frame:
        """Take the timing of the camera's latest frame, and return a Frame for it.

        `frame` is a request of picamera2 or libcamera, or its metadata. No reference to it is kept.
        """
        self._check_open()
        exposure = self._sensor.exposure(frame, Clocks.read())
        tracked: Frame = self._worker.call(partial(self._track, exposure))
        return tracked

    def callback(self, frame: object) -> None:
        """Like track(), but for picamera2's pre_callback, where an exception hangs the camera.

        An error ends the light, and check() or close() raises it later. After close(), this method
        does nothing.
        """
        try:
            self.track(frame)
        except Exception as error:
            if not self._is_ending:
                self._failure = error
                self._abandon()

    def _check_open(self) -> None:
        self.check()
        if self._is_ending:
            raise Error(f"{self._led}: the video is closed")

    def _wait_for(self, frame: Frame) -> Lit:
        def add_waiter(result: Result) -> None:
            self._waiting.append((frame, result))
            self._on_change()

        lit: Lit = self._worker.call(add_waiter,
                                     TIMEOUT_S + 2 * self._predictor.period_ns / SECOND_NS)
        return lit

    # The methods below run on the worker.

    def _track(self, exposure: Exposure, result: Result) -> None:
        self._check_open()
        tracked = Frame(self._count, exposure, self._wait_for)
        self._count += 1
        if not self._id and not self._is_calling:
            self._history.mark_dark_until(exposure.end_ns)
        self._frames.append(tracked)
        self._unclassified.append(tracked)
        self._on_change()
        self._predictor.add(exposure.readout_start_ns, exposure.stated_period_ns)
        # Once shots are running, a new FrameDuration is used before further frames confirm it.
        if self._predictor.is_steady or (self._last_repeat and exposure.stated_period_ns):
            self._update_repeat(exposure, lambda error: result.set(error or tracked))
        elif not self._last_repeat and self._count >= MAX_FRAMES_TO_SETTLE:
            raise CameraError(NOT_SETTLED_MESSAGE)
        else:
            result.set(tracked)

    def _update_repeat(self, exposure: Exposure, done: Callable[[Error | None], None]) -> None:
        """Start the shots, or move them unless they still match the predicted frames."""
        plan, period_ns = self._sensor.plan(exposure), self._predictor.period_ns
        if 1000 * plan.duration_us >= period_ns:
            raise InvalidArgs(
                f"{self._led}: exposure, readout and margins take {plan.duration_us} us, and a "
                f"frame comes every {period_ns // 1000} us; shorten the exposure, or lower the "
                "frame rate")
        earliest_ns = time.monotonic_ns() + LEAD_NS
        start_ns = self._predictor.next_after(earliest_ns + plan.before_readout_ns) \
            - plan.before_readout_ns
        schedule = start_ns, plan.duration_us, period_ns

        def on_reply(reply: Any) -> None:
            self._is_calling = False
            if not isinstance(reply, Error):
                if not self._last_repeat:
                    self._history.mark_dark_until(start_ns)
                self._last_repeat = schedule
                done(None)
            elif isinstance(reply, TooLate) or (isinstance(reply, Ended) and self._id):
                done(None)  # The next frame tries again, or the last report gives the reason.
            else:
                if isinstance(reply, Ended):
                    self._finish(reply)
                done(reply)

        if self._is_calling or self._matches_last_repeat(*schedule):
            return done(None)
        self._is_calling = True
        if self._id:
            self._move(schedule, on_reply)
        else:
            self._request(("Flash.Repeat", "tut", *schedule), on_reply)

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
        for frame, result in self._waiting:
            if frame._lit:
                result.set(frame._lit)
        self._waiting = [each for each in self._waiting if not each[0]._lit]
