#!/usr/bin/python3
# SPDX-License-Identifier: MIT
"""Light one frame, or every frame of a video, with libcamera's own Python bindings."""

import argparse
import select
import sys
from collections import deque
from typing import Any

import libcamera  # type: ignore[import]

import ledpulse


class Stream:
    """A running camera. A request from capture() stays valid until the next call of capture()."""

    def __init__(self, index: int) -> None:
        self._manager = libcamera.CameraManager.singleton()
        cameras = self._manager.cameras
        if not 0 <= index < len(cameras):
            sys.exit(f"there is no camera {index}: libcamera finds {len(cameras)}")
        self._camera = cameras[index]
        self._camera.acquire()
        config = self._camera.generate_configuration([libcamera.StreamRole.VideoRecording])
        config.at(0).size = libcamera.Size(96, 96)  # Only the metadata is used.
        config.validate()
        self._camera.configure(config)

        stream = config.at(0).stream
        self._allocator = libcamera.FrameBufferAllocator(self._camera)
        self._allocator.allocate(stream)
        self._completed: deque[Any] = deque()
        self._current: Any = None
        self._camera.start()
        for buffer in self._allocator.buffers(stream):
            request = self._camera.create_request()
            request.add_buffer(stream, buffer)
            self._camera.queue_request(request)

    def capture(self) -> Any:
        if self._current:
            self._current.reuse()
            self._camera.queue_request(self._current)
        while not self._completed:
            if not select.select([self._manager.event_fd], [], [], 5)[0]:
                sys.exit("the camera gave no frame in 5 s")
            self._completed += self._manager.get_ready_requests()
        self._current = self._completed.popleft()
        return self._current

    def stop(self) -> None:
        self._camera.stop()


def sequence(request: Any) -> int:
    (buffer,) = request.buffers.values()
    return int(buffer.metadata.sequence)


def light(flash: ledpulse.Flash, stream: Stream, count: int, **sensor: Any) -> None:
    if count == 1:
        request = flash.light_still(stream.capture, **sensor)
        print(f"frame {sequence(request)} was fully lit")
        return

    frames = {}
    with flash.light_video(**sensor) as video:
        for _ in range(count):
            request = stream.capture()
            frames[sequence(request)] = video.track(request)
    for number, frame in frames.items():
        print(f"frame {number} was {frame.lit}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("camera", type=int, help="its index, from 0")
    parser.add_argument("led")
    parser.add_argument("exposure_us", type=int, help="assumed if the camera reports none")
    parser.add_argument("readout_us", type=int)
    parser.add_argument("frames", type=int)
    parser.add_argument("stamp", nargs="?", default="readout-start")
    options = parser.parse_args()

    stream = Stream(options.camera)
    try:
        light(ledpulse.Flash(options.led), stream, options.frames, stamp=options.stamp,
              exposure_us=options.exposure_us, readout_us=options.readout_us)
    except ledpulse.Error as error:
        sys.exit(str(error))
    finally:
        stream.stop()


if __name__ == "__main__":
    main()
