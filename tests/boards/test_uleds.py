"""The example board's ZLED7022 in /sys/class/leds, driven by programs that know nothing of us."""

import pytest

import chips

pytestmark = pytest.mark.only_on("imx6ul")

ENV = {"DEVICE": "keypad:white:kbd_backlight"}


def keypad_at(service, trace, mark):
    return chips.level_at(trace, service.file, "keypad", trace.mark(mark))


def test_brightnessctl_dims_it(service):
    steps = {"100%": 14, "3": 3, "+2": 5, "50%": 7, "1-": 6, "0": 0}
    trace = service.run("start\n" + "".join(
        f'brightnessctl --device="$DEVICE" set {value}; sleep 0.05; mark "set {value}"\n'
        for value in steps), env=ENV).trace
    assert {value: keypad_at(service, trace, f"set {value}") for value in steps} == steps


def test_a_restored_level_survives_the_first_read(service):
    trace = service.run("""
        start
        brightnessctl --device="$DEVICE" set 9
        await has keypad 9
        systemctl stop ledpulsed; mark stopped
        start
        test -e "/sys/class/leds/$DEVICE"
        sleep 1; mark restarted
    """, env=ENV).trace
    assert [keypad_at(service, trace, mark) for mark in ("stopped", "restarted")] == [0, 9]


def test_the_kernels_timer_trigger_blinks_it(service):
    trace = service.run("""
        start
        modprobe ledtrig-timer
        cd "/sys/class/leds/$DEVICE"
        echo timer >trigger; echo 100 >delay_on; echo 300 >delay_off
        sleep 0.5; mark blinking; sleep 2.5
        echo none >trigger; sleep 0.05
    """, env=ENV).trace
    blinks = trace.between("blinking", "stopping").pulses(service.file.line("keypad", "en"))[:5]

    # The kernel's timer runs on its tick, and rounds up.
    assert [off - on for on, off in blinks] == pytest.approx([100_000] * 5, abs=20_000)
    assert blinks[4][0] - blinks[0][0] == pytest.approx(4 * 400_000, rel=0.1)
