# SPDX-License-Identifier: MIT
"""Fixtures. Everything that a test starts is ended with it."""

import json
import subprocess
import tempfile
from pathlib import Path

import pytest

import sanitizers
from ctl import Ctl
from example_board import BOARD, SEL, TF
from fake_gpio import FakeGpio
from harness import (BUILD, LEDPULSECTL, LEDPULSED, PATIENCE, PERMISSIVE, Client, Daemon,
                     PrivateBus, environment, write_board)


def pytest_collection_modifyitems(config, items):
    left_out = [item for item in items if sanitizers.is_left_out(item.nodeid)]
    config.hook.pytest_deselected(items=left_out)
    items[:] = [item for item in items if item not in left_out]


@pytest.fixture
def directory():
    """Shorter than tmp_path, as the path of a socket must be."""
    with tempfile.TemporaryDirectory(prefix="ledpulse-") as name:
        yield Path(name)


@pytest.fixture
def policy():
    return PERMISSIVE


@pytest.fixture
def bus(directory, policy):
    private = PrivateBus(directory, policy)
    yield private
    private.close()


@pytest.fixture
def connect(bus):
    clients = []

    def connect():
        clients.append(Client(bus.address))
        return clients[-1]

    yield connect
    for client in clients:
        client.close()


@pytest.fixture
def client(connect):
    return connect()


@pytest.fixture
def gpio(directory):
    """The lines of a Raspberry Pi."""
    fake = FakeGpio(directory / "gpio", BUILD / "tests/bus/libfake_gpio.so")
    fake.add_chip("pinctrl-bcm2711", [f"GPIO{offset}" for offset in range(28)])
    return fake


@pytest.fixture
def start(directory, bus, gpio):
    """Start ledpulsed on the private bus and the fake lines, with a board and more options."""
    daemons = []

    def start(board=BOARD, *options, serving=True, wrapper=(), environment=None):
        command = [
            *wrapper, LEDPULSED, "--config", write_board(directory, board),
            "--bus", bus.address, "--state-dir", directory / "state", *options,
        ]
        log = directory / f"daemon{len(daemons)}.log"
        inherited = gpio.environment | {"RUNTIME_DIRECTORY": str(directory)}
        daemons.append(Daemon(command, log, inherited | (environment or {})))
        if serving:
            daemons[-1].wait_until_serving()
        return daemons[-1]

    yield start
    for daemon in daemons:
        if daemon.process.poll() is None:
            assert daemon.stop() == 0, daemon.log()
        assert "Sanitizer" not in daemon.log() and "runtime error" not in daemon.log(), daemon.log()


@pytest.fixture
def ctl(bus):
    return Ctl(bus.address)


@pytest.fixture
def state(directory):
    (directory / "state").mkdir()
    return directory / "state/state.json"


@pytest.fixture
def decode(directory):
    """Decode a path, or a capture's content."""
    def decode(source, *options, status=0):
        if isinstance(source, (str, bytes)):
            content, source = source, directory / "capture.vcd"
            source.write_bytes(content.encode() if isinstance(content, str) else content)
        result = subprocess.run([LEDPULSECTL, "decode", source, *options], env=environment(),
                                capture_output=True, encoding="utf-8", timeout=10 * PATIENCE)
        assert result.returncode == status, result.stderr
        return result
    return decode


@pytest.fixture
def doctor(bus, gpio, directory):
    """Return the findings by check and subject. No flash line may rise, whatever happens."""
    def doctor(board=BOARD, address=bus.address):
        config = ["--config", write_board(directory, board)] if board else []
        process = Ctl(address, gpio.environment).spawn("doctor", "--json", *config)
        output, doctor.notes = process.communicate(timeout=PATIENCE)
        report = json.loads(output)
        findings = report["findings"]
        failed = any(finding["verdict"] == "failed" for finding in findings)
        assert process.returncode == failed and (report["verdict"] == "failed") == failed
        assert all(bool(finding["fix"]) == (finding["verdict"] != "ok") for finding in findings)
        return {(finding["check"], finding["subject"]): finding for finding in findings}

    yield doctor
    assert not [write for write in gpio.writes() if write.line in (TF, SEL) and write.level]
