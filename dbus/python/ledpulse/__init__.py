# SPDX-License-Identifier: MIT
"""Set LEDs, and light a camera's frames, through the ledpulse daemon.

    ledpulse.Led("lcd").brightness = 7
    request = ledpulse.Flash("camera").light_still(picam2.capture_request)

Every function and method may be called from any thread, and from a signal handler. Every failure
raises a ledpulse.Error. docs/python.md has the rules for fork, Ctrl-C and a daemon that restarts.
"""

from .errors import (AccessDenied, Busy, CameraError, Ended, Error, HardwareError, InvalidArgs,
                     NoDaemon, NoSuchLed, NotLit, NotReady, TimingError, TooLate)
from .flash import Flash
from .led import Led, leds
from .shots import Lit, Shot
from .strobing import Repeating, Strobing
from .video import Frame, Video

__all__ = [
    "Flash", "Frame", "Led", "Lit", "Repeating", "Shot", "Strobing", "Video", "leds",
    "AccessDenied", "Busy", "CameraError", "Ended", "Error", "HardwareError", "InvalidArgs",
    "NoDaemon", "NoSuchLed", "NotLit", "NotReady", "TimingError", "TooLate",
]
