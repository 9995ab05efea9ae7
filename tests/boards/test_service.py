# SPDX-License-Identifier: MIT
"""The installed unit, user, udev rule and bus policy, under the real systemd, udev and logind."""

import re

import chips
from kernel_trace import Suspend, Write


def level(service, trace, name, mark):
    return chips.level_at(trace, service.file, name, trace.mark(mark))


def test_it_runs_as_its_own_user_in_real_time_with_no_capabilities(service, figure):
    output = service.run("""
        start
        id -u ledpulsed
        for pid in $(cat /sys/fs/cgroup/system.slice/ledpulsed.service/cgroup.procs); do
            for task in /proc/"$pid"/task/*; do
                echo ==; cat "$task/status"; chrt --pid "${task##*/}"
            done
        done
    """).output
    uid, *texts = output.split("==\n")
    tasks = [dict(re.findall(r"(\w+):\s+(.*)", text)) for text in texts]

    assert int(uid) != 0
    for task in tasks:
        assert set(task["Uid"].split()) == {uid.strip()}
        assert {int(task[f"Cap{kind}"], 16) for kind in ("Eff", "Prm", "Bnd", "Amb")} == {0}
        assert (task["NoNewPrivs"], task["Seccomp"]) == ("1", "2")
        assert task["VmLck"] != "0 kB"
    assert {(task["Name"], task["policy"].split("|")[0], task["priority"]) for task in tasks} == {
        ("ledpulsed", "SCHED_OTHER", "0"),
        ("ledpulse-rt", "SCHED_FIFO", "80"),
        ("ledpulse-guard", "SCHED_FIFO", "81"),
    } | ({("ledpulse-sysfs", "SCHED_OTHER", "0")} if "uleds" in service.file.text else set())
    memory = {task["Name"]: task["VmRSS"] for task in tasks}
    figure("resident", f"daemon {memory['ledpulsed']}, guard {memory['ledpulse-guard']}")


def test_systemd_rates_its_exposure_at_two_or_better(service, figure):
    output = service.run("systemd-analyze security ledpulsed | tail -n 1").output
    exposure = float(re.search(r"ledpulsed.service: (\d+\.\d)", output)[1])
    figure("systemd-analyze security", exposure)
    assert exposure <= 2.0


def test_a_call_starts_it_and_at_rest_it_moves_no_line(service):
    trace = service.run("""
        unit_has ActiveState inactive
        set_levels panel 9
        await unit_has ActiveState active
        mark resting; sleep 30
    """).trace
    assert level(service, trace, "panel", "panel 9") == 9
    assert not trace.between("resting", "stopping").of(Write)


def test_anyone_reads_but_only_the_group_changes(service):
    result = service.run("""
        start
        visitor='setpriv --reuid=nobody --regid=nogroup --clear-groups busctl'
        lcd="io.ledpulse1 $leds/lcd io.ledpulse1.Led"
        $visitor get-property $lcd Brightness
        $visitor call $lcd SetBrightness u 2 || :
        $visitor set-property $lcd Brightness u 2 || :
        $visitor call io.ledpulse1 $leds/camera io.ledpulse1.Flash Strobe u 0 || :
        mark refused

        echo 'u photographer -
              m photographer ledpulse' | systemd-sysusers - 2>/dev/null
        systemctl reload dbus
        setpriv --reuid=photographer --regid=photographer --init-groups \\
            busctl call $lcd SetBrightness u 3
        mark allowed
    """)
    assert result.output.startswith("u 7\n")
    assert result.output.count("Access denied") == 3
    assert not result.trace.between("started", "refused").of(Write)
    assert level(service, result.trace, "lcd", "allowed") == 3


def test_a_restart_restores_a_backlight_and_never_a_torch(service):
    trace = service.run("""
        start
        set_levels lcd 3
        call camera Torch.On u 0
        systemctl stop ledpulsed; mark stopped
        start; mark restarted

        set_levels lcd 9
        await grep -q 9 /var/lib/ledpulse/state.json
        kill -s KILL "$(unit MainPID)"
        await unit_has NRestarts 1
        await has lcd 9; mark recovered
    """).trace
    assert [level(service, trace, "lcd", mark)
            for mark in ("stopped", "restarted", "recovered")] == [0, 3, 9]
    ((_, torch_off),) = trace.pulses(service.file.line("camera", "tf"))
    assert torch_off < trace.mark("stopped").time_us
    # The killed daemon left the chip at 9, so only a reset shows that the level was sent again.
    assert trace.between("lcd 9", "recovered").edges(service.file.line("lcd", "dm"))


def test_without_a_board_file_it_idles_and_says_what_to_do(service):
    result = service.run("""
        rm /etc/ledpulse/board.json
        start
        sleep 5
        unit ActiveState
        ls /usr/share/ledpulse/boards
        messages
        if get lcd Led.Brightness 2>/tmp/error; then exit 1; fi
        grep -q "Idle until" /tmp/error || { cat /tmp/error; exit 1; }
        await unit_has ActiveState inactive
    """)
    assert result.output.startswith("inactive\n")
    assert result.output.count("Idle until /etc/ledpulse/board.json exists") == 1
    assert "cannot read" not in result.output
    assert service.machine.example in result.output
    assert not result.trace.of(Write)


def test_a_broken_board_file_is_told_to_callers_and_waits_to_be_mended(service):
    result = service.run("""
        cp /etc/ledpulse/board.json /tmp/good.json
        sed -i 's/"chip"/"chop"/' /etc/ledpulse/board.json
        if get lcd Led.Brightness; then exit 1; fi
        await unit_has ActiveState failed
        sleep 15
        echo "restarts: $(unit NRestarts), status: $(unit ExecMainStatus)"
        messages
        mark mending
        cp /tmp/good.json /etc/ledpulse/board.json
        set_levels lcd 3
    """)
    assert "The board file is refused" in result.output.splitlines()[0]
    assert "restarts: 0, status: 78" in result.output
    assert 'unknown key "chop"' in result.output
    assert not result.trace.between("begin", "mending").of(Write)
    assert level(service, result.trace, "lcd", "lcd 3") == 3


def test_a_busy_line_is_tried_until_it_is_free(service):
    service.use_leds({"name": "lamp", "chip": "gpio", "lines": {"en": service.free_line(0)},
                      "default_brightness": 1})
    line = service.file.line("lamp", "en")
    trace = service.run(f"""
        held() {{ gpioinfo {line.chip} | grep -q gpioset; }}
        gpioset --mode=signal {line.chip} {line.offset}=0 &
        await held
        if systemctl start ledpulsed; then exit 1; fi
        sleep 5
        [ "$(unit NRestarts)" -ge 1 ]
        mark freeing; kill $!
        await unit_has ActiveState active
        await has lamp 1; mark lit
    """).trace
    assert [trace.level_at(line, trace.mark(text)) for text in ("freeing", "lit")] == [0, 1]


def test_a_restart_does_not_refill_the_flash_budget(service, tf):
    service.use_leds(service.file.led("camera")
                     | {"flash_max_timeout_us": 300_000, "flash_max_duty_percent": 1})
    trace = service.run("""
        start
        call camera Flash.Strobe u 300000; sleep 0.4
        systemctl restart ledpulsed
        if call camera Flash.Strobe u 300000; then exit 1; fi
        mark refused; sleep 30
        call camera Flash.Strobe u 300000; sleep 0.4
    """).trace
    first, second = trace.pulses(tf)
    assert first[1] < trace.mark("refused").time_us < second[0]


# The kernel freezes every process, and thaws them. Its usual wait between is a spin of 5 s.
SUSPEND = """
    call camera Torch.On u 0
    echo 0 >/sys/module/suspend/parameters/pm_test_delay
    echo freezer >/sys/power/pm_test
    echo 1 >$tracefs/events/power/suspend_resume/enable
    systemctl suspend
    sleep 1
    await grep -q "thaw_processes.* end" $tracefs/trace
    await has lcd 7; mark resumed
"""


def check_suspend(service, trace):
    first_step = trace.of(Suspend)[0]
    assert chips.level_at(trace, service.file, "lcd", first_step) == 0
    ((_, torch_off), *_) = trace.pulses(service.file.line("camera", "tf"))
    assert torch_off < first_step.time_us
    assert level(service, trace, "lcd", "resumed") == 7


def test_logind_holds_a_suspend_until_all_is_dark_and_the_level_comes_back(service):
    result = service.run(f"""
        locked() {{ systemd-inhibit --list --no-legend | grep ledpulse; }}
        systemctl start polkit systemd-logind
        start
        await locked
        {SUSPEND}
        await locked
        systemctl stop polkit
    """)
    assert len(re.findall(r"ledpulsed +sleep .* delay", result.output)) == 2
    check_suspend(service, result.trace)


def test_without_polkit_it_gets_no_lock_says_so_and_still_goes_dark(service):
    result = service.run(f"systemctl start systemd-logind; start; {SUSPEND} messages")
    assert "no sleep lock from logind" in result.output
    check_suspend(service, result.trace)


def test_each_line_that_cannot_be_had_is_named_and_nothing_is_lit(service):
    held = service.free_line(1)
    complaints = {
        r'"NO_SUCH_LINE" not found; gpioinfo lists the names': "NO_SUCH_LINE",
        r'"no-such-chip" not found; this machine has gpiochip': held | {"chip": "no-such-chip"},
        r"has only \d+ lines; correct the offset": held | {"offset": 99},
        r'is busy: .* is held by "gpioset"': held,
    }
    service.use_leds(*(
        {"name": f"led{index}", "chip": "gpio", "lines": {"en": line}, "default_brightness": 1}
        for index, line in enumerate([service.free_line(0), *complaints.values()])))
    result = service.run(f"""
        held() {{ gpioinfo {held["chip"]} | grep -q gpioset; }}
        gpioset --mode=signal {held["chip"]} {held["offset"]}=0 &
        await held
        if systemctl start ledpulsed; then exit 1; fi
        messages
    """)
    for complaint in complaints:
        assert re.search(complaint, result.output)
    assert not any(write.level for write in result.trace.of(Write))


def test_another_user_is_told_that_the_lines_are_forbidden(service):
    result = service.run("""
        if setpriv --reuid=nobody --regid=nogroup --clear-groups ledpulsed; then exit 1; fi
    """)
    assert re.search(r"no permission .* /dev/gpiochip0 .* udev rule", result.output)
    assert not result.trace.of(Write)
