# SPDX-License-Identifier: MIT
"""The daemon as a service: its objects, its bus policy, its unit and its log."""

import os
import pwd
import re
import subprocess
import sys
import xml.etree.ElementTree as ElementTree

import pytest
from jeepney import message_bus

from example_board import BOARD, DM, GROUP, TF, board_with
from harness import (BUILD, BUS, LEDPULSED, PATIENCE, ROOT, SYSTEM_POLICY, Group, environment,
                     path_of, refused, wait_for, write_board)


def test_the_object_manager_lists_each_led_with_its_interfaces(start, client):
    name = "1 écran/$end"
    start(board_with(lcd={"name": name}))
    objects = client.call(None, "ObjectManager.GetManagedObjects")

    def ours(led):
        return {each.split(".")[-1] for each in objects[path_of(led)] if each.startswith("io.")}

    assert len(objects) == 4
    assert ours(name) == {"Led"}
    assert ours("camera") == {"Led", "Torch", "Flash"}
    assert objects[path_of(name)]["io.ledpulse1.Led"]["Name"] == ("s", name)
    assert objects[path_of("camera")]["io.ledpulse1.Flash"]["FlashMicroamps"] == ("u", 300000)


def test_the_daemon_has_the_members_that_the_xml_documents(start, client):
    def members(node):
        return {(interface.get("name"), member.tag, member.get("name"), member.get("type"))
                for interface in node for member in interface
                if interface.get("name", "").startswith("io.")}

    rgb = {"name": "rgb", "chip": "multicolor",
           "components": [{"color": "red", "chip": "gpio", "lines": {"en": "GPIO6"}}]}
    start(BOARD | {"leds": [*BOARD["leds"], rgb], "groups": [GROUP]}, "--simulate")
    served = set().union(*(
        members(ElementTree.fromstring(client.call(led, "Introspectable.Introspect")))
        for led in (None, "camera", "rgb", Group("test"))))
    assert served == set().union(*(
        members(ElementTree.parse(path).getroot()) for path in ROOT.glob("dbus/*.xml")))


def test_a_read_with_an_enormous_name_is_not_echoed(start, client):
    start()
    with refused("InvalidArgs", "under 1024 bytes$"):
        client.get("lcd", "Led." + "x" * 100_000)


def test_a_taken_name_ends_in_a_message_and_dark_lines(start, client, gpio):
    client.send(message_bus.RequestName("io.ledpulse1"))
    daemon = start(board_with(camera={"default_brightness": 1}), serving=False)

    assert daemon.wait() == 1
    assert f"already taken, by {client.connection.unique_name}" in daemon.log()
    assert gpio.edges(TF)[-1][1] == 0 and not gpio.highs(TF)


def test_a_missing_bus_ends_in_a_message_and_dark_lines(start, gpio):
    daemon = start(BOARD, "--bus", "system", serving=False)

    assert daemon.wait() == 1
    assert "cannot connect to the system bus" in daemon.log()
    assert gpio.level(TF) == 0


def test_journal_priorities_are_used_only_when_stderr_is_the_journal(directory):
    log = directory / "log"
    log.touch()
    stream = f"{log.stat().st_dev}:{log.stat().st_ino}"
    for journal, prefix in [(stream, "<3>"), ("1:1", "ledpulsed: error: ")]:
        with open(log, "w") as file:
            subprocess.run([LEDPULSED, "--config", directory / "none", "--check"], stderr=file,
                           env=environment({"JOURNAL_STREAM": journal}))
        assert log.read_text().startswith(f"{prefix}{directory}/none: cannot read it")


def test_the_unit_is_sandboxed():
    report = subprocess.run(
        ["systemd-analyze", "security", "--offline=true", BUILD / "systemd/ledpulsed.service"],
        capture_output=True, text=True, env=environment()).stdout
    assert float(re.search(r"Overall exposure level .*: (\d+\.\d)", report)[1]) <= 2.0


class TestWithoutItsPolicy:
    @pytest.fixture
    def policy(self):
        return SYSTEM_POLICY

    def test_the_daemon_says_what_to_install_and_leaves_the_flash_dark(self, start, gpio):
        daemon = start(serving=False)

        assert daemon.wait() == 1
        assert "install io.ledpulse1.conf" in daemon.log()
        assert gpio.level(TF) == 0


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can act as other users")
class TestWithTheShippedPolicy:
    """Accounts that every Debian has stand in for those that the package creates."""

    MEMBER, OUTSIDER = "games", "nobody"

    CHANGES = [
        ("call", "io.ledpulse1.Led", "SetBrightness", "u", "1"),
        ("call", "io.ledpulse1.Torch", "On", "u", "0"),
        ("call", "io.ledpulse1.Flash", "Strobe", "u", "50000000"),
        ("set-property", "io.ledpulse1.Led", "Brightness", "u", "1"),
    ]

    @pytest.fixture
    def policy(self, directory, request):
        directory.chmod(0o755)
        text = (ROOT / "dbus/io.ledpulse1.conf").read_text()
        (directory / "shipped.conf").write_text(text.replace('group="ledpulse"', 'group="games"'))
        limits = getattr(request, "param", "")
        return f"{SYSTEM_POLICY}{limits}<include>shipped.conf</include>"

    @staticmethod
    def busctl(bus, user, *arguments):
        account = pwd.getpwnam(user)
        return subprocess.run(["busctl", f"--address={bus.address}", *arguments],
                              user=account.pw_uid, group=account.pw_gid, extra_groups=[], cwd="/",
                              capture_output=True, text=True, env=environment())

    def on_camera(self, bus, user, verb, *arguments):
        return self.busctl(bus, user, verb, "io.ledpulse1", path_of("camera"), *arguments)

    def test_anyone_reads(self, start, bus):
        start()
        name = self.on_camera(bus, self.OUTSIDER, "get-property", "io.ledpulse1.Led", "Name")
        assert name.stdout == 's "camera"\n'
        assert "StrobeAt" in self.on_camera(bus, self.OUTSIDER, "introspect").stdout
        assert "keypad" in self.busctl(
            bus, self.OUTSIDER, "call", "io.ledpulse1", path_of(None),
            "org.freedesktop.DBus.ObjectManager", "GetManagedObjects").stdout

    @pytest.mark.parametrize("change", CHANGES)
    def test_only_root_and_the_group_change_anything(self, start, bus, client, gpio, change):
        start()
        assert "Access denied" in self.on_camera(bus, self.OUTSIDER, *change).stderr
        assert not gpio.level(TF)

        for user in (self.MEMBER, "root"):
            assert self.on_camera(bus, user, *change).returncode == 0
            wait_for(lambda: gpio.level(TF))
            client.set_brightness("camera", 0)

    @pytest.mark.parametrize("target, change", [
        ("lcd", "call io.ledpulse1.Led Claim sia{sv} mine 5 1 brightness u 11"),
        ("lcd", "call io.ledpulse1.Led CompareAndSet uuu 0 11 0"),
        (Group("test"), "set-property io.ledpulse1.Group Asserted b true"),
    ])
    def test_only_they_claim_or_release(self, start, bus, gpio, target, change):
        def attempt(user, target, words):
            verb, *rest = words.split()
            return self.busctl(bus, user, verb, "io.ledpulse1", path_of(target), *rest)

        start(board_with(groups=[GROUP]))
        assert "Access denied" in attempt(self.OUTSIDER, target, change).stderr
        assert not gpio.level(DM)
        assert attempt(self.MEMBER, target, change).returncode == 0
        wait_for(lambda: gpio.level(DM))
        release = attempt(self.OUTSIDER, "lcd", "call io.ledpulse1.Led Release s mine")
        assert "Access denied" in release.stderr and gpio.level(DM)

    # From many connections dbus-broker takes calls faster than it passes them on to one, and with
    # its default quota it would queue gigabytes.
    QUOTA = '<limit name="max_outgoing_bytes">262144</limit>' if BUS == "dbus-broker" else ""

    @pytest.mark.parametrize("connections, habit, policy", [
        (1, "reading", ""), (1, "deaf", ""), (40, "reading", QUOTA),
    ], indirect=["policy"], ids=["reading", "deaf", "crowd"])
    def test_an_outsiders_flood_of_reads_does_not_keep_the_torch_on(
            self, start, bus, client, gpio, connections, habit):
        start()
        client.call("camera", "Torch.On", "u", 0)
        command = [sys.executable, ROOT / "tests/bus/read_flood.py", bus.address,
                   str(pwd.getpwnam(self.OUTSIDER).pw_uid), str(connections), habit]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as flood:
            try:
                assert flood.stdout.readline()
                subprocess.run(
                    [BUILD / "dbus/client/ledpulsectl", "--bus", bus.address,
                     "torch", "camera", "off"], check=True, env=environment(), timeout=PATIENCE)
                assert gpio.level(TF) == 0
                assert flood.poll() is None
            finally:
                flood.kill()

    def test_nobody_else_may_take_the_name(self, bus):
        for user in (self.MEMBER, self.OUTSIDER):
            request = self.busctl(bus, user, "call", "org.freedesktop.DBus", "/",
                                  "org.freedesktop.DBus", "RequestName", "su", "io.ledpulse1", "0")
            assert "Access denied" in request.stderr


@pytest.mark.parametrize("arguments, message", [
    (["--chek"], "unknown option"), (["--config"], "lacks its value"),
    (["board.json"], "goes after --config"), (["--check", "--flash-off"], "only one of"),
])
def test_a_wrong_command_line_is_explained(arguments, message):
    result = subprocess.run([LEDPULSED, *arguments],
                            capture_output=True, text=True, env=environment())
    assert result.returncode == 2
    assert message in result.stderr


def test_check_prints_the_levels_and_touches_no_line(directory, gpio):
    result = subprocess.run([LEDPULSED, "--config", write_board(directory, BOARD), "--check"],
                            capture_output=True, text=True, env=environment(gpio.environment))

    assert result.returncode == 0
    assert "keypad: zled7022, single-wire, brightness 0 to 14" in result.stdout
    assert "9: 8.6 mA" in result.stdout and "flash: 300 mA" in result.stdout
    assert gpio.writes() == []
