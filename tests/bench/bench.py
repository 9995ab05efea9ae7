# SPDX-License-Identifier: MIT
"""Measure ledpulse against its goals. A missed goal is reported, and does not fail the run."""

import argparse
import os
import platform
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, nullcontext
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

sys.dont_write_bytecode = True
sys.path.append(str(Path(__file__).resolve().parents[1] / "bus"))

from harness import BUS  # noqa: E402
from probe import running  # noqa: E402
from rig import Rig, scratch_directory, unit_nice  # noqa: E402
from table import HEADING  # noqa: E402

# A section is a module of this directory. The first line of its docstring is its title, and its
# measure() takes Samples and yields Rows.
SECTIONS = ("levels", "dark", "slider", "video", "brightness", "flood", "pwm", "memory", "rest",
            "strobe", "scale")
# The default run does not repeat these under load, which tells nothing new about them.
IDLE_ONLY = "memory", "rest", "scale"

STRESSORS = "--cpu", str(os.cpu_count()), "--switch", "1", "--vm", "1", "--vm-bytes", "128M"


class Samples(NamedTuple):
    changes: int = 27000
    faults: int = 10
    slider_changes: int = 2000
    frames: int = 3600
    calls: int = 300
    stops: int = 1000
    seconds: int = 3
    mixed_calls: int = 24000
    shots: int = 700


SHORT = Samples(changes=900, faults=1, slider_changes=100, frames=240, calls=40, stops=40,
                seconds=1, mixed_calls=800, shots=100)
LONG = Samples(changes=1000000, faults=50, slider_changes=20000, frames=100000, calls=5000,
               stops=10000, seconds=10, mixed_calls=1000000, shots=5000)


@contextmanager
def stress():
    with scratch_directory() as directory, \
            running("stress-ng", *STRESSORS, cwd=directory, stdout=subprocess.DEVNULL,
                    stderr=subprocess.DEVNULL) as process:
        yield
        assert process.poll() is None, "stress-ng ended before the section did"


def describe_machine():
    rows = (row.partition(":") for row in Path("/proc/cpuinfo").read_text().splitlines())
    cpu = {name.strip(): value.strip() for name, _, value in rows}
    virtual = ", virtual" if "hypervisor" in cpu.get("flags", "") else ""
    print(f"Machine: {cpu.get('Model') or cpu.get('model name') or platform.machine()}, "
          f"{os.cpu_count()} CPUs{virtual}, load average {os.getloadavg()[0]:.2f}")
    print(f"Kernel:  {platform.release()} {platform.version()}")

    with Rig() as rig:
        nice = os.getpriority(os.PRIO_PROCESS, rig.daemon.pid)
        policy, priority, locked = (
            rig.client.get(None, f"Manager.{name}")
            for name in ("SchedulingPolicy", "SchedulingPriority", "MemoryLocked"))
    print(f"Daemon:  nice {nice}, {policy} {priority}, memory {'' if locked else 'NOT '}locked, "
          f"on {BUS}")
    if nice != unit_nice():
        print(f"         The unit's Nice={unit_nice()} was REFUSED. Raise ulimit -e.")
    if policy != "SCHED_FIFO":
        print("         SCHED_FIFO was REFUSED, to the baselines too. Raise ulimit -r.")
    print("The lines and chips are simulated.")


def run_section(name, samples, load):
    """Print the section's rows as they come, and return them."""
    section = import_module(name)
    print(f"\n{name}: {section.__doc__.splitlines()[0]}\n{HEADING}", flush=True)
    began, rows = time.monotonic(), []
    with load():
        for row in section.measure(samples):
            print(row, flush=True)
            rows.append(row)
    print(f"  ({time.monotonic() - began:.0f} s)")
    return rows


def parse_options():
    parser = argparse.ArgumentParser(prog="./run bench", description=__doc__)
    parser.add_argument("--only", action="extend", nargs="+", choices=SECTIONS, metavar="SECTION",
                        help=f"run only these sections, of: {', '.join(SECTIONS)}")
    parser.add_argument("--load", choices=["idle", "stress", "both"], default="both",
                        help="run without stress-ng, with it, or both ways (the default)")
    sizes = parser.add_mutually_exclusive_group()
    sizes.add_argument("--long", dest="samples", action="store_const", const=LONG,
                       help="take many more samples, such as a million changes and 100,000 frames")
    sizes.add_argument("--short", dest="samples", action="store_const", const=SHORT,
                       help="take too few samples to quote, but enough to see that it works")
    parser.set_defaults(samples=Samples())
    return parser.parse_args()


def main():
    options = parse_options()
    # SIGTERM then unwinds the stack as Ctrl-C does, which ends every process that was started.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    began = time.monotonic()
    describe_machine()

    names, rows = options.only or SECTIONS, []
    if options.load != "stress":
        print("\n== Idle")
        for name in names:
            rows += run_section(name, options.samples, nullcontext)
    if options.load == "both":
        names = [name for name in names if name not in IDLE_ONLY]
    if options.load != "idle" and names:
        print(f"\n== Under stress-ng {' '.join(STRESSORS)}")
        for name in names:
            rows += run_section(name, options.samples, stress)

    verdicts = [row.met() for row in rows]
    print(f"\n{verdicts.count(True)} goals met and {verdicts.count(False)} missed, in "
          f"{time.monotonic() - began:.0f} s.")


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit("interrupted")
