# SPDX-License-Identifier: MIT
"""The verbs of ledpulsectl that talk to the daemon, judged by the edges on the lines."""

import errno
import json
import os
import signal
import subprocess
import time

import pytest

import datasheet
from ctl import Ctl
from example_board import DM, PANEL, SEL, TF, TRIGGER, board_with, current
from harness import LEDPULSECTL, PATIENCE, ROOT, environment, wait_for

VERBS = """list info get set color trigger claim release group blank resync torch flash monitor
    doctor decode""".split()


@pytest.fixture
def spawn(ctl):
    processes = []

    def spawn(*words):
        processes.append(ctl.spawn("--json", *words))
        return processes[-1]

    yield spawn
    for process in processes:
        process.kill()
        process.communicate()


def next_line(process):
    return json.loads(process.stdout.readline())


def test_blank_darkens_and_gives_the_level_back(start, ctl, gpio):
    start()
    ctl("set", "panel", "8")
    assert ctl("blank", "panel") == "panel: not blanked"
    assert ctl("blank", "panel", "on") == "panel: blanked" and current(gpio, "panel") == 0
    assert "on" in ctl("blank", "panel", "maybe", status=2)
    assert ctl.json("blank", "panel") == {"name": "panel", "blanked": True}
    assert ctl.json("blank", "panel", "off") == {"name": "panel", "blanked": False}
    assert current(gpio, "panel") == 5000
    ctl("blank", "nothing", "on", status=5)


def test_resync_shuts_the_chip_down_and_sends_the_level_again(start, ctl, gpio):
    start()
    level = ctl.json("set", "panel", "8")
    known = len(gpio.edges(PANEL))
    assert ctl.json("resync", "panel") == level
    (fall, _), (rise, _) = gpio.edges(PANEL)[known:known + 2]
    assert rise - fall >= 200_000 and current(gpio, "panel") == 5000
    assert ctl("resync", "panel") == "panel: reset, and sent level 8/32"

    gpio.fail(PANEL, errno.EIO)
    assert "doctor" in ctl("resync", "panel", status=7)
    gpio.fail(PANEL, 0)


@pytest.mark.parametrize("value, microamps", [
    ("7", 4375), ("50%", 10_000), ("12mA", 11_875), ("12.5 mA", 12_500), ("0", 0), ("0%", 0),
    ("+10%", 14_375), ("10%+", 14_375), ("10%-", 10_625), ("-10%", 10_625), ("-1", 11_875),
    ("+2", 13_750), ("99-", 0), ("+999%", 20_000), ("+2.5mA", 15_000), ("-99mA", 625),
    ("+0%", 12_500),
])
def test_set_takes_each_form_of_value(start, ctl, gpio, value, microamps):
    start(board_with(panel={"default_brightness": 20}))
    assert ctl.json("set", "panel", value)["microamps"] == microamps
    assert current(gpio, "panel") == microamps


def test_steps_that_race_are_all_counted_and_never_turn_it_off(start, ctl, spawn, gpio):
    start()
    assert [process.wait() for process in [spawn("set", "panel", "+3%") for _ in range(20)]] \
        == [0] * 20
    assert current(gpio, "panel") == 20 * 625
    assert [process.wait() for process in [spawn("set", "panel", "25%-") for _ in range(10)]] \
        == [0] * 10
    assert current(gpio, "panel") == 625


def test_a_fade_passes_through_the_levels_between(start, ctl, gpio):
    start()
    ctl("set", "panel", "100%", "--fade", "1.5s")
    wait_for(lambda: 0 < (current(gpio, "panel") or 0) < 20_000, "a level between")
    wait_for(lambda: current(gpio, "panel") == 20_000, "the end of the fade")


def test_list_info_and_get_show_what_was_set(start, ctl, directory):
    start()
    assert ctl("set", "keypad", "8.6mA") == "keypad: level 9/14, 64%, 8.6mA"
    assert [ctl("get", "keypad", *form) for form in ([], ["--percent"], ["--current"])] \
        == ["9", "64%", "8.6mA"]
    assert ctl("list").splitlines()[2].split() == "keypad zled7022 9/14 64% 8.6mA none ok".split()
    assert [(led["name"], led["microamps"]) for led in ctl.json("list")] \
        == [("camera", 0), ("keypad", 8600), ("lcd", 0), ("panel", 0)]
    assert ctl.json("info", "keypad")["levels_microamps"] == [0, *reversed(datasheet.ZLED7022)]
    assert ctl.json("info", "camera")["flash_microamps"] == 300_000
    assert ctl.json("info")["board"] == str(directory / "board.json")
    assert ["max_brightness", "14"] in [row.split() for row in ctl("info", "keypad").splitlines()]


@pytest.mark.parametrize("name", ["list", "écran 背光", 'a"b\\<&>{}%s', "-x", "[a,b]"])
def test_a_name_stays_text(start, ctl, gpio, name):
    start(board_with(panel={"name": name}))
    assert ctl.json("set", *(["--"] if name == "-x" else []), name, "8")["name"] == name
    assert current(gpio, "panel") == 5000
    assert name in ctl("list", "--names").splitlines()


def test_a_trigger_starts_with_its_parameters_and_ends(start, ctl, gpio):
    start()
    assert "[timer]" in ctl("trigger", "camera", "timer", "delay_on=5", "delay_off=5")
    wait_for(lambda: len(gpio.highs(TF)) > 100, "more blinks than the default would give")
    ctl("trigger", "panel", "pattern", "pattern=8 60000 8 0")
    wait_for(lambda: current(gpio, "panel") == 5000)
    assert ctl.json("trigger", "panel")["trigger"] == "pattern"
    ctl("trigger", "panel", "none")
    wait_for(lambda: current(gpio, "panel") == 0)


def test_the_torch_goes_on_and_off_and_times_out(start, ctl, gpio):
    start()
    ctl("torch", "camera", "on")
    assert (gpio.level(TF), gpio.level(SEL)) == (1, 0)
    assert ctl("torch", "camera") == "camera: torch on"
    ctl("torch", "camera", "off")
    assert gpio.level(TF) == 0
    ctl("torch", "camera", "on", "--for", "300ms")
    wait_for(lambda: len(gpio.highs(TF)) == 2)


@pytest.mark.parametrize("ending", ["Ctrl-C", "kill", "off"])
def test_a_held_torch_ends_with_its_holder_and_the_holder_with_it(start, ctl, spawn, gpio, ending):
    start()
    holder = spawn("torch", "camera", "hold")
    assert next_line(holder)["active"] and gpio.level(TF) == 1
    if ending == "off":
        ctl("torch", "camera", "off")
    else:
        holder.send_signal(signal.SIGKILL if ending == "kill" else signal.SIGINT)
    assert holder.wait(PATIENCE) == (-signal.SIGKILL if ending == "kill" else 0)
    wait_for(lambda: gpio.level(TF) == 0)


def shots_of(process):
    return [row for row in map(json.loads, process.stdout) if row["event"] == "strobed"]


@pytest.mark.parametrize("options, count, lead_ms", [
    ([], 1, 0), (["--in", "500ms"], 1, 500), (["--count", "2", "--period", "600ms"], 2, 100),
])
def test_flash_reports_the_shots_that_the_line_shows(start, spawn, gpio, options, count, lead_ms):
    start()
    began = time.monotonic_ns()
    process = spawn("flash", "camera", "--duration", "400ms", *options)
    shots = shots_of(process)
    assert process.wait() == 0 and [shot["outcome"] for shot in shots] == ["done"] * count
    for index, (shot, (rise, fall)) in enumerate(zip(shots, gpio.highs(TF), strict=True)):
        assert rise >= began + (lead_ms + 600 * index) * 1e6
        assert abs(shot["on_ns"] - rise) < 100e6 and abs(shot["off_ns"] - fall) < 100e6


def test_an_armed_flash_waits_for_its_edge_and_ctrl_c_stops_the_rest(start, spawn, gpio):
    start()
    process = spawn("flash", "camera", "arm", "--count", "3", "--duration", "400ms",
                    "--delay", "20ms")
    assert next_line(process)["event"] == "accepted" and not gpio.highs(TF)
    edge = gpio.trigger(TRIGGER)
    assert next_line(process)["outcome"] == "done"
    process.send_signal(signal.SIGINT)
    assert [shot["outcome"] for shot in shots_of(process)] == ["stopped"] * 2
    assert process.wait() == 7
    ((rise, _),) = gpio.highs(TF)
    assert rise >= edge + 20e6


def test_a_second_flash_is_refused_and_stop_ends_the_first(start, ctl, gpio):
    start()
    ctl("flash", "camera", "--no-wait")
    assert (gpio.level(TF), gpio.level(SEL)) == (1, 1)
    assert "shots to go" in ctl("flash", "camera", status=6)
    ctl("flash", "camera", "stop")
    assert gpio.level(TF) == 0


def test_monitor_follows_the_named_leds_until_the_daemon_leaves(start, client, spawn):
    daemon = start()
    monitor = spawn("monitor", "panel", "camera")
    assert [next_line(monitor)["name"] for _ in range(2)] == ["camera", "panel"]
    client.set_brightness("lcd", 3)
    client.set_brightness("panel", 5)
    assert next_line(monitor) == {"event": "changed", "name": "panel", "brightness": 5}
    request, _ = client.call("camera", "Flash.Strobe", "u", 400_000)
    wait_for(lambda: next_line(monitor).get("id") == request)
    daemon.stop()
    assert monitor.wait(PATIENCE) == 3


@pytest.mark.parametrize("words, status, message", [
    ("", 2, "give a verb"),
    ("lsit", 2, 'did you mean "list"'),
    ("set panel", 2, "VALUE is required"),
    ("set panle 1", 5, "the LEDs are: camera, keypad, lcd, panel"),
    ("monitor panle", 5, "the LEDs are"),
    ("set panel 33", 2, "which is 32, or 100%, or 20mA"),
    ("set panel 101%", 2, "above the top level"),
    ("set panel 21mA", 2, "above the top level"),
    ("set panel 4294967297", 2, "above the top level"),
    *[(f"set panel {value}", 2, "is no brightness")
      for value in ("1.5", "+", "%", "+1-", "nan%", "1e1", "0x1", "5A", "1..2%")],
    ("set panel 1 --fade 500", 2, "a time with its unit"),
    ("set panel 1 --fade 9999999s", 2, "a multiple of 1 ms up to"),
    ("trigger panel timer delay_on", 2, "KEY=VALUE"),
    ("trigger panel timer delay_onn=1", 2, 'did you mean "delay_on"'),
    ("torch panel on", 2, "these have: camera"),
    ("torch camera of", 2, "one of on, off, hold"),
    ("torch camera on --for 0s", 2, "more than 0"),
    ("flash camera --duration 0ms", 2, "more than 0"),
    ("flash camera --duration 61s", 2, "above the limit"),
    ("flash camera --count 2", 2, "needs --period"),
    ("flash camera --count 0", 2, "a count of 0"),
    ("flash camera --delay 1ms", 2, "does not go with strobe"),
    ("flash camera --at 1ns", 6, "in the past"),
])
def test_a_bad_request_says_why_and_moves_nothing(start, ctl, gpio, words, status, message):
    start()
    assert message in ctl(*words.split(), status=status)
    assert [len(gpio.edges(line)) for line in (DM, PANEL, TF, SEL)] == [1] * 4


def test_a_fault_has_its_own_status(start, ctl, gpio):
    start()
    gpio.fail(PANEL, errno.EIO)
    assert "ledpulsectl doctor" in ctl("set", "panel", "3", status=7)
    assert "FAULT" in ctl("list")
    gpio.fail(PANEL, 0)


def test_without_a_daemon_or_a_bus_it_says_what_to_start(ctl, directory):
    assert "ledpulsed is not running" in ctl("list", status=3)
    # sdbus-c++ 1.2 leaks a connection that it could not open.
    nowhere = Ctl(f"unix:path={directory}/none", {"LSAN_OPTIONS": "detect_leaks=0"})
    assert "is dbus-daemon running" in nowhere("list", status=3)


class TestUnderAPolicyThatOnlyLetsClientsRead:
    @pytest.fixture
    def policy(self):
        return """<policy context="default">
            <allow user="*"/> <allow own="*"/>
            <allow send_destination="*"/> <allow receive_sender="*"/>
            <deny send_destination="io.ledpulse1" send_interface="io.ledpulse1.Led"/></policy>"""

    def test_root_is_told_of_the_policy_and_a_user_of_the_group(self, start, ctl, directory):
        start()
        assert ctl("get", "panel") == "0"
        user = {}
        if os.geteuid() == 0:
            assert "install io.ledpulse1.conf" in ctl("set", "panel", "1", status=4)
            directory.chmod(0o755)
            # The build directory may be closed to others.
            (directory / "ctl").write_bytes(LEDPULSECTL.read_bytes())
            (directory / "ctl").chmod(0o755)
            user = {"user": 65534, "group": 65534, "extra_groups": [],
                    "executable": directory / "ctl"}
        elif "ledpulse" in subprocess.check_output(["id", "-Gn"], text=True).split():
            pytest.skip("this user is in the group")
        assert "usermod -aG ledpulse" in ctl("set", "panel", "1", status=4, **user)


def complete(bus, line):
    script = """source "$1"; COMP_LINE=$3; COMP_POINT=${#3}
        _ledpulsectl "$2" "${3##* }"; printf '%s\\n' "${COMPREPLY[@]}" """
    return subprocess.check_output(
        ["bash", "-c", script, "bash", ROOT / "dbus/client/ledpulsectl.bash", LEDPULSECTL,
         f"ledpulsectl --bus {bus.address} {line}"], env=environment(), text=True).splitlines()


def protocol_of(path):
    facts = json.loads(path.read_text())
    if "like" in facts:
        return protocol_of(path.with_stem(facts["like"]))
    return facts.get("protocol", "pulse-count")


def test_bash_completes_verbs_options_names_and_triggers(start, bus):
    start(board_with(lcd={"name": "p $(id)"}, groups=[
        {"name": "identify", "priority": 1, "leds": {"keypad": {"brightness": 1}}}]))
    Ctl(bus.address)("claim", "panel", "idle")
    assert complete(bus, "") == VERBS
    assert complete(bus, "release panel ") == ["idle"]
    assert complete(bus, "claim panel mine --hold --trigger h") == ["heartbeat"]
    assert complete(bus, "group i") == ["identify"]
    assert complete(bus, "set panel t") == ["toggle"]
    assert complete(bus, "set --f") == ["--fade"]
    assert complete(bus, "set --fade 1s p") == [r"p\ \$\(id\)", "panel"]
    assert complete(bus, "trigger panel t") == ["timer", "transient"]
    assert complete(bus, "blank panel o") == ["on", "off"]
    assert complete(bus, "resync pa") == ["panel"]
    assert complete(bus, "torch --json camera h") == ["hold"]
    assert complete(bus, "decode --chip ") == sorted(
        path.stem for path in (ROOT / "config/chips").glob("*.json")
        if protocol_of(path) in ("pulse-count", "pulse-width"))


@pytest.mark.parametrize("verb", VERBS)
def test_the_manual_page_has_every_option(ctl, verb):
    page = (ROOT / "docs/ledpulsectl.1.scd").read_text()
    options = {word for word in ctl(verb, "--help").split() if word.startswith("--")}
    assert f"## {verb}" in page and options
    assert [option for option in options if f"*{option}*" not in page] == []
