# SPDX-License-Identifier: MIT
"""A flash is never left on, whatever else fails meanwhile.

These wait for dark. tests/unit crosses the cases and times them on a simulated clock.
"""

import ctypes
import errno
import os
import signal
import subprocess
import time
from pathlib import Path

import pytest

from example_board import BOARD, PANEL, SEL, TF, board_with, dark
from fake_gpio import LINES_PER_CHIP
from harness import (LEDPULSED, PATIENCE, BusError, environment, need_priority, refused, wait_for,
                     write_board)
from logind import Logind

LONG_US = 50_000_000
STATUS, SECOND_TF, SECOND_SEL, WAVE = LINES_PER_CHIP, 12, 13, 19
MORE_LEDS = [
    {"name": "status", "chip": "gpio", "lines": {"en": "STATUS"}},
    {"name": "second", "chip": "sgm3140", "lines": {"enable": "GPIO12", "flash": "GPIO13"}},
    {"name": "wave", "chip": "g5920", "dimming": "pwm", "lines": {"en": "GPIO19"},
     "led_max_microamp": 10000},
]
FULL_BOARD = BOARD | {"leds": BOARD["leds"] + MORE_LEDS}
ONE_CPU = ["taskset", "-c", str(max(os.sched_getaffinity(0)))]


@pytest.fixture(autouse=True)
def expander(gpio, start):
    gpio.add_chip("expander", ["STATUS"])
    yield
    for line in (TF, SEL, PANEL, STATUS, SECOND_TF, SECOND_SEL, WAVE):
        gpio.slow_down(line, 0)
        gpio.fail(line, 0)


@pytest.fixture
def realtime():
    need_priority(99)


def fail_flash(gpio, error):
    for line in (TF, SEL):
        gpio.fail(line, error)


def get_stuck(client, gpio, led, line):
    gpio.block(line)
    client.connection.send(client.message(led, "Led.SetBrightness", "u", 1))
    wait_for(lambda: gpio.blocked_writes(line))


def running(pid):
    stat = Path(f"/proc/{pid}/stat")
    try:
        return stat.read_text().rpartition(") ")[2][0] != "Z"
    except OSError:
        return False


def flash_off(directory, gpio):
    return subprocess.Popen(
        [LEDPULSED, "--config", write_board(directory, FULL_BOARD), "--flash-off",
         "--state-dir", directory / "state"],
        env=environment(gpio.environment | {"RUNTIME_DIRECTORY": str(directory)}),
        stderr=subprocess.PIPE, text=True)


def kill_both(daemon):
    daemon.freeze()
    guard = daemon.guard_pid()
    os.kill(guard, signal.SIGKILL)
    wait_for(lambda: not running(guard))
    daemon.process.kill()
    daemon.wait()


@pytest.mark.parametrize("ending", ["SIGTERM", "SIGKILL", "lost bus", "dead guard"])
def test_a_flash_whose_writes_fail_as_the_daemon_ends_is_dark_once_they_work(
        start, bus, client, gpio, ending):
    daemon = start()
    client.call("camera", "Flash.Strobe", "u", LONG_US)
    guard = daemon.guard_pid()
    fail_flash(gpio, errno.EIO)

    victim = {"lost bus": bus.process.pid, "dead guard": guard}.get(ending, daemon.pid)
    os.kill(victim, signal.SIGTERM if ending == "SIGTERM" else signal.SIGKILL)
    wait_for(lambda: "cannot write" in daemon.log() or not running(daemon.pid))
    assert running(guard if ending == "SIGKILL" else daemon.pid) and not dark(gpio)

    fail_flash(gpio, 0)
    assert daemon.wait() == {"SIGTERM": 0, "SIGKILL": -signal.SIGKILL}.get(ending, 1)
    wait_for(lambda: dark(gpio) and not running(guard))


def test_a_stop_that_cannot_go_dark_fails_by_name_and_leaves_the_guard_trying(
        start, client, gpio, directory):
    daemon = start(FULL_BOARD)
    client.call("camera", "Flash.Strobe", "u", LONG_US)
    fail_flash(gpio, errno.EIO)
    daemon.process.terminate()
    backstop = flash_off(directory, gpio)

    assert daemon.wait() == 1
    assert 'line "GPIO27" (camera.tf): Input/output error; it may still be lit' in daemon.log()
    assert 'line "GPIO27" (camera.tf) may still be lit' in backstop.communicate(timeout=PATIENCE)[1]
    assert backstop.returncode == 1

    fail_flash(gpio, 0)
    wait_for(lambda: dark(gpio))


def test_a_suspend_waits_for_a_flash_whose_writes_fail(start, connect, gpio):
    client, logind = connect(), Logind(connect())
    daemon = start()
    lock = logind.grant_lock()
    client.call("camera", "Flash.Strobe", "u", LONG_US)
    fail_flash(gpio, errno.EIO)

    logind.connection.send(Logind.announcement(True))
    wait_for(lambda: "cannot write" in daemon.log())
    lock.settimeout(0.1)
    with pytest.raises(TimeoutError):
        lock.recv(1)

    fail_flash(gpio, 0)
    lock.settimeout(PATIENCE)
    assert lock.recv(1) == b""
    assert dark(gpio)


def test_flash_off_keeps_trying_and_one_line_that_hangs_holds_up_no_other(
        start, client, gpio, directory):
    daemon = start(FULL_BOARD)
    client.call("camera", "Flash.Strobe", "u", LONG_US)
    client.set_brightness("second", 1)
    kill_both(daemon)
    gpio.block(TF)
    gpio.fail(SECOND_TF, errno.EIO)

    writes = len(gpio.writes())
    backstop = flash_off(directory, gpio)
    wait_for(lambda: {SEL, SECOND_SEL, WAVE} <= {write.line for write in gpio.writes()[writes:]})
    with pytest.raises(subprocess.TimeoutExpired):
        backstop.wait(0.1)
    gpio.fail(SECOND_TF, 0)
    wait_for(lambda: gpio.level(SECOND_TF) == 0)
    gpio.slow_down(TF, 0)

    assert backstop.communicate(timeout=PATIENCE)[1] == ""
    assert backstop.returncode == 0 and dark(gpio)


@pytest.mark.parametrize("led, line", [("status", STATUS), ("panel", PANEL), ("second", SECOND_TF)])
@pytest.mark.parametrize("light, end", [
    (("Torch.On", "u", 0), ("Torch.Off",)),
    (("Flash.Strobe", "u", LONG_US), ("Led.Fade", "uu", 0, 60_000)),
    (("Torch.On", "u", 0), None),
])
def test_a_write_that_blocks_on_another_led_keeps_no_light_on(
        start, client, gpio, led, line, light, end):
    daemon = start(FULL_BOARD)
    client.call("camera", *light)
    get_stuck(client, gpio, led, line)

    if end:
        client.call("camera", *end)
    else:
        daemon.process.kill()
        daemon.wait()
    wait_for(lambda: dark(gpio))


def test_a_dead_guards_stand_in_needs_no_real_time_thread(start, client, gpio):
    daemon = start(FULL_BOARD)
    client.call("camera", "Torch.On", "u", 0)
    get_stuck(client, gpio, "panel", PANEL)
    os.kill(daemon.guard_pid(), signal.SIGKILL)

    wait_for(lambda: dark(gpio))
    assert gpio.blocked_writes(PANEL)
    gpio.slow_down(PANEL, 0)
    assert daemon.wait() == 1


def test_a_kill_is_dark_although_the_real_time_thread_cannot_die(start, client, gpio):
    # A tracer holds the thread on its way out, as a driver that cannot be interrupted would.
    seize, detach, stop_at_exit, any_thread = 0x4206, 17, 0x40, 0x40000000
    daemon = start()
    (thread,) = (int(task["Pid"]) for task in daemon.threads() if task["Name"] == "ledpulse-rt")

    def ptrace(request, data):
        return ctypes.CDLL(None).ptrace(request, thread, None, ctypes.c_void_p(data))

    client.call("camera", "Torch.On", "u", 0)
    if ptrace(seize, stop_at_exit) < 0:
        pytest.skip("tracing is not allowed here")
    daemon.process.kill()
    try:
        os.waitpid(thread, any_thread)
        wait_for(lambda: dark(gpio))
    finally:
        ptrace(detach, 0)
    daemon.wait()


def test_a_shot_ends_at_its_deadline_while_another_flash_blocks(start, client, gpio):
    start(FULL_BOARD)
    client.call("camera", "Flash.Strobe", "u", 500_000)
    get_stuck(client, gpio, "second", SECOND_TF)

    wait_for(lambda: dark(gpio))
    assert gpio.blocked_writes(SECOND_TF)


def test_a_tf_that_blocks_leaves_only_the_torch_current(start, client, gpio):
    start()
    client.call("camera", "Flash.Strobe", "u", LONG_US)
    gpio.block(TF)
    with refused("Hardware", '"GPIO27".*does not return'):
        client.call("camera", "Flash.Stop")
    wait_for(lambda: gpio.level(SEL) == 0)


def test_every_caller_is_answered_while_a_write_blocks(start, client, gpio):
    start(FULL_BOARD)
    get_stuck(client, gpio, "panel", PANEL)

    client.set_brightness("status", 1)
    assert gpio.level(STATUS) == 1
    for led in ("lcd", "camera", "wave"):
        with refused("Hardware", 'held up, since a write to line "GPIO24"'):
            client.set_brightness(led, 1)

    gpio.slow_down(PANEL, 0)
    wait_for(lambda: not client.get("camera", "Led.Faults"))
    assert len(gpio.edges(TF)) == 1


def test_a_stop_does_not_wait_for_ever_for_a_write_that_blocks(start, client, gpio):
    daemon = start(FULL_BOARD)
    client.call("camera", "Torch.On", "u", 0)
    get_stuck(client, gpio, "status", STATUS)

    assert daemon.stop() == 1
    assert 'gave up waiting for a write to line "STATUS"' in daemon.log()
    assert dark(gpio)


def test_software_pwm_gives_way_to_a_burst_on_one_cpu(start, client, gpio):
    gpio.add_chip("many", [f"W{index}" for index in range(32)])
    waves = [{"name": f"wave{index}", "chip": "g5920", "dimming": "pwm", "pwm_frequency_hz": 1000,
              "lines": {"en": f"W{index}"}} for index in range(32)]
    for index in range(32):
        gpio.slow_down(2 * LINES_PER_CHIP + index, 15_000)
    daemon = start(BOARD | {"leds": BOARD["leds"] + waves}, wrapper=ONE_CPU)
    assert "64000 edges a second" in daemon.log()

    refusals = []
    for index in range(32):
        try:
            client.set_brightness(f"wave{index}", 100)
        except BusError as error:
            refusals.append(index)
            assert "too much of the CPU" in str(error)

    assert 16 < len(refusals) < 32
    assert not any(gpio.highs(2 * LINES_PER_CHIP + index) for index in refusals)
    client.call("camera", "Flash.Strobe", "u", 20_000)
    wait_for(lambda: gpio.highs(TF))


@pytest.mark.parametrize("priority, limit, runs_at", [(99, 99, 98), (80, 80, 79)])
def test_the_guard_runs_above_a_thread_that_spins_on_the_only_cpu(
        realtime, start, client, gpio, priority, limit, runs_at):
    wrapper = [*ONE_CPU, "prlimit", f"--rtprio={limit}"]
    if os.geteuid() == 0:
        wrapper += ["setpriv", "--bounding-set=-sys_nice", "--inh-caps=-sys_nice"]
    if subprocess.run([*wrapper, "chrt", "-f", "1", "true"], capture_output=True).returncode:
        if priority < 99:
            pytest.skip("RLIMIT_RTPRIO cannot be raised here")
        wrapper = ONE_CPU
    daemon = start(FULL_BOARD | {"realtime": {"priority": priority}}, wrapper=wrapper)
    assert client.get(None, "Manager.SchedulingPriority") == runs_at
    assert f" {runs_at} " in daemon.log()

    # Both the thread and the other flash's guard spin, for three seconds at most.
    client.call("second", "Torch.On", "u", 400)
    client.call("camera", "Flash.Strobe", "u", 600_000)
    gpio.slow_down(SECOND_TF, 3_000_000_000)
    wait_for(lambda: dark(gpio))
    assert gpio.level(SECOND_TF) == 1 or gpio.highs(SECOND_TF)[0][1] < gpio.highs(TF)[0][0] + 6e8


@pytest.mark.parametrize("spinning, other", [(TF, SECOND_TF), (SECOND_TF, TF)])
def test_a_write_of_the_guards_that_spins_on_the_only_cpu_holds_up_no_other(
        realtime, start, client, gpio, spinning, other):
    daemon = start(FULL_BOARD, wrapper=ONE_CPU)
    for led in ("camera", "second"):
        client.call(led, "Torch.On", "u", 0)
    # Long enough for the write to be preempted half-way.
    gpio.slow_down(other, 3_000_000)
    gpio.slow_down(spinning, 3_000_000_000)

    daemon.process.kill()
    wait_for(lambda: gpio.highs(other))
    gpio.slow_down(spinning, 0)
    daemon.wait()
    wait_for(lambda: gpio.highs(spinning))
    assert gpio.highs(other)[0][1] < gpio.highs(spinning)[0][1]


def test_a_frozen_daemons_transient_torch_ends_at_its_deadline(start, client, gpio):
    daemon = start()
    client.call("camera", "Led.SetTrigger", "sa{sv}", "transient",
                {"duration": ("u", 500), "state": ("u", 1), "activate": ("u", 1)})
    wait_for(lambda: len(gpio.edges(TF)) > 1)
    daemon.freeze()
    wait_for(lambda: gpio.highs(TF))


def test_software_pwm_on_a_line_that_is_too_slow_is_off_with_a_fault(start, client, gpio):
    gpio.slow_down(WAVE, 300_000)
    start(FULL_BOARD)
    with refused("Timing", "too slow"):
        client.set_brightness("wave", 1)
    assert not gpio.highs(WAVE) and client.get("wave", "Led.Faults")


@pytest.mark.parametrize("killed", [False, True])
def test_software_pwm_that_stops_in_a_high_phase_goes_dark(start, client, gpio, killed):
    daemon = start(FULL_BOARD)
    client.set_brightness("wave", client.get("wave", "Led.MaxBrightness"))

    def stopped_while_high():
        daemon.thaw()
        time.sleep(0.007)
        daemon.freeze()
        return gpio.level(WAVE)

    wait_for(stopped_while_high)
    if killed:
        daemon.process.kill()
        daemon.wait()
    wait_for(lambda: gpio.level(WAVE) == 0)


class TestBudget:
    """One full shot of 300 ms takes five minutes to earn back."""

    BOARD = board_with(camera={"flash_max_timeout_us": 300_000, "flash_max_duty_percent": 0.1})

    def spend(self, client, gpio):
        shots = len(gpio.highs(TF))
        client.call("camera", "Flash.Strobe", "u", 0)
        wait_for(lambda: len(gpio.highs(TF)) > shots)

    @pytest.mark.parametrize("end", [
        lambda daemon: daemon.stop(), lambda daemon: (daemon.process.kill(), daemon.wait()),
        kill_both,
    ], ids=["stop", "kill", "kill both"])
    def test_it_holds_across_restarts_and_writes_nothing_to_the_disk(
            self, start, client, gpio, directory, end):
        daemon = start(self.BOARD)
        self.spend(client, gpio)
        (directory / "link").symlink_to(directory)

        for spelling in ("state/", "link/./state"):
            end(daemon)
            daemon = start(self.BOARD, "--state-dir", f"{directory}/{spelling}")
            with refused("NotReady"):
                client.call("camera", "Flash.Strobe", "u", 0)
        assert len(gpio.highs(TF)) == 1
        assert not (directory / "state").exists()

    def test_a_shot_is_charged_only_until_flash_off_ended_it(self, start, client, gpio, directory):
        board = board_with(camera={"flash_max_timeout_us": 10_000_000, "flash_max_duty_percent": 1})
        daemon = start(board)
        asked = time.monotonic_ns()
        client.call("camera", "Flash.Strobe", "u", 0)
        kill_both(daemon)
        flash_off(directory, gpio).communicate(timeout=PATIENCE)
        longest = time.monotonic_ns() - asked

        time.sleep(0.3)
        start(board)
        assert client.get("camera", "Flash.ReadyAtNs") <= asked + 100 * longest

    def test_another_state_directory_shares_nothing(self, start, client, gpio, directory):
        for name in ("one", "two"):
            daemon = start(self.BOARD, "--state-dir", directory / name)
            self.spend(client, gpio)
            daemon.stop()

    def test_one_that_cannot_be_kept_starts_spent(self, start, client, gpio):
        daemon = start(self.BOARD, environment={"RUNTIME_DIRECTORY": "/nonexistent"})
        assert "cannot keep the flash budget" in daemon.log()
        with refused("NotReady"):
            client.call("camera", "Flash.Strobe", "u", 0)

    def test_it_needs_no_service_manager_and_leaves_no_file_once_rested(self, start, client, gpio):
        before = set(Path("/dev/shm").glob("ledpulse-*"))
        board = board_with(camera={"flash_max_timeout_us": 100_000, "flash_max_duty_percent": 10})
        for _ in range(2):
            daemon = start(board, environment={"RUNTIME_DIRECTORY": ""})
            wait_for(lambda: time.monotonic_ns() > client.get("camera", "Flash.ReadyAtNs"))
            self.spend(client, gpio)
            (record,) = {path.resolve() for path in Path(f"/proc/{daemon.pid}/fd").iterdir()
                         if path.resolve().parent == Path("/dev/shm")} - before
            daemon.stop()
        (first, second) = gpio.highs(TF)
        assert second[0] - first[0] > 4.9 * (first[1] - first[0])

        wait_for(lambda: start(board, environment={"RUNTIME_DIRECTORY": ""}).stop() == 0
                 and not record.exists())
