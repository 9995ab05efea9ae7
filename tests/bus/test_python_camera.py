# SPDX-License-Identifier: MIT
"""The Python module lights the frames of fake_camera.

The tests compare the true exposure times of each frame with the edges on the flash's line TF.
"""

import re
import sys
import time
import types

import pytest

import fake_camera
import ledpulse
from example_board import TF, TRIGGER, board_with
from fake_camera import Camera
from harness import PATIENCE, ROOT, wait_for
from ledpulse import Lit
from ledpulse.sensor import Clocks
from manual import blocks

PAGE = ROOT / "docs/camera-stacks.md"
MODULE_PAGE = ROOT / "docs/python.md"
# A stall of the test machine can make a shot late, so stills get more attempts than by default.
ATTEMPTS = 20


@pytest.fixture
def daemon(start):
    return start(board_with(camera={"flash_max_duty_percent": 50}))


@pytest.fixture
def flash(daemon, bus):
    return ledpulse.Flash("camera", bus=bus.address)


def is_covered(times, highs):
    # The module sees only the timestamps, which are up to 100 us late, so the rise may be too.
    return any(rise <= times.start + 100_000 and times.end <= fall for rise, fall in highs)


def track_until_lit(video, camera, count=10):
    """Give frames to the video until `count` in a row have been fully lit.

    The latest four frames are not looked at, because waiting for their reports would drop frames.
    """
    deadline = time.monotonic() + PATIENCE
    frames = []
    while len(frames) < count + 4 or not all(frame.fully_lit for frame in frames[-count - 4:-4]):
        assert time.monotonic() < deadline, video.tally
        frames.append(video.track(camera.capture_metadata()))


def assert_lit_matches_the_edges(video, camera, gpio):
    highs = gpio.highs(TF)
    assert gpio.level(TF) == 0
    for frame in video.frames:
        times = camera.true_times[frame.timestamp]
        if frame.fully_lit:
            assert is_covered(times, highs), frame
        elif frame.lit is Lit.NOT:
            assert not any(rise < times.start and times.end < fall for rise, fall in highs), frame


@pytest.mark.parametrize("stamp, suspended_ns, stride", [
    ("readout-start", 0, 1), ("exposure-start", 90 * 10**9, 1), ("readout-end", 0, 3)])
def test_the_still_that_is_returned_was_lit(flash, gpio, monkeypatch, stamp, suspended_ns, stride):
    monkeypatch.setattr(Clocks, "read", lambda: Clocks(time.monotonic_ns(), suspended_ns))
    camera = Camera(exposure=3000, readout=4000, stamp=stamp)
    camera.clock_offset_ns, camera.stride = suspended_ns, stride

    request = flash.light_still(camera.capture_request, readout_us=4000, stamp=stamp,
                                attempts=ATTEMPTS)

    assert camera.held == {request}
    assert is_covered(camera.true_times[request.get_metadata()["SensorTimestamp"]], gpio.highs(TF))


def test_a_still_that_was_not_lit_is_never_returned(flash, gpio, client):
    camera = Camera()

    def capture():
        """The exposure is equal for two frames, so it seems settled, and then grows again."""
        camera.exposure = 1000 + 2000 * (len(camera.true_times) // 2)
        return camera.capture_request()

    with pytest.raises(ledpulse.NotLit, match="no frame was fully lit: .*; then "):
        flash.light_still(capture, readout_us=1000, attempts=2)
    assert not camera.held and len(gpio.highs(TF)) <= 2 and gpio.level(TF) == 0

    frozen = camera.capture_metadata()
    with pytest.raises(ledpulse.CameraError, match="do not advance"):
        flash.light_still(lambda: frozen)
    with pytest.raises(ledpulse.CameraError, match="has not settled"), \
            flash.light_video(readout_us=1000) as video:
        for _ in range(100):
            assert video.track(frozen).lit is Lit.NOT


def test_a_video_stays_lit_as_the_camera_changes(flash, gpio):
    camera = Camera()
    with flash.light_video(readout_us=1000) as video:
        track_until_lit(video, camera)
        for change in ({"exposure": 2500}, {"period": 13_000}, {"stride": 2}):
            vars(camera).update(change)
            track_until_lit(video, camera, 6)
        camera.stride = 1
        camera.shift(4000)
        shifted = video.track(camera.capture_metadata())
        track_until_lit(video, camera, 6)

    assert_lit_matches_the_edges(video, camera, gpio)
    assert video.frames[0].lit is Lit.NOT and not shifted.fully_lit
    assert sum(video.tally.values()) == len(video.frames)
    assert video.shots - video.missed >= len(gpio.highs(TF)) >= video.tally[Lit.FULLY]


@pytest.mark.parametrize("error, cause", [(ledpulse.Ended, "another caller stopped it"),
                                          (ledpulse.NoDaemon, "went away")])
def test_a_video_that_is_ended_says_why_and_stays_dark(flash, daemon, gpio, error, cause):
    camera = Camera()
    with pytest.raises(error, match=cause), flash.light_video(readout_us=1000) as video:
        track_until_lit(video, camera, 2)
        if error is ledpulse.Ended:
            flash.stop()
        else:
            daemon.process.kill()
            daemon.wait()
        ended_ns = time.monotonic_ns()
        wait_for(lambda: not video.track(camera.capture_metadata()))
    wait_for(lambda: gpio.level(TF) == 0)
    assert_lit_matches_the_edges(video, camera, gpio)
    assert error is ledpulse.NoDaemon or gpio.highs(TF)[-1][0] < ended_ns


@pytest.mark.parametrize("exposure, message", [(9000, "shorten the exposure"), (5000, "50 %")])
def test_an_error_in_the_callback_ends_the_light_and_is_raised_later(flash, gpio, exposure,
                                                                     message):
    camera = Camera()
    video = flash.light_video(readout_us=1000)
    track_until_lit(video, camera, 2)
    camera.exposure = exposure
    wait_for(lambda: video.callback(camera.capture_metadata()) or video._failure)
    shots = gpio.highs(TF)
    for _ in range(4):
        video.callback(camera.capture_metadata())

    assert gpio.highs(TF) == shots and gpio.level(TF) == 0
    with pytest.raises(ledpulse.InvalidArgs, match=message):
        video.close()


def test_a_second_video_is_refused_and_leaves_the_first_alone(flash, gpio):
    camera = Camera()
    with flash.light_video(readout_us=1000) as video:
        track_until_lit(video, camera, 2)
        with pytest.raises(ledpulse.Busy), flash.light_video(readout_us=1000) as second:
            track_until_lit(second, camera)
        track_until_lit(video, camera, 2)
    assert_lit_matches_the_edges(video, camera, gpio)


def test_an_interlock_ends_a_video_and_refuses_a_still(start, bus, gpio, directory):
    sensor = directory / "temp"
    sensor.write_text("40000")
    start(board_with(camera={"flash_max_duty_percent": 50,
                             "interlocks": [{"file": str(sensor), "above": 80000}]}))
    flash, camera = ledpulse.Flash("camera", bus=bus.address), Camera()
    wait_for(lambda: not flash.interlock)

    with pytest.raises(ledpulse.Ended) as ended, flash.light_video(readout_us=1000) as video:
        track_until_lit(video, camera, 2)
        sensor.write_text("90000")
        wait_for(video.check)
    shots = gpio.highs(TF)
    with pytest.raises(ledpulse.NotReady):
        flash.light_still(camera.capture_request, readout_us=1000, attempts=ATTEMPTS)
    assert ended.value.reason == "interlock" and "temp" in flash.interlock
    assert gpio.highs(TF) == shots and gpio.level(TF) == 0


@pytest.fixture
def snippet(start, bus, monkeypatch):
    """Return a function that runs the manual's Python block that contains a given text.

    The flash has the same duty limit as in the Raspberry Pi example board.
    """
    rgb = {"name": "rgb", "chip": "multicolor", "components": [
        {"color": color, "chip": "gpio", "lines": {"en": f"GPIO{line}"}}
        for color, line in (("red", 6), ("green", 7), ("blue", 8))]}
    board = board_with()
    start(board | {"leds": [*board["leds"], rgb]})
    monkeypatch.setenv("DBUS_SYSTEM_BUS_ADDRESS", bus.address)
    monkeypatch.setitem(sys.modules, "picamera2", fake_camera)

    def run(text, page=PAGE, **names):
        (code,) = [block for block in blocks(page, "python") if text in block]
        names |= {"ledpulse": ledpulse, "Picamera2": fake_camera.Picamera2}
        exec(code, names)
        return types.SimpleNamespace(**names)

    return run


def test_the_manuals_still(snippet, gpio):
    camera = snippet("light_still").picam2
    assert is_covered(camera.true_times[camera.saved["lit.jpg"]], gpio.highs(TF))
    assert not camera.held


def test_the_manuals_recording(snippet, gpio, capsys):
    names = snippet("pre_callback")
    assert_lit_matches_the_edges(names.video, names.picam2, gpio)
    assert re.fullmatch(r"\[\d+(, \d+)*\]\n", capsys.readouterr().out)


def test_the_manuals_short_flashes(snippet, gpio):
    names = snippet("flash_us=")
    assert names.sharp
    for metadata in names.sharp:
        times = names.picam2.true_times[metadata["SensorTimestamp"]]
        ((rise, fall),) = [(rise, fall) for rise, fall in gpio.highs(TF)
                           if rise < times.end and times.start < fall]
        assert times.start + 8_000_000 <= rise and fall <= times.readout_start + 100_000


def test_the_manuals_sync_pin(snippet, gpio, capsys):
    edges = []

    def record():
        while not gpio.highs(TF):
            edges.append(gpio.trigger(TRIGGER))
            time.sleep(0.02)

    strobing = snippet(".follow(", record=record).strobing
    assert edges[0] + 200_000 <= gpio.highs(TF)[0][0] and gpio.level(TF) == 0
    assert capsys.readouterr().out == f"{strobing.missed} of {strobing.shots} shots were missed\n"
    assert strobing.missed < strobing.shots <= len(edges)


def test_the_manuals_plain_leds(snippet, gpio):
    seen = []
    snippet(".fade(", MODULE_PAGE,
            work=lambda: seen.append(wait_for(lambda: gpio.level(6)) and gpio.level(TF)))
    assert seen == [1] and gpio.level(TF) == 0
    assert [gpio.level(line) for line in (6, 7, 8)] == [0, 1, 0]


def test_the_manual_has_no_other_snippet():
    """The shell blocks are run by tests/boards/test_camera.py and test_libcamera.py."""
    assert re.findall(r"^```(\w+)", PAGE.read_text(), re.M) == ["python"] * 4 + ["sh"] * 2
    assert re.findall(r"^```(\w+)", MODULE_PAGE.read_text(), re.M) == ["python"]
