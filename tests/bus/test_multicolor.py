# SPDX-License-Identifier: MIT
"""One LED of several chips, through the daemon and ledpulsectl."""

from harness import refused, wait_for
from rgb_board import COMPONENTS, rgb_board, shown


def test_it_is_one_object_and_takes_colours_by_value_and_by_name(start, ctl, client, gpio):
    start(rgb_board())
    assert ctl("list", "--names") == "rgb"
    assert client.get("rgb", "Led.LevelsMicroamps") == [0] * 256

    assert ctl("color", "rgb", "#ff8000") == "rgb: red 255, green 128, blue 0, at level 255/255"
    assert shown(gpio) == (20000, 10000, 0)
    assert ctl.json("color", "rgb", "cyan", "--brightness", "128")["intensity"] == [0, 255, 255]
    assert shown(gpio) == (0, 10000, 1)

    with refused("InvalidArgs", "rgb: .*red, green, blue"):
        client.call("rgb", "Multicolor.SetColor", "auu", [1, 2], 255)
    assert shown(gpio) == (0, 10000, 1)


def test_claims_and_groups_bring_their_own_colour(start, ctl, gpio):
    start(rgb_board())
    ctl("claim", "rgb", "busy", "--color", "green", "--priority", "5")
    assert shown(gpio) == (0, 20000, 0)
    ctl("group", "alarm", "on")
    wait_for(lambda: shown(gpio) == (0, 0, 1))


def test_the_colour_is_restored_even_if_the_components_change_places(start, ctl, gpio):
    daemon = start(rgb_board())
    ctl("color", "rgb", "orange")
    assert daemon.stop() == 0 and shown(gpio) == (0, 0, 0)

    start(rgb_board(COMPONENTS[::-1]))
    wait_for(lambda: shown(gpio) == (20000, 10000, 0))


def test_simulation_decode_and_doctor_see_each_component(start, ctl, client, directory):
    daemon = start(rgb_board(COMPONENTS[:2]) | {"groups": []}, "--simulate",
                   "--trace", directory / "trace.vcd")
    ctl("color", "rgb", "255,128")
    assert client.get("rgb", "Simulation.Microamps") == 30000
    daemon.stop()
    listing = ctl("decode", directory / "trace.vcd", "--config", directory / "board.json")
    assert any("rgb.green" in row and "10 mA" in row for row in listing.splitlines())

    start(rgb_board())
    ctl("set", "rgb", "50%")
    findings = ctl.spawn("--json", "doctor").communicate()[0]
    assert "no such LED" not in findings and "rgb.red.en" in findings
