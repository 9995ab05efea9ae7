# SPDX-License-Identifier: MIT
"""The example board's ZLED7022 in /sys/class/leds, driven by standard programs and triggers."""

import pytest

import chips

ENV = {"DEVICE": "keypad:white:kbd_backlight"}


@pytest.fixture(autouse=True)
def keypad_in_sysfs(service):
    """Turn "uleds" on for the keypad, since only the i.MX6UL's example board has it on."""
    service.use_leds(service.file.led("keypad") | {"color": "white", "uleds": True})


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


def test_upower_sets_and_reads_it(service):
    result = service.run("""
        upower() {
            busctl call org.freedesktop.UPower /org/freedesktop/UPower/KbdBacklight \\
                org.freedesktop.UPower.KbdBacklight "$@"
        }
        upower_reads() { [ "$(upower GetBrightness)" = "i $1" ]; }
        systemctl start --no-block ledpulsed # UPower must wait for the unit, or it finds no light
        upower GetMaxBrightness

        upower SetBrightness i 9; await has keypad 9; sleep 0.01; mark "upower 9"
        set_levels keypad 4; await upower_reads 4
        upower SetBrightness i 9; await has keypad 9; sleep 0.01; mark "upower 9 again"
        set_levels keypad 0; await upower_reads 0
        systemctl stop upower
    """)
    assert result.output == "i 14\n"
    assert [keypad_at(service, result.trace, mark)
            for mark in ("upower 9", "keypad 4", "upower 9 again", "keypad 0")] == [9, 4, 9, 0]


def use_lamp(service, **uleds):
    """Use a board with one on/off LED, whose level is saved and which is $LAMP in sysfs.

    Return its line.
    """
    service.use_leds({"name": "lamp", "chip": "gpio", "lines": {"en": service.free_line(0)},
                      "restore": True, "uleds": {"name": "green:my lamp"} | uleds})
    return service.file.line("lamp", "en")


LAMP = {"LAMP": "/sys/class/leds/green:my lamp"}


def test_the_boards_trigger_blinks_a_line_until_a_client_turns_it_off(service):
    line = use_lamp(service, trigger="timer", trigger_parameters={"delay_on": 40, "delay_off": 160})
    result = service.run("""
        modprobe ledtrig-timer
        start
        await grep -qs 160 "$LAMP/delay_off"
        sleep 0.5; mark blinking; sleep 3
        ls /var/lib/ledpulse
        set_levels lamp 0
        await grep -qF "[none]" "$LAMP/trigger"
        sleep 1
        messages
    """, env=LAMP)
    trace = result.trace
    blinks = trace.between("blinking", "stopping").pulses(line)[:10]

    assert [off - on for on, off in blinks] == pytest.approx([40_000] * 10, abs=10_000)
    assert blinks[9][0] - blinks[0][0] == pytest.approx(9 * 200_000, rel=0.1)
    assert not any(edge.level for edge in trace.between("lamp 0", "end").edges(line))
    assert "state.json" not in result.output and "cannot" not in result.output


def test_netdev_shows_a_link_of_the_machine_though_the_service_has_no_network(service):
    line = use_lamp(service, trigger="netdev", trigger_parameters={"device_name": "lo", "link": 1})
    trace = service.run("""
        ip link set lo up
        start
        modprobe ledtrig-netdev # after the start, because a trigger or its device may come late
        await grep -qs 1 "$LAMP/link"
        for state in down up down up; do ip link set lo $state; sleep 0.1; mark "link $state"; done
    """, env=LAMP).trace
    assert [trace.level_at(line, mark) for mark in trace.marks("link")] == [0, 1, 0, 1]


def test_blinks_that_a_user_starts_leave_the_saved_level_alone(service):
    trace = service.run("""
        start
        modprobe ledtrig-timer
        cd "/sys/class/leds/$DEVICE"
        set_levels keypad 6; await grep -qx 6 brightness
        echo timer >trigger; sleep 2
        echo none >trigger; sleep 0.1; mark removed
        systemctl stop ledpulsed
        start; mark restarted
        await grep -qx 6 "/sys/class/leds/$DEVICE/brightness"
    """, env=ENV).trace
    assert [keypad_at(service, trace, mark) for mark in ("removed", "restarted")] == [0, 6]


def test_udev_gives_the_daemon_its_leds_attributes_and_leaves_another_rules_group(service):
    output = service.run("""
        start
        udevadm settle
        cd "/sys/class/leds/$DEVICE"
        chgrp input brightness
        modprobe ledtrig-timer; echo timer >trigger; udevadm settle
        stat -c "%U:%G:%a" brightness trigger delay_on uevent
    """, env=ENV).output
    assert output.split() == [
        "root:input:664", "root:ledpulsed:664", "root:ledpulsed:664", "root:root:644"]
