# SPDX-License-Identifier: MIT
"""Limits and helpers for the tests of the flash."""

from kernel_trace import Signal, Write

# The guard must turn a flash off within this time of its deadline, or of the daemon's death.
GUARD_LIMIT_US = 10_000
# An edge of a flash may be this far from the time that was asked for.
EDGE_LIMIT_US = 200

# Shell code that sets $daemon and $guard to the IDs of those processes.
FIND_PIDS = """
    daemon=$(unit MainPID)
    guard=$(tr -d ' ' <"/proc/$daemon/task/$daemon/children")
"""


def signal_to_daemon(trace, number):
    """Return the first event in which the signal `number` was sent to the daemon."""
    return next(event for event in trace.of(Signal)
                if event.number == number and event.target == "ledpulsed")


def next_fall(trace, line, event):
    """Return the first write of 0 to `line` after `event`, at which the line must be high."""
    assert trace.level_at(line, event) == 1
    return next(write for write in trace.after(event).of(Write)
                if write.line == line and not write.level)
