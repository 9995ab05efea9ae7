// SPDX-License-Identifier: MIT

// The other tests rely on the receivers, so these check them against waveforms from the datasheets.

#include "sim/receiver.h"

#include "support.h"

namespace ledpulse::test {

namespace {

/// Plays \a phases, in microseconds and high first, after a long low. Returns the final current.
sim::Current decodePhases(const char *chip, const std::vector<double> &phases)
{
	const auto receiver = sim::makeReceiver(parseBoard(boardText({chip})).leds[0].circuit);
	receiver->input(Time(1s), 0, 0);

	Time time(2s);
	for (size_t i = 0; i < phases.size(); i++) {
		receiver->input(time, 0, i % 2 ? 0 : 1);
		time += scaled(1us, phases[i]);
	}
	return receiver->currentAt(time);
}

std::vector<double> pulsesAfterWake(double firstHigh, size_t count, double width, double lastHigh)
{
	std::vector<double> phases(2 * count + 1, width);
	phases.front() = firstHigh;
	phases.back() = lastHigh;
	return phases;
}

auto shows(double microamps)
{
	return testing::Optional(testing::DoubleNear(microamps, 0.01));
}

constexpr sim::Current undefined;

} // namespace

TEST(Stld20cp1Receiver, StepsDownWithEachPulseAndWrapsAtTheEleventh)
{
	EXPECT_THAT(decodePhases(stld20cp1, {50}), shows(20000));
	EXPECT_THAT(decodePhases(stld20cp1, {50, 0.5, 1}), shows(18000));
	EXPECT_THAT(decodePhases(stld20cp1, {50, 250, 1e6, 1, 1}), shows(16000));
	EXPECT_THAT(decodePhases(stld20cp1, pulsesAfterWake(50, 10, 1, 1)), shows(1000));
	EXPECT_THAT(decodePhases(stld20cp1, pulsesAfterWake(50, 11, 1, 1)), shows(20000));
}

TEST(Stld20cp1Receiver, StaysUndefinedAfterABadPhaseUntilAShutdown)
{
	EXPECT_EQ(decodePhases(stld20cp1, {49, 1, 1000}), undefined);
	EXPECT_EQ(decodePhases(stld20cp1, {50, 0.4, 1000}), undefined);
	EXPECT_EQ(decodePhases(stld20cp1, {50, 1, 0.4, 1, 1000}), undefined);
	EXPECT_EQ(decodePhases(stld20cp1, {50, 251, 1000, 1, 1000}), undefined);
	EXPECT_EQ(decodePhases(stld20cp1, {50, 499, 1000}), undefined);
	EXPECT_THAT(decodePhases(stld20cp1, {50, 251, 1000, 500}), shows(0));
	EXPECT_THAT(decodePhases(stld20cp1, {50, 251, 1000, 500, 50}), shows(20000));
}

TEST(Zled7022Receiver, CountsTheRisingEdgesOfEachBurst)
{
	EXPECT_THAT(decodePhases(zled7022, {500}), shows(20000));
	EXPECT_THAT(decodePhases(zled7022, {0.05, 0.3, 75, 75, 500}), shows(14000));
	EXPECT_THAT(decodePhases(zled7022, {1, 1, 500, 1, 500}), shows(20000));
	EXPECT_THAT(decodePhases(zled7022, pulsesAfterWake(1, 13, 1, 500)), shows(1800));
}

TEST(Zled7022Receiver, IsUndefinedWhereTheDatasheetIsSilent)
{
	EXPECT_EQ(decodePhases(zled7022, {499}), undefined);
	EXPECT_EQ(decodePhases(zled7022, {76, 1, 500}), undefined);
	EXPECT_EQ(decodePhases(zled7022, {1, 76, 500}), undefined);
	EXPECT_EQ(decodePhases(zled7022, pulsesAfterWake(1, 14, 1, 500)), undefined);
	EXPECT_THAT(decodePhases(zled7022, {1, 76, 500, 1, 1, 1, 500}), shows(17000));
}

TEST(G5920Receiver, CountsTheLowPulsesOfEachBurst)
{
	EXPECT_THAT(decodePhases(g5920, {200}), shows(20000));
	EXPECT_THAT(decodePhases(g5920, {5, 30, 30, 5, 200}), shows(18750));
	EXPECT_THAT(decodePhases(g5920, {5, 5, 200, 5, 200}), shows(19375));
	EXPECT_THAT(decodePhases(g5920, pulsesAfterWake(5, 31, 5, 200)), shows(625));
	EXPECT_THAT(decodePhases(g5920, {100, 200}), shows(0));
}

TEST(G5920Receiver, IsUndefinedOutsideItsWindows)
{
	for (const double width : {4.9, 30.1, 199.0}) {
		EXPECT_EQ(decodePhases(g5920, {5, width, 200}), undefined) << width;
		EXPECT_EQ(decodePhases(g5920, {5, 5, width, 5, 200}), undefined) << width;
	}
	EXPECT_EQ(decodePhases(g5920, pulsesAfterWake(5, 32, 5, 200)), undefined);
}

TEST(SwitchedReceiver, TakesAShortLowUnderPwmForACodePulse)
{
	const std::string pwm = with(g5920, R"("dimming": "pwm")");
	EXPECT_THAT(decodePhases(pwm.c_str(), {1250, 3750, 1250, 3750, 1250}), shows(5000));
	EXPECT_EQ(decodePhases(pwm.c_str(), {4801, 199, 1e6}), undefined);
}

TEST(SwitchedReceiver, TakesAShortOffBetweenTwoFullsForADimmingPulse)
{
	const board::Board board = parseBoard(boardText(
	    {R"("chip": "stld20cp1", "dimming": "static", "r_led_ohms": 24.5, "lines": { "dm1": "A", "dm2": "B" })"}));

	for (const Duration off : {490us, 500us}) {
		const auto receiver = sim::makeReceiver(board.leds[0].circuit);
		Time time(1s);
		for (const auto &[value, wait] : {std::pair(1, Duration(1s)), {0, off}, {1, 1s}}) {
			receiver->input(time, 0, value);
			receiver->input(time + 1us, 1, value);
			time += wait + 1us;
		}
		EXPECT_EQ(receiver->currentAt(time).has_value(), off == 500us);
	}
}

} // namespace ledpulse::test
