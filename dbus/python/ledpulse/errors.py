# SPDX-License-Identifier: MIT
"""The module's exceptions. One that stands for a D-Bus error carries the daemon's message."""


class Error(Exception):
    """The base class of all the module's exceptions."""


class NoDaemon(Error):
    """The bus or ledpulsed is not running, or does not answer."""


class NoSuchLed(Error, LookupError):
    """The board has no LED of that name, or Flash() was given an LED that is not a flash."""


class AccessDenied(Error):
    """The user may not change LEDs. Only root and members of the group ledpulse may."""


class InvalidArgs(Error, ValueError):
    """A value is out of range. Nothing has changed."""


class Busy(Error):
    """The flash is already lit, scheduled or armed, or the LED is blanked."""


class NotReady(Error):
    """The flash must cool down to keep within its duty limit, or an interlock has tripped."""


class TooLate(Error):
    """The start time of the shot is in the past."""


class TimingError(Error):
    """The daemon could not keep to the pulse timing that the chip needs."""


class HardwareError(Error):
    """The daemon could not write to one of the LED's lines."""


class CameraError(Error):
    """The camera's frames lack the metadata or the steady timing needed to schedule a flash."""


class NotLit(Error):
    """Flash.light_still used up its attempts without getting a fully lit frame."""


class Ended(Error):
    """The light was ended from outside. `reason` is the daemon's reason, such as "interlock"."""

    def __init__(self, led: str, reason: str) -> None:
        causes = {
            "request": "another caller stopped it",
            "stopped": "a caller, an interlock or a suspend called the shot off",
            "interlock": "an interlock tripped",
            "blanked": "the LED was blanked",
            "sleep": "the system went to sleep, or the daemon was stopped",
            "fault": "the LED has a fault",
        }
        super().__init__(f"{led}: the flash has ended: {causes.get(reason, reason)}")
        self.reason = reason
        self._led = led

    def __reduce__(self) -> tuple[type["Ended"], tuple[str, str]]:
        """Let multiprocessing carry the exception to another process."""
        return type(self), (self._led, self.reason)
