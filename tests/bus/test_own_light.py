# SPDX-License-Identifier: MIT
"""Cancel, Move and Release over the bus. tests/unit has the rest of their rules."""

import time

import pytest

from example_board import TF, dark
from harness import SERVICE, aim_ahead, refused, wait_for

LONG_US = 10_000_000
SECOND_NS = 1_000_000_000


def test_cancel_ends_a_request_by_its_id_or_as_the_callers_own(start, connect, gpio):
    start()
    owner, other = connect(), connect()
    old, _ = owner.call("camera", "Flash.Strobe", "u", LONG_US)
    other.call("camera", "Flash.Cancel", "u", 0)
    assert gpio.level(TF) == 1
    owner.call("camera", "Flash.Cancel", "u", 0)
    assert dark(gpio)

    new, _ = other.call("camera", "Flash.Strobe", "u", LONG_US)
    owner.call("camera", "Flash.Cancel", "u", old)
    assert gpio.level(TF) == 1
    owner.call("camera", "Flash.Cancel", "u", new)
    assert dark(gpio)


def test_a_move_after_a_stop_lights_nothing(start, client, gpio):
    start()
    _, request = aim_ahead(client, "Flash.Repeat", "tut", 1000, SECOND_NS // 100)
    wait_for(lambda: gpio.highs(TF))
    client.call("camera", "Flash.Stop")
    edges = gpio.edges(TF)

    with refused("Ended"):
        client.call("camera", "Flash.Move", "utut", request, time.monotonic_ns() + SECOND_NS,
                    1000, SECOND_NS // 100)
    client.call("camera", "Flash.Strobe", "u", LONG_US)
    assert len(gpio.edges(TF)) == len(edges) + 1


@pytest.mark.parametrize("ender_is_owner", [True, False])
@pytest.mark.parametrize("lighting, ending", [
    (lambda: ("Torch.Hold",), ("Torch.Release",)),
    (lambda: ("Flash.Repeat", "tut", time.monotonic_ns() + 30 * SECOND_NS, 1000, SECOND_NS),
     ("Flash.Cancel", "u", 0)),
], ids=["hold", "repeat"])
def test_a_request_that_still_waits_for_the_bus_is_ended_only_by_its_caller(
        start, connect, gpio, lighting, ending, ender_is_owner):
    daemon = start()
    owner = connect()
    ender = owner if ender_is_owner else connect()
    daemon.freeze()
    for sender, call in ((owner, lighting()), (ender, ending)):
        sender.connection.send(sender.message("camera", *call))
        assert sender.has_owner(SERVICE) and sender.has_owner(SERVICE)
    daemon.thaw()
    # The bus confirms the caller before it passes on the first of these replies.
    for _ in range(2):
        owner.call("lcd", "Led.Resync")

    if ending == ("Torch.Release",):
        assert gpio.level(TF) == (not ender_is_owner)
    elif ender_is_owner:
        owner.call("camera", "Flash.Strobe", "u", LONG_US)
        assert gpio.level(TF) == 1
    else:
        with refused("Busy", "runs without end"):
            owner.call("camera", "Flash.Strobe", "u", LONG_US)


def test_release_drops_only_the_callers_hold_or_on(start, connect, gpio):
    start()
    first, second = connect(), connect()
    for client in (first, second):
        client.call("camera", "Torch.Hold")
    first.call("camera", "Torch.Release")
    assert gpio.level(TF) == 1

    first.call("camera", "Torch.On", "u", 0)
    second.call("camera", "Torch.Release")
    assert gpio.level(TF) == 1
    first.call("camera", "Torch.Release")
    assert dark(gpio) and len(gpio.highs(TF)) == 1
