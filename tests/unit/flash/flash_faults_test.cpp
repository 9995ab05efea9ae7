// SPDX-License-Identifier: MIT

// Crosses every way to light a flash or a torch with every way to end it, under each fault and
// under seeded pairs of faults, and judges the lines. LEDPULSE_SEEDS sets how many pairs are tried
// for each crossing.

#include <random>

#include "rig.h"

namespace ledpulse::test::faults {

namespace {

enum Index : uint8_t { Subject, OtherFlash, Backlight, Indicator, SoftwarePwm };
constexpr size_t tf = 0;
constexpr size_t sel = 1;

constexpr Duration allowance = 10ms;
constexpr Duration slowWrite = 2ms;
constexpr Duration length = 40ms;
constexpr Duration endlessShot = 12ms;
constexpr Duration torchLimit = 90ms;

const Names board{
    with(flashChip, R"("flash_max_duty_percent": 100)"),
    R"("chip": "sgm3140", "lines": { "enable": "E", "flash": "F" })",
    g5920,
    R"("chip": "gpio", "lines": { "en": "G" })",
    R"("chip": "g5920", "dimming": "pwm", "pwm_frequency_hz": 50, "lines": { "en": "W" })",
};

// The kinds of light, as bits. The kind decides which requests can end a light.
constexpr unsigned shot = 1;
constexpr unsigned torch = 2;
constexpr unsigned held = 4;
constexpr unsigned triggered = 8;

struct Lighting {
	const char *name;
	unsigned kind;
	/// The time from the request until the light ends by itself.
	Duration lasts;
	std::function<void(Rig &, flash::FlashLed &)> request;
};

Lighting trigger(const char *name, Duration lasts, const board::TriggerParameters &parameters)
{
	return {name, torch | triggered, lasts,
	        [=](Rig &, flash::FlashLed &flash) { flash.setTrigger(name, parameters); }};
}

const std::vector<Lighting> lightings{
    {"Strobe", shot, length, [](Rig &, auto &flash) { flash.strobe(length, {}); }},
    {"StrobeAt", shot, 2ms + length,
     [](Rig &rig, auto &flash) { flash.strobeAt(rig.now() + 2ms, length, 1, {}); }},
    {"a burst", shot, 46ms,
     [](Rig &rig, auto &flash) { flash.strobeAt(rig.now() + 2ms, 12ms, 3, 16ms); }},
    {"Arm", shot, 2ms + length,
     [](Rig &rig, auto &flash) {
	     flash.arm(1ms, length, 1, {});
	     rig.trigger(rig.now() + 1ms);
     }},
    {"Follow", shot | held, forever,
     [](Rig &rig, auto &flash) {
	     flash.followTrigger(":1.1", 1ms, endlessShot, {});
	     for (int frame = 0; frame < 30; frame++)
		     rig.trigger(rig.now() + 1ms + frame * 16ms);
     }},
    {"Repeat", shot | held, forever,
     [](Rig &rig, auto &flash) {
	     flash.repeat(":1.1", rig.now() + 2ms, endlessShot, 16ms);
	     flash.repeat(":1.1", rig.now() + 20ms, endlessShot, 17ms);
     }},
    {"a shot over a torch", shot | torch, length,
     [](Rig &rig, auto &flash) {
	     flash.torchOn(length, {});
	     flash.strobeAt(rig.now() + 2ms, 25ms, 1, {});
     }},
    {"Torch.On for a time", torch, length, [](Rig &, auto &flash) { flash.torchOn(length, {}); }},
    {"Torch.On", torch, forever, [](Rig &, auto &flash) { flash.torchOn(0ms, {}); }},
    {"Torch.Hold", torch | held, forever, [](Rig &, auto &flash) { flash.hold(":1.1", {}); }},
    {"SetBrightness", torch, forever, [](Rig &, auto &flash) { flash.setBrightness(1); }},
    {"a kernel trigger", torch, forever, [](Rig &, auto &flash) { flash.setFromKernel(1); }},
    {"Fade up", torch, forever, [](Rig &, auto &flash) { flash.fade(1, 2ms); }},
    {"Fade down", torch, length,
     [](Rig &, auto &flash) {
	     flash.setBrightness(1);
	     flash.fade(0, length);
     }},
    trigger("default-on", forever, {}),
    trigger("timer", length, {{"delay_on", "40"}, {"delay_off", "5000"}}),
    trigger("oneshot", length, {{"delay_on", "40"}, {"shot", "1"}}),
    trigger("transient", length, {{"duration", "40"}, {"state", "1"}, {"activate", "1"}}),
    trigger("pattern", length, {{"pattern", "1 10 1 30 0 5000 0 0"}}),
    // A heartbeat lights again, so only its first pulse and an explicit end can be judged.
    trigger("heartbeat", 70ms, {}),
};

class Scenario;

struct Ending {
	const char *name;
	/// The kinds of light that it ends.
	unsigned ends;
	std::function<void(Scenario &)> request;
};

struct InjectedFault {
	enum Kind : uint8_t { Failing, Slow, Blocked, Frozen, Flood, Sleep, Term, Kill };

	Kind kind;
	size_t led = 0;
	/// One bit for each pin.
	unsigned pins = 0;
	Time from{};
	Time until{};

	bool hits(size_t atLed, size_t pin) const { return led == atLed && (pins >> pin & 1); }
};

std::vector<InjectedFault> allFaults()
{
	std::vector<InjectedFault> all{{InjectedFault::Frozen},
	                               {InjectedFault::Flood},
	                               {InjectedFault::Sleep},
	                               {InjectedFault::Term},
	                               {InjectedFault::Kill}};
	for (const auto kind : {InjectedFault::Failing, InjectedFault::Slow, InjectedFault::Blocked}) {
		for (const unsigned pins : {1U, 2U, 3U})
			all.push_back({kind, Subject, pins});
		for (const size_t led : {OtherFlash, Backlight, Indicator, SoftwarePwm})
			all.push_back({kind, led, 3});
	}
	return all;
}

/// One way to light, one way to end and some injected faults, at times that the seed chooses.
class Scenario
{
public:
	Scenario(unsigned seed, std::vector<InjectedFault> faults)
	    : random_(seed), limited_(pick(2)), lamp_(pick(4) == 0), rig_(boardFor(limited_, lamp_)),
	      faults_(std::move(faults))
	{
		rig_.guardFirst = pick(2);
		rig_.disturb = [this](size_t led, size_t pin) { return disturb(led, pin); };
		for (InjectedFault &fault : faults_)
			schedule(fault);
	}

	/// Returns whether anything was lit.
	bool play(const Lighting &lighting, const Ending &ending)
	{
		request(start_, [&] {
			lighting.request(rig_, flash());
			litAt_ = rig_.now();
			endedAt_ = never;
		});
		request(start_ + 1us * pick(30'000), [&] {
			ending.request(*this);
			const bool whole = (lighting.kind & (shot | torch) & ~ending.ends) == 0;
			if (whole || (lighting.kind & ending.ends & (held | triggered)))
				ended();
		});

		while (!events_.empty()) {
			const auto event = events_.extract(events_.begin());
			rig_.runUntil(event.key());
			event.mapped()();
		}
		rig_.run(200ms);
		judge(lighting);
		return !rig_.highsOfPin(Subject, tf).empty();
	}

	flash::FlashLed &flash() { return rig_.flash(Subject); }

	void sleep()
	{
		rig_.controller().suspend([this] { EXPECT_EQ(rig_.microamps(Subject), 0) << "asleep"; });
		ended();
		request(rig_.now() + 1us * pick(150'000), [this] { rig_.controller().resume(); });
	}

	void tripInterlock()
	{
		flash().setInterlock("too hot");
		request(rig_.now() + 1us * pick(150'000), [this] { flash().setInterlock(""); });
	}

	/// Losing the bus shuts the daemon down in the same way as SIGTERM.
	void terminate()
	{
		stopping_ = true;
		rig_.controller().shutDown([this](const Names &failures) {
			EXPECT_THAT(failures, testing::IsEmpty());
			EXPECT_EQ(rig_.microamps(Subject), 0) << "at the exit";
			stopped_ = true;
		});
		ended();
	}

	void kill()
	{
		killed_ = true;
		rig_.kill();
		ended();
	}

private:
	static Names boardFor(bool limited, bool lamp)
	{
		Names leds = board;
		if (lamp)
			leds[Subject] = with(lampChip, R"("torch": true, "flash_max_duty_percent": 100)");
		if (limited)
			leds[Subject] = with(leds[Subject], R"("torch_max_timeout_ms": 90)");
		return leds;
	}

	int pick(unsigned count) { return static_cast<int>(random_() % count); }
	void ended() { endedAt_ = std::min(endedAt_, rig_.now()); }

	/// A frozen daemon reads it when it is thawed, and one that is stopping never does.
	void request(Time time, const std::function<void()> &action)
	{
		for (const InjectedFault &fault : faults_) {
			if (fault.kind == InjectedFault::Frozen && time >= fault.from && time <= fault.until)
				time = fault.until + 1ns;
		}
		requests_.emplace(time, action);
		events_.emplace(time, [this] {
			const auto next = requests_.extract(requests_.begin());
			if (!killed_ && !stopping_)
				rejectionOf(next.mapped());
		});
	}

	void schedule(InjectedFault &fault)
	{
		fault.from = start_ + 1us * (pick(45'000) - 5000);
		fault.until = fault.from + 1us * (pick(2) ? pick(30'000) : pick(250'000));
		events_.emplace(fault.until, [] {});

		if (fault.kind == InjectedFault::Frozen) {
			events_.emplace(fault.from, [this] { rig_.freeze(true); });
			events_.emplace(fault.until, [this] { rig_.freeze(killed_); });
		} else if (fault.kind == InjectedFault::Kill) {
			events_.emplace(fault.from, [this] { kill(); });
		} else {
			// Once all times are chosen, since a freeze puts off the requests.
			events_.emplace(rig_.now(), [this, &fault] { provoke(fault); });
		}
	}

	void provoke(const InjectedFault &fault)
	{
		if (fault.kind == InjectedFault::Sleep)
			return request(fault.from, [this] { sleep(); });
		if (fault.kind == InjectedFault::Term)
			return request(fault.from, [this] { terminate(); });

		if (fault.kind == InjectedFault::Flood) {
			rig_.controller().realtimeScheduler().throttleTrainsUntil(never);
			for (unsigned i = 0; i < 40; i++)
				request(fault.from + i * 500us, [this, i] {
					set(i % 2 ? Backlight : OtherFlash, i % 2 ? 1 + i / 2 : i / 2 % 2);
				});
		} else if (fault.led != Subject) {
			request(fault.from,
			        [this, &fault] { set(fault.led, fault.led == SoftwarePwm ? 100 : 1); });
		}
	}

	void set(size_t led, unsigned level)
	{
		rig_.led(led).setBrightness(level, [this, asked = rig_.now()](const led::RequestError *) {
			answersOwed_--;
			if (std::ranges::count(faults_, InjectedFault::Frozen, &InjectedFault::kind) == 0) {
				EXPECT_LT(rig_.now() - asked, 120ms + 4 * 20ms);
			}
		});
		answersOwed_++;
	}

	Disturbance disturb(size_t led, size_t pin) const
	{
		Disturbance disturb;
		for (const InjectedFault &fault : faults_) {
			if (!fault.hits(led, pin) || rig_.now() < fault.from || rig_.now() >= fault.until)
				continue;
			if (fault.kind == InjectedFault::Failing)
				disturb.error = EIO;
			else
				disturb.blocked = std::max(disturb.blocked, fault.kind == InjectedFault::Slow
				                                                ? slowWrite
				                                                : fault.until - rig_.now());
		}
		return disturb;
	}

	/// The first moment from \a time on at which the pin can be written for long enough.
	Time writableFrom(Time time, size_t pin) const
	{
		for (size_t round = 0; round < faults_.size(); round++) {
			for (const InjectedFault &fault : faults_) {
				if (fault.hits(Subject, pin) && fault.kind != InjectedFault::Slow &&
				    fault.from < time + allowance)
					time = std::max(time, fault.until);
			}
		}
		return time;
	}

	Time deadlineOf(const Lighting &lighting) const
	{
		const bool limit = limited_ && (lighting.kind & torch);
		const Duration lasts = std::min(lighting.lasts, limit ? torchLimit + 2ms : forever);
		if (litAt_ == never || lasts == forever)
			return never;

		// These two count from when they could begin.
		const auto lit = rig_.highsOfPin(Subject, tf);
		const bool late =
		    lighting.name == std::string("Strobe") || lighting.name == std::string("Fade up");
		return (late && !lit.empty() ? lit.front().start : litAt_) + lasts;
	}

	void judge(const Lighting &lighting)
	{
		const Time deadline = deadlineOf(lighting);
		const bool beats = lighting.name == std::string("heartbeat");

		for (const Span &lit : rig_.highsOfPin(Subject, tf)) {
			const Time due =
			    beats && lit.start > deadline ? endedAt_ : std::min(deadline, endedAt_);
			if (due == never)
				continue;
			EXPECT_LE(lit.end, writableFrom(due, tf) + allowance)
			    << "lit from " << showDuration(lit.start - start_) << " to "
			    << showDuration(lit.end - start_) << ", and due at " << showDuration(due - start_);
			// Only a write that was already under way may light it after its end.
			EXPECT_TRUE(lit.start < due + 100us || writeCanLag()) << "lit again";
		}

		EXPECT_TRUE(lamp_ || (lighting.kind & shot) || rig_.highs(Subject).empty());
		// Whatever TF does, the flash current ends once SEL can be written.
		for (const Span &lit : rig_.highs(Subject)) {
			const Time own = lighting.kind == (shot | held) ? lit.start + endlessShot : deadline;
			if (const Time due = std::min(own, endedAt_); due != never && (lighting.kind & shot)) {
				EXPECT_LE(lit.end, writableFrom(due, lamp_ ? tf : sel) + allowance);
			}
		}

		EXPECT_TRUE(killed_ ? rig_.guardHasExited() : answersOwed_ == 0 && stopped_ == stopping_);
	}

	bool writeCanLag() const
	{
		return std::ranges::any_of(faults_, [](const InjectedFault &fault) {
			return fault.hits(Subject, tf) && fault.kind != InjectedFault::Failing;
		});
	}

	std::mt19937 random_;
	bool limited_;
	/// Whether the subject has one line, and not TF and SEL.
	bool lamp_;
	Rig rig_;
	std::vector<InjectedFault> faults_;
	Time start_ = rig_.now() + 6ms;
	std::multimap<Time, std::function<void()>> events_;
	std::multimap<Time, std::function<void()>> requests_;

	Time litAt_ = never;
	Time endedAt_ = never;
	int answersOwed_ = 0;
	bool stopping_ = false;
	bool stopped_ = false;
	bool killed_ = false;
};

const std::vector<Ending> endings{
    {"its own deadline", 0, [](Scenario &) {}},
    {"Stop", shot, [](Scenario &scenario) { scenario.flash().stop({}); }},
    {"Cancel", shot,
     [](Scenario &scenario) { scenario.flash().cancel(":1.2", scenario.flash().requestId(), {}); }},
    {"Resync", shot, [](Scenario &scenario) { scenario.flash().resync(); }},
    {"Torch.Off", torch, [](Scenario &scenario) { scenario.flash().torchOff(); }},
    {"the holder leaving", held,
     [](Scenario &scenario) { scenario.flash().releaseHolder(":1.1"); }},
    {"the trigger none", triggered,
     [](Scenario &scenario) { scenario.flash().setTrigger("none", {}); }},
    {"SetBrightness", shot | torch, [](Scenario &scenario) { scenario.flash().setBrightness(0); }},
    {"StepBrightness", shot | torch,
     [](Scenario &scenario) { scenario.flash().setBrightness(scenario.flash().levelAfter(-1)); }},
    {"Fade", shot | torch, [](Scenario &scenario) { scenario.flash().fade(0, 0ms); }},
    {"SetBlanked", shot | torch, [](Scenario &scenario) { scenario.flash().setBlanked(true); }},
    {"an interlock", shot | torch, [](Scenario &scenario) { scenario.tripInterlock(); }},
    {"suspend", shot | torch, [](Scenario &scenario) { scenario.sleep(); }},
    {"SIGTERM or a lost bus", shot | torch, [](Scenario &scenario) { scenario.terminate(); }},
    {"SIGKILL", shot | torch, [](Scenario &scenario) { scenario.kill(); }},
};

void forEveryCrossing(const std::function<void(const Lighting &, const Ending &)> &check)
{
	for (const Lighting &lighting : lightings) {
		for (const Ending &ending : endings) {
			SCOPED_TRACE(fmt::format("lit by {}, ended by {}", lighting.name, ending.name));
			if (!testing::Test::HasFailure() && (ending.ends == 0 || (ending.ends & lighting.kind)))
				check(lighting, ending);
		}
	}
}

} // namespace

TEST(FlashFaults, EveryLightEndsInTimeUnderEachFault)
{
	unsigned seed = 0;
	forEveryCrossing([&](const Lighting &lighting, const Ending &ending) {
		unsigned lit = 0;
		for (const InjectedFault &fault : allFaults()) {
			SCOPED_TRACE(fmt::format("seed {}", ++seed));
			lit += Scenario(seed, {fault}).play(lighting, ending) ? 1 : 0;
		}
		EXPECT_GT(lit, allFaults().size() / 2);
	});
}

TEST(FlashFaults, EveryLightEndsInTimeUnderTwoFaultsAtOnce)
{
	const std::vector<InjectedFault> all = allFaults();
	std::mt19937 random(1);
	forEveryCrossing([&](const Lighting &lighting, const Ending &ending) {
		for (unsigned pair = 0; pair < seedCount(12); pair++) {
			std::vector<InjectedFault> two;
			std::ranges::sample(all, std::back_inserter(two), 2, random);
			const auto seed = static_cast<unsigned>(random());
			SCOPED_TRACE(fmt::format("seed {}, faults {} on LED {} and {} on LED {}", seed,
			                         int{two[0].kind}, two[0].led, int{two[1].kind}, two[1].led));
			Scenario(seed, two).play(lighting, ending);
		}
	});
}

} // namespace ledpulse::test::faults
