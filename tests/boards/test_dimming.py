# SPDX-License-Identifier: MIT
"""Static, PWM and analog dimming: the current is worked out from the trace, by the datasheets."""

import pytest

import chips
from kernel_trace import Pwm, Write

FULL_MICROAMPS = 20_000  # an STLD20CP1 with 490 mV over 24.5 ohms, and also a G5920
# The share of the full current for each pair of levels on DM1 and DM2.
STLD20CP1_SHARE = {(0, 0): 0, (0, 1): 0.05, (1, 0): 0.6, (1, 1): 1}

SWEEP = """
    start
    get $LED Led.LevelsMicroamps
    top=$(get $LED Led.MaxBrightness | cut -d' ' -f2)
    set_levels $LED $(seq 1 $STRIDE $((top - 2))) $((top - 1)) $top
"""


def reported_microamps(result):
    return [int(word) for word in result.output.split()[2:]]


def pwm_at(trace, pin, mark):
    pwm = [pwm for pwm in trace.before(mark).of(Pwm) if pwm.device == pin["pwm"]][-1]
    assert pwm.enabled and not pwm.inverted
    return pwm


def duty(pwm):
    return pwm.duty_ns / pwm.period_ns


def check_scale(result, name, share_at):
    """Check that each level's current rises, and is the one that LevelsMicroamps reports.

    share_at(MARK) returns the share of the full current that the traced pins give at MARK.
    """
    levels = chips.levels_set(result.trace, name)
    currents = [FULL_MICROAMPS * share_at(mark) for mark, _ in levels]
    reported = reported_microamps(result)
    assert currents == pytest.approx([reported[level] for _, level in levels], abs=5)
    assert currents == sorted(set(currents))
    assert currents[-1] == pytest.approx(FULL_MICROAMPS, abs=5)


@pytest.fixture
def modes(service):
    service.use_example("dimming-modes.json")
    return service


@pytest.mark.only_on("imx6ul")
def test_hardware_pwm_joins_all_four_ranges_into_one_scale(modes):
    # Levels are 0.25 % apart, so this stride hits even the narrowest range, 60.25 to 61.75 %.
    result = modes.run(SWEEP, env={"LED": "hardware_pwm", "STRIDE": 7})
    pins = modes.file.led("hardware_pwm")["lines"]
    ranges = set()

    def share_at(mark):
        pwms = [pwm_at(result.trace, pins[pin], mark) for pin in ("dm1", "dm2")]
        dm1, dm2 = duties = [duty(pwm) for pwm in pwms]
        assert all(pwm.period_ns >= 20_000 for pwm in pwms)
        assert all(each == 0 or each >= 0.05 for each in duties)
        ranges.add(tuple("pwm" if 0 < each < 1 else each for each in duties))
        return sum(share * (dm1 if high1 else 1 - dm1) * (dm2 if high2 else 1 - dm2)
                   for (high1, high2), share in STLD20CP1_SHARE.items())

    check_scale(result, "hardware_pwm", share_at)
    assert {each for each in ranges if "pwm" in each} == {
        ("pwm", 0), ("pwm", 1), (0, "pwm"), (1, "pwm")}
    assert share_at(result.trace.mark("end")) == 0


@pytest.mark.only_on("imx6ul")
def test_analog_dimming_sets_the_voltage_before_it_enables(modes):
    result = modes.run(SWEEP, env={"LED": "analog", "STRIDE": 40})
    trace, led, dm = result.trace, modes.file.led("analog"), modes.file.line("analog", "dm")

    def share_at(event):
        control_volts = 3.3 * duty(pwm_at(trace, led["lines"]["fb"], event))
        return (0.49 + (0.49 - control_volts) * led["r1_ohms"] / led["r2_ohms"]) / 0.49

    check_scale(result, "analog", share_at)
    _, enable, disable = trace.edges(dm)
    assert enable.time_us - pwm_at(trace, led["lines"]["fb"], enable).time_us >= 10_000
    assert share_at(enable) == share_at(trace.mark("analog 1"))
    assert disable.time_us > trace.mark("stopping").time_us


def test_a_g5920_on_hardware_pwm_never_gets_a_low_that_it_would_count_as_a_pulse(service):
    pin = {"pwm": service.machine.pwm_devices[-1], "channel": 0}
    service.use_leds({"name": "panel", "chip": "g5920", "dimming": "pwm", "lines": {"en": pin}})
    result = service.run(SWEEP, env={"LED": "panel", "STRIDE": 40})
    check_scale(result, "panel", lambda mark: duty(pwm_at(result.trace, pin, mark)))

    switching = [pwm for pwm in result.trace.of(Pwm) if pwm.enabled and 0 < duty(pwm) < 1]
    assert min(pwm.period_ns for pwm in switching) > 500_000
    assert min(pwm.period_ns - pwm.duty_ns for pwm in switching) >= 200_000


def test_static_dimming_never_passes_through_a_brighter_state(service):
    service.use_leds({"name": "lcd", "chip": "stld20cp1", "dimming": "static", "r_led_ohms": 24.5,
                      "lines": {"dm1": service.free_line(0), "dm2": service.free_line(1)}})
    every_pair = [1, 0, 2, 0, 3, 1, 2, 1, 3, 2, 3, 0]
    trace = service.run(f"start; set_levels lcd {' '.join(map(str, every_pair))}").trace
    lines = [service.file.line("lcd", pin) for pin in ("dm1", "dm2")]
    shares = sorted(STLD20CP1_SHARE.values())

    def share_at(event):
        return STLD20CP1_SHARE[tuple(trace.level_at(line, event) for line in lines)]

    marks = [trace.mark("started"), *trace.marks("lcd ")]
    assert [share_at(mark) for mark in marks[1:]] == [shares[level] for level in every_pair]
    for old, new in zip(marks, marks[1:]):
        on_the_way = trace.after(old).before(new).of(Write)
        assert max(map(share_at, on_the_way)) <= max(share_at(old), share_at(new))


def test_software_pwm_keeps_its_duty_and_the_g5920s_shortest_low(service, figure):
    service.use_leds({"name": "panel", "chip": "g5920", "dimming": "pwm",
                      "lines": {"en": service.free_line(0)}})
    result = service.run("""
        start
        get panel Led.LevelsMicroamps
        top=$(get panel Led.MaxBrightness | cut -d' ' -f2)
        for level in 1 40 200 $((top - 1)); do
            set_levels panel $level; sleep 0.25; mark "held $level"
        done
    """)
    trace, en = result.trace, service.file.line("panel", "en")
    pulses, errors = trace.pulses(en), []
    for mark, level in chips.levels_set(trace, "panel"):
        end = trace.mark(f"held {level}")
        held = [pulse for pulse in pulses if mark.time_us + 20_000 < pulse[0] < end.time_us]
        span_us = held[-1][0] - held[0][0]
        # Near the top level the low is already as short as the chip allows. It cannot be shortened
        # to make up for a late edge, so the frequency drops.
        assert (198 if level <= 200 else 180) < (len(held) - 1) / span_us * 1e6 < 202, level
        share = sum(off - on for on, off in held[:-1]) / span_us
        errors.append(abs(share - reported_microamps(result)[level] / FULL_MICROAMPS))

    figure("software PWM, worst error", f"{max(errors):.2%} of full current")
    assert max(errors) < 0.005
    assert min(on - off for (_, off), (on, _) in zip(pulses, pulses[1:])) >= 200
