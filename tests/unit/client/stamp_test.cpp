// SPDX-License-Identifier: MIT
#include "dbus/examples/stamp.h"

#include "support.h"

namespace ledpulse::test {

namespace {

constexpr uint32_t endOfFrame = V4L2_BUF_FLAG_TIMESTAMP_MONOTONIC;
constexpr uint32_t startOfExposure = endOfFrame | V4L2_BUF_FLAG_TSTAMP_SRC_SOE;

Duration ageOf(const char *stamp, const char *driver, uint32_t flags)
{
	return example::ageAtStamp({20ms, 30ms, example::parseStamp(stamp)}, driver, flags);
}

} // namespace

TEST(FrameStamp, FollowsTheBufferFlagsExceptOnRaspberryPi)
{
	EXPECT_EQ(ageOf("auto", "vivid", endOfFrame), 50ms);
	EXPECT_EQ(ageOf("auto", "vivid", startOfExposure), 0ms);
	EXPECT_EQ(ageOf("auto", "unicam", endOfFrame), 20ms);
	EXPECT_EQ(ageOf("auto", "rp1-cfe", endOfFrame), 20ms);
}

TEST(FrameStamp, CanBeOverriddenByTheUser)
{
	EXPECT_EQ(ageOf("exposure-start", "unicam", endOfFrame), 0ms);
	EXPECT_EQ(ageOf("readout-start", "vivid", startOfExposure), 20ms);
	EXPECT_EQ(ageOf("readout-end", "unicam", endOfFrame), 50ms);
	EXPECT_THAT(errorOf([] { example::parseStamp("sof"); }), HasSubstr("readout-start"));
}

TEST(FrameStamp, IsConvertedOnlyIfItIsOnClockBoottime)
{
	const Time now(100s + 50ms);
	EXPECT_EQ(example::onMonotonic(100s, now, 30s), Time(100s));
	EXPECT_EQ(example::onMonotonic(130s, now, 30s), Time(100s));
}

} // namespace ledpulse::test
