# SPDX-License-Identifier: MIT
"""Software PWM at 200 Hz. The baseline is a real-time thread that sleeps between edges.

The daemon and the baseline (sleeper.cpp) make the same wave one after the other, and both write
through libgpiod. CPU time is that of the whole process, as a share of one CPU. The eye averages
over about a tenth of a second, so the duty cycle is measured over each 20 periods. Its error is a
share of the duty cycle that was asked for.
"""

import time
from statistics import mean

from probe import start_probe
from process import cpu_ns
from rig import PRIORITY, Rig, fake_chip, prefaulting, scratch_directory
from table import Row

LINE = 0
LED = {"name": "dimmed", "chip": "pwm", "lines": {"pwm": f"GPIO{LINE}"}, "pwm_frequency_hz": 200}
PERIOD_NS = 5_000_000
WINDOW = 20
LEVELS = 1, 26, 128
SETTLE_SECONDS = 0.2
CPU_GOAL = 1.3


def mean_duty_error(highs, wanted):
    windows = [highs[first:first + WINDOW + 1] for first in range(0, len(highs) - WINDOW, WINDOW)]
    duties = [sum(fall - rise for rise, fall in window[:-1]) / (window[-1][0] - window[0][0])
              for window in windows]
    return mean(abs(duty / wanted - 1) for duty in duties)


def watch(pid, gpio, level, seconds):
    """Return the process's share of a CPU, and the mean duty error of its wave."""
    time.sleep(SETTLE_SECONDS)
    began, cpu_before = time.monotonic_ns(), cpu_ns(pid)
    time.sleep(seconds)
    cpu, ended = cpu_ns(pid) - cpu_before, time.monotonic_ns()
    highs = [(rise, fall) for rise, fall in gpio.highs(LINE) if began < rise < ended]
    return cpu / (ended - began), mean_duty_error(highs, level / 255)


def watch_daemon(level, seconds):
    with Rig([LED]) as rig:
        rig.client.set_brightness(LED["name"], level)
        return watch(rig.daemon.pid, rig.gpio, level, seconds)


def watch_baseline(level, seconds):
    with scratch_directory() as directory:
        gpio = fake_chip(directory / "gpio")
        with start_probe("periodic", PRIORITY, f"GPIO{LINE}", PERIOD_NS * level // 255,
                         time.monotonic_ns(), PERIOD_NS, variables=prefaulting(gpio)) as sleeper:
            sleeper.wait_until_ready()
            return watch(sleeper.process.pid, gpio, level, seconds)


def measure(samples):
    for level in LEVELS:
        cpu, error = watch_daemon(level, samples.seconds)
        baseline_cpu, baseline_error = watch_baseline(level, samples.seconds)
        yield Row(f"level {level} of 255, CPU time", "%", cpu, baseline_cpu,
                  at_most=CPU_GOAL * baseline_cpu)
        yield Row("  mean duty error", "%", error, baseline_error, at_most=baseline_error)
