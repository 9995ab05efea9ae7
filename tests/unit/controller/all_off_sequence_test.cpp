// SPDX-License-Identifier: MIT

// Tests suspend and shutdown when lines cannot be driven low.

#include "flash_rig.h"

namespace ledpulse::test {

namespace {

auto failingUntil(const Rig &rig, Time end, int error = EIO)
{
	return [&rig, end, error](size_t, size_t) {
		return Disturbance{.error = rig.now() < end ? error : 0};
	};
}

} // namespace

TEST_F(Flash, HoldsUpTheExitUntilAWriteWorks)
{
	strobe(200ms);
	const Time writable = rig.now() + 400ms;
	rig.disturb = failingUntil(rig, writable);

	EXPECT_THAT(rig.close(), testing::IsEmpty());
	EXPECT_EQ(rig.microamps(), 0);
	EXPECT_LT(rig.highs().at(0).end, writable + 3ms);
}

TEST_F(Flash, HoldsUpSleepUntilAWriteWorks)
{
	strobe(200ms);
	rig.disturb = failingUntil(rig, rig.now() + 400ms);

	Answer dark;
	rig.controller().suspend([&] { dark.given = true; });
	rig.await(dark);
	EXPECT_EQ(rig.microamps(), 0);
}

TEST(Shutdown, AsksAPlainLedAgainUntilAWriteWorks)
{
	for (const char *keys : {g5920, R"("chip": "gpio", "lines": { "en": "G" })"}) {
		Rig rig({keys});
		rig.set(1);
		const Time writable = rig.now() + 50ms;
		rig.disturb = failingUntil(rig, writable);

		EXPECT_THAT(rig.close(), testing::IsEmpty());
		EXPECT_LT(rig.highs().back().end, writable + 10ms);
	}
}

TEST(Shutdown, NamesTheLineThatMayStillBeLitJustBeforeTheStopTimeOut)
{
	for (const auto &[keys, line] : {std::pair<std::string, const char *>(flashChip, "TF"),
	                                 {g5920, "C"},
	                                 {with(g5920, R"("dimming": "pwm")"), "C"},
	                                 {R"("chip": "gpio", "lines": { "en": "G" })", "G"}}) {
		for (const bool blocked : {false, true}) {
			Rig rig({keys});
			rig.set(1);
			rig.run(10us);
			rig.disturb = [=](size_t, size_t) {
				return Disturbance{.error = EIO, .blocked = blocked ? 1h : 0h};
			};

			const Time start = rig.now();
			EXPECT_THAT(rig.close(), ElementsAre(AllOf(HasSubstr("line " + quote(line)),
			                                           HasSubstr("may still be lit"))));
			EXPECT_NEAR(us(rig.now() - start), 4'500'000, 10'000);
		}
	}
}

TEST_F(Flash, FailsTheExitAtOnceIfItsDeviceIsGone)
{
	rig.set(1);
	rig.disturb = failingUntil(rig, never, ENODEV);

	const Time start = rig.now();
	EXPECT_THAT(rig.close(), ElementsAre(HasSubstr("No such device")));
	EXPECT_LT(rig.now() - start, 10ms);
}

TEST_F(Flash, IsNotLitAgainByALaterCommandAfterAFaultHasEndedIt)
{
	flash.setTrigger("default-on", {});
	rig.disturb = failEveryWrite;
	rig.controller().realtimeScheduler().pass();
	rig.disturb = nullptr;

	stop();
	rig.run(100ms);
	EXPECT_TRUE(rig.changes.empty());
	EXPECT_EQ(flash.trigger(), "none");
}

} // namespace ledpulse::test
