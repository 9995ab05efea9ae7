# SPDX-License-Identifier: MIT
"""Reads a process's memory, CPU time and wake-ups from /proc."""

from collections import Counter
from pathlib import Path

from harness import read_status

# The benchmark maps these into the daemon. A real daemon has none of them, so they are not counted.
BENCHMARK_MAPPINGS = "/gpio/shared", "/libfake_gpio.so", "/libprefault.so"


def memory_kib(pid):
    """Return the total of each field of smaps, such as "Rss" and "Private_Dirty"."""
    totals = Counter()
    counted = True
    for row in Path(f"/proc/{pid}/smaps").read_text().splitlines():
        name, *values = row.split()
        if not name.endswith(":"):
            counted = not row.endswith(BENCHMARK_MAPPINGS)
        elif values[-1:] == ["kB"] and counted:
            totals[name[:-1]] += int(values[0])
    return totals


def resident_kib(pid):
    return memory_kib(pid)["Rss"]


def threads(pid):
    return list(Path(f"/proc/{pid}/task").iterdir())


def wake_ups(pid):
    """A thread makes one voluntary context switch for each time that it wakes and sleeps again."""
    return sum(int(read_status(thread / "status")["voluntary_ctxt_switches"])
               for thread in threads(pid))


def cpu_ns(pid):
    return sum(int((thread / "schedstat").read_text().split()[0]) for thread in threads(pid))
