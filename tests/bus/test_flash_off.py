# SPDX-License-Identifier: MIT
"""--flash-off darkens the lines that the daemon had, whatever has become of the board file."""

import errno
import os
import pwd
import signal
from pathlib import Path

import pytest

from example_board import SEL, TF, dark
from fake_gpio import LINES_PER_CHIP
from harness import read_status, wait_for

OTHER_TF, OTHER_SEL, PWM = 12, 13, 19


def flash_on(tf=TF, sel=SEL, **keys):
    lines = {pin: {"name": f"GPIO{line}", **keys} for pin, line in (("tf", tf), ("sel", sel))}
    return {"leds": [{"name": "camera", "chip": "stld20cp1-flash", "lines": lines,
                      "r_torch_ohms": 7320, "r_flash_ohms": 2440,
                      "flash_max_timeout_us": 60_000_000}]}


FLASH, INVERTED, REWIRED = flash_on(), flash_on(active_low=True), flash_on(OTHER_TF, OTHER_SEL)
BROKEN = {"leds": [{"nam": "camera"}]}


def records(directory):
    return sorted(directory.glob("ledpulse-line-*"))


def kill_both(daemon):
    daemon.freeze()
    guard = daemon.guard_pid()
    os.kill(guard, signal.SIGKILL)
    wait_for(lambda: read_status(Path(f"/proc/{guard}/status"))["State"].startswith("Z"))
    daemon.process.kill()
    daemon.wait()


@pytest.fixture
def leave_lit(start, client):
    def leave_lit(board=FLASH, **options):
        daemon = start(board, **options)
        client.call("camera", "Flash.Strobe", "u", 0)
        kill_both(daemon)
    return leave_lit


@pytest.fixture
def flash_off(start):
    return lambda board, *flags, **options: start(
        board, "--flash-off", *flags, serving=False, **options)


@pytest.mark.parametrize("board, flags", [
    (BROKEN, ["--systemd"]), (None, ["--systemd"]), (None, []), (INVERTED, []), (REWIRED, []),
], ids=["broken", "missing", "missing, by hand", "inverted", "rewired"])
def test_the_recorded_lines_go_dark(leave_lit, flash_off, gpio, directory, board, flags):
    leave_lit()
    before = len(gpio.writes())
    if not board:
        (board := directory / "board.json").unlink()
    assert flash_off(board, *flags).wait() == 0

    writes = gpio.writes()[before:]
    assert {(write.line, write.level) for write in writes} == {
        (line, 0) for line in (TF, SEL, *((OTHER_TF, OTHER_SEL) if board is REWIRED else ()))}
    assert not records(directory)


def test_without_a_runtime_directory(leave_lit, flash_off, gpio, directory):
    # Other tests share /dev/shm. They cannot use up the records of a chip that only this one has.
    gpio.add_chip(directory.name, [f"GPIO{offset}" for offset in range(28)])
    leave_lit(flash_on(chip=directory.name), environment={"RUNTIME_DIRECTORY": ""})
    assert flash_off(BROKEN, environment={"RUNTIME_DIRECTORY": ""}).wait() == 0
    assert [gpio.level(LINES_PER_CHIP + line) for line in (TF, SEL)] == [0, 0]


def test_a_chip_that_is_gone_fails_only_for_its_own_board_file(
        leave_lit, flash_off, gpio, directory):
    leave_lit()
    gpio.unplug(0)
    command = flash_off(BROKEN)
    assert command.wait() == 1 and '"GPIO27" (camera.tf) may still be lit' in command.log()
    assert flash_off(directory / "absent.json", "--systemd").wait() == 0
    assert len(records(directory)) == 2


def test_polarity_drive_and_software_pwm_are_recorded(leave_lit, flash_off, gpio):
    pwm = {"name": "pwm", "chip": "g5920", "dimming": "pwm", "lines": {"en": f"GPIO{PWM}"}}
    leave_lit({"leds": [*flash_on(active_low=True, drive="open-drain", bias="pull-up")["leds"],
                        pwm]})
    gpio.leave(PWM, 1)
    assert flash_off(BROKEN).wait() == 0
    assert [gpio.level(line) for line in (TF, SEL, PWM)] == [1, 1, 0]
    assert gpio.flags(TF) == {"active-low", "open-drain", "pull-up"}


def test_a_board_file_that_hangs_holds_up_no_recorded_line(leave_lit, flash_off, gpio, directory):
    leave_lit()
    os.mkfifo(fifo := directory / "fifo")
    command = flash_off(fifo)
    wait_for(lambda: dark(gpio))
    command.process.kill()
    command.wait()


def test_a_chip_is_found_under_a_new_number(leave_lit, flash_off, gpio):
    leave_lit()
    gpio.unplug(0)
    gpio.add_chip("pinctrl-bcm2711", [""] * 28)
    assert flash_off(BROKEN).wait() == 0
    assert [gpio.level(LINES_PER_CHIP + line) for line in (TF, SEL)] == [0, 0]


def test_a_daemon_that_fails_to_start_leaves_the_records(start, leave_lit, flash_off, gpio):
    leave_lit()
    absent = {"name": "absent", "chip": "gpio", "lines": {"en": "NO_SUCH_LINE"}}
    assert start({"leds": [*INVERTED["leds"], absent]}, serving=False).wait() == 1
    assert flash_off(BROKEN).wait() == 0
    assert dark(gpio)


def test_a_rewired_daemon_darkens_the_old_lines_and_forgets_them(start, leave_lit, gpio, directory):
    leave_lit()
    old = set(records(directory))
    start(REWIRED)
    wait_for(lambda: dark(gpio) and not old & set(records(directory)))


def test_an_old_line_that_stays_lit_stays_recorded(leave_lit, flash_off, gpio):
    leave_lit()
    gpio.fail(TF, errno.EIO)
    leave_lit(REWIRED)
    assert gpio.level(TF) == 1
    gpio.fail(TF, 0)
    assert flash_off(BROKEN).wait() == 0
    assert dark(gpio) and gpio.level(OTHER_TF) == 0


def test_a_line_that_a_later_daemon_took_over_is_left_alone(start, leave_lit, flash_off, gpio):
    leave_lit()
    lamp = {"leds": [{"name": "lamp", "chip": "gpio", "default_brightness": 1,
                      "lines": {"en": f"GPIO{TF}"}}]}
    daemon = start(lamp)
    wait_for(lambda: len(gpio.highs(TF)) == 1 and gpio.level(TF) == 1)
    daemon.process.kill()
    daemon.wait()
    assert flash_off(lamp).wait() == 0
    assert gpio.level(TF) == 1


def test_a_clean_stop_leaves_no_record(start, flash_off, gpio):
    assert start(FLASH).stop() == 0
    before = gpio.writes()
    assert flash_off(BROKEN).wait() == 1
    assert gpio.writes() == before


def test_the_units_stop_does_not_light_a_flash_whose_polarity_was_edited(start, flash_off, gpio):
    assert start(FLASH, "--systemd").stop() == 0
    assert flash_off(INVERTED, "--systemd").wait() == 0
    assert not any(write.level for write in gpio.writes())


def test_the_lines_of_a_running_daemon_with_another_board_file_are_left_to_it(
        start, client, flash_off, gpio, directory):
    start(FLASH)
    client.call("camera", "Torch.On", "u", 0)
    (directory / "board.json").rename(directory / "other.json")
    (directory / "other.json").write_text(
        (directory / "other.json").read_text()
        .replace(f"GPIO{TF}", f"GPIO{OTHER_TF}").replace(f"GPIO{SEL}", f"GPIO{OTHER_SEL}"))
    assert flash_off(directory / "other.json").wait() == 0
    assert (gpio.level(TF), gpio.level(OTHER_TF), len(records(directory))) == (1, 0, 2)


def test_a_simulation_neither_writes_nor_uses_records(start, leave_lit, flash_off, gpio, directory):
    leave_lit()
    before = records(directory), gpio.writes()
    assert start(FLASH, "--simulate", "--systemd").stop() == 0
    assert flash_off(FLASH, "--simulate").wait() == 0
    assert (records(directory), gpio.writes()) == before


def test_junk_among_the_records_costs_nothing(leave_lit, flash_off, gpio, directory):
    leave_lit()
    good = records(directory)[0].read_bytes()
    os.mkfifo(directory / "ledpulse-line-fifo")
    (directory / "ledpulse-line-directory").mkdir()
    (directory / "ledpulse-line-loop").symlink_to("ledpulse-line-loop")
    for name, content in (("empty", b""), ("cut", good[:-6]), ("binary", b"\xff\0" * 99),
                          ("huge", good)):
        (directory / f"ledpulse-line-{name}").write_bytes(content)
        (directory / f"ledpulse-line-{name}").chmod(0o644)
    os.truncate(directory / "ledpulse-line-huge", 1 << 32)

    command = flash_off(BROKEN)
    assert command.wait() == 0 and dark(gpio)
    assert command.log().count("is damaged") == 3


def make_symlink(path):
    path.symlink_to(path.rename(path.with_name(f"moved-{path.name}")))


FORGERIES = {
    "symlink": make_symlink,
    "hard link": lambda path: os.link(path, path.with_name(f"linked-{path.name}")),
    "writable": lambda path: path.chmod(0o666),
}
if os.geteuid() == 0:
    FORGERIES["owner"] = lambda path: os.chown(path, pwd.getpwnam("nobody").pw_uid, -1)


@pytest.mark.parametrize("forgery", FORGERIES)
def test_a_record_that_anyone_could_have_made_moves_no_line(
        leave_lit, flash_off, gpio, directory, forgery):
    leave_lit()
    for path in records(directory):
        FORGERIES[forgery](path)
    before = gpio.writes()
    assert flash_off(BROKEN).wait() == 1
    assert gpio.writes() == before
