# SPDX-License-Identifier: MIT
"""Resident memory. The baseline is an empty sdbus-c++ service.

The daemon has one flash and three backlights. It is measured after it has handled several kinds of
call and saved its levels, because the first use of any code pages it in. The baseline
(empty_service.cpp) is measured after one Ping. The guard is a fork that shares most of its pages
with the daemon, so only its private pages are shown.
"""

from jeepney import DBusAddress, new_method_call

from harness import wait_for
from probe import PROGRAMS, run_probe, running
from process import memory_kib, resident_kib
from rig import BACKLIGHT_PATHS, FLASH_PATH, Rig
from table import Row

EMPTY_NAME = "io.ledpulse1.Empty"
WARM_UP_CALLS = 2000
GOAL = 2


def empty_service_kib(rig):
    with running(PROGRAMS / "empty-service", rig.bus.address, EMPTY_NAME) as service:
        wait_for(lambda: rig.client.has_owner(EMPTY_NAME), "the empty service")
        peer = DBusAddress("/", EMPTY_NAME, "org.freedesktop.DBus.Peer")
        rig.client.send(new_method_call(peer, "Ping"))
        return resident_kib(service.pid)


def resident_after_calls(rig, count):
    run_probe("mixed", rig.bus.address, BACKLIGHT_PATHS[0], FLASH_PATH, count)
    rig.await_saving()
    return resident_kib(rig.daemon.pid)


def measure(samples):
    with Rig() as rig:
        daemon = resident_after_calls(rig, WARM_UP_CALLS)
        guard = memory_kib(rig.daemon.guard_pid())
        empty = empty_service_kib(rig)
        growth = resident_after_calls(rig, samples.mixed_calls) - daemon

    yield Row("the daemon", "KiB", daemon, empty, at_most=GOAL * empty)
    yield Row(f"  its growth over {samples.mixed_calls} more calls", "KiB", growth)
    yield Row("the guard's private pages", "KiB", guard["Private_Clean"] + guard["Private_Dirty"])
