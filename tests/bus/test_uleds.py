# SPDX-License-Identifier: MIT
"""An LED under /sys/class/leds, on a fake of the kernel's side. tests/boards has the real one."""

import errno
import time

import jsonschema
import pytest

import board_files
import datasheet
from example_board import KEYPAD, TF, board_with, current
from fake_leds import FakeLeds
from harness import BUILD, wait_for, write_board
from logind import Logind

NAME = "input3::kbd_backlight"
NETDEV = {"trigger": "netdev", "trigger_parameters": {"device_name": "eth0", "rx": True, "link": 1}}


@pytest.fixture
def kernel(directory):
    fake = FakeLeds(directory / "leds", BUILD / "tests/bus/libfake_leds.so")
    yield fake
    fake.close()


@pytest.fixture
def serve(kernel, start, gpio):
    """Start the daemon with one LED in the class. Return the daemon, and the kernel's LED."""
    def serve(led="keypad", uleds=None, settle=True, **keys):
        board = board_with(**{led: {"uleds": {"name": NAME} | (uleds or {})} | keys})
        daemon = start(board, environment=kernel.environment(gpio.environment["LD_PRELOAD"]))
        if settle:
            wait_for(lambda: kernel.leds[NAME].written)
            kernel.rest()
        return daemon, kernel.leds[NAME]

    return serve


def shows(gpio, level):
    """Wait until the keypad's chip is at this level."""
    microamps = [0, *reversed(datasheet.ZLED7022)][level]
    wait_for(lambda: current(gpio, "keypad") == microamps, f"level {level}")


def restarted_shows(level, daemon, kernel, serve, gpio):
    kernel.rest()
    assert daemon.stop() == 0
    kernel.unplug()
    _, led = serve()
    assert led.brightness == level
    shows(gpio, level)


def test_true_gives_the_kernels_form_of_name(kernel, start, gpio):
    start(board_with(keypad={"uleds": True, "color": "white/blue"}, lcd={"uleds": False}),
          environment=kernel.environment(gpio.environment["LD_PRELOAD"]))
    assert {name: led.max_brightness for name, led in kernel.leds.items()} == {
        "keypad:white_blue:backlight": 14}


def test_a_kernel_without_uleds_gives_one_warning(start):
    daemon = start(board_with(keypad={"uleds": True}, lcd={"uleds": True}))
    assert daemon.log().count("CONFIG_LEDS_USER") == 1


def test_a_write_sets_the_level_and_is_saved_but_the_first_read_does_neither(serve, kernel, gpio):
    daemon, led = serve(default_brightness=5)
    shows(gpio, 5)
    assert led.brightness == 5
    for level in (0, 13):
        led.store("brightness", level)
        shows(gpio, level)
    assert led.written == [("brightness", "5")]
    restarted_shows(13, daemon, kernel, serve, gpio)


def test_a_level_written_at_once_is_taken_unless_one_was_restored(serve, kernel, gpio, client):
    kernel.first_level = 2
    daemon, _ = serve()
    shows(gpio, 2)
    client.set_brightness("keypad", 8)
    restarted_shows(8, daemon, kernel, serve, gpio)


def test_sysfs_follows_the_bus_and_then_nothing_wakes(serve, kernel, client):
    daemon, led = serve()
    for level in (9, 0, 14):
        client.set_brightness("keypad", level)
        wait_for(lambda: led.brightness == level)
    client.call("keypad", "Led.SetBlanked", "b", True)
    kernel.rest()
    assert [value for _, value in led.written] == ["0", "9", "0", "14"]

    def switches():
        return [thread["voluntary_ctxt_switches"] for thread in daemon.threads()
                if thread["Name"] == "ledpulse-sysfs"]

    (before,) = switches()
    time.sleep(0.3)
    assert switches() == [before]


def test_sysfs_is_the_base_beneath_a_claim(serve, kernel, client, gpio):
    _, led = serve(default_brightness=2)
    client.call("keypad", "Led.Claim", "sia{sv}", "alarm", 9, {"brightness": ("u", 14)})
    kernel.rest()
    assert led.brightness == 2

    led.store("brightness", 5)
    kernel.rest()
    shows(gpio, 14)
    client.call("keypad", "Led.Release", "s", "alarm")
    shows(gpio, 5)


def test_a_fade_gives_sysfs_its_goal_and_is_not_ended_by_the_echo(serve, kernel, client, gpio):
    _, led = serve(default_brightness=1)
    client.call("keypad", "Led.Fade", "uu", 14, 600_000)
    wait_for(lambda: led.brightness == 14)
    kernel.rest()
    assert client.get("keypad", "Led.Brightness") == 1
    shows(gpio, 1)

    led.store("brightness", 6)
    shows(gpio, 6)


@pytest.mark.parametrize("step", ["r trigger", "w brightness", "write brightness"])
def test_stalled_sysfs_holds_up_no_call_and_its_late_echo_undoes_none(serve, kernel, client, gpio,
                                                                      step):
    _, led = serve()
    with kernel.stalling(step) as reached:
        client.set_brightness("keypad", 3)
        reached()
        for level in (4, 5, 6):
            client.set_brightness("keypad", level)
        edges = gpio.edges(KEYPAD)
    wait_for(lambda: led.brightness == 6)
    kernel.rest()
    assert [value for _, value in led.written] == ["0", "3", "6"]
    assert gpio.edges(KEYPAD) == edges
    shows(gpio, 6)


def test_a_write_that_comes_while_ours_waits_wins(serve, kernel, client, gpio):
    daemon, led = serve()
    with kernel.stalling("r trigger") as reached:
        client.set_brightness("keypad", 3)
        reached()
        led.store("brightness", 11)
    shows(gpio, 11)
    assert led.brightness == 11
    restarted_shows(11, daemon, kernel, serve, gpio)


def test_a_call_that_comes_while_a_write_is_being_judged_wins(serve, kernel, client, gpio):
    _, led = serve()
    with kernel.stalling("r trigger") as reached:
        led.store("brightness", 11)
        reached()
        led.store("brightness", 12)
        client.set_brightness("keypad", 3)
    wait_for(lambda: led.brightness == 3)
    kernel.rest()
    shows(gpio, 3)


def test_after_a_scramble_both_sides_agree(serve, kernel, client, gpio):
    _, led = serve()
    for turn in range(150):
        client.connection.send(client.message("keypad", "Led.SetBrightness", "u", turn % 7))
        led.store("brightness", turn * 5 % 15)
    client.call("keypad", "Led.Resync")
    kernel.rest()
    assert client.get("keypad", "Led.Brightness") == led.brightness
    shows(gpio, led.brightness)


def test_our_own_blinks_stay_out_of_sysfs_and_writing_0_ends_them(serve, kernel, client, gpio):
    _, led = serve()
    client.call("keypad", "Led.SetTrigger", "sa{sv}", "timer",
                {"delay_on": ("u", 20), "delay_off": ("u", 20)})
    wait_for(lambda: len(gpio.highs(KEYPAD)) > 5 and led.brightness)
    assert [value for _, value in led.written] == ["0", "14"]

    led.store("brightness", 0)
    wait_for(lambda: client.get("keypad", "Led.Trigger") == "none")
    shows(gpio, 0)


def test_the_boards_trigger_is_set_after_the_level_and_before_its_parameters(serve):
    _, led = serve(uleds=NETDEV, default_brightness=4)
    wait_for(lambda: len(led.written) == 5)
    assert led.written == [("brightness", "4"), ("trigger", "netdev"), ("device_name", "eth0"),
                           ("rx", "1"), ("link", "1")]


@pytest.mark.parametrize("ending", [[], [0], [0, "none"], ["none"]], ids=str)
@pytest.mark.parametrize("by", ["board", "user"])
def test_a_kernel_triggers_blinks_are_shown_but_not_mirrored_or_saved(serve, kernel, client, gpio,
                                                                      by, ending):
    daemon, led = serve(uleds={"trigger": "mmc0"} if by == "board" else {})
    client.set_brightness("keypad", 7)
    wait_for(lambda: led.brightness == 7)
    if by == "user":
        led.store("trigger", "mmc0")
    written = list(led.written)

    for step in [0, 14, 0, 14, *ending]:
        kernel.rest()
        assert led.trigger == "mmc0"
        if step == "none":
            led.store("trigger", step)
        else:
            led.blink(step)
        shows(gpio, led.brightness)
    kernel.rest()
    assert led.written[len(written):] in ([], [("brightness", "7")])
    restarted_shows(7, daemon, kernel, serve, gpio)


def test_once_the_trigger_has_gone_a_write_is_a_choice_again(serve, kernel, gpio):
    daemon, led = serve(uleds={"trigger": "mmc0"})
    led.store("trigger", "none")
    led.store("brightness", 5)
    restarted_shows(5, daemon, kernel, serve, gpio)


@pytest.mark.parametrize("lit", [0, 14], ids=["dark", "lit"])
def test_only_turning_it_off_removes_a_kernel_trigger(serve, kernel, client, gpio, lit):
    _, led = serve(uleds={"trigger": "mmc0"})
    client.call("keypad", "Led.SetBlanked", "b", True)
    client.call("keypad", "Led.SetBlanked", "b", False)
    client.call("keypad", "Led.SetTrigger", "sa{sv}", "default-on", {})
    client.call("keypad", "Led.SetTrigger", "sa{sv}", "transient", {})
    kernel.rest()
    led.blink(lit)
    shows(gpio, lit)
    kernel.rest()
    assert led.trigger == "mmc0"

    with kernel.stalling("write brightness") as reached:
        client.set_brightness("keypad", 0)
        edges = gpio.edges(KEYPAD)
        reached()
        led.blink(9)
    wait_for(lambda: led.trigger == "none")
    kernel.rest()
    assert gpio.edges(KEYPAD) == edges
    shows(gpio, 0)


def test_off_removes_the_trigger_even_if_a_level_follows_at_once(serve, kernel, client, gpio):
    _, led = serve(uleds={"trigger": "mmc0"})
    with kernel.stalling("r trigger") as reached:
        led.blink(14)
        reached()
        client.set_brightness("keypad", 0)
        client.set_brightness("keypad", 5)
    wait_for(lambda: (led.trigger, led.brightness) == ("none", 5))
    shows(gpio, 5)


def test_it_waits_for_udev_and_for_the_triggers_device(serve, kernel):
    kernel.permitted = False
    del kernel.triggers["mmc0"]
    _, led = serve(uleds={"trigger": "mmc0"}, settle=False, default_brightness=4)
    wait_for(lambda: kernel.questions.count("w brightness") > 1)
    kernel.permitted = True
    wait_for(lambda: "w trigger" in kernel.questions)
    kernel.triggers["mmc0"] = []
    wait_for(lambda: (led.trigger, led.brightness) == ("mmc0", 4))


def test_what_sysfs_refuses_is_logged_with_its_fix_and_writes_still_work(kernel, start, gpio):
    daemon = start(
        board_with(keypad={"uleds": {"name": NAME, "trigger": "mmc9"}},
                   lcd={"uleds": {"trigger": "timer", "trigger_parameters": {"delay": 5}}}),
        environment=kernel.environment(gpio.environment["LD_PRELOAD"]))
    for complaint in (f'keypad: cannot write "mmc9" to /sys/class/leds/{NAME}/trigger',
                      "load the trigger's module", 'correct "trigger_parameters"'):
        wait_for(lambda: complaint in daemon.log(), complaint)
    kernel.leds[NAME].store("brightness", 5)
    shows(gpio, 5)


def test_a_name_that_is_taken_leaves_the_other_led_alone(serve, kernel, client):
    other = kernel.add_foreign(NAME)
    daemon, _ = serve(settle=False)
    client.set_brightness("keypad", 6)
    wait_for(lambda: kernel.leds[f"{NAME}_1"].brightness == 6)
    assert other.written == []
    assert f"is taken, so it appears as {NAME}_1" in daemon.log()


def test_a_torch_that_runs_out_reads_0_and_can_be_lit_again(serve, gpio):
    _, led = serve("camera", torch_max_timeout_ms=500)
    for count in (1, 2):
        led.store("brightness", 1)
        wait_for(lambda: len(gpio.highs(TF)) == count and led.brightness == 0)


def test_a_torchs_limit_holds_under_a_kernel_trigger_and_leaves_it_set(serve, kernel, gpio):
    _, led = serve("camera", {"trigger": "mmc0"}, torch_max_timeout_ms=500)
    led.blink(1)
    wait_for(lambda: gpio.highs(TF))
    kernel.rest()
    assert (led.trigger, gpio.level(TF), len(gpio.highs(TF))) == ("mmc0", 0, 1)


def stays_dark_under_its_trigger(kernel, led, gpio):
    edges = gpio.edges(TF)
    for level in (0, 1, 0, 1):
        kernel.rest()
        if led.trigger != "none":
            led.blink(level)
    kernel.rest()
    assert (gpio.edges(TF), gpio.level(TF)) == (edges, 0)


@pytest.mark.parametrize("cause, lit, removable", [
    *((cause, True, removable) for cause in ("interlock", "suspend", "fault", "Off", "0")
      for removable in (True, False)),
    ("interlock", False, True), ("suspend", False, True), ("fault", False, True)])
def test_an_ended_torch_stays_ended_under_a_kernel_trigger(serve, kernel, connect, gpio, directory,
                                                           cause, lit, removable):
    def set_heat(value):
        (directory / "heat.new").write_text(f"{value}\n")
        (directory / "heat.new").rename(directory / "heat")

    def await_interlock(tripped):
        wait_for(lambda: bool(client.get("camera", "Flash.Interlock")) == tripped)

    client = connect()
    logind = Logind(connect()) if cause == "suspend" else None
    set_heat(0)
    interlocks = {"interlocks": [{"file": str(directory / "heat"), "above": 5}]}
    _, led = serve("camera", {"trigger": "mmc0"}, **(interlocks if cause == "interlock" else {}))
    await_interlock(False)
    wait_for(lambda: led.trigger == "mmc0")
    for level in [1] if lit else [1, 0]:
        led.blink(level)
        wait_for(lambda: gpio.level(TF) == level)
    kernel.rest()
    kernel.permitted = removable

    if cause == "interlock":
        for heat in (9, 0):
            set_heat(heat)
            await_interlock(heat > 5)
    elif cause == "suspend":
        lock = logind.grant_lock()
        logind.announce(True)
        assert lock.recv(1) == b""
        logind.announce(False)
        logind.grant_lock()
    elif cause == "fault":
        gpio.fail(TF, errno.EIO)
        led.blink(0 if lit else 1)
        wait_for(lambda: client.get("camera", "Led.Faults"))
        gpio.fail(TF, 0)
    elif cause == "Off":
        client.call("camera", "Torch.Off")
    else:
        client.set_brightness("camera", 0)
    wait_for(lambda: gpio.level(TF) == 0)

    stays_dark_under_its_trigger(kernel, led, gpio)
    assert led.trigger == ("none" if removable else "mmc0")
    if removable:
        led.store("trigger", "mmc0")
        led.blink(1)
    else:
        client.call("camera", "Torch.On", "u", 0)
    wait_for(lambda: gpio.level(TF))


@pytest.mark.parametrize("route", ["bus", "sysfs"])
def test_after_its_limit_a_torch_ignores_its_trigger_until_a_request(serve, kernel, client, gpio,
                                                                     route):
    _, led = serve("camera", {"trigger": "mmc0"}, torch_max_timeout_ms=300)
    wait_for(lambda: led.trigger == "mmc0")
    led.blink(1)
    wait_for(lambda: gpio.highs(TF) and client.get("camera", "Torch.EndReason") == "limit")
    stays_dark_under_its_trigger(kernel, led, gpio)

    if route == "bus":
        client.set_brightness("camera", 1)
    else:
        led.store("brightness", 0)
        led.store("brightness", 1)
    wait_for(lambda: len(gpio.highs(TF)) == 2)


def test_a_blink_during_a_stall_does_not_renew_a_torch_that_ran_out(serve, kernel, gpio):
    daemon, led = serve("camera", {"trigger": "mmc0"}, torch_max_timeout_ms=500)
    wait_for(lambda: led.trigger == "mmc0")
    led.blink(1)
    wait_for(lambda: gpio.level(TF) or gpio.highs(TF))
    daemon.freeze()
    led.blink(0)
    led.blink(1)
    wait_for(lambda: gpio.highs(TF))
    daemon.thaw()
    stays_dark_under_its_trigger(kernel, led, gpio)
    assert len(gpio.highs(TF)) == 1


def test_torch_off_removes_a_kernel_trigger(serve, client, gpio):
    _, led = serve("camera", {"trigger": "mmc0"})
    led.blink(1)
    wait_for(lambda: gpio.level(TF))
    client.call("camera", "Torch.Off")
    wait_for(lambda: (led.trigger, gpio.level(TF)) == ("none", 0))


def test_writing_0_ends_a_flash_while_sysfs_is_stalled(serve, kernel, client, gpio):
    _, led = serve("camera")
    with kernel.stalling("r trigger") as reached:
        led.store("brightness", 1)
        reached()
        client.call("camera", "Flash.Strobe", "u", 0)
        assert gpio.level(TF) == 1
        led.store("brightness", 0)
        wait_for(lambda: gpio.level(TF) == 0)


def test_a_kernel_triggers_blinks_do_not_end_a_flash(serve, kernel, client, gpio):
    _, led = serve("camera", {"trigger": "mmc0"})
    client.call("camera", "Flash.Strobe", "u", 0)
    edges = gpio.edges(TF)
    for level in (1, 0):
        led.blink(level)
        kernel.rest()
    client.call("camera", "Led.SetBlanked", "b", False)
    assert gpio.edges(TF) == edges and gpio.level(TF) == 1


def check(directory, **changes):
    board = board_with(**changes)
    return (board_files.check(write_board(directory, board)),
            jsonschema.Draft202012Validator(board_files.SCHEMA).is_valid({"version": 1} | board))


def test_check_shows_the_name_and_the_trigger(directory):
    done, fits_schema = check(directory, keypad={"uleds": {"name": NAME} | NETDEV})
    assert (done.returncode, done.stderr, fits_schema) == (0, "", True)
    assert (f"  /sys/class/leds/{NAME}, trigger netdev, device_name eth0, rx 1, link 1\n"
            in done.stdout)


@pytest.mark.parametrize("uleds, warns", [
    (True, True), ({"name": "white:torch"}, False), ({"name": "white:flash"}, False)])
def test_check_warns_of_a_name_that_feedbackd_takes_unless_it_was_chosen(directory, uleds, warns):
    done, _ = check(directory, camera={"uleds": uleds})
    assert (done.returncode, "feedbackd" in done.stderr) == (0, warns)


def with_parameter(key, value):
    return {"trigger": "timer", "trigger_parameters": {key: value}}


@pytest.mark.parametrize("uleds, complaint", [
    ("mmc0", "uleds: write true, false, or an object"),
    ({"triger": "mmc0"}, 'did you mean "trigger"?'),
    ({"name": ""}, "uleds.name: "),
    ({"name": 3}, "uleds.name: found 3"),
    ({"name": "a/b"}, "cannot be the name of a directory"),
    ({"name": ".."}, "cannot be the name of a directory"),
    ({"name": "power"}, "cannot be the name of a directory"),
    ({"name": "x" * 64}, "up to 63 bytes"),
    ({"trigger": True}, "uleds.trigger: found true"),
    ({"trigger_parameters": {"rx": 1}}, 'only for "uleds" with a "trigger"'),
    ({"trigger": "timer", "trigger_parameters": [1]}, "uleds.trigger_parameters: found a list"),
    (with_parameter("../brightness", 1), "is no attribute of a trigger"),
    (with_parameter("brightness", 1), "is no attribute of a trigger"),
    (with_parameter("delay_on", 1.5), "has a fraction"),
    (with_parameter("delay_on", None), "delay_on: found null"),
    (with_parameter("device_name", "a\nb"), "control character"),
    (with_parameter("pattern", "1 " * 2048), "up to 4095 bytes"),
], ids=lambda value: str(value)[:40])
def test_the_daemon_and_the_schema_refuse_a_bad_key(directory, uleds, complaint):
    done, fits_schema = check(directory, keypad={"uleds": uleds})
    assert (done.returncode, fits_schema) == (1, False)
    assert complaint in done.stderr


@pytest.mark.parametrize("changes, complaint", [
    ({"keypad": {"uleds": {"name": NAME}}, "lcd": {"uleds": {"name": NAME}}}, NAME),
    ({"keypad": {"uleds": {"trigger": "mmc0"}, "default_trigger": "timer"}}, "keep one"),
])
def test_keys_that_clash_are_refused(directory, changes, complaint):
    done, _ = check(directory, **changes)
    assert done.returncode == 1 and complaint in done.stderr
