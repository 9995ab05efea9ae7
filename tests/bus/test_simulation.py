# SPDX-License-Identifier: MIT
"""--simulate and --trace."""

import subprocess
import time

import datasheet
from example_board import BOARD, PANEL, board_with
from harness import ROOT, wait_for


def edges_in(vcd, name):
    """From a VCD file with a tick of 100 ns."""
    words = vcd.split()
    identifier = words[words.index(name) - 1]
    edges, ns = [], 0
    for word in words[words.index("$enddefinitions"):]:
        if word.startswith("#"):
            ns = int(word[1:]) * 100
        elif word in (f"0{identifier}", f"1{identifier}"):
            edges.append((ns, int(word[0])))
    return edges


def test_simulated_chips_decode_the_levels_and_no_line_is_touched(start, client, gpio):
    start(BOARD, "--simulate")
    for led, level, microamps in [("lcd", 3, 4000), ("keypad", 9, 8600), ("panel", 1, 625),
                                  ("camera", 1, 100000), ("panel", 0, 0)]:
        client.set_brightness(led, level)
        assert client.get(led, "Simulation.Microamps") == microamps

    client.call("camera", "Flash.Arm", "uuu", 0, 50_000_000, 1)
    client.call("camera", "Simulation.PulseTrigger")
    wait_for(lambda: client.get("camera", "Simulation.Microamps") == 300000)
    assert gpio.writes() == []


def test_every_dimming_mode_reports_its_mean_current(start, client):
    start(ROOT / "config/boards/dimming-modes.json", "--simulate")
    for led in ("static", "hardware_pwm", "analog", "software_pwm", "custom"):
        levels = client.get(led, "Led.LevelsMicroamps")
        level = len(levels) // 2
        client.set_brightness(led, level)
        wait_for(lambda: abs(client.get(led, "Simulation.Microamps") - levels[level]) < 200, led)


def test_the_trace_has_the_edges_of_the_real_lines(start, client, gpio, directory):
    trace = directory / "trace.vcd"
    start(BOARD, "--trace", trace)
    client.set_brightness("panel", 7)

    wait_for(lambda: len(gpio.edges(PANEL)) == trace.read_text().count("E\n"))
    edges = edges_in(trace.read_text(), "panel.en")
    assert datasheet.g5920(edges, time.monotonic_ns()) == 4375
    assert all(traced >= real - 100 for (traced, _), (real, _) in zip(edges, gpio.edges(PANEL)))


def test_sigrok_reads_the_trace_whatever_the_names(start, client, directory):
    trace = directory / "trace.vcd"
    pwm = {"name": "pwm", "chip": "g5920", "dimming": "pwm", "lines": {"en": {"pwm": "a"}}}
    board = board_with(panel={"name": "écran $end"})
    daemon = start(board | {"leds": [*board["leds"], pwm]}, "--simulate", "--trace", trace)
    client.set_brightness("écran $end", 0)
    client.set_brightness("pwm", 100)
    client.set_brightness("écran $end", 20)
    assert daemon.stop() == 0

    name = "écran%20%24end.en"
    exported = subprocess.run(["sigrok-cli", "-I", "vcd:compress=10000", "-i", trace, "-O", "vcd"],
                              capture_output=True, text=True, check=True).stdout
    edges = edges_in(exported, name)
    assert datasheet.g5920(edges, edges[-1][0] + 10**6) == 0
    assert datasheet.g5920(edges[:-1], edges[-1][0]) == 12500


def test_a_trace_that_cannot_be_written_does_not_stop_the_leds(start, client, gpio):
    daemon = start(BOARD, "--trace", "/dev/full")
    client.set_brightness("panel", 32)

    assert gpio.level(PANEL) == 1
    wait_for(lambda: "the trace ends here" in daemon.log())
