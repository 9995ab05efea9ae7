# SPDX-License-Identifier: MIT
"""Several programs share a light. tests/unit has the precedence and the timing."""

import json

import pytest
from jeepney import MessageType

from example_board import DM, GROUP, TF, board_with, current
from harness import PATIENCE, ROOT, Group, refused, wait_for


def claim(name, priority, level, **more):
    return ("panel", "Led.Claim", "sia{sv}", name, priority, {"brightness": ("u", level)} | more)


def assert_group(client, name, asserted):
    client.call(Group(name), "Properties.Set", "ssv", "io.ledpulse1.Group", "Asserted",
                ("b", asserted))


def test_a_dimmer_hides_the_users_level_and_only_that_is_saved(start, client, gpio):
    daemon = start()
    client.set_brightness("panel", 32)
    next_change = client.subscribe("PropertiesChanged")
    client.call(*claim("idle", 10, 2))
    assert current(gpio, "panel") == 1250
    wait_for(lambda: next_change()[1].get("Claims") == ("a(si)", [("idle", 10)]))

    client.set_brightness("panel", 16)
    assert current(gpio, "panel") == 1250
    assert [client.get("panel", f"Led.{name}") for name in ("Brightness", "ActualBrightness")] \
        == [16, 2]

    assert daemon.stop() == 0
    start()
    wait_for(lambda: current(gpio, "panel") == 10000)
    assert client.get("panel", "Led.Claims") == []


def test_only_a_claim_that_is_held_ends_with_its_caller(start, connect, client, gpio):
    start()
    caller, heir = connect(), connect()
    caller.call(*claim("stays", 1, 4))
    for name, priority in [("held", 3), ("passed on", 2)]:
        caller.call(*claim(name, priority, 8, hold=("b", True)))
    heir.call(*claim("passed on", 2, 16, hold=("b", True)))
    assert current(gpio, "panel") == 5000

    caller.close()
    wait_for(lambda: current(gpio, "panel") == 10000)
    heir.close()
    wait_for(lambda: current(gpio, "panel") == 2500)


def test_calls_keep_their_order_while_the_bus_confirms_a_holder(start, connect, client, gpio):
    daemon = start()
    caller = connect()
    calls = [claim("gone", 9, 32, hold=("b", True)), ("panel", "Led.Release", "s", "gone"),
             claim("older", 5, 4, hold=("b", True)), claim("newer", 5, 8)]
    daemon.freeze()
    for call in calls:
        caller.connection.send(caller.message(*call))
    daemon.thaw()

    kinds = []
    while len(kinds) < len(calls):
        kind = caller.connection.receive(timeout=PATIENCE).header.message_type
        kinds += [kind] if kind != MessageType.signal else []
    assert set(kinds) == {MessageType.method_return}
    assert current(gpio, "panel") == 5000
    assert client.get("panel", "Led.Claims") == [("newer", 5), ("older", 5)]


@pytest.mark.parametrize("key, value", [
    ("brightness", ("s", "3")), ("brightness", ("b", True)), ("brightness", ("i", -1)),
    ("brightness", ("au", [1])), ("hold", ("u", 1)), ("trigger", ("u", 1)),
    ("timeout_ms", ("d", 1.5)), ("intensity", ("au", [1, 2, 3])),
])
def test_a_bad_state_is_refused_by_name_and_leaves_the_claim(start, client, gpio, key, value):
    start()
    client.call(*claim("mine", 5, 4))
    with refused("InvalidArgs", f'panel: claim "mine".*{key}'):
        client.call(*claim("mine", 5, 8, **{key: value}))
    client.call("panel", "Led.Release", "s", "never made")
    assert current(gpio, "panel") == 2500


def test_a_groups_time_out_clears_asserted(start, client, gpio):
    start(board_with(groups=[GROUP | {"timeout_ms": 500}]))
    next_change = client.subscribe("PropertiesChanged")
    assert_group(client, "test", True)

    for asserted in (True, False):
        wait_for(lambda: next_change()[1].get("Asserted") == ("b", asserted))
    wait_for(lambda: gpio.highs(DM) and current(gpio, "lcd") == 0)


def test_the_example_lamp_test_lights_every_backlight_and_no_flash(start, ctl, gpio):
    start(ROOT / "config/boards/raspberry-pi.json")
    assert ctl("group", "lamp-test", "on") == "lamp-test: on"
    wait_for(lambda: (current(gpio, "lcd"), current(gpio, "panel")) == (20000, 20000))
    assert "claimed by lamp-test (200), at 32" in ctl("list")
    assert ctl.json("group")[0]["asserted"] and not gpio.highs(TF)
    assert "group's" in ctl("release", "lcd", "lamp-test", status=2)
    assert "lamp-test" in ctl("group", "lamp", "on", status=5)

    ctl("group", "lamp-test", "off")
    wait_for(lambda: (current(gpio, "lcd"), current(gpio, "panel")) == (12000, 0))


def test_ledpulsectl_claims_releases_and_says_who_holds_an_led(start, ctl, gpio):
    start()
    assert ctl("claim", "panel", "idle", "25%", "--priority", "9") == "panel: claimed by idle (9)"
    assert current(gpio, "panel") == 5000
    ctl("claim", "panel", "update", "--trigger", "timer", "delay_on=60000", "--for", "5min")
    assert current(gpio, "panel") == 20000

    holders = [{"name": "update", "priority": 100}, {"name": "idle", "priority": 9}]
    assert ctl.json("info", "panel")["claims"] == ctl.json("list")[-1]["claims"] == holders
    assert "update (100), idle (9)" in ctl("info", "panel")
    assert ctl.json("release", "panel", "update") == {"name": "panel", "claims": holders[1:]}
    assert current(gpio, "panel") == 5000
    assert "takes no claims" in ctl("claim", "camera", "mine", status=2)
    assert "is a step" in ctl("claim", "panel", "mine", "+1", status=2)

    with ctl.spawn("--json", "claim", "panel", "mine", "1", "--hold") as holder:
        assert json.loads(holder.stdout.readline())["claims"][0]["name"] == "mine"
        assert current(gpio, "panel") == 625
        holder.kill()
    wait_for(lambda: current(gpio, "panel") == 5000)


@pytest.mark.parametrize("step", ["10%-", "-1", "2mA-"])
def test_a_held_key_loses_no_step_to_its_own_fades(start, ctl, gpio, step):
    start()
    ctl("set", "lcd", "11")
    presses = [ctl.spawn("set", "lcd", step, "--fade", "300ms") for _ in range(8)]
    assert [press.communicate(timeout=PATIENCE)[1] for press in presses] == [""] * 8
    wait_for(lambda: ctl("get", "lcd") == "3" and current(gpio, "lcd") == 4000)
    assert ctl.json("info", "lcd")["target_brightness"] == 3


def test_on_returns_to_the_last_lit_level_even_after_a_restart(start, ctl, gpio):
    board = board_with(panel={"function": "kbd_backlight"}, lcd={"default_brightness": 2})
    daemon = start(board)
    for word, microamps in [("on", 20000), ("8", 5000), ("off", 0), ("ON", 5000), ("toggle", 0),
                            ("toggle", 5000), ("on", 5000), ("off", 0)]:
        ctl("set", "panel", word)
        assert current(gpio, "panel") == microamps
    ctl("set", "lcd", "off")
    daemon.stop()

    start(board)
    ctl("set", "panel", "on")
    ctl("set", "lcd", "on")
    assert (current(gpio, "panel"), current(gpio, "lcd")) == (5000, 2000)


def test_a_client_can_tell_why_the_torch_went_out(start, client, gpio):
    start()
    next_change = client.subscribe("PropertiesChanged")
    client.call("camera", "Torch.On", "u", 300)
    wait_for(lambda: next_change()[1] == {"Active": ("b", False), "EndReason": ("s", "timeout")})
    wait_for(lambda: gpio.level(TF) == 0)
