# SPDX-License-Identifier: MIT
"""The manual's libcamera commands, on real libcamera and vimc, the kernel's virtual sensor.

The C++ example uses the guest's own libcamera. The Python example runs in a chroot with Debian 13's
libcamera, and with the ledpulse module that the package installed.

vimc has no exposure, and its pictures do not show the flash. So a frame counts as lit if the
flash's TF line was high for the whole exposure and readout time that the command gives, counted
back from the frame's timestamp in the kernel's trace.
"""

import re

import pytest

from host import CHECKOUT
from kernel_trace import Frame

pytestmark = pytest.mark.only_on("imx6ul")

COMMANDS = re.findall(r"^flash.libcamera.*", (CHECKOUT / "docs/camera-stacks.md").read_text(), re.M)
assert len(COMMANDS) == 4
# The daemon and the trace time an edge at different points of a write, which takes up to this long.
# So an example may call a frame not fully lit although the trace shows a margin below this.
WRITE_US = 50

START_CAMERA = """
    start
    modprobe vimc
    udevadm settle
    # vimc cannot be preempted while it draws a frame, which would delay a shot. Make it draw fast.
    debayer=$(dirname "$(grep -l 'Debayer B' /sys/class/video4linux/*/name)")
    v4l2-ctl --device="/dev/${debayer##*/}" --set-ctrl=debayer_mean_window_size=1
    echo 1 >$tracefs/events/v4l2/v4l2_dqbuf/enable
    export LIBCAMERA_LOG_LEVELS=FATAL

    cp -r /usr/lib/python3/dist-packages/ledpulse /debian13/usr/lib/python3/dist-packages
    in_debian13() {
        unshare --mount sh -ec '
            for folder in dev proc run sys; do
                mkdir -p /debian13/$folder
                mount --rbind /$folder /debian13/$folder
            done
            exec chroot /debian13 python3 "$@"' sh "$@"
    }
"""


@pytest.fixture
def run(service, board):
    """run(COMMAND) runs an example, with a flash whose duty cycle may reach 50 %."""
    service.use_leds(service.file.led("camera") | {"flash_max_duty_percent": 50})
    example = (CHECKOUT / "dbus/examples/flash_libcamera.py").read_text()
    board.run("mkdir -p /debian13/var; ln -sfT ../run /debian13/var/run",
              files={"/debian13/flash_libcamera.py": example})

    def run(command):
        prefix = "in_debian13 " if ".py" in command else ""
        return service.run(f"{START_CAMERA}{prefix}{command}", check=False, timeout=900)

    yield run
    board.run("modprobe -r vimc")


@pytest.mark.parametrize("command", COMMANDS)
def test_the_frames_that_an_example_calls_lit_were_lit(run, tf, figure, command):
    program, _, _, exposure_us, readout_us, count, stamp = command.split()
    assert stamp == "readout-end"
    length_us, count = int(exposure_us) + int(readout_us), int(count)

    result = run(command)
    verdicts = {int(sequence): verdict for sequence, verdict
                in re.findall(r"frame (\d+) was (\w+) lit", result.output)}
    assert len(verdicts) == count, result.output
    pulses = result.trace.pulses(tf)
    ends = {frame.sequence: frame.stamp_us for frame in result.trace.of(Frame)}

    margins = []
    for sequence, verdict in verdicts.items():
        start, end = ends[sequence] - length_us, ends[sequence]
        margin = max(min(start - on, off - end) for on, off in pulses)
        if verdict == "fully":
            assert margin >= 0, sequence
            margins.append(margin)
        else:
            assert margin < WRITE_US, sequence
    # vimc sleeps in jiffies, so any delay shifts its frames by 4 ms, which can leave one unlit.
    assert len(margins) >= 0.8 * count
    assert len(pulses) <= (count + 5 if count > 1 else 1)
    assert result.status == 0 or len(margins) < count, result.output
    figure(f"{program} on vimc", f"{len(margins)} of {count} frames fully lit, with a median of "
           f"{sorted(margins)[len(margins) // 2]} us to spare")


@pytest.mark.parametrize("program", ["flash-libcamera", "flash_libcamera.py"])
@pytest.mark.parametrize("arguments, complaint", [
    ("7 camera 2000 1000 1", "there is no camera 7"),
    ("0 camera 12000 1000 50", "50 %"),
])
def test_an_example_says_what_is_wrong_and_lights_nothing(run, tf, program, arguments, complaint):
    result = run(f"{program} {arguments}")
    assert result.status == 1 and complaint in result.output
    assert not result.trace.pulses(tf)
