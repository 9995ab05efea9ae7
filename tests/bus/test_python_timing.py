# SPDX-License-Identifier: MIT
"""The Python module's timing calculations, on invented timestamps and without a daemon."""

import math
import random

import pytest

from ledpulse import CameraError, InvalidArgs, Lit, Shot
from ledpulse.frame_predictor import FramePredictor
from ledpulse.sensor import Clocks, Exposure, Sensor
from ledpulse.shots import MAX_SPANS, LightHistory

US, MS, S = 1000, 10**6, 10**9
PERIOD = 8_333_333


def prediction_errors(true_times, stated=lambda index: None, late=lambda index: 0,
                      seen=lambda index: True):
    """Return, for each frame, the error in predicting the frame that comes three periods later.

    The functions take a frame's index. They give its stated period, how late its timestamp is, and
    whether the frame is delivered at all.
    """
    predictor, errors = FramePredictor(), []
    triples = zip(true_times, true_times[2:], true_times[3:])
    for index, (true_time, before, ahead) in enumerate(triples):
        if seen(index):
            predictor.add(true_time + late(index), stated(index))
        errors.append(abs(predictor.next_after((3 * before + ahead) // 4) - ahead)
                      if predictor.is_steady else math.inf)
    return errors


def frame_times(*periods):
    times = [1000 * S]
    for period in periods:
        times.append(times[-1] + period)
    return times


@pytest.mark.parametrize("stated", [None, PERIOD - 20 * US])
@pytest.mark.parametrize("seed", range(3))
def test_predictions_hold_through_drift_jitter_late_timestamps_and_dropped_frames(stated, seed):
    rng = random.Random(seed)
    true_times = frame_times(*(round(PERIOD * (1 + 3e-4 * math.sin(n / 100))) for n in range(1000)))
    errors = prediction_errors(
        true_times, lambda _: stated,
        late=lambda index: rng.randrange(100 * US) + 3 * MS * (index % 17 == 16),
        seen=lambda _: rng.random() > 0.15)
    assert max(errors[30:]) < 200 * US


@pytest.mark.parametrize("is_stated", [True, False], ids=["stated", "unstated"])
@pytest.mark.parametrize("factor", [0.25, 0.5, 0.8, 1.02, 1.5, 2, 3])
def test_a_new_frame_rate_is_followed(is_stated, factor):
    periods = [PERIOD] * 50 + [round(PERIOD * factor)] * 50
    errors = prediction_errors(frame_times(*periods),
                               lambda index: periods[index] if is_stated else None)
    assert max(errors[5:47] + errors[52 if is_stated else 62:]) < US


@pytest.mark.parametrize("jump", [400 * US, 4 * MS, -3 * MS, 7 * S])
def test_a_jump_in_phase_is_followed(jump):
    errors = prediction_errors(frame_times(*[PERIOD] * 50, PERIOD + jump, *[PERIOD] * 50),
                               lambda _: PERIOD)
    assert max(errors[54:]) < US


def test_a_camera_that_delivers_every_third_frame_has_its_full_rate_and_a_stride_of_3():
    predictor = FramePredictor()
    for number in range(0, 30, 3):
        predictor.add(S + number * PERIOD, PERIOD)
    assert (predictor.period_ns, predictor.stride) == (PERIOD, 3)
    assert predictor.next_after(S + 31 * PERIOD, predictor.stride) == S + 33 * PERIOD


def test_a_stated_period_that_varies_by_one_row_does_not_restart_the_fit():
    periods = [PERIOD + 20 * US * (index % 2) for index in range(60)]
    errors = prediction_errors(frame_times(*periods), lambda index: periods[index])
    assert max(errors[2:]) < 100 * US


def test_random_timestamps_never_raise_or_give_a_prediction_in_the_past():
    rng, predictor, time = random.Random(0), FramePredictor(), S
    for index in range(5000):
        time += rng.choice([-MS, 0, 1, 2, US, PERIOD, PERIOD, 2 * PERIOD, 50 * S])
        predictor.add(time, [None, PERIOD][index // 500 % 2])
        assert not predictor.is_steady or predictor.next_after(time) >= time


def sensor(**options):
    return Sensor(**dict(readout_us=30_000, exposure_us=None, flash_us=None, margin_us=500,
                         stamp="readout-start", clock="auto") | options)


def metadata(timestamp, exposure=20_000):
    return {"SensorTimestamp": timestamp, "ExposureTime": exposure}


@pytest.mark.parametrize("stamp, after", [
    ("exposure-start", 0), ("readout-start", 20 * MS), ("readout-end", 50 * MS)])
@pytest.mark.parametrize("suspended", [0, 300 * MS, 3600 * S])
@pytest.mark.parametrize("is_boottime", [False, True])
def test_each_stamp_on_each_clock_gives_the_same_frame(stamp, after, suspended, is_boottime):
    frame = sensor(stamp=stamp).exposure(metadata(100 * S + after + suspended * is_boottime),
                                         Clocks(100 * S + 80 * MS, suspended))
    assert (frame.start_ns, frame.end_ns) == (100 * S, 100 * S + 50 * MS)


def test_the_clock_argument_decides_after_a_suspend_too_short_to_detect():
    frame = sensor(clock="boottime").exposure(metadata(100 * S + 5 * MS),
                                              Clocks(100 * S + 80 * MS, 5 * MS))
    assert frame.readout_start_ns == 100 * S


@pytest.mark.parametrize("options, frame, message", [
    ({}, {}, "no SensorTimestamp"),
    ({}, {"SensorTimestamp": 100 * S}, "give exposure_us"),
    ({"readout_us": None}, metadata(100 * S), "give readout_us"),
    ({}, metadata(1_700_000_000 * S), "in the future; it is stale, or on another clock"),
    ({}, metadata(100 * S // 1000), "in the past"),
    ({"clock": "monotonic"}, metadata(110 * S), "10.0 s in the future"),
    ({}, b"pixels", "not bytes"),
])
def test_a_frame_with_missing_or_implausible_metadata_is_refused(options, frame, message):
    with pytest.raises(CameraError, match=message):
        sensor(**options).exposure(frame, Clocks(100 * S, 10 * S))


def test_a_short_flash_goes_where_all_rows_are_exposing():
    short = sensor(flash_us=100)
    frame = short.exposure(metadata(100 * S, 34_000), Clocks(100 * S, 0))
    assert short.plan(frame) == (2050 * US, 100)
    with pytest.raises(InvalidArgs, match="must be 31100 us .* not 20000"):
        short.plan(short.exposure(metadata(100 * S), Clocks(100 * S, 0)))


# This frame's first row is exposed from 100 to 130, and its last from 110 to 140.
FRAME = Exposure(0, readout_start_ns=130, exposure_ns=30, readout_ns=10, stated_period_ns=None)


@pytest.mark.parametrize("on, off, flash, lit", [
    (100, 140, None, Lit.FULLY), (101, 150, None, Lit.PARTLY), (90, 139, None, Lit.PARTLY),
    (50, 100, None, Lit.NOT), (140, 150, None, Lit.NOT), (0, 0, None, Lit.NOT),
    (110, 120, 10, Lit.FULLY), (120, 130, 10, Lit.FULLY), (109, 119, 10, Lit.PARTLY),
    (121, 131, 10, Lit.PARTLY), (114, 120, 10, Lit.PARTLY), (100, 0, None, Lit.UNKNOWN),
])
def test_a_frame_is_judged_by_the_measured_times(on, off, flash, lit):
    history = LightHistory()
    history.add(Shot(on, off, "done"))
    history.mark_dark_until(200)
    assert history.classify(FRAME, flash) is lit


def test_a_frame_is_unclassified_until_its_report_and_unknown_if_that_is_lost():
    history = LightHistory()
    history.add(Shot(50, 105, "done"))
    assert history.classify(FRAME, None) is None
    history.mark_unknown_until(200)
    assert history.classify(FRAME, None) is Lit.UNKNOWN

    history = LightHistory()
    for number in range(MAX_SPANS + 1):
        history.add(Shot(100 + 100 * number, 140 + 100 * number, "done"))
    assert history.classify(FRAME, None) is Lit.UNKNOWN
