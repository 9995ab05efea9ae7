# SPDX-License-Identifier: MIT
"""What systemd does with a guard that cannot turn a line off.

systemd, the unit, the programs and the lines are real. Only the error is injected, by
failing_writes.c, which a drop-in preloads into the unit's processes.
"""

import base64
import signal
from pathlib import Path

import pytest

from flashes import FIND_PIDS, next_fall, signal_to_daemon
from host import run

pytestmark = pytest.mark.only_on("rpi3")

DROP_IN = "/run/systemd/system/ledpulsed.service.d"


@pytest.fixture
def run_with_failing_torch(service, board, tmp_path):
    """Run a script that begins with the torch lit and every write failing."""
    library = tmp_path / "failing_writes.so"
    run(f"{service.machine.triplet}-gcc", "-shared", "-fPIC", "-s", "-Wl,-z,max-page-size=4096",
        "-o", library, Path(__file__).with_name("failing_writes.c"))
    board.run("base64 -d /tmp/library >/usr/lib/failing_writes.so; systemctl daemon-reload", files={
        "/tmp/library": base64.b64encode(library.read_bytes()).decode(),
        f"{DROP_IN}/test.conf": "[Service]\nEnvironment=LD_PRELOAD=/usr/lib/failing_writes.so\n",
    })
    yield lambda script: service.run(f"""
        start; {FIND_PIDS}
        guard_gone() {{ [ ! -e "/proc/$guard" ]; }}
        call camera Torch.On u 0
        touch /run/writes-fail
        {script}
    """, timeout=600)
    board.run(f"rm -rf /run/writes-fail {DROP_IN}; systemctl daemon-reload")


def test_the_guard_stays_until_the_line_is_dark_and_a_new_daemon_keeps_trying(
        run_with_failing_torch, tf):
    trace = run_with_failing_torch("""
        kill -s KILL "$daemon"
        until [ "$(unit NRestarts)" -ge 2 ] || guard_gone; do sleep 1; done
        mark mending; rm /run/writes-fail
        await guard_gone
        await unit_has ActiveState active
        call camera Torch.On u 0
    """).trace
    assert next_fall(trace, tf, trace.mark("mending")).task == "ledpulse-guard"
    assert len(trace.pulses(tf)) == 2


def test_a_stop_kills_a_hung_daemon_in_time_and_spares_the_guard(run_with_failing_torch, tf):
    # SIGSTOP would not do, because systemd sends SIGCONT. A frozen cgroup takes only SIGKILL.
    trace = run_with_failing_torch("""
        frozen=/sys/fs/cgroup/frozen
        mkdir $frozen
        echo "$daemon" >$frozen/cgroup.procs
        echo 1 >$frozen/cgroup.freeze
        mark asked; systemctl stop ledpulsed; mark stopped
        rmdir $frozen
        sleep 6
        mark mending; rm /run/writes-fail
        await guard_gone
    """).trace
    assert signal_to_daemon(trace, signal.SIGKILL).task == "systemd"
    assert trace.mark("stopped").time_us - trace.mark("asked").time_us < 11_000_000
    assert next_fall(trace, tf, trace.mark("mending")).task == "ledpulse-guard"


def test_only_a_sigterm_from_init_makes_the_guard_give_up(run_with_failing_torch, tf):
    # systemctl kill has init send the same signal as at the end of a shutdown.
    trace = run_with_failing_torch("""
        systemctl stop ledpulsed
        kill -s TERM "$guard"
        sleep 6
        kill -0 "$guard"
        mark asked; systemctl kill ledpulsed
        await guard_gone; mark gone
        ledpulsed --config /nonexistent --flash-off
    """).trace
    assert 5_000_000 < trace.mark("gone").time_us - trace.mark("asked").time_us < 6_000_000
    assert next_fall(trace, tf, trace.mark("gone")).task == "ledpulse-off"
