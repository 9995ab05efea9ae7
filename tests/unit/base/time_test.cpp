// SPDX-License-Identifier: MIT
#include "base/time.h"

#include <gtest/gtest.h>
#include <poll.h>

#include "base/fd.h"

namespace ledpulse::test {

TEST(Time, AFarDeadlineFitsA32BitTimeT)
{
	// The first is the end of the pattern "1 1500 0 0" with the largest repeat count.
	for (const Time far : {Time(1500ms * 2'147'483'647), Time(4'294'967'297s), never - 1ns}) {
		EXPECT_EQ(toTimespec(far).tv_sec, 2'147'483'647);

		const TimerFd timer;
		timer.set(far);
		pollfd expiry{timer.fd(), POLLIN, 0};
		EXPECT_EQ(poll(&expiry, 1, 1), 0);
	}
}

TEST(Time, AddingToAFarDeadlineGivesNever)
{
	EXPECT_EQ(later(never - 1ms, 2ms), never);
	EXPECT_EQ(later(Time(1s), 2ms), Time(1002ms));
}

} // namespace ledpulse::test
