# SPDX-License-Identifier: MIT
"""The main loop goes on, whoever stops reading: the bus, a client, the log, systemd or a disk."""

import contextlib
import fcntl
import os
import signal
import socket
import subprocess

import pytest
from jeepney import MessageType

from example_board import BOARD, TF
from harness import (BUS, LEDPULSED, PATIENCE, PERMISSIVE, SERVICE, environment, wait_for,
                     write_board)
from logind import Logind

STROBE = ("Flash.Strobe", "u", 50_000_000)


def post(client, *call):
    """Call the camera, and do not wait for the reply."""
    client.connection.send(client.message("camera", *call))


def never_lit(gpio):
    return gpio.level(TF) == 0 and not gpio.highs(TF)


@pytest.mark.parametrize("ending", [
    ("Torch.Off",), ("Led.SetBrightness", "u", 0), ("Led.StepBrightness", "i", -1),
    ("Led.Fade", "uu", 0, 0), ("Properties.Set", "ssv", f"{SERVICE}.Led", "Brightness", ("u", 0)),
    "sleep",
], ids=str)
def test_a_hold_that_was_ended_before_the_bus_confirmed_it_stays_ended(
        start, connect, gpio, ending):
    holder = connect()
    logind = Logind(holder)
    daemon = start()
    logind.grant_lock()
    daemon.freeze()
    post(holder, "Torch.Hold")
    if ending == "sleep":
        logind.announce(True)
        logind.announce(False)
    else:
        post(holder, *ending)
    assert holder.has_owner(SERVICE)
    daemon.thaw()

    # The bus confirms the caller before it passes on the first of these replies.
    for _ in range(2):
        holder.call("camera", "Flash.Stop")
    assert never_lit(gpio)
    holder.call("camera", "Torch.Hold")
    assert gpio.level(TF) == 1


def test_a_request_that_is_refused_does_not_end_a_hold(start, client, gpio):
    daemon = start()
    daemon.freeze()
    post(client, "Torch.Hold")
    post(client, "Led.SetBrightness", "u", 2)
    assert client.has_owner(SERVICE)
    daemon.thaw()
    wait_for(lambda: gpio.level(TF) == 1)


class TestBehindAClientThatReadsNothing:
    @pytest.fixture
    def policy(self):
        """It holds 100 kB of the daemon's messages, where the system bus holds 127 MB."""
        return PERMISSIVE + '<limit name="max_incoming_bytes">100000</limit>'

    @pytest.fixture
    def clog(self, connect):
        """dbus-daemon then takes nothing from the daemon. dbus-broker is only kept busy."""
        def clog():
            reader, probe = connect(), connect()
            read = reader.message(None, "ObjectManager.GetManagedObjects")
            reader.connection.sock.sendall(b"".join(read.serialise(n) for n in range(9, 3000)))

            def unanswered():
                try:
                    probe.connection.send_and_get_reply(read, timeout=0.3)
                except TimeoutError:
                    return True
                return BUS == "dbus-broker"

            wait_for(unanswered)
            # Its reply goes through sdbus-c++, some versions of which would wait for the bus.
            probe.connection.send(probe.message("lcd", "Led.Fade", "uu", 3, 0))
            assert probe.has_owner(SERVICE)
            return reader

        return clog

    def test_a_suspend_ends_the_torch_and_waking_takes_the_lock(self, start, connect, clog, gpio):
        client, logind = connect(), Logind(connect())
        start()
        lock = logind.grant_lock()
        client.call("camera", "Torch.On", "u", 0)
        reader = clog()

        logind.announce(True)
        assert lock.recv(1) == b""
        assert gpio.level(TF) == 0
        logind.announce(False)
        reader.close()
        assert logind.grant_lock()

    def test_a_hold_ends_with_its_caller(self, start, connect, clog, gpio):
        start()
        holder = connect()
        holder.call("camera", "Torch.Hold")
        clog()

        holder.close()
        wait_for(lambda: gpio.level(TF) == 0)

    def test_stop_does_not_wait_for_an_earlier_hold(self, start, connect, clog, gpio):
        start()
        client = connect()
        client.call("camera", *STROBE)
        reader = clog()

        hold = client.message("camera", "Torch.Hold")
        client.connection.send(hold, serial=1000)
        post(client, "Led.SetBrightness", "u", 0)
        wait_for(lambda: gpio.level(TF) == 0)

        # A loop that had waited for the bus would have given up on it, and said so.
        reader.close()
        while 1000 not in (reply := client.connection.receive(timeout=PATIENCE)) \
                .header.fields.values():
            pass
        assert reply.header.message_type == MessageType.method_return \
            or "ended before it was lit" in reply.body[0]
        client.call("camera", "Flash.Stop")
        assert gpio.level(TF) == 0

    @pytest.mark.parametrize("lighting, words", [
        (("Torch.On", "u", 0), "torch camera off"), (STROBE, "flash camera stop"),
        (("Torch.On", "u", 0), "set camera off"), (STROBE, "set camera 0"),
    ], ids=["torch", "flash", "off", "0"])
    def test_ledpulsectl_ends_a_light_though_it_cannot_read(
            self, start, client, clog, ctl, gpio, lighting, words):
        start()
        client.call("camera", *lighting)
        reader = clog()

        with ctl.spawn(*words.split()) as process:
            try:
                wait_for(lambda: gpio.level(TF) == 0)
            finally:
                reader.close()
            assert process.wait(PATIENCE) == 0

    def test_the_daemon_still_stops(self, start, client, clog, gpio):
        daemon = start()
        client.call("camera", *STROBE)
        clog()

        assert daemon.stop() == 0
        assert gpio.level(TF) == 0


def test_the_daemon_stops_while_the_bus_is_frozen(start, bus, client, gpio):
    daemon = start()
    client.call("camera", *STROBE)
    daemon.freeze()
    for _ in range(100):
        client.connection.send(client.message(None, "ObjectManager.GetManagedObjects"))
        # One at a time: of a batch, dbus-broker keeps the rest until the first few have been read.
        assert client.has_owner(SERVICE)
    post(client, "Flash.Stop")
    # It may answer before it has passed the call on, but not twice.
    assert client.has_owner(SERVICE) and client.has_owner(SERVICE)

    with bus.frozen():
        daemon.thaw()
        wait_for(lambda: gpio.level(TF) == 0)
        wait_for(lambda: all(thread["State"].startswith("S") for thread in daemon.threads()))
        assert daemon.stop() == 0


def fill(descriptor):
    os.set_blocking(descriptor, False)
    with contextlib.suppress(BlockingIOError):
        while True:
            os.write(descriptor, b"\n")
    os.set_blocking(descriptor, True)


@pytest.mark.parametrize("reader_returns", ["in time", "for the last words", "never"])
@pytest.mark.parametrize("kind", ["pipe", "socket"])
def test_a_log_that_is_not_read_holds_up_nothing(
        directory, bus, client, gpio, kind, reader_returns):
    ours, theirs = os.pipe() if kind == "pipe" else (end.detach() for end in socket.socketpair())
    os.set_blocking(ours, False)
    process = subprocess.Popen(
        [LEDPULSED, "--config", write_board(directory, BOARD), "--bus", bus.address,
         "--state-dir", directory / "state"], stderr=theirs, env=environment(gpio.environment))
    log = bytearray()

    def logged(text):
        with contextlib.suppress(BlockingIOError):
            log.extend(os.read(ours, 1 << 20))
        return text in log

    try:
        wait_for(lambda: logged(b"no sleep lock"))
        fill(theirs)
        # Each of these logs that there is no lock.
        logind = Logind(client)
        for _ in range(400):
            logind.refuse_lock("not today")
            logind.announce(False)
        logind.refuse_lock("nor ever")
        client.call("camera", *STROBE)
        assert gpio.level(TF) == 1

        if reader_returns == "in time":
            wait_for(lambda: logged(b"nor ever"))
            assert b"messages were dropped" in log
        elif reader_returns == "for the last words":
            bus.process.kill()
            wait_for(lambda: logged(b"lost the connection to the bus"))
        process.terminate()
        assert process.wait(PATIENCE) == (reader_returns == "for the last words")
        assert gpio.level(TF) == 0
    finally:
        process.kill()
        os.close(ours)
        os.close(theirs)


def test_a_busy_service_manager_holds_up_nothing_and_is_told_later(start, client, gpio, directory):
    address = str(directory / "notify")
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
        manager.bind(address)
        with contextlib.suppress(BlockingIOError):
            while True:
                with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as other:
                    other.sendto(b"STATUS=busy", socket.MSG_DONTWAIT, address)

        start(environment={"NOTIFY_SOCKET": address, "WATCHDOG_USEC": "60000"})
        client.call("camera", *STROBE)
        assert gpio.level(TF) == 1

        manager.settimeout(PATIENCE)
        wait_for(lambda: manager.recv(99) == b"READY=1")


def test_a_trace_that_is_not_taken_holds_up_no_reading(start, client, directory):
    trace = directory / "trace.vcd"
    os.mkfifo(trace)
    with open(trace, "r+b", buffering=0) as disk:
        fcntl.fcntl(disk, fcntl.F_SETPIPE_SZ, 4096)
        fill(disk.fileno())
        daemon = start(BOARD, "--simulate", "--trace", trace)
        for level, microamps in [(3, 4000), (5, 8000)]:
            client.set_brightness("lcd", level)
            assert client.get("lcd", "Simulation.Microamps") == microamps

        daemon.process.send_signal(signal.SIGTERM)
        os.set_blocking(disk.fileno(), False)
        wait_for(lambda: not disk.read(1 << 16) and daemon.process.poll() is not None)
        assert daemon.wait() == 0
