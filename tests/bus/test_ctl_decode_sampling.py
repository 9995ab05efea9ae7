# SPDX-License-Identifier: MIT
"""ledpulsectl decode, on waveforms as a logic analyser sees them at one rate or another."""

import itertools
import math
import random

import pytest

import test_ctl_decode
from captures import HEADER, capture, column, events, train
from harness import write_board


def pulses(count, low, high):
    return [*[low, high] * count]


def bits(value, short, long):
    pairs = [(short, long) if value >> bit & 1 else (long, short) for bit in range(7, -1, -1)]
    return [*itertools.chain(*pairs), 11, 11]


# chip: a level, and the microseconds that lead to it from a shutdown, near the chip's minimums
TRAINS = {
    "ktd253": (5, [60, *pulses(27, 0.23, 0.26)]),
    "stld20cp1": (4, [60, *pulses(7, 0.55, 0.6)]),
    "aw9364": (3, [40, *pulses(13, 0.55, 0.6)]),
    "zled7022": (5, [1, *pulses(9, 0.33, 0.07)]),
    "lt3593": (7, [2, *pulses(25, 1.1, 1.2)]),
    "g5920": (9, [7, *pulses(23, 5.6, 5.4)]),
    "tps61165": (21, [120, 280, 5, *bits(0x72, 2.3, 7), *bits(21, 2.3, 7)]),
    "ocp8178": (10, [120, 280, 5, *bits(0x72, 2.3, 7), *bits(10, 2.3, 7)]),
    "ktd2801": (170, [170, 290, 7, *bits(170, 2.3, 7)]),
}


def sampled(widths, hertz, style, seed=0):
    """A capture in which the header has the rate, or only the timescale does, or nothing does."""
    period = 10**9 // hertz
    tick = period if style == "timescale" else 1
    stated = {"comment": f"$comment\n Acquisition with 1/8 channels at {hertz / 1e6:g} MHz\n$end\n",
              "meta": f"META samplerate: {hertz}\n"}
    rows = [stated.get(style, "") + HEADER.replace("1 us", f"{tick} ns")]

    now, levels = random.Random(seed).uniform(0, period), {0: 0}
    for index, width in enumerate(widths):
        now += width * 1000
        levels[math.ceil(now / period) * period // tick] = (index + 1) % 2
    *changes, (end, _) = levels.items()
    rows += [f"#{time} {level}!\n" for level, run in itertools.groupby(changes, lambda row: row[1])
             for time, _ in [next(run)]]
    return "".join(rows) + f"#{end}\n"


def summary(result):
    (row,) = events(result, "summary")
    return row


def from_shutdown(widths):
    return [4000, *widths[:-1], 4000]


@pytest.mark.parametrize("style", ["comment", "meta", "timescale", "nothing"])
@pytest.mark.parametrize("chip", TRAINS)
def test_a_level_is_right_or_doubted_and_the_rate_that_is_asked_for_gives_it(decode, chip, style):
    level, widths = TRAINS[chip]
    needed = set()
    for hertz in (125_000, 250_000, 1_000_000, 4_000_000):
        dump = sampled(from_shutdown(widths), hertz, style, seed=hertz)
        if style == "nothing" and dump.count("!\n") < 4:
            continue  # With one edge and no rate, nothing tells that it was sampled.
        result = decode(dump, "--chip", chip, "--json")
        end = summary(result)
        assert not events(result, "violation"), hertz
        assert end["level"] == level or end["state"] == "coarse", hertz
        if end["state"] == "coarse":
            assert end["level"] is None and end["needs_rate_hz"] > hertz
            needed.add(end["needs_rate_hz"])

    assert needed
    dump = sampled(from_shutdown(widths), max(needed), style)
    end = summary(decode(dump, "--chip", chip, "--json"))
    assert (end["level"], end["assumed"], end["needs_rate_hz"]) == (level, False, None)


def test_people_are_told_the_rate(decode):
    result = decode(sampled(from_shutdown(TRAINS["ktd253"][1]), 10**6, "timescale"),
                    "--chip", "ktd253")
    assert "too coarse to tell; sample at 10 MHz" in result.stdout and "level" not in result.stdout
    assert "too coarse for ktd253" in result.stderr


def test_a_line_that_seems_to_rest_may_have_had_pulses(decode):
    for dump, options in ((capture([4000, 4000]), []),
                          (capture([4000], first=1), ["--start-level", "9"])):
        assert summary(decode(dump, "--chip", "ktd253", "--json", *options))["state"] == "coarse"


def test_a_rate_can_be_given_and_a_log_of_edges_has_none(decode):
    widths = [4000, 60, *pulses(2, 1, 1), 1, 4000]
    fine = capture(widths, header=HEADER.replace("1 us", "1 ns"), ticks_per_us=1000)
    assert summary(decode(fine, "--chip", "ktd253", "--json"))["state"] == "coarse"
    for dump, options in ((fine, ["--sample-rate", "100000000"]),
                          ("$comment every edge $end " + capture(widths), [])):
        assert summary(decode(dump, "--chip", "ktd253", "--json", *options))["level"] == 29
    assert "more than 0" in decode(fine, "--chip", "ktd253", "--sample-rate", "0", status=2).stderr


@pytest.mark.parametrize("low, state, assumed, violations", [
    (26, "on", False, 0), (30, "on", True, 0), (32, "coarse", False, 0),
    (36, "undefined", False, 1),
])
def test_a_phase_within_a_sample_of_its_limit_is_open(decode, low, state, assumed, violations):
    result = decode(capture([300, 1000, low, 10, *train(2)]), "--chip", "g5920", "--json",
                    "--sample-rate", "250000")
    end = summary(result)
    assert (end["state"], end["assumed"], end["violations"]) == (state, assumed, violations)


@pytest.mark.parametrize("line", ["X", {"pwm": "p"}])
def test_pwm_needs_samples_that_tell_its_levels_apart(decode, directory, line):
    led = {"name": "a", "chip": "g5920", "dimming": "pwm", "pwm_frequency_hz": 1000}
    board = write_board(directory, {"leds": [led | {"lines": {"en": line}}]})
    widths = [30_000, *[307.5, 692.5] * 20]

    def bursts(hertz):
        return events(decode(sampled(widths, hertz, "comment"), "--config", board, "--led", "a",
                             "--signal", "en", "--json"))

    assert {burst["state"] for burst in bursts(50_000)} == {"coarse"}
    fine = bursts(bursts(50_000)[0]["needs_rate_hz"])
    assert [burst["microamps"] for burst in fine if burst["pulses"]] == \
        [pytest.approx(6150, abs=20)]


def test_a_slow_capture_of_a_flash_blames_no_set_up_and_may_lack_shots(decode, directory):
    dump = """$timescale 1 ms $end $var wire 1 ! tf $end $var wire 1 " sel $end $enddefinitions $end
        #0 0! 0" #5 1" 1! #8 0! 0" #20"""
    result = decode(dump, "--config", write_board(directory, test_ctl_decode.BOARD),
                    "--led", "camera", "--signal", "tf", "--signal", "sel", "--json")
    assert "flash" in column(result, "state") and all(column(result, "assumed"))
    assert not events(result, "violation")


def test_a_top_level_signal_can_be_chosen_though_its_name_recurs(decode):
    dump = """$timescale 1 us $end $scope module a $end $var wire 1 $ en $end $upscope $end
        $var wire 1 ! en $end $scope module b $end $var wire 1 % a.en $end $upscope $end
        $enddefinitions $end #0 0! 0$ 0% #300 1! 1$ #1300 0$ #1310 1$ #3000"""
    for name, level in {"en": 32, "a.en": 31, "b.a.en": 0}.items():
        result = decode(dump, "--chip", "g5920", "--signal", name, "--json")
        assert summary(result)["level"] == level
