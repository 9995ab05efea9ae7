# SPDX-License-Identifier: MIT
"""The chip "pwm" gives each level the same duty cycle as the kernel's pwm_bl and leds-pwm do."""

import pytest

from kernel_trace import Pwm
from machines import KERNEL_PWM_LEDS

pytestmark = pytest.mark.only_on("imx6ul")


def wave(trace, device, mark):
    """Return (period, duty cycle) in nanoseconds at `mark`, or None if the pin is held low."""
    pwm = [pwm for pwm in trace.before(mark).of(Pwm) if pwm.device == device][-1]
    return (pwm.period_ns, pwm.duty_ns) if pwm.enabled and pwm.duty_ns else None


@pytest.mark.parametrize("theirs", KERNEL_PWM_LEDS, ids=lambda led: led.name)
def test_every_level_has_the_kernels_duty_cycle(service, theirs):
    ours = service.machine.pwm_devices[0]
    service.use_leds({"name": "ours", "chip": "pwm", "lines": {"pwm": {"pwm": ours}},
                      "pwm_frequency_hz": 1e9 / theirs.period_ns} | theirs.keys)
    result = service.run(f"""
        start
        modprobe {theirs.module}
        top=$(cat /sys/class/{theirs.sysfs_path}/max_brightness)
        echo "$top $(get ours Led.MaxBrightness)"
        for level in $(seq 1 $top) 0; do
            echo $level >/sys/class/{theirs.sysfs_path}/brightness
            set_levels ours $level
        done
        rmmod {theirs.module}
    """)

    their_top, _, our_top = result.output.split()
    marks = result.trace.marks("ours ")
    assert our_top == their_top and len(marks) == int(our_top) + 1
    assert [wave(result.trace, ours, mark) for mark in marks] \
        == [wave(result.trace, f"{theirs.address}.pwm", mark) for mark in marks]
    assert len({wave(result.trace, ours, mark) for mark in marks}) > len(marks) / 2
