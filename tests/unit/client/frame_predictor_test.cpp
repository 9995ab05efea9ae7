// SPDX-License-Identifier: MIT
#include "dbus/examples/frame_predictor.h"

#include <random>

#include "support.h"

namespace ledpulse::test {

TEST(FramePredictor, ToleratesDriftJitterLateTimestampsAndDroppedFrames)
{
	std::mt19937 random(1);
	example::FramePredictor predictor;
	Time actual(100s);
	for (uint32_t sequence = 0; sequence < 1000; sequence++) {
		const Duration period = 8333us + sequence * 5ns;
		actual += period;
		if (sequence % 7 == 3)
			continue;
		predictor.add(sequence, actual + random() % 100 * 1us + (sequence % 17 == 16 ? 3ms : 0ms));
		if (sequence < 20)
			continue;
		ASSERT_TRUE(predictor.isSteady());
		const Duration error = predictor.nextAfter(actual + period * 5 / 2) - (actual + 3 * period);
		ASSERT_LT(std::chrono::abs(error), 250us) << sequence;
	}
}

TEST(FramePredictor, FollowsANewFrameRate)
{
	example::FramePredictor predictor;
	Time actual(100s);
	for (uint32_t sequence = 0; sequence < 42; sequence++)
		predictor.add(sequence, actual += sequence < 30 ? 10ms : 25ms);
	EXPECT_EQ(predictor.nextAfter(actual + 30ms), actual + 50ms);
}

TEST(FramePredictor, RecoversThreeFramesAfterAPhaseShift)
{
	example::FramePredictor predictor;
	Time actual(100s);
	for (uint32_t sequence = 0; sequence < 33; sequence++)
		predictor.add(sequence, actual += sequence == 30 ? 14ms : 10ms);
	EXPECT_EQ(predictor.nextAfter(actual + 15ms), actual + 20ms);
}

TEST(FramePredictor, IsNotSteadyIfSequenceNumbersDoNotAdvance)
{
	example::FramePredictor predictor;
	for (int i = 0; i < 30; i++)
		predictor.add(0, Time(100s) + i * 10ms);
	EXPECT_FALSE(predictor.isSteady());
}

} // namespace ledpulse::test
