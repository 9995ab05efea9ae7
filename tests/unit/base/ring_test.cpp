// SPDX-License-Identifier: MIT

// Tests Ring and Mailbox with real threads.

#include "base/ring.h"

#include <thread>

#include "base/mailbox.h"
#include "support.h"

namespace ledpulse::test {

TEST(Ring, RejectsAPushWhenFullAndLosesNothing)
{
	Ring<int> ring(3);
	int pushed = 0;
	while (ring.push(pushed))
		pushed++;

	EXPECT_GE(pushed, 3);
	for (int expected = 0; expected < pushed; expected++)
		EXPECT_EQ(ring.pop(), expected);
	EXPECT_EQ(ring.pop(), std::nullopt);
}

TEST(Ring, KeepsTheOrderOfEachOfTwoWriters)
{
	constexpr size_t count = 20'000;
	Ring<size_t> ring(1000);
	const auto write = [&](size_t writer) {
		for (size_t i = 0; i < count; i++) {
			while (!ring.push(2 * i + writer))
				std::this_thread::yield();
		}
	};
	const std::jthread first(write, 0);
	const std::jthread second(write, 1);

	std::array<size_t, 2> next{};
	while (next[0] + next[1] < 2 * count) {
		if (const auto value = ring.pop()) {
			EXPECT_EQ(*value / 2, next[*value % 2]++);
		}
	}
}

TEST(Mailbox, GivesWholeValuesInOrderAndEndsOnTheNewest)
{
	constexpr int count = 100'000;
	Mailbox<std::array<int, 8>> mailbox;
	const std::jthread writer([&] {
		for (int i = 1; i <= count; i++)
			mailbox.post({i, i, i, i, i, i, i, i});
	});

	for (std::array<int, 8> value{}; value.front() < count;) {
		if (const int last = value.front(); mailbox.take(value)) {
			ASSERT_GT(value.front(), last);
			ASSERT_EQ(value.front(), value.back());
		}
	}
}

} // namespace ledpulse::test
