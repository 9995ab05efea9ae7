# SPDX-License-Identifier: MIT
"""A simulated camera that records when each frame was really exposed, and a fake picamera2 on it.

The fake copies only the names and behaviour of picamera2 0.3.36 that the ledpulse module and the
manual rely on.
"""

import random
import threading
import time
from typing import NamedTuple


class TrueTimes(NamedTuple):
    """When a frame was really exposed, in nanoseconds of CLOCK_MONOTONIC."""

    start: int
    readout_start: int
    end: int


class Request:
    def __init__(self, camera, metadata):
        self._camera, self._metadata = camera, metadata

    def get_metadata(self):
        assert self in self._camera.held
        return dict(self._metadata)

    def save(self, stream, path):
        self._camera.saved[path] = self.get_metadata()["SensorTimestamp"]

    def release(self):
        self._camera.held.remove(self)


class Camera:
    """A camera that runs 0.3 % slower than it states, and whose timestamps are up to 100 us late.

    `period`, `exposure` and `readout` are in microseconds. A test may change the attributes between
    frames. `true_times` maps each frame's SensorTimestamp to its TrueTimes, and `held` has the
    requests that have not been released.
    """

    def __init__(self, period=10_000, exposure=1000, readout=1000, stamp="readout-start"):
        self.period, self.exposure, self.readout, self.stamp = period, exposure, readout, stamp
        self.stride = 1
        self.clock_offset_ns = 0
        self.true_times, self.saved, self.held = {}, {}, set()
        self._random = random.Random(1)
        self._readout_start = time.monotonic_ns()

    def shift(self, microseconds):
        self._readout_start += 1000 * microseconds

    def capture_request(self):
        step = self.stride * self.period * 1003
        self._readout_start += step
        # Frames whose readout started before this call are dropped.
        self._readout_start += max(time.monotonic_ns() - self._readout_start, 0) // step * step
        times = TrueTimes(self._readout_start - 1000 * self.exposure, self._readout_start,
                          self._readout_start + 1000 * self.readout)
        stamp = times[("exposure-start", "readout-start", "readout-end").index(self.stamp)]
        stamp += self._random.randrange(100_000) + self.clock_offset_ns
        self.true_times[stamp] = times
        time.sleep(max(times.end + 100_000 - time.monotonic_ns(), 0) / 1e9)
        request = Request(self, {"SensorTimestamp": stamp, "ExposureTime": self.exposure,
                                 "FrameDuration": self.period})
        self.held.add(request)
        return request

    def capture_metadata(self):
        request = self.capture_request()
        metadata = request.get_metadata()
        request.release()
        return metadata


class Picamera2(Camera):
    def __init__(self):
        super().__init__(period=33_333, exposure=10_000, readout=8000)
        self.camera_controls = {"FrameDurationLimits": (8333, 1_000_000, 33_333)}
        self.pre_callback = None
        self.started = False

    def create_still_configuration(self, buffer_count=1, controls={}):
        return {"buffer_count": buffer_count, "controls": controls}

    def create_video_configuration(self, buffer_count=6, controls={}):
        return {"buffer_count": buffer_count, "controls": controls}

    def configure(self, config):
        assert not self.started
        self.stride = 2 if config["buffer_count"] == 1 else 1
        self.exposure = config["controls"].get("ExposureTime", self.exposure)
        self.period = int(1e6 / config["controls"].get("FrameRate", 30))

    def start(self, config=None):
        if config:
            self.configure(config)
        self.started = True

    def capture_request(self):
        assert self.started
        return super().capture_request()

    def start_and_record_video(self, output, duration):
        def event_loop():
            while time.monotonic() < end:
                request = self.capture_request()
                self.pre_callback(request)
                request.release()

        self.start()
        end = time.monotonic() + duration
        thread = threading.Thread(target=event_loop)
        thread.start()
        thread.join()
        self.started = False
