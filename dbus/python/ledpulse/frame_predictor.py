# SPDX-License-Identifier: MIT
"""Predicts when a camera's next frames come, from timestamps that jitter, drift and have gaps.

The model is a straight line: time = origin + number * period. Each frame gets the number that is
nearest to its timestamp, so a dropped frame only leaves a gap in the numbers. The line is fitted to
the latest frames with medians, so one late timestamp does not move it. When several frames are off
the line, the camera's timing has changed, and the fit restarts from the latest frames.

The "stated" period is the FrameDuration in the camera's metadata, which not every camera gives.
"""

import math
from collections import deque
from statistics import median_low

# The line is fitted to this many of the latest frames.
FIT_WINDOW = 32
# From this many frames on, the measured period is more accurate than the stated one.
MIN_FRAMES_TO_MEASURE = 5
# If the gaps between this many frames share a factor, that is a stride and not random drops.
STRIDE_WINDOW = 8
# This many frames must agree with the stated period before it is trusted.
MIN_FRAMES_TO_CONFIRM = 3
# The fit restarts when 3 of the last 6 frames are off the line.
OUTLIERS_TO_RESTART, OUTLIER_WINDOW = 3, 6
MIN_TOLERANCE_NS = 150_000
# Automatic exposure may keep changing the stated period by the time of one sensor row. A change
# this small does not restart the fit.
ROW_TIME_NS = 30_000

# A shot is scheduled at least this far ahead, so that the call reaches the daemon in time.
LEAD_NS = 20_000_000
MAX_FRAMES_TO_SETTLE = 100
NOT_SETTLED_MESSAGE = (f"the camera has not settled in {MAX_FRAMES_TO_SETTLE} frames; "
                       "fix its ExposureTime and FrameDurationLimits")


class FramePredictor:
    def __init__(self) -> None:
        self.period_ns = 0
        self._stated_ns: int | None = None
        self._origin_ns = 0  # the time of frame number 0
        self._tolerance_ns = 0
        self._frames: deque[tuple[int, int]] = deque(maxlen=FIT_WINDOW)  # (number, time_ns)
        self._latest: deque[int] = deque(maxlen=OUTLIERS_TO_RESTART)
        self._outliers: deque[bool] = deque(maxlen=OUTLIER_WINDOW)

    @property
    def is_steady(self) -> bool:
        """Whether enough frames fit the line for its predictions to be used."""
        return len(self._frames) >= (
            MIN_FRAMES_TO_CONFIRM if self._stated_ns else MIN_FRAMES_TO_MEASURE)

    @property
    def stride(self) -> int:
        """The number of periods from one delivered frame to the next.

        It is above 1 when a camera is short of buffers, and so delivers only every Nth frame.
        """
        numbers = [number for number, _ in self._frames][-STRIDE_WINDOW:]
        return math.gcd(*(number - numbers[0] for number in numbers)) or 1

    def add(self, time_ns: int, stated_period_ns: int | None) -> None:
        if self._latest and time_ns <= self._latest[-1]:
            return
        paused = self.period_ns and time_ns - self._latest[-1] > 4 * FIT_WINDOW * self.period_ns
        if paused or abs((stated_period_ns or 0) - (self._stated_ns or 0)) > ROW_TIME_NS:
            self._stated_ns = stated_period_ns
            self._frames.clear()
            self._latest.clear()
        self._latest.append(time_ns)
        if len(self._frames) < 2:
            self._restart()
            return

        number = round((time_ns - self._origin_ns) / self.period_ns)
        error_ns = time_ns - self._time_of(number)
        is_outlier = number <= self._frames[-1][0] or abs(error_ns) > self._tolerance_ns
        self._outliers.append(is_outlier)
        if not is_outlier:
            self._frames.append((number, time_ns))
            self._fit()
        # Without a stated period, regular gaps are taken to mean that the frame rate has dropped.
        slower = not self._stated_ns and len(self._frames) >= STRIDE_WINDOW and self.stride > 1
        if slower or sum(self._outliers) >= OUTLIERS_TO_RESTART:
            self._restart()

    def next_after(self, time_ns: int, stride: int = 1) -> int:
        """Return the time of the first predicted frame at or after `time_ns`.

        Only frames that come a multiple of `stride` periods after the last one added are counted.
        """
        last = self._frames[-1][0]
        steps = -((self._time_of(last) - time_ns) // (stride * self.period_ns))
        return self._time_of(last + stride * max(steps, 1))

    def _time_of(self, number: int) -> int:
        return self._origin_ns + number * self.period_ns

    def _restart(self) -> None:
        times = list(self._latest)
        gaps = [later - earlier for earlier, later in zip(times, times[1:])]
        self.period_ns = self._stated_ns or (min(gaps) if gaps else 0)
        self._outliers.clear()
        self._frames.clear()
        self._frames.append((0, times[0]))
        for gap, time_ns in zip(gaps, times[1:]):
            steps = max(round(gap / self.period_ns), 1)
            self._frames.append((self._frames[-1][0] + steps, time_ns))
        self._fit()

    def _fit(self) -> None:
        frames = list(self._frames)
        if len(frames) >= (MIN_FRAMES_TO_MEASURE if self._stated_ns else 2):
            pairs = zip(frames, frames[len(frames) // 2:])
            self.period_ns = median_low((t1 - t0) // (n1 - n0) for (n0, t0), (n1, t1) in pairs)
        origins = [time_ns - number * self.period_ns for number, time_ns in frames]
        self._origin_ns = median_low(origins)
        jitter_ns = median_low(abs(origin - self._origin_ns) for origin in origins)
        # The tolerance stays wide until there are enough frames to estimate the jitter.
        self._tolerance_ns = self.period_ns // 8
        if len(frames) >= FIT_WINDOW // 4:
            self._tolerance_ns = min(max(6 * jitter_ns, MIN_TOLERANCE_NS), self._tolerance_ns)
