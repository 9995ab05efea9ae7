# SPDX-License-Identifier: MIT
"""A flash LED: its torch, single shots, and light for a camera's frames."""

from collections.abc import Callable

from .arguments import integer
from .errors import InvalidArgs, NoSuchLed
from .led import Led
from .sensor import Clock, Sensor, Stamp
from .session import TORCH
from .shots import Shot
from .single import SingleShots
from .still import Captured, Still
from .strobing import Repeating, Strobing, schedule
from .undo import Torch, Undo
from .video import Video


class Flash(Led):
    """A flash LED. Its `brightness` controls the torch.

    The daemon applies the board file's limits on length and duty to every method here.
    """

    __slots__ = ()

    def __init__(self, name: str, *, bus: str | None = None) -> None:
        super().__init__(name, bus=bus)
        if not self._is_flash:
            raise NoSuchLed(f"{name} is no flash; use ledpulse.Led")

    @property
    def interlock(self) -> str:
        """The reason why an interlock keeps the LED dark, or an empty string if none does."""
        return str(self._get("Flash", "Interlock"))

    def torch(self, *, ms: int | None = None) -> Undo:
        """Light the torch for `ms` milliseconds, or hold it until off() or process exit.

        Holds are counted, and the torch is lit until the last has ended. `ms` replaces all holds.
        """
        call = ("Torch.Hold", "") if ms is None else ("Torch.On", "u", integer("ms", ms, least=1))
        return Torch(self._session, self.name, self._path, call)._start()

    def release_torch(self) -> None:
        """End everything that this process has asked of torch(). Other clients' holds stay."""
        self._session.release(self._path, TORCH)

    def strobe(self, *, duration_us: int) -> Shot:
        """Fire one shot now, and return its measured times once it is over."""
        duration_us = integer("duration_us", duration_us, least=1)
        with SingleShots(self._session, self.name, self._path) as shots:
            shots.fire(duration_us)
            return shots.result(duration_us / 1e6)

    def stop(self) -> None:
        """End any shots that are lit, scheduled or armed, including those of other clients."""
        self._call("Flash.Stop")

    def cancel(self, id: int = 0) -> None:
        """End the shots of the request with that id and no other. 0 means this process's own."""
        self._session.cancel(self._path, integer("id", id))

    def follow(self, *, duration_us: int, delay_us: int = 0) -> Strobing:
        """Fire a shot after every edge on the LED's trigger line, such as a sensor's sync pin."""
        arguments = integer("delay_us", delay_us), integer("duration_us", duration_us, least=1)
        call = "Flash.Follow", "uu", *arguments
        return Strobing(self._session, self.name, self._path, call)._start()

    def repeat(self, *, start_ns: int, duration_us: int, period_ns: int) -> Repeating:
        """Fire a shot at `start_ns` on CLOCK_MONOTONIC, and then one in every period."""
        call = "Flash.Repeat", "tut", *schedule(start_ns, duration_us, period_ns)
        return Repeating(self._session, self.name, self._path, call)._start()

    def light_still(self, capture: Callable[[], Captured], *, readout_us: int | None = None,
                    exposure_us: int | None = None, flash_us: int | None = None,
                    margin_us: int = 1000, stamp: Stamp = "readout-start", clock: Clock = "auto",
                    attempts: int = 3) -> Captured:
        """Fire a shot for one frame, and return that frame as `capture` gave it.

        The frame is returned only if the shot's measured times show that it was fully lit. If no
        attempt achieves that, NotLit is raised.

        capture      A function that returns the running camera's next frame: a request of picamera2
                     or libcamera, or its metadata. Frames that are not returned to the caller are
                     released, if they have a release() method.
        readout_us   The time from reading the first row to reading the last, which is 0 for a
                     global shutter. The default is the whole FrameDuration.
        exposure_us  The exposure time to assume if the metadata has no ExposureTime.
        flash_us     Fire a shot of this length while all rows are exposing. By default the shot
                     lasts from the start of the first row's exposure to the end of the last row's.
        margin_us    The time to allow for jitter, before and after the shot.
        stamp        The moment in a frame that SensorTimestamp marks. The default is right for a
                     Raspberry Pi.
        clock        The clock that SensorTimestamp is on.
        attempts     The largest number of shots to fire.
        """
        if not callable(capture):
            raise InvalidArgs("capture must be a function, such as picam2.capture_request, "
                              f"not {type(capture).__name__}")
        sensor = Sensor(readout_us=readout_us, exposure_us=exposure_us, flash_us=flash_us,
                        margin_us=margin_us, stamp=stamp, clock=clock)
        attempts = integer("attempts", attempts, least=1)
        with SingleShots(self._session, self.name, self._path) as shots:
            return Still(self.name, shots, sensor, capture).take(attempts)

    def light_video(self, *, readout_us: int, exposure_us: int | None = None,
                    flash_us: int | None = None, margin_us: int = 500,
                    stamp: Stamp = "readout-start", clock: Clock = "auto") -> Video:
        """Return a Video, which lights every frame once it has been given the first few.

        The arguments are those of light_still.
        """
        sensor = Sensor(readout_us=integer("readout_us", readout_us), exposure_us=exposure_us,
                        flash_us=flash_us, margin_us=margin_us, stamp=stamp, clock=clock)
        return Video(self._session, self.name, self._path, sensor)._start()
