// SPDX-License-Identifier: MIT

// Checks that a new kind of output needs no change to the channels or to the controller.

#include "controller/controller.h"
#include "fake_clock.h"
#include "support.h"

namespace ledpulse::test {

namespace {

/// An output with levels from 0 to 1000, which keeps every value that it is given.
class LevelOutput final : public device::Output
{
public:
	explicit LevelOutput(std::vector<uint32_t> &written)
	    : Output({.capability = device::Capability::Level, .maxValue = 1000}), written_(written)
	{
	}

	int write(uint32_t value) noexcept override
	{
		written_.push_back(value);
		return 0;
	}

private:
	std::vector<uint32_t> &written_;
};

struct LevelBackend final : device::Backend {
	std::unique_ptr<device::Output> output(const device::Pin & /*pin*/,
	                                       const device::OutputConfig & /*config*/) override
	{
		return std::make_unique<LevelOutput>(written);
	}

	std::vector<uint32_t> written;
};

} // namespace

class Output : public testing::TestWithParam<const char *>
{
};

INSTANTIATE_TEST_SUITE_P(Optional, Output, testing::Values("false", "true"));

TEST_P(Output, ThatHoldsALevelGetsOneWriteForEachChangeOnItsOwnScale)
{
	const board::Board board = parseBoard(boardText({R"("chip": "pwm", "curve": "linear",
		"max_brightness": 4, "lines": { "pwm": { "pwm": "any" } }, "optional": )" +
	                                                 std::string(GetParam())}));
	FakeClock clock;
	Timers timers(clock);
	LevelBackend backend;
	controller::BoardPins pins(board, backend, clock);
	controller::Controller controller(board, pins, clock, timers);
	realtime::Scheduler &scheduler = controller.deviceSchedulers().begin()->second;

	controller.leds()[0]->start(0);
	for (const unsigned level : {1U, 4U, 2U, 0U}) {
		controller.leds()[0]->setBrightness(level);
		for (Time next = clock.now(); next != never; next = scheduler.pass())
			clock.sleepUntil(next);
	}
	EXPECT_THAT(backend.written, ElementsAre(0, 250, 1000, 500, 0));
}

} // namespace ledpulse::test
