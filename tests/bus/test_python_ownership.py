# SPDX-License-Identifier: MIT
"""The Python module ends its own light and no other, and lives through a restart of the daemon."""

import contextlib
import errno
import pickle
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from jeepney import DBusAddress, HeaderFields, message_bus, new_signal

import ledpulse
from example_board import TF, board_with, current
from fake_camera import Camera
from harness import SERVICE, PrivateBus, aim_ahead, path_of, wait_for

STATUS = 6
ODD_NAME = "a\u00a0b\u200cc"
BOARD = board_with()
BOARD["leds"].append({"name": ODD_NAME, "chip": "gpio", "lines": {"en": "GPIO6"}})


@pytest.fixture
def daemon(start):
    return start(BOARD)


@pytest.fixture
def flash(daemon, bus):
    return ledpulse.Flash("camera", bus=bus.address)


@pytest.fixture
def status(daemon, bus):
    return ledpulse.Led(ODD_NAME, bus=bus.address)


def times(lead_ns=0):
    return {"start_ns": time.monotonic_ns() + lead_ns, "duration_us": 2000, "period_ns": 10**7}


def repeat(flash):
    for lead_ns in (3 * 10**7, 5 * 10**8):
        with contextlib.suppress(ledpulse.TooLate):
            return flash.repeat(**times(lead_ns))
    return flash.repeat(**times(5 * 10**9))


def wait_for_a_shot(gpio):
    count = len(gpio.highs(TF))
    wait_for(lambda: len(gpio.highs(TF)) > count, "a shot")


def test_the_torch_is_lit_until_its_last_hold_ends(flash, gpio, client):
    with contextlib.ExitStack() as stack:
        stack.enter_context(flash.torch())
        with flash.torch():
            client.call("camera", "Torch.Hold")
        client.call("camera", "Torch.Release")
        with pytest.raises(ledpulse.InvalidArgs):
            flash.torch(ms=0)
        assert not gpio.highs(TF) and gpio.level(TF) == 1
    assert gpio.level(TF) == 0

    client.call("camera", "Torch.Hold")
    flash.torch().close()
    flash.torch()
    flash.release_torch()
    client.call("camera", "Torch.Release")
    assert len(gpio.highs(TF)) == 2
    client.call("camera", "Torch.Hold")
    flash.off()
    assert gpio.level(TF) == 0


@pytest.mark.parametrize("new_ms", [None, 60_000])
def test_an_old_hold_neither_ends_nor_prolongs_a_newer_torch(flash, gpio, client, new_ms):
    for old_ms, end in [(60_000, lambda: None), (None, lambda: flash.torch(ms=60_000)),
                        (None, flash.off), (None, flash.on),
                        (None, lambda: client.call("camera", "Torch.Off"))]:
        for closes_old_first in (True, False):
            old = flash.torch(ms=old_ms)
            end()
            with flash.torch(ms=new_ms):
                if closes_old_first:
                    old.close()
                assert gpio.level(TF) == 1
            assert gpio.level(TF) == 0


def test_an_old_claim_or_trigger_does_not_end_a_newer_one(status, gpio):
    for light in (lambda: status.claim(ODD_NAME, 1, brightness=1),
                  lambda: status.trigger("default-on")):
        old = light()
        with light():
            old.close()
            with pytest.raises(ledpulse.InvalidArgs):
                status.claim(ODD_NAME, 1, brightness=2)
            with pytest.raises(ledpulse.InvalidArgs):
                status.trigger("none such")
            status.claim("wait for the pin", 1, brightness=1).close()
            assert gpio.level(STATUS) == 1
        wait_for(lambda: gpio.level(STATUS) == 0)


def test_a_block_ends_what_plain_calls_in_it_have_put_in_its_place(flash, status, gpio, client):
    for update in (flash.on, lambda: (flash.off(), flash.on()), lambda: flash.step(1),
                   lambda: flash.fade(1, ms=0), lambda: flash.torch(ms=60_000)):
        with flash.torch():
            update()
            assert gpio.level(TF) == 1
        assert gpio.level(TF) == 0

    for light in (lambda: status.claim("mine", 1, brightness=1),
                  lambda: status.trigger("default-on")):
        with light():
            light()
            wait_for(lambda: gpio.level(STATUS) == 1)
        wait_for(lambda: gpio.level(STATUS) == 0)

    with status.claim("mine", 1, brightness=1), ThreadPoolExecutor() as pool:
        pool.submit(status.claim, "mine", 1, brightness=1).result()
    with flash.torch():
        flash.on()
        flash.off()
        client.call("camera", "Torch.Hold")
    assert (gpio.level(TF), gpio.level(STATUS)) == (1, 1)


def test_a_claim_that_raises_is_not_left_behind(status, gpio, client):
    gpio.fail(STATUS, errno.EIO)
    with pytest.raises(ledpulse.HardwareError):
        status.claim("mine", 1, brightness=1)
    gpio.fail(STATUS, 0)
    client.call(ODD_NAME, "Led.Resync")
    assert gpio.level(STATUS) == 0 and not client.get(ODD_NAME, "Led.Claims")


def test_names_that_the_daemon_refuses_do_not_cost_the_connection(status, gpio):
    with status.claim("mine", 1, brightness=1):
        for character in "\0\n\x7f\x9f\ud800\ufdd0\uffff\U0010fffe":
            with pytest.raises(ledpulse.InvalidArgs, match="printable"):
                status.release(character)
        assert gpio.level(STATUS) == 1 and not gpio.highs(STATUS)


def test_shots_that_were_stopped_neither_start_again_nor_end_newer_ones(flash, gpio, client):
    shots = repeat(flash)
    shots.move(**times(30 * 10**9))
    wait_for_a_shot(gpio)
    client.call("camera", "Flash.Stop")
    with pytest.raises(ledpulse.Ended) as ended:
        shots.move(**times(30 * 10**9))
    assert str(pickle.loads(pickle.dumps(ended.value))) == str(ended.value)

    _, other = aim_ahead(client, "Flash.Repeat", "tut", 2000, 10**7)
    with contextlib.suppress(ledpulse.Ended):
        shots.close()
    with pytest.raises(ledpulse.Busy):
        flash.strobe(duration_us=100)
    flash.cancel()
    flash.cancel(shots.id)
    wait_for_a_shot(gpio)
    flash.cancel(other)

    with pytest.raises(ledpulse.Ended), repeat(flash) as shots:
        flash.cancel()
        wait_for(shots.check)
    assert gpio.level(TF) == 0


def test_a_correction_that_follows_a_stop_lights_nothing(flash, daemon, gpio, client):
    camera = Camera()
    with pytest.raises(ledpulse.Ended), flash.light_video(readout_us=0) as video:
        wait_for(lambda: video.track(camera.capture_metadata()) and gpio.highs(TF))
        daemon.freeze()
        client.connection.send(client.message("camera", "Flash.Stop"))
        client.has_owner(SERVICE)
        camera.exposure = 500
        with ThreadPoolExecutor() as pool:
            correction = pool.submit(video.track, camera.capture_metadata())
            wait_for(lambda: video._is_calling)
            daemon.thaw()
            correction.result()
        wait_for(lambda: video._failure, "the last report")
        shots = gpio.highs(TF)
        for _ in range(10):
            camera.capture_metadata()
        wait_for(video.check)
    assert gpio.highs(TF) == shots and gpio.level(TF) == 0


def test_a_shot_that_is_stopped_before_it_is_lit_raises_ended(flash, gpio, client):
    gpio.block(TF)
    client.connection.send(client.message("camera", "Torch.On", "u", 60_000))
    wait_for(lambda: gpio.blocked_writes(TF))
    with ThreadPoolExecutor() as pool:
        shot = pool.submit(flash.strobe, duration_us=1000)
        wait_for(lambda: shot.done() or any(
            each._may_be_running for each in flash._session.shot_requests.copy()))
        (request,) = flash._session.shot_requests
        # The daemon answers this only after it has taken the Strobe from the same connection.
        request._worker.call(lambda result: request._call(
            ("Properties.Get", "ss", f"{SERVICE}.Flash", "Strobing"), result.set))
        client.connection.send(client.message("camera", "Flash.Stop"))
        client.get("camera", "Flash.Strobing")
        gpio.slow_down(TF, 0)
        with pytest.raises(ledpulse.Ended):
            shot.result()


def test_signals_from_other_clients_are_ignored(flash, status, gpio, client):
    def send_to_all(path, interface, member, signature, *arguments):
        for name in client.send(message_bus.ListNames()):
            if name.startswith(":") and name != daemon_name:
                signal = new_signal(DBusAddress(path, interface=interface), member, signature,
                                    arguments)
                signal.header.fields[HeaderFields.destination] = name
                client.connection.send(signal)
        client.has_owner(SERVICE)

    daemon_name = client.send(message_bus.GetNameOwner(SERVICE))
    with status.claim("mine", 1, brightness=1), repeat(flash) as shots:
        send_to_all(path_of("camera"), f"{SERVICE}.Flash", "Reported", "uta(ttts)ts",
                    shots.id, 0, [], 0, "fault")
        send_to_all("/org/freedesktop/DBus", "org.freedesktop.DBus", "NameOwnerChanged", "sss",
                    SERVICE, daemon_name, "")
        send_to_all(path_of(ODD_NAME), "org.freedesktop.DBus.Properties", "PropertiesChanged",
                    "sa{sv}as", f"{SERVICE}.Led", {"Claims": ("a(si)", [])}, [])
        wait_for_a_shot(gpio)
    assert (gpio.level(TF), gpio.level(STATUS)) == (0, 0)

    with ThreadPoolExecutor() as pool:
        shot = pool.submit(flash.strobe, duration_us=10**7)
        wait_for(lambda: gpio.level(TF))
        send_to_all(path_of("camera"), f"{SERVICE}.Flash", "Strobed", "utts",
                    shots.id + 1, 1, 2, "done")
        flash.stop()
        assert shot.result().outcome == "stopped"


@pytest.mark.parametrize("how", ["stop", "kill", "bus"])
def test_after_a_restart_live_claims_are_back_and_the_flash_stays_dark(
        start, daemon, bus, directory, flash, status, gpio, client, how):
    panel = ledpulse.Led("panel", bus=bus.address)
    panel.claim("closed", 9, brightness=32).close()
    panel.claim("released by another", 9, brightness=32)
    client.call("panel", "Led.Release", "s", "released by another")
    wait_for(lambda: not panel._session.worker.call(
        lambda result: result.set(panel._session._requests())))
    closed_meanwhile = panel.claim("closed meanwhile", 9, brightness=32)
    panel.claim("brief", 5, brightness=16, timeout_ms=600_000)
    claim, torch = status.claim("mine", 1, brightness=1), flash.torch()
    shots = flash.follow(duration_us=100)

    if how == "bus":
        bus.close()
    else:
        daemon.process.kill() if how == "kill" else daemon.stop()
    daemon.wait()
    wait_for(lambda: gpio.level(TF) == 0)
    with contextlib.suppress(ledpulse.NoDaemon):
        closed_meanwhile.close()
    if how == "bus":
        (directory / "bus").unlink()
        bus.process = PrivateBus(directory).process
    start(BOARD)

    # A program that is busy with shots, which have their own connections, gets its claims back too.
    def is_back():
        flash.follow(duration_us=100).close()
        return gpio.highs(STATUS) and gpio.level(STATUS)

    wait_for(is_back)
    wait_for(lambda: panel.actual_brightness == 16)
    assert current(gpio, "panel") == 10000
    with pytest.raises((ledpulse.Ended, ledpulse.NoDaemon)):
        shots.close()
    assert len(gpio.highs(TF)) == 1 and gpio.level(TF) == 0
    with flash.torch():
        with pytest.raises(ledpulse.NoDaemon):
            torch.close()
        assert gpio.level(TF) == 1
    claim.close()
    panel.release("brief")
    assert (gpio.level(TF), gpio.level(STATUS)) == (0, 0)
    assert panel.actual_brightness == panel.brightness


def test_a_claim_is_back_after_a_slow_stop_that_has_reported_its_end(
        start, daemon, status, gpio, client):
    with status.claim("mine", 1, brightness=1):
        changed = client.subscribe("PropertiesChanged")
        gpio.block(STATUS)
        daemon.process.terminate()
        wait_for(lambda: changed()[1].get("Claims") == ("a(si)", []))
        gpio.slow_down(STATUS, 0)
        daemon.wait()
        start(BOARD)
        wait_for(lambda: gpio.highs(STATUS) and gpio.level(STATUS))
    assert gpio.level(STATUS) == 0


def test_a_restart_does_not_prolong_a_claim(start, daemon, status, gpio, client):
    expired = status.claim("expired", 3, brightness=0, timeout_ms=600_000)
    expiring = status.claim("expiring", 2, brightness=0, timeout_ms=600_000)
    running = status.claim("running", 1, brightness=1, timeout_ms=600_000)
    daemon.stop()
    expired._accepted_at -= 600
    expiring._accepted_at = time.monotonic() - 599.6
    start(BOARD)
    wait_for(lambda: gpio.level(STATUS) == 1)
    assert client.get(ODD_NAME, "Led.Claims") == [("running", 1)]
    running.close()
    expired.close()
    assert gpio.level(STATUS) == 0
