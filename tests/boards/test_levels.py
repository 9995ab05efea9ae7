# SPDX-License-Identifier: MIT
"""Calls by busctl reach the kernel's GPIO driver as the right edges, on each example board."""

import pytest

import chips
from kernel_trace import Direction, Write

BACKLIGHTS = ("lcd", "keypad", "panel")


@pytest.mark.parametrize("name", BACKLIGHTS)
def test_every_level_reaches_the_chip_before_the_reply(service, name):
    top = chips.max_level(service.file.led(name)["chip"])
    # Alternating from both ends inward gives steps of every size. The last four start from off.
    wanted = sorted(range(top + 1), key=lambda level: -abs(level - top / 2 + 0.1)) + [0, 1, 0, top]
    trace = service.run(f"start; set_levels {name} {' '.join(map(str, wanted))}").trace

    assert [chips.level_at(trace, service.file, name, mark)
            for mark, _ in chips.levels_set(trace, name)] == wanted
    assert chips.level_at(trace, service.file, name, trace.mark("end")) == 0


def test_the_torch_raises_only_tf_and_a_flash_raises_sel_before_it(service, figure):
    trace = service.run("""
        start
        call camera Torch.On u 0; mark torch
        call camera Torch.Off; mark dark
        call camera Flash.Strobe u 50000
        sleep 0.1; mark flashed
        call camera Torch.On u 0
    """).trace
    tf, sel = (service.file.line("camera", pin) for pin in ("tf", "sel"))

    def lines_at(text):
        return [trace.level_at(line, trace.mark(text)) for line in (tf, sel)]

    assert lines_at("torch") == lines_at("stopping") == [1, 0]
    assert lines_at("dark") == lines_at("end") == [0, 0]

    flash = trace.between("dark", "flashed")
    ((on, off),), ((selected, deselected),) = flash.pulses(tf), flash.pulses(sel)
    assert selected < on < off <= deselected
    assert off - on == pytest.approx(50_000, abs=100)
    figure("a strobe of 50000 us lasted", f"{off - on} us")


def test_start_up_drives_lines_low_then_enables_the_supply_and_waits_before_the_level(service):
    file = service.file
    trace = service.run("start").trace
    writes = trace.before(trace.mark("started")).of(Write)
    controls = {file.resolve(line) for led in file.data["leds"]
                for pin, line in led["lines"].items() if pin != "trigger"}

    first_high = next(write for write in writes if write.level)
    assert {write.line for write in writes.before(first_high)} == controls
    assert {event.line for event in trace.before(first_high).of(Direction)
            if event.output} >= controls

    dm = file.line("lcd", "dm")
    low, wake = writes.edges(dm)[:2]
    ready_us = low.time_us
    for supply in file.data.get("supplies", ()):
        assert first_high.line == file.resolve(supply["line"])
        ready_us = first_high.time_us + supply["settle_us"]
    assert wake.time_us - ready_us >= 500
    assert chips.level_at(trace, file, "lcd", trace.mark("started")) == 7
