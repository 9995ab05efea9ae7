# SPDX-License-Identifier: MIT
"""The manual's commands, examples and links."""

import re
import subprocess

import pytest

from harness import BUILD, LEDPULSED, ROOT, environment
from manual import blocks

README = ROOT / "README.md"
PAGES = [README, *sorted(ROOT.glob("docs/*.md"))]
BOARD = ROOT / "config/boards/raspberry-pi.json"


def run(command, bus=None):
    extra = {"PATH": f"{BUILD}/dbus/client:{environment()['PATH']}"}
    if bus:
        extra["DBUS_SYSTEM_BUS_ADDRESS"] = bus.address
    return subprocess.run(command, shell=isinstance(command, str), cwd=ROOT, text=True, timeout=120,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT, env=environment(extra))


@pytest.mark.parametrize("page", [README, ROOT / "docs/sharing.md"], ids=lambda page: page.name)
def test_a_session_prints_what_it_shows(start, bus, page):
    def without_timestamps(text):
        return re.sub(r"^ut \d+ \d+", "ut ID NS", text, flags=re.M)

    start(BOARD, "--simulate")
    (session,) = blocks(page, "console")
    steps = re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", session, re.M)
    assert steps
    for command, shown in steps:
        assert without_timestamps(run(command, bus).stdout) == without_timestamps(shown), command


def test_the_demo_shows_what_each_chip_decoded():
    """What `./run demo` does once it has built the daemon. tests/package runs it from a clone."""
    demo = run([ROOT / "dbus/examples/demo", LEDPULSED, BOARD])

    assert demo.returncode == 0, demo.stdout
    decoded = re.findall(r"(\w+): the chip decoded ([\d.]+) mA", demo.stdout)
    assert decoded[:7] == [("lcd", "20.165"), ("lcd", "4.033"), ("keypad", "8.6"), ("panel", "10"),
                           ("panel", "12.5"), ("camera", "93.846"), ("camera", "0")]
    assert decoded[-1] == ("camera", "0")


def test_run_has_every_command_that_the_manual_names():
    named = {name for page in PAGES for name in re.findall(r"\./run (\w+)", page.read_text())}
    assert named == set(re.findall(r"^  (\w+) ", run(["./run", "help"]).stdout, re.M))


def test_the_manuals_board_and_trigger_work(start, bus, client, directory):
    (board,) = blocks(ROOT / "docs/board-file.md", "jsonc")
    (directory / "manual.json").write_text(board)
    start(directory / "manual.json", "--simulate")

    (command,) = blocks(ROOT / "docs/dbus-api.md", "sh")
    assert run(command, bus).returncode == 0
    assert client.get("lcd", "Led.Trigger") == "timer"


def test_every_link_leads_somewhere():
    for page in PAGES:
        for path, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / path if path else page
            assert target.exists(), f"{page.name}: {path}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text(), re.M)
                assert anchor in [heading.lower().replace(" ", "-") for heading in headings]
