"""The `board` fixture: a test that takes it runs on each machine, and each machine boots once."""

import pytest

from board import Board
from host import CHECKOUT
from machines import MACHINES


def pytest_addoption(parser):
    parser.addoption("--bare", action="store_true",
                     help="boot without building ledpulse, to test the harness alone")


def pytest_configure(config):
    config.addinivalue_line("markers", "only_on(*names): run only on these emulated machines")


def pytest_collection_modifyitems(items):
    def applies(item):
        marker = item.get_closest_marker("only_on")
        if marker and not set(marker.args) <= set(MACHINES):
            raise pytest.UsageError(f"{item.nodeid}: the machines are {', '.join(MACHINES)}")
        return not marker or item.callspec.params["board"] in marker.args

    items[:] = filter(applies, items)


@pytest.fixture(scope="session", params=MACHINES)
def board(request):
    project = None if request.config.getoption("--bare") else CHECKOUT
    board = Board(MACHINES[request.param], project)
    yield board
    board.stop()
