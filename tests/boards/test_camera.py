# SPDX-License-Identifier: MIT
"""dbus/examples/flash-frame against vivid, the kernel's virtual camera.

vivid's pictures do not show the flash. So a frame counts as lit if the flash's TF line was high for
the whole of its exposure and readout, whose times follow from its timestamp in the kernel's trace.
"""

import re

import pytest

from host import CHECKOUT
from kernel_trace import Frame

(COMMAND,) = re.findall(r"^flash-frame .*", (CHECKOUT / "docs/camera-stacks.md").read_text(), re.M)
# The exposure and the readout, as the command gives them.
LENGTH_US = sum(map(int, COMMAND.split()[3:5]))

START_CAMERA = """
    start
    modprobe vivid node_types=0x1 num_inputs=1 input_types=0
    v4l2-ctl --set-fmt-video=width=320,height=180
    echo 1 >$tracefs/events/v4l2/v4l2_dqbuf/enable
"""


@pytest.mark.parametrize("source, stamp_after_start_us", [(0, LENGTH_US), (1, 0)],
                         ids=["end-of-frame", "start-of-exposure"])
def test_the_frame_that_the_example_names_is_the_one_that_was_lit(service, figure, source,
                                                                  stamp_after_start_us):
    result = service.run(f"""{START_CAMERA}
        v4l2-ctl --set-ctrl=timestamp_source={source}
        {COMMAND}
    """)
    trace = result.trace
    ((on, off),) = trace.pulses(service.file.line("camera", "tf"))
    assert trace.pulses(service.file.line("camera", "sel"))[0][0] < on

    starts = {frame.sequence: frame.stamp_us - stamp_after_start_us for frame in trace.of(Frame)}
    ((lit, start),) = [(sequence, start) for sequence, start in starts.items()
                       if on < start + LENGTH_US and start < off]
    assert on <= start and start + LENGTH_US <= off
    assert re.findall(r"frame (\d+) was (\w+) lit", result.output) == [(str(lit), "fully")]
    figure(f"vivid, stamped at the {'start' if source else 'end'} of a frame",
           f"lit from {start - on} us before it to {off - start - LENGTH_US} us after")


@pytest.mark.only_on("imx6ul")
def test_the_example_says_what_is_wrong_and_lights_nothing(service):
    complaints = {
        "/dev/null camera 1000 1000": "/dev/null is no V4L2 capture device",
        "/dev/video0 camera 20ms 1000": '"20ms" is no time',
        "/dev/video0 camera 900000 1000": "InvalidArgs",
    }
    result = service.run(START_CAMERA + "".join(
        f"if flash-frame {arguments}; then exit 1; fi\n" for arguments in complaints))
    for complaint, row in zip(complaints.values(), result.output.splitlines(), strict=True):
        assert complaint in row
    assert not result.trace.pulses(service.file.line("camera", "tf"))
