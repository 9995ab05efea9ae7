// SPDX-License-Identifier: MIT
#include "rig.h"

namespace ledpulse::test {

namespace {

/// Records what the chip latches during a fade of \a length. Returns the time of the fade's start.
Time recordFade(Rig &rig, unsigned from, unsigned to, Duration length,
                std::vector<sim::Burst> &bursts)
{
	rig.set(from);
	rig.run(10ms);
	rig.microamps();

	rig.chip().onBurst = [&](const sim::Burst &burst) { bursts.push_back(burst); };
	const Time start = rig.now();
	rig.led().fade(to, length);
	rig.run(length + 100ms);
	rig.microamps();
	rig.chip().onBurst = nullptr;
	return start;
}

void expectCleanFade(Rig &rig, unsigned from, unsigned to, Duration length)
{
	SCOPED_TRACE(fmt::format("{} to {} in {}", from, to, showDuration(length)));
	const auto &levels = rig.led().config().scale.microamps;
	std::vector<sim::Burst> bursts;
	const Time start = recordFade(rig, from, to, length, bursts);

	ASSERT_FALSE(bursts.empty());
	EXPECT_NEAR(us(bursts.back().start - (start + length)), 0, 210);
	EXPECT_NEAR(bursts.back().current.value_or(-1), levels[to], 1);

	// The datasheet leaves a G5920 no way to its full current but a shutdown of 200 us.
	if (to == 32 && bursts.size() > 1 && bursts[bursts.size() - 2].current == 0.0)
		bursts.erase(bursts.end() - 2);
	double last = levels[from];
	for (const sim::Burst &burst : bursts) {
		const double current = burst.current.value_or(-1);
		EXPECT_TRUE(to > from ? current > last : current < last && current >= 0);
		last = current;
	}
}

} // namespace

TEST(Fades, AreMonotonicAndEndOnTheirLevelAndTime)
{
	for (const char *chip : {stld20cp1, zled7022, g5920}) {
		Rig rig({chip});
		const unsigned top = rig.led().maxBrightness();
		for (const Duration length : {0ms, 3ms, 50ms, 2000ms}) {
			for (const auto &[from, to] : {std::pair(0U, top), {top, 0}, {2, 7}, {7, 2}, {3, 4}})
				expectCleanFade(rig, from, to, length);
		}
	}
}

TEST(Fades, AreHalfAsLightHalfWayThrough)
{
	Rig rig(
	    {R"("chip": "stld20cp1", "r_led_ohms": 24.5, "dimming": "pwm", "lines": { "dm1": { "pwm": "a" }, "dm2": { "pwm": "b" } })"});
	rig.led().fade(rig.led().maxBrightness(), 10s);
	rig.run(5s);

	// CIE 1976: a lightness of 50 is a luminance of 18.4 %.
	EXPECT_NEAR(static_cast<double>(rig.microamps()), 0.184 * 20000, 60);
}

TEST(Fades, YieldToANewerRequest)
{
	Rig rig({g5920});
	rig.led().fade(32, 1s);
	rig.run(500ms);
	rig.set(2);
	rig.changes.clear();
	rig.run(1s);

	EXPECT_TRUE(rig.changes.empty());
	EXPECT_EQ(rig.microamps(), 1250);
}

TEST(Fades, StartFromWhereTheLastOneHadGot)
{
	Rig rig({g5920});
	rig.led().fade(32, 1s);
	rig.run(800ms);
	const int64_t reached = rig.microamps();

	rig.led().fade(1, 10s);
	rig.run(10ms);
	EXPECT_EQ(rig.microamps(), reached);
	rig.run(10s);
	EXPECT_EQ(rig.microamps(), 625);
}

} // namespace ledpulse::test
