# SPDX-License-Identifier: MIT
"""ledpulsectl decode, on captures written from the datasheets, the daemon's own, and sigrok's."""

import json
import subprocess
import time
from xml.etree import ElementTree

import pytest

import datasheet
from captures import HEADER, capture, column, events, train
from example_board import BOARD
from harness import LEDPULSECTL, ROOT, write_board

SVG = "{http://www.w3.org/2000/svg}"

# The widths of a G5920's phases in microseconds, from a low: a wake, a train whose fourth low
# is too long, and the resend.
RESEND = [300, 1000, *[10, 10] * 3, 47, 210, *[10, 10] * 11, 10, 1000]


def texts(path):
    return [text.text for text in ElementTree.parse(path).iter(SVG + "text")]


def test_every_g5920_code_gives_the_current_of_the_datasheet(decode):
    widths = [300, 1000] + [width for code in range(1, 32) for width in train(code)]
    result = decode(capture(widths), "--chip", "g5920", "--json")
    assert column(result, "microamps") == [0, *datasheet.G5920]
    assert column(result, "level") == [0, *range(32, 0, -1)]
    assert not events(result, "violation") and not result.stderr


def test_without_a_resistor_there_are_levels_and_percent_but_no_current(decode):
    result = decode(capture([600, 1000] + train(1) * 11), "--chip", "STLD20CP1", "--json")
    assert column(result, "percent") == [0, 100, 90, 80, 70, 60, 50, 40, 30, 20, 10, 5, 100]
    assert column(result, "level") == [0, *range(11, 0, -1), 11]
    assert set(column(result, "microamps")) == {None}


def test_a_phase_outside_the_window_is_named_and_spoils_its_burst(decode):
    assert decode(capture(RESEND), "--chip", "g5920").stdout.splitlines() == [
        "0.000000000 s  en  off",
        "0.000300000 s  en  level 32, 100 %, 20 mA",
        "0.001360000 s  en  OUTSIDE THE WINDOW: low of 47 us, allowed 5 us to 30 us",
        "0.001300000 s  en  4 pulses: level undefined",
        "0.001617000 s  en  12 pulses: level 20, 62.5 %, 12.5 mA",
        "en (g5920): bursts 4, phases outside the window 1; at the end level 20, 62.5 %, 12.5 mA",
    ]


def test_a_capture_that_starts_midway_says_so(decode):
    midway = capture([1000, *train(2), 600, 1000], first=1)
    result = decode(midway, "--chip", "stld20cp1", "--json")
    assert column(result, "state") == ["unknown", "off", "on"]
    assert "starts mid-way" in result.stderr and "--start-level" in result.stderr


@pytest.mark.parametrize("level", range(1, 12))
def test_a_chip_that_accumulates_counts_on_from_the_stated_level(decode, level):
    result = decode(capture([20, *train(2)], first=1), "--chip", "stld20cp1", "--json",
                    "--start-level", str(level))
    assert column(result, "level") == [(level - 3) % 11 + 1]
    assert not result.stderr


def test_a_capture_that_ends_before_the_latch_says_what_it_assumes(decode):
    result = decode(capture([300, 1000, *train(3, rest=50)]), "--chip", "g5920", "--json")
    assert column(result, "assumed") == [False, False, True]
    assert column(result, "level")[-1] == 29


@pytest.mark.parametrize("timescale, ticks_per_us", [
    ("1us", 1), ("10 us", 0.1), ("100 ns", 10), ("\n 1\n ns\n", 1e3), ("10 ps", 1e5), ("1 fs", 1e9),
])
def test_any_timescale_gives_the_same_times(decode, timescale, ticks_per_us):
    header = HEADER.replace("1 us", timescale)
    result = decode(capture([300, 1000, *train(3)], 0, header, ticks_per_us),
                    "--chip", "g5920", "--json")
    assert column(result, "end_ns") == [0, 300_000, 1_350_000]


def test_the_rest_of_the_format_is_understood_or_passed_over(decode):
    dump = """\ufeff$date today $end $comment a $var in a comment $end $timescale 1 us $end
        $scope module top $end $var wire 8 # data [7:0] $end $var real 64 r volts $end
        $scope module a $end $var wire 1 $ en $end $upscope $end
        $scope module b $end $var reg 1 b1 en $end $upscope $end $upscope $end $enddefinitions $end
        $dumpvars x$ Zb1 bxxxxxxxx # r3.3 r $end
        #10 0$ 0b1 b1010 # #500 b1 $ 1b1 $comment 0$ $end #1000 0$ #1010 1$ 1$ #2000 z$
        #3000 1$ #4000 0$ #4010 1$ #5000""".replace("\n", "\r\n")
    result = decode(dump, "--chip", "g5920", "--signal", "top.a.en", "--json")
    assert column(result, "level") == [0, 32, 31, None, 31]
    assert "top.b.en" in decode(dump, "--chip", "g5920", "--signal", "en", status=2).stderr


@pytest.mark.parametrize("dump, message", [
    ("", "line 1: the file ends inside the header"),
    (b"PK\x03\x04\xff", r'line 1: "PK\x03\x04\xff" has no place in a VCD header'),
    ("$var wire 1 ! en $end\n$enddefinitions $end", "line 2: the header has no $timescale"),
    ("$timescale 0 ns $end", "is no timescale"),
    ("$timescale 1 week $end", "is no timescale"),
    ("$var wire -1 ! en $end", "is no width"),
    (HEADER + "#5\n#4", "line 3: time goes back"),
    (HEADER + "#-1", "is no timestamp"),
    (HEADER + f"#{2**64}", "is no timestamp"),
    (HEADER + f"#{2**64 - 1}", "limit of 100 years"),
    (HEADER + "\n\n1?", 'line 4: the header declares no variable with the identifier "?"'),
    (HEADER + "7!", "is no value change"),
    (HEADER + "r2 !", "line 2: 2 is no duty cycle"),
    (HEADER + "$comment\nnever ends", 'ends inside the "$comment" of line 2'),
    ("$comment " + "x" * 70_000, "limit of 65536 bytes"),
    ("$scope module a $end " * 600, "limit of 1024 bytes"),
    ("$var wire 1 ! a $end\n" * 20_000, "line 16385: there are more variables than the limit"),
], ids=lambda value: ascii(value[-24:]))
def test_bad_input_is_refused_with_its_line(decode, dump, message):
    error = decode(dump, "--chip", "g5920", status=1).stderr
    assert "capture.vcd: line " in error and message in error


@pytest.mark.parametrize("options, message", [
    ([], "--chip NAME, or --config"),
    (["--chip", "g5902"], 'did you mean "g5920"'),
    (["--chip", "sgm3140"], "counts no pulses"),
    (["--chip", "g5920", "--signal", "D0"], 'no signal "D0"; it has "en"'),
    (["--chip", "g5920", "--start-level", "33"], "which is 32"),
    (["--chip", "g5920", "--from", "1s"], "--from goes with --svg"),
    (["--config", ROOT / "config/boards/imx6ul.json"], "give --led and --signal"),
])
def test_wrong_options_say_what_to_give(decode, options, message):
    assert message in decode(capture(RESEND), *options, status=2).stderr


def test_an_analysers_channels_can_stand_for_the_pins_of_a_flash(decode, directory):
    dump = """$timescale 1 us $end $var wire 1 ! D0 $end $var wire 1 " D1 $end $enddefinitions $end
        #0 0! 0" #100 1" #200 0" #300 1! #301 1" #400 0" #410 0! #9000"""
    result = decode(dump, "--config", write_board(directory, BOARD), "--led", "camera",
                    "--signal", "D1", "--signal", "D0", "--json")
    lit = [(row["state"], row["microamps"]) for row in events(result) if row["microamps"]]
    assert lit == [("torch", 100_000), ("flash", 300_000)]
    assert [row["phase"] for row in events(result, "violation")] == ["select set-up"]


def test_software_pwm_is_one_burst_for_each_level_despite_a_late_edge(decode, directory):
    board = {"leds": [{"name": "a", "chip": "g5920", "dimming": "pwm", "lines": {"en": "X"}}]}
    widths = [30_000, *[1250, 3750] * 9, 2000, 3000, *[1250, 3750] * 9, *[2500, 2500] * 20, 50_000]
    result = decode(capture(widths), "--config", write_board(directory, board),
                    "--led", "a", "--signal", "en", "--json")
    assert column(result, "microamps") == [0, 5000, 10_000, 20_000]


def test_the_daemons_trace_decodes_alike_before_and_after_sigrok(start, client, decode, directory):
    trace = directory / "trace.vcd"
    began = time.monotonic_ns()
    daemon = start(BOARD, "--simulate", "--trace", trace)
    asked = {"lcd": 4, "keypad": 9, "panel": 20, "camera": 1}
    for led, level in asked.items():
        client.set_brightness(led, level)
    daemon.stop()

    exported = directory / "sigrok.vcd"
    subprocess.run(["sigrok-cli", "-I", "vcd", "-i", trace, "-O", "vcd", "-o", exported],
                   check=True)
    ours, theirs = (decode(path, "--config", directory / "board.json", "--json")
                    for path in (trace, exported))

    assert began < min(column(ours, "start_ns")) < time.monotonic_ns()
    for led, microamps in {"lcd": 6000, "keypad": 8600, "panel": 12_500, "camera": 100_000}.items():
        assert column(ours, "microamps", led)[-2:] == [microamps, 0]
        assert column(ours, "level", led)[-2] == asked[led]
        assert column(theirs, "microamps", led)[:len(events(ours, led=led)) - 1] == \
            column(ours, "microamps", led)[:-1]


def test_the_other_dimming_modes_decode_from_the_daemons_trace(start, client, decode, directory):
    board = write_board(directory, ROOT / "config/boards/dimming-modes.json")
    trace = directory / "trace.vcd"
    daemon = start(board, "--simulate", "--trace", trace)
    asked = {"static": 2, "hardware_pwm": 123, "analog": 77}
    for led, level in asked.items():
        client.set_brightness(led, level)
    daemon.stop()

    result = decode(trace, "--config", board, "--json")
    for led, level in asked.items():
        assert level in column(result, "level", led)
        assert column(result, "state", led)[-1] == "off"
    assert 12_000 in column(result, "microamps", "static")


def test_the_picture_in_the_manual_is_what_decode_draws(decode, directory):
    picture = directory / "out.svg"
    decode(capture(RESEND), "--chip", "g5920", "--svg", picture)
    assert {"low of 47 us, allowed 5 us to 30 us", "4 pulses: level undefined",
            "12 pulses: level 20, 62.5 %, 12.5 mA"} < set(texts(picture))
    assert picture.read_text() == (ROOT / "docs/decode.svg").read_text()


def test_a_chosen_window_leaves_the_rest_out(decode, directory):
    picture = directory / "out.svg"
    decode(capture(RESEND), "--chip", "g5920", "--svg", picture, "--from", "1.6ms",
           "--length", "300us")
    assert "from 0.001600000 s" in texts(picture)
    assert "12 pulses" in picture.read_text() and "violation" not in picture.read_text()


def test_a_window_with_too_many_edges_ends_early(decode, directory):
    result = decode(capture([300, 1000] + train(20) * 500), "--chip", "g5920",
                    "--svg", directory / "out.svg", "--from", "0s", "--length", "10s")
    assert "after 4000 edges" in result.stderr
    assert (directory / "out.svg").read_text().count("V") < 4010


def test_a_name_stays_text_in_json_and_svg_and_on_the_terminal(decode, directory):
    name = '</text>&"\\é'.encode() + b"\x1b\xff\xc2\x9b"
    shown = '</text>&"\\é' + r"\x1b\xff\xc2\x9b"
    dump = capture(RESEND).encode().replace(b" en ", b" " + name + b" ")
    result = decode(dump, "--chip", "g5920", "--json", "--svg", directory / "out.svg")
    assert set(column(result, "led")) == {shown}
    assert f"g5920 on {shown}" in texts(directory / "out.svg")
    assert shown in decode(dump, "--chip", "g5920").stdout


def test_a_pipe_is_decoded_as_it_comes():
    with subprocess.Popen([LEDPULSECTL, "decode", "-", "--chip", "g5920", "--json"], text=True,
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        print(capture([300, 1000, 10]), file=process.stdin, flush=True)
        assert [json.loads(process.stdout.readline())["level"] for _ in range(2)] == [0, 32]
        process.communicate()
    assert process.returncode == 0
