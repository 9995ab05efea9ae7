# SPDX-License-Identifier: MIT
"""dpkg replaces the first release's package while its daemon runs, in a guest of its own."""

import pytest

import chips
from board import Board
from host import CHECKOUT, run
from package import released_package
from service import Service

pytestmark = pytest.mark.only_on("imx6ul")

RELEASE = "e33f5fc"


@pytest.fixture
def released(service, board):
    """The service as that release installed it, with that release's example board."""
    if not run("git", "-C", CHECKOUT, "rev-list", "--ignore-missing", "-1", RELEASE):
        pytest.skip(f"this clone's history lacks {RELEASE}")
    machine = board.machine
    old = Board(machine, [released_package(machine, RELEASE), *board.packages], name="upgrade")
    service = Service(old)
    service.use_file(CHECKOUT / "tests/bus/released" / RELEASE / "boards" / machine.example)
    yield service
    old.stop()


def test_an_upgrade_keeps_the_board_file_and_the_levels_and_leaves_it_running(released, board):
    levels = {"lcd": 3, "keypad": 9, "panel": 20}
    result = released.run(f"""
        version() {{ busctl get-property io.ledpulse1 /io/ledpulse1 io.ledpulse1.Manager Version; }}
        start
        version
        {"; ".join(f"set_levels {name} {level}" for name, level in levels.items())}
        call camera Torch.On u 0
        mark upgrading
        dpkg --install --refuse-downgrade {board.packages[0].in_guest} >/tmp/log 2>&1 ||
            {{ cat /tmp/log; exit 1; }}
        unit ActiveState # before any call, which would start it
        sleep 1; mark upgraded
        version
        systemctl is-enabled ledpulsed
        unit NRestarts
        cat /etc/ledpulse/board.json

        brightnessctl --quiet --device=keypad:white:kbd_backlight set 5
        await has keypad 5; mark dimmed
        set_levels lcd 11
    """, timeout=600)
    trace, file = result.trace, released.file
    old, state, new, enabled, restarts, text = result.output.split("\n", 5)

    assert old == 's "0.1.0"' and new == f's "{board.packages[0].version}"' and new != old
    assert (state, enabled, restarts) == ("active", "enabled", "0")
    assert text == file.text
    for name, level in levels.items():
        assert chips.level_at(trace, file, name, trace.mark("upgraded")) == level
    # The old daemon turned the LEDs off as it stopped, so it was the new one that set these levels.
    assert trace.between("upgrading", "upgraded").edges(file.line("lcd", "dm"))
    ((_, torch_off),) = trace.pulses(file.line("camera", "tf"))
    assert torch_off < trace.mark("upgraded").time_us
    assert chips.level_at(trace, file, "keypad", trace.mark("dimmed")) == 5
    assert chips.level_at(trace, file, "lcd", trace.mark("lcd 11")) == 11
