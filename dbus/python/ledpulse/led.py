# SPDX-License-Identifier: MIT
"""Any LED: its brightness, colour, triggers and claims."""

from collections.abc import Iterable
from typing import Any

from .arguments import text, variant, integer
from .bus import SERVICE, Call
from .color import Color, intensities
from .errors import InvalidArgs, NoSuchLed
from .session import TORCH, TRIGGER, Session
from .undo import Claim, Trigger, Undo

Parameter = int | str | Iterable[int]


def _find_leds(bus: str | None) -> dict[str, tuple[str, dict[str, Any]]]:
    """Return the object path and the D-Bus interfaces of each LED, by its name."""
    (objects,) = Session.of(bus).call("/io/ledpulse1", ("ObjectManager.GetManagedObjects", ""))
    return {interfaces["io.ledpulse1.Led"]["Name"][1]: (path, interfaces)
            for path, interfaces in objects.items() if "io.ledpulse1.Led" in interfaces}


def leds(*, bus: str | None = None) -> list[str]:
    """Return the names of the board's LEDs."""
    return sorted(_find_leds(bus))


class Led:
    """The LED that has this name in the board file.

    `bus` is a D-Bus address to use instead of the system bus. Setting a level returns once the chip
    has latched it.
    """

    # With slots, a misspelt assignment such as `led.brigthness = 3` raises an error.
    __slots__ = ("name", "max_brightness", "colors", "_bus", "_path", "_is_flash")

    def __init__(self, name: str, *, bus: str | None = None) -> None:
        found = _find_leds(bus)
        if text("name", name) not in found:
            raise NoSuchLed(f"no LED is named {name!r}; the board has {', '.join(sorted(found))}")
        self._bus = bus
        self._path, interfaces = found[name]
        self._is_flash = "io.ledpulse1.Flash" in interfaces
        self.name = name
        self.max_brightness: int = interfaces["io.ledpulse1.Led"]["MaxBrightness"][1]
        multicolor = interfaces.get("io.ledpulse1.Multicolor")
        self.colors: list[str] = multicolor["Colors"][1] if multicolor else []

    def __repr__(self) -> str:
        return f"ledpulse.{type(self).__name__}({self.name!r})"

    @property
    def brightness(self) -> int:
        """The requested level, from 0 to max_brightness. A claim can override what is shown."""
        return int(self._get("Led", "Brightness"))

    @brightness.setter
    def brightness(self, level: int) -> None:
        level = integer("brightness", level)
        self._call("Led.SetBrightness", "u", level,
                   replaces=(TORCH,) if level else (TORCH, TRIGGER), lights=level > 0)

    @property
    def actual_brightness(self) -> int:
        """The level that the LED shows now."""
        return int(self._get("Led", "ActualBrightness"))

    @property
    def faults(self) -> list[str]:
        return list(self._get("Led", "Faults"))

    def on(self) -> None:
        """Light the LED at the last level above 0 that it had."""
        self.brightness = self._get("Led", "LastLitBrightness")

    def off(self) -> None:
        """Set the level to 0, which also ends a trigger or a flash."""
        self.brightness = 0

    def step(self, steps: int) -> int:
        """Move the level up or down, stopping at 0 or max_brightness, and return the new level."""
        steps = integer("steps", steps, -2**31, 2**31 - 1)
        return int(self._call("Led.StepBrightness", "i", steps,
                              replaces=(TORCH,), lights=steps > 0)[0])

    def fade(self, level: int, *, ms: int) -> None:
        """Start a fade to `level` that takes `ms` milliseconds, and return without waiting."""
        level = integer("level", level)
        self._call("Led.Fade", "uu", level, integer("ms", ms),
                   replaces=(TORCH,) if level else (), lights=level > 0)

    def set_color(self, color: Color, brightness: int = 255) -> None:
        """Set the colour: a name, a code like "#ff8000", or 0 to 255 for each of `colors`."""
        self._call("Multicolor.SetColor", "auu", self._intensities(color),
                   integer("brightness", brightness))

    def trigger(self, name: str, /, **parameters: Parameter) -> Undo:
        """Start a trigger, as in trigger("heartbeat") or trigger("timer", delay_on=100)."""
        call = "Led.SetTrigger", "sa{sv}", text("a trigger", name), _variants(parameters)
        return Trigger(self._session, self.name, self._path, call)._start()

    def claim(self, name: str, priority: int, *, color: Color | None = None, hold: bool = True,
              **state: Parameter) -> Undo:
        """Show a state that overrides `brightness` and all claims of a lower priority (1 to 255).

        The keywords for the state are `brightness`, `color`, `timeout_ms`, and `trigger` with the
        trigger's parameters. Unless `hold` is false, the claim also ends when this process does.
        If the daemon restarts, the claim is made again.
        """
        state["hold"] = bool(hold)
        if color is not None:
            state["intensity"] = self._intensities(color)
        call = ("Led.Claim", "sia{sv}", text("a claim's name", name),
                integer("priority", priority, 1, 255), _variants(state))
        return Claim(self._session, self.name, self._path, call)._start()

    def release(self, name: str) -> None:
        """End the claim of that name, if there is one."""
        self._session.release(self._path, ("Led.Release", "s", text("a claim's name", name)))

    def _intensities(self, color: Color) -> list[int]:
        if not self.colors:
            raise InvalidArgs(f"{self.name} is no multicolour LED")
        return intensities(color, self.colors)

    @property
    def _session(self) -> Session:
        return Session.of(self._bus)

    def _call(self, member: str, signature: str = "", *arguments: Any,
              replaces: tuple[Call, ...] = (), lights: bool = False) -> Any:
        return self._session.call(self._path, (member, signature, *arguments), replaces, lights)

    def _get(self, interface: str, name: str) -> Any:
        return self._call("Properties.Get", "ss", f"{SERVICE}.{interface}", name)[0][1]


def _variants(values: dict[str, Parameter]) -> dict[str, tuple[str, Any]]:
    return {text("a key", key): variant(key, value) for key, value in values.items()}
