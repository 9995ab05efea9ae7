# SPDX-License-Identifier: MIT
"""The fixtures of the tests that run on boards emulated by QEMU.

A test that takes `board` or `service` runs once on each machine, unless its `only_on` marker names
some. The machine "rt", which has the PREEMPT_RT kernel, runs only the tests whose marker names it.
Each machine boots once, and all of its tests share that guest.
"""

import pytest

from board import Board
from machines import IMX6UL_RT, MACHINES
from package import current_package
from service import Service

FIGURES = pytest.StashKey[list]()


def pytest_addoption(parser):
    parser.addoption("--bare", action="store_true",
                     help="boot without building ledpulse, to test the harness alone")


def pytest_configure(config):
    config.addinivalue_line("markers", "only_on(*names): run only on these emulated machines")
    config.stash[FIGURES] = []


def pytest_collection_modifyitems(items):
    def applies(item):
        marker = item.get_closest_marker("only_on")
        if marker and not set(marker.args) <= set(MACHINES):
            raise pytest.UsageError(f"{item.nodeid}: the machines are {', '.join(MACHINES)}")
        machine = item.callspec.params["board"]
        return machine in marker.args if marker else machine != IMX6UL_RT.name

    items[:] = filter(applies, items)


@pytest.fixture(scope="session", params=MACHINES)
def board(request):
    machine = MACHINES[request.param]
    board = Board(machine, [] if request.config.getoption("--bare") else [current_package(machine)])
    yield board
    board.stop()


@pytest.fixture
def service(board, request):
    if request.config.getoption("--bare"):
        pytest.skip("ledpulse is not in the image")
    return Service(board)


@pytest.fixture
def tf(service):
    """The line on the flash chip's TF pin. The example board's flash is lit while it is high."""
    return service.file.line("camera", "tf")


@pytest.fixture
def figure(board, request):
    """figure(NAME, VALUE) adds a measurement to the summary at the end of the run."""
    return lambda name, value: request.config.stash[FIGURES].append(
        f"{board.machine.name:8}{name}: {value}")


def pytest_terminal_summary(terminalreporter, config):
    if config.stash[FIGURES]:
        terminalreporter.section("measured in emulated time, at one instruction a nanosecond")
        for row in config.stash[FIGURES]:
            terminalreporter.line(row)
