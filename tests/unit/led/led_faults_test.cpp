// SPDX-License-Identifier: MIT

// Crosses every kind of LED that is no flash with every way to turn it off, under seeded pairs of
// faults, and judges the simulated chips. flash/flash_faults_test.cpp does the same for flashes.

#include <random>

#include "rig.h"

namespace ledpulse::test::led_faults {

namespace {

/// The subject follows these two on the board. The first shares its real-time thread.
const Names neighbours{
    R"("chip": "g5920", "lines": { "en": "N1" })",
    R"("chip": "gpio", "lines": { "en": "N2" })",
};

const Names kinds{
    stld20cp1,
    zled7022,
    g5920,
    R"("chip": "ktd253", "lines": { "en": "A" })",
    R"("chip": "ocp8178", "lines": { "en": "A" })",
    R"("chip": "gpio", "lines": { "en": "A" })",
    R"("chip": "stld20cp1", "dimming": "static", "r_led_ohms": 24.5,
	   "lines": { "dm1": "A", "dm2": "B" })",
    R"("chip": "stld20cp1", "dimming": "analog", "r_led_ohms": 24.5, "r1_ohms": 10000,
	   "r2_ohms": 50000, "lines": { "dm": "A", "fb": { "pwm": "one.pwm" } })",
    R"("chip": "g5920", "dimming": "pwm", "lines": { "en": { "pwm": "one.pwm" } })",
    R"("chip": "g5920", "dimming": "pwm", "lines": { "en": "A" })",
    R"("chip": "pwm", "lines": { "pwm": { "pwm": "one.pwm" }, "enable": "A" })",
    R"("chip": "pwm", "lines": { "pwm": "A" })",
    R"("chip": "gpio", "optional": true, "lines": { "en": "A" })",
    R"("chip": "multicolor", "components": [
	   { "color": "red", "chip": "g5920", "lines": { "en": "A" } },
	   { "color": "green", "chip": "gpio", "lines": { "en": "B" } } ])",
};

enum class Ending : uint8_t { SetZero, Fade, Blank, Claim, Suspend, Stop };

/// The time that the slowest of these chips takes to go dark, with some to spare.
constexpr Duration shutdownTime = 30ms;
constexpr Duration longestFault = 100ms;
constexpr Duration longestRetryPause = 250ms;

struct WriteFault {
	enum Kind : uint8_t { Failing, Slow, Blocked };

	Kind kind = Failing;
	size_t led = 0;
	/// One bit for each pin.
	unsigned pins = 0;
	Time from;
	Time until;
};

class Scenario
{
public:
	Scenario(unsigned seed, const std::string &kind)
	    : random_(seed), rig_({neighbours[0], neighbours[1], kind}),
	      subject_(rig_.led(rig_.board().leds.size() - 1))
	{
		const unsigned top = subject_.maxBrightness();
		EXPECT_TRUE(rig_.set(pick(2) ? top : (top + 1) / 2, rig_.board().leds.size() - 1).ok());
		rig_.run(20ms);
		EXPECT_TRUE(lit());

		// The first fault is on the subject, and the second on any LED.
		for (const size_t first : {neighbours.size(), size_t{0}}) {
			const Time from = rig_.now() + 1us * pick(8000);
			faults_.push_back({static_cast<WriteFault::Kind>(pick(2) ? 0 : pick(3)),
			                   first + pick(static_cast<unsigned>(endOfParts() - first)),
			                   1 + pick(3), from, from + 1us * pick(longestFault / 1us)});
		}
		rig_.disturb = [this](size_t led, size_t pin) { return disturb(led, pin); };
	}

	void play(Ending ending)
	{
		watch(1us * pick(10'000));
		for (size_t neighbour = 0; neighbour < neighbours.size(); neighbour++)
			rig_.led(neighbour).setBrightness(1);
		end(ending);

		watch(std::max(faults_[0].until, faults_[1].until) + longestRetryPause + shutdownTime -
		      rig_.now());
		EXPECT_FALSE(lit());
		EXPECT_EQ(subject_.actualBrightness(), 0);
		EXPECT_TRUE(answered_);
	}

private:
	unsigned pick(unsigned count) { return static_cast<unsigned>(random_() % count); }

	/// The LEDs from the neighbours up to this index have the subject's pins.
	size_t endOfParts() const
	{
		return rig_.board().leds.size() - (subject_.config().isMulticolor() ? 1 : 0);
	}

	bool lit()
	{
		bool any = false;
		for (size_t part = neighbours.size(); part < endOfParts(); part++)
			any |= rig_.microamps(part) != 0;
		return any;
	}

	/// A simulated chip averages software PWM, so it counts as lit for a while after the last edge.
	bool anyPinHigh() const
	{
		std::map<std::pair<size_t, size_t>, bool> high;
		for (const PinChange &change : rig_.changes)
			high[{change.led, change.pin}] = change.led >= neighbours.size() && change.value > 0;
		return std::ranges::any_of(high, [](const auto &pin) { return pin.second; });
	}

	/// Runs for a while, and fails if the LED is called dark while it stays lit.
	void watch(Duration length)
	{
		for (const Time end = rig_.now() + length; rig_.now() < end;) {
			rig_.run(2ms);
			const bool wrong = subject_.actualBrightness() == 0 && lit();
			wrongSince_ = wrong ? std::min(wrongSince_, rig_.now()) : never;
			ASSERT_LT(rig_.now(), later(wrongSince_, shutdownTime)) << "lit, and called dark";
		}
	}

	void end(Ending ending)
	{
		const auto done = [this](const led::RequestError *error) {
			answered_ = true;
			EXPECT_TRUE(error || !lit() || !anyPinHigh()) << "a success over a lit LED";
		};
		const auto finished = [this] {
			answered_ = true;
			// The lines are low by now, but a chip may need a moment to notice.
			mustBeDark_.start(rig_.now() + shutdownTime);
		};

		switch (ending) {
		case Ending::SetZero:
			return subject_.setBrightness(0, done);
		case Ending::Fade:
			answered_ = true;
			return subject_.fade(0, 20ms);
		case Ending::Blank:
			return subject_.setBlanked(true, done);
		case Ending::Claim:
			return subject_.claim(subject_.prepareClaim("dark", 1, {{"brightness", "0"}}), done);
		case Ending::Suspend:
			return rig_.controller().suspend(finished);
		case Ending::Stop:
			return rig_.controller().shutDown([=](const Names &failures) {
				EXPECT_THAT(failures, testing::IsEmpty());
				finished();
			});
		}
	}

	Disturbance disturb(size_t led, size_t pin) const
	{
		Disturbance result;
		for (const WriteFault &fault : faults_) {
			const Time now = rig_.now();
			if (fault.led != led || !(fault.pins >> pin & 1) || now < fault.from ||
			    now >= fault.until)
				continue;
			if (fault.kind == WriteFault::Failing)
				result.error = EIO;
			else
				result.blocked = fault.kind == WriteFault::Slow ? 2ms : fault.until - now;
		}
		return result;
	}

	std::mt19937 random_;
	Rig rig_;
	led::Led &subject_;
	std::vector<WriteFault> faults_;
	Timer mustBeDark_{rig_.timers(), [this] { EXPECT_FALSE(lit()) << "asleep or stopped"; }};
	Time wrongSince_ = never;
	bool answered_ = false;
};

} // namespace

TEST(LedFaults, EveryKindOfLedGoesDarkAndIsNotCalledDarkBefore)
{
	unsigned seed = 0;
	for (const std::string &kind : kinds) {
		for (const Ending ending : {Ending::SetZero, Ending::Fade, Ending::Blank, Ending::Claim,
		                            Ending::Suspend, Ending::Stop}) {
			for (unsigned pair = 0; pair < seedCount(8) && !HasFailure(); pair++) {
				SCOPED_TRACE(
				    fmt::format("seed {}, ending {}, {}", ++seed, static_cast<int>(ending), kind));
				Scenario(seed, kind).play(ending);
			}
		}
	}
}

TEST(LedFaults, AFailedOffIsRetriedLessAndLessOftenAndKeepsTheLastProvenLevel)
{
	for (const std::string &kind : {kinds[2], kinds[8]}) {
		Rig rig({kind});
		rig.set(5);
		std::vector<Time> attempts;
		rig.disturb = [&](size_t led, size_t pin) {
			attempts.push_back(rig.now());
			return failEveryWrite(led, pin);
		};
		EXPECT_EQ(rig.set(0).reason, Reason::Hardware);
		const Time failed = rig.now();
		rig.run(10s);

		EXPECT_EQ(rig.led().actualBrightness(), 5);
		EXPECT_GT(rig.microamps(), 0);
		EXPECT_GT(std::ranges::count_if(attempts, [&](Time at) { return at < failed + 20ms; }), 4);
		EXPECT_LT(attempts.size(), 60);

		rig.disturb = nullptr;
		rig.run(300ms);
		EXPECT_EQ(rig.microamps(), 0);
		EXPECT_EQ(rig.led().actualBrightness(), 0);
		EXPECT_FALSE(rig.led().fault());
	}
}

TEST(LedFaults, AChipThatWokeAndThenCannotBeWrittenIsNotCalledDark)
{
	Rig rig({g5920});
	rig.disturb = [writes = 0](size_t, size_t) mutable {
		return Disturbance{.error = writes++ > 0 ? EIO : 0};
	};
	EXPECT_EQ(rig.set(5).reason, Reason::Hardware);
	rig.run(10ms);
	EXPECT_EQ(rig.microamps(), 20'000);
	EXPECT_EQ(rig.led().actualBrightness(), 32);

	rig.disturb = nullptr;
	rig.run(50ms);
	EXPECT_EQ(rig.microamps(), 0);
	EXPECT_TRUE(rig.led().fault());
}

TEST(LedFaults, AChipWithOnlyOneOfItsPinsRaisedIsNotCalledDark)
{
	Rig rig({kinds[6]});
	rig.disturb = [writes = 0](size_t, size_t) mutable {
		return Disturbance{.error = writes++ > 0 ? EIO : 0};
	};
	EXPECT_EQ(rig.set(rig.led().maxBrightness()).reason, Reason::Hardware);
	rig.run(10ms);
	EXPECT_GT(rig.microamps(), 0);
	EXPECT_GT(rig.led().actualBrightness(), 0);
}

TEST(LedFaults, ASuspendWaitsForAWriteThatMayStillLightTheLed)
{
	Rig rig({kinds[5]});
	rig.disturb = [&, until = rig.now() + 1s](size_t, size_t) {
		return Disturbance{.blocked = std::max(0ns, until - rig.now())};
	};
	rig.led().setBrightness(1);
	rig.run(1ms);

	Answer asleep;
	rig.controller().suspend([&] { asleep.given = true; });
	rig.await(asleep);
	ASSERT_EQ(rig.highs().size(), 1);
	EXPECT_EQ(rig.microamps(), 0);
}

} // namespace ledpulse::test::led_faults
