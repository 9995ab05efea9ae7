# SPDX-License-Identifier: MIT
"""Torch and flash over the bus. tests/unit has their timing, on a simulated clock."""

import errno
import time

from jeepney import MessageFlag

from example_board import DM, SEL, TF, TRIGGER, board_with
from harness import aim_ahead, refused, wait_for

LONG_US = 50_000_000


def lines(gpio):
    return gpio.level(TF), gpio.level(SEL)


def test_the_torch_is_tf_alone(start, client, gpio):
    start()
    client.call("camera", "Torch.On", "u", 0)
    assert lines(gpio) == (1, 0)
    assert client.get("camera", "Torch.Active")

    client.call("camera", "Torch.Off")
    assert lines(gpio) == (0, 0)
    assert len(gpio.edges(SEL)) == 1


def test_a_torch_with_a_time_out_ends_by_itself(start, client, gpio):
    start()
    asked = time.monotonic_ns()
    client.call("camera", "Torch.On", "u", 200)

    wait_for(lambda: not client.get("camera", "Torch.Active"))
    wait_for(lambda: gpio.level(TF) == 0)
    assert all(fall - asked >= 200e6 for _, fall in gpio.highs(TF))


def test_a_hold_ends_when_its_last_caller_leaves_the_bus(start, connect, gpio):
    start()
    first, second, onlooker = connect(), connect(), connect()
    for holder in (first, second):
        holder.call("camera", "Torch.Hold")

    first.close()
    wait_for(lambda: not onlooker.has_owner(first.connection.unique_name))
    onlooker.call("camera", "Flash.Stop")
    assert lines(gpio) == (1, 0)

    second.close()
    wait_for(lambda: lines(gpio) == (0, 0))


def test_a_hold_by_a_caller_that_has_already_left_lights_nothing(start, connect, gpio):
    daemon = start()
    holder, onlooker = connect(), connect()
    daemon.freeze()
    for _ in range(2):
        holder.connection.send(holder.message("camera", "Torch.Hold"))
    holder.close()
    wait_for(lambda: not onlooker.has_owner(holder.connection.unique_name))
    daemon.thaw()

    onlooker.call("camera", "Flash.Stop")
    assert gpio.edges(TF)[-1][1] == 0 and not gpio.highs(TF)


def test_strobe_replies_once_lit_and_another_client_can_stop_it(start, connect, gpio):
    start()
    camera, other = connect(), connect()
    next_shot = camera.subscribe("Strobed")

    request, on_ns = camera.call("camera", "Flash.Strobe", "u", LONG_US)
    assert lines(gpio) == (1, 1)
    assert camera.get("camera", "Flash.Strobing")
    with refused("Busy", "camera"):
        other.call("camera", "Flash.Strobe", "u", 1000)

    other.call("camera", "Flash.Stop")
    assert lines(gpio) == (0, 0)
    ((rise, fall),) = gpio.highs(TF)
    ((select_rise, select_fall),) = gpio.highs(SEL)
    assert select_rise < rise <= on_ns < fall < select_fall

    shot_id, shot_on, shot_off, outcome = next_shot()
    assert (shot_id, shot_on, outcome) == (request, on_ns, "stopped")
    assert fall <= shot_off


def test_a_burst_signals_each_shot_and_fires_none_early(start, client, gpio):
    start()
    next_shot = client.subscribe("Strobed")
    first, request = aim_ahead(client, "Flash.StrobeAt", "tuuu", 20_000, 4, 50_000)

    shots = [next_shot() for _ in range(4)]
    assert {shot[0] for shot in shots} == {request}
    fired = [(index, on) for index, (_, on, _, outcome) in enumerate(shots) if outcome != "missed"]
    assert len(gpio.highs(TF)) == len(fired)
    for (index, on), (rise, _) in zip(fired, gpio.highs(TF)):
        assert first + index * 50e6 <= rise <= on


def test_a_shot_that_was_slept_through_is_missed(start, client, gpio):
    daemon = start()
    next_shot = client.subscribe("Strobed")
    at = time.monotonic_ns() + int(1e9)
    request = client.call("camera", "Flash.StrobeAt", "tuuu", at, 1000, 1, 0)
    daemon.freeze()
    wait_for(lambda: time.monotonic_ns() > at + 2e6)
    daemon.thaw()

    assert next_shot() == (request, 0, 0, "missed")
    assert not gpio.highs(TF)


def test_an_armed_shot_counts_from_the_kernels_timestamp(start, client, gpio):
    start()
    client.call("camera", "Flash.Arm", "uuu", 30_000, LONG_US, 1)
    edge = gpio.trigger(TRIGGER)

    wait_for(lambda: lines(gpio) == (1, 1))
    assert gpio.edges(TF)[-1][0] >= edge + 30e6


def test_each_refusal_has_its_error_and_its_figures(start, client, gpio):
    start(board_with(camera={"flash_max_timeout_us": 50000, "flash_max_duty_percent": 0.1}))
    next_shot = client.subscribe("Strobed")

    with refused("InvalidArgs", "camera: a duration of 50001 us .* 50000 us"):
        client.call("camera", "Flash.Strobe", "u", 50001)
    with refused("TooLate", "in the past"):
        client.call("camera", "Flash.StrobeAt", "tuuu", 1, 0, 1, 0)
    for wrong_clock in (time.time_ns(), 2**64 - 1):
        with refused("InvalidArgs", "wrong clock"):
            client.call("camera", "Flash.StrobeAt", "tuuu", wrong_clock, 0, 1, 0)
    assert not gpio.highs(TF)

    client.call("camera", "Flash.Strobe", "u", 0)
    next_shot()
    with refused("NotReady", f"fits from {client.get('camera', 'Flash.ReadyAtNs')} ns"):
        client.call("camera", "Flash.Strobe", "u", 0)
    assert len(gpio.highs(TF)) == 1


def test_a_chip_unplugged_in_mid_flash_is_a_fault_and_the_other_leds_go_on(start, client, gpio):
    daemon = start()
    client.call("camera", "Flash.Strobe", "u", LONG_US)
    gpio.fail(TF, errno.ENODEV)

    with refused("Hardware", 'cannot write line "GPIO27"'):
        client.call("camera", "Flash.Stop")
    assert client.get("camera", "Led.Faults")[0].startswith("Hardware: camera")
    assert "No such device" in daemon.log()
    client.set_brightness("lcd", 11)
    assert gpio.level(DM) == 1

    gpio.fail(TF, 0)
    wait_for(lambda: lines(gpio) == (0, 0))


def test_stop_overtakes_the_reads_of_a_client_that_never_takes_its_replies(
        start, bus, connect, gpio):
    daemon = start()
    camera, flooder = connect(), connect()
    camera.call("camera", "Flash.Strobe", "u", LONG_US)

    daemon.freeze()
    for flags in [MessageFlag.no_reply_expected] * 20 + [MessageFlag(0)] * 60:
        read = flooder.message("camera", "Properties.GetAll", "s", "io.ledpulse1.Led")
        read.header.flags = flags
        flooder.connection.send(read)
        # Once dbus-broker has a backlog, it passes on no more until the receiver reads.
        flooder.has_owner("io.ledpulse1")
    camera.connection.send(camera.message("camera", "Flash.Stop"))
    # Unlike Stop, this shows in the very next read.
    camera.connection.send(camera.message("camera", "Led.SetBlanked", "b", True))
    camera.has_owner("io.ledpulse1")

    with bus.frozen():
        daemon.thaw()
        wait_for(lambda: lines(gpio) == (0, 0))
    replies = [flooder.connection.receive(timeout=30) for _ in range(60)]
    assert sum(reply.body[0]["Blanked"][1] for reply in replies) > 50
