"""The table of results. A figure that never came, such as the edge of a missed shot, is inf."""

import math
from dataclasses import dataclass

COLUMNS = "{:<51} {:>11} {:>11} {:>7}  {:<11} {}"
HEADING = COLUMNS.format("measure", "ledpulse", "beside", "ratio", "goal", "").rstrip()

UNITS = {
    "us": lambda ns: f"{ns / 1e3:.{2 if ns < 1e4 else 0}f} us",
    "ms": lambda ns: f"{ns / 1e6:.2f} ms",
    "KiB": lambda kib: f"{kib:.0f} KiB",
    "%": lambda share: f"{100 * share:.3g} %" if share < 0.999 else f"{100 * share:.0f} %",
    "": lambda count: f"{count:.0f}",
}


@dataclass
class Row:
    measure: str
    unit: str
    value: float
    beside: float | None = None
    # The goal, if there is one, is one of these.
    most_ratio: float | None = None
    at_most: float | None = None
    under: float | None = None

    def _show(self, value):
        return "" if value is None else "never" if value == math.inf else UNITS[self.unit](value)

    def _goal(self):
        if self.most_ratio is not None:
            return f"<= {self.most_ratio:g} x", self.value <= self.most_ratio * self.beside
        if self.at_most is not None:
            return f"<= {self._show(self.at_most)}", self.value <= self.at_most
        if self.under is not None:
            return f"< {self._show(self.under)}", self.value < self.under
        return "", None

    def met(self):
        """None if there is no goal."""
        return self._goal()[1]

    def __str__(self):
        ratio = self.value / self.beside if self.beside else None
        return COLUMNS.format(
            self.measure, self._show(self.value), self._show(self.beside),
            "" if ratio is None else f"{ratio:.{3 if ratio < 1 else 2 if ratio < 100 else 0}f}",
            self._goal()[0], {True: "met", False: "MISSED", None: ""}[self.met()]).rstrip()


def percentile(values, percent):
    """By nearest rank, so that it is one of the values."""
    return sorted(values)[math.ceil(len(values) * percent / 100) - 1]


def median(values):
    return percentile(values, 50)
