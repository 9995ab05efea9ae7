# SPDX-License-Identifier: MIT
"""Runs the commands of the probe, which probe.cpp lists, and reads what they print."""

import math
import subprocess
from bisect import bisect_left
from contextlib import contextmanager
from typing import NamedTuple

from harness import BUILD, environment

PROGRAMS = BUILD / "tests/bench"


@contextmanager
def running(*command, variables=None, **options):
    """Run a process until the block ends."""
    with subprocess.Popen(list(map(str, command)), env=environment(variables),
                          **options) as process:
        try:
            yield process
        finally:
            process.terminate()


class Probe:
    def __init__(self, process):
        self.process = process

    def wait_until_ready(self):
        assert self.process.stdout.readline() == "ready\n", "the probe did not start"

    def close_input(self):
        """This starts the command "flash", and ends the command "flood"."""
        self.process.stdin.close()

    def finish(self):
        """Close the input, wait for the command to end, and return the rows that it printed."""
        self.close_input()
        text = self.process.stdout.read()
        assert self.process.wait() == 0, f"the probe's {self.process.args[1]} failed"
        return [[int(word) if word.isdigit() else word for word in row.split()]
                for row in text.splitlines()]


@contextmanager
def start_probe(*arguments, variables=None):
    with running(PROGRAMS / "probe", *arguments, variables=variables, stdin=subprocess.PIPE,
                 stdout=subprocess.PIPE, text=True) as process:
        yield Probe(process)


def run_probe(*arguments):
    with start_probe(*arguments) as probe:
        return probe.finish()


class Call(NamedTuple):
    """A row that calls.cpp prints."""

    argument: int
    sent: int
    answered: int
    refused: int

    @property
    def duration(self):
        return math.inf if self.refused else self.answered - self.sent


def split_rounds(rows):
    """A round of calls.cpp has two calls. Return the first calls, and the second calls."""
    calls = [Call(*row) for row in rows]
    return calls[::2], calls[1::2]


def delay_to_edge(call, edge_times):
    """Return the time from sending a call to the next edge, or inf if the reply came first."""
    index = bisect_left(edge_times, call.sent)
    came = index < len(edge_times) and edge_times[index] <= call.answered
    return edge_times[index] - call.sent if came else math.inf
