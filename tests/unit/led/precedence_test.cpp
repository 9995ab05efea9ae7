// SPDX-License-Identifier: MIT
#include "led/precedence.h"

#include "rig.h"

namespace ledpulse::test {

namespace {

struct ClaimSpec {
	const char *name;
	int priority;
	unsigned level;
	int64_t microamps;
};

constexpr std::array specs{ClaimSpec{"updater", 10, 4, 2500}, ClaimSpec{"network", 20, 8, 5000},
                           ClaimSpec{"app", 20, 16, 10000}, ClaimSpec{"night", 30, 0, 0}};
constexpr int64_t baseMicroamps = 20000;

/// \a order lists each claim twice: it is made the first time, and released the second.
void checkOrder(Rig &rig, const std::vector<size_t> &order)
{
	std::vector<size_t> oldestFirst;
	for (const size_t index : order) {
		const ClaimSpec &spec = specs[index];
		const bool releases = std::erase(oldestFirst, index) > 0;
		if (!releases)
			oldestFirst.push_back(index);

		rig.ask([&](const auto &done) {
			if (releases)
				return rig.led().release(spec.name, done);
			rig.led().claim(rig.led().prepareClaim(spec.name, spec.priority,
			                                       {{"brightness", std::to_string(spec.level)}}),
			                done);
		});

		ClaimSpec expected{"", 0, 0, baseMicroamps};
		for (const size_t live : oldestFirst)
			expected = specs[live].priority >= expected.priority ? specs[live] : expected;
		ASSERT_EQ(rig.microamps(), expected.microamps) << testing::PrintToString(order);
	}
}

} // namespace

TEST(Precedence, HoldsAtTheChipOverEveryOrderOfClaimingAndReleasing)
{
	Rig rig({with(g5920, R"("default_brightness": 32)")});
	std::vector<size_t> order{0, 0, 1, 1, 2, 2, 3, 3};
	do {
		checkOrder(rig, order);
		rig.changes.clear();
	} while (!HasFailure() && std::ranges::next_permutation(order).found);
}

TEST(Precedence, DoesNotDependOnHowTheClaimsAreStored)
{
	std::vector<led::Claim> claims{{.priority = 1, .serial = 1, .appearance = {1, 11}},
	                               {.priority = 9, .serial = 2, .appearance = {2, 12}},
	                               {.priority = 9, .serial = 3, .appearance = {3, 13}},
	                               {.priority = 8, .serial = 4, .appearance = {4, 14}}};
	do {
		EXPECT_EQ(levelShown({7, 17}, claims, led::Blanking::None), 3);
		EXPECT_EQ(levelShown({7, 17}, claims, led::Blanking::Frozen), 13);
		EXPECT_EQ(levelShown({7, 17}, claims, led::Blanking::Dark), 0);
	} while (std::ranges::next_permutation(claims, {}, &led::Claim::serial).found);
}

} // namespace ledpulse::test
