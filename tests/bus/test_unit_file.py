# SPDX-License-Identifier: MIT
"""The unit's commands, run by a bus that activates them. tests/boards has the real systemd."""

import re
import shlex
import socket
import subprocess

import pytest

from example_board import BOARD
from harness import (BUILD, BUS, LEDPULSED, PATIENCE, PERMISSIVE, BusError, Client, PrivateBus,
                     environment, wait_for, write_board)

UNIT = (BUILD / "systemd/ledpulsed.service").read_text()


def setting(name):
    (value,) = re.findall(rf"^{name}=(.*)", UNIT, re.M)
    return value


@pytest.fixture
def activating(directory):
    """A client of a bus that runs the unit's command, as systemd would."""
    if BUS == "dbus-broker":
        pytest.skip("dbus-broker starts services only through systemd")
    daemon = (f"{LEDPULSED} --config {directory}/board.json --simulate"
              f" --bus unix:path={directory}/bus")

    command = re.sub(r"^\S+/ledpulsed\b", daemon, setting("ExecStart"))

    # Like systemd, it tells the bus of no failure.
    (directory / "unit").write_text(f"""
        exec 2>{directory}/log
        {command}
        echo $? >{directory}/status.new && mv {directory}/status.new {directory}/status
    """)
    (directory / "services").mkdir()
    (directory / "services/io.ledpulse1.service").write_text(
        f"[D-BUS Service]\nName=io.ledpulse1\nExec=/bin/sh {directory}/unit\n")
    bus = PrivateBus(directory, f"{PERMISSIVE}<servicedir>{directory}/services</servicedir>")
    client = Client(bus.address)
    yield client
    client.close()
    bus.close()
    status_of(directory)


def status_of(directory):
    wait_for((directory / "status").exists, "the unit's end")
    return (directory / "status").read_text().strip()


def test_a_call_without_a_board_file_is_told_so(activating, directory):
    with pytest.raises(BusError, match="Spawn.Failed: Idle until .*/board.json exists"):
        activating.get("lcd", "Led.Brightness")
    assert status_of(directory) == "0"


def test_without_a_board_file_systemd_sees_a_clean_start_and_stop(start, directory):
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
        manager.bind(str(directory / "notify"))
        manager.settimeout(PATIENCE)
        for name in ("ExecStart", "ExecStopPost"):
            daemon = start(directory / "absent.json", *shlex.split(setting(name))[1:],
                           serving=False, environment={"NOTIFY_SOCKET": str(directory / "notify")})
            assert daemon.wait() == 0
        assert manager.recv(99) == b"READY=1"
    assert daemon.log() == ""


def test_by_hand_a_missing_or_broken_board_file_is_an_ordinary_failure(start, directory):
    for board in (directory / "absent.json", {"leds": [{"nam": "lcd"}]}):
        assert start(board, serving=False).wait() == 1


def test_a_broken_board_file_is_named_and_not_tried_again(activating, directory):
    write_board(directory, {"leds": [{"nam": "lcd"}]})
    with pytest.raises(BusError, match="Spawn.Failed: .*ledpulsed --check"):
        activating.get("lcd", "Led.Brightness")
    assert status_of(directory) == setting("RestartPreventExitStatus")
    assert 'unknown key "nam"' in (directory / "log").read_text()


def test_a_call_starts_the_daemon_on_a_good_board_file(activating, directory):
    write_board(directory, BOARD)
    assert activating.get("panel", "Led.MaxBrightness") == 32


def test_a_late_chip_is_a_failure_that_the_unit_retries_without_end(start, gpio):
    late = {"leds": [{"name": "late", "chip": "gpio", "default_brightness": 1,
                      "lines": {"en": {"chip": "expander", "offset": 0}}}]}
    assert start(late, serving=False).wait() not in (0, int(setting("RestartPreventExitStatus")))
    assert (setting("Restart"), setting("StartLimitIntervalSec")) == ("on-failure", "0")

    gpio.add_chip("expander", ["P0"])
    start(late)
    wait_for(lambda: any(write.level for write in gpio.writes()))


def test_systemd_reads_every_line_and_starts_it_before_upower(directory):
    assert "upower.service" in shlex.split(setting("Before"))
    (directory / "ledpulsed.service").write_text(UNIT)
    try:
        verify = subprocess.run(
            ["systemd-analyze", "verify", "--man=no", directory / "ledpulsed.service"],
            capture_output=True, text=True, env=environment())
    except FileNotFoundError:
        pytest.skip("systemd-analyze is not installed")
    assert not re.findall(r"ledpulsed\.service:\d+.*", verify.stderr)
