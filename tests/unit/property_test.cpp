// SPDX-License-Identifier: MIT

// Throws random requests, stalls and failing writes at the whole core, and checks the promises
// against the pins. LEDPULSE_SEEDS sets how many sequences are tried.

#include <random>

#include "rig.h"

namespace ledpulse::test {

namespace {

constexpr size_t flashIndex = 0;
constexpr Duration flashLimit = 30ms;
constexpr Duration torchLimit = 80ms;
constexpr int flashPercent = 20;

/// What the requests so far ask of one LED.
struct Wish {
	/// Empty while a fade or trigger has it.
	std::optional<unsigned> level = 0;
	bool triggered = false;
	bool blanked = false;
};

struct History {
	std::vector<Wish> wishes{{}};
	/// What the chip showed each time that the engine came back to it.
	std::vector<int64_t> shown;
	uint64_t lastPass = 0;
};

class Exercise
{
public:
	explicit Exercise(unsigned seed) : random_(seed), stalls_(seed % 3 > 0), failures_(seed % 3 > 1)
	{
		rig_.onlyStalls = true;
		rig_.disturb = [this](size_t led, size_t /*pin*/) { return disturb(led); };
		flash_.shotLog().onShot = [this](uint32_t, const flash::Shot &) { shotsOwed_--; };
	}

	void run()
	{
		for (int i = 0; i < 400; i++) {
			rejectionOf([&] { request(); });
			rig_.run(pick(3) ? 1us * pick(400) : 1us * pick(15'000));
		}

		stalls_ = failures_ = false;
		rig_.run(2s);
		EXPECT_EQ(answersOwed_, 0);
		EXPECT_EQ(shotsOwed_, 0);
		checkFlashLimits();
		checkAtRest();
	}

private:
	unsigned pick(size_t count) { return static_cast<unsigned>(random_() % count); }

	Disturbance disturb(size_t led)
	{
		History &history = histories_[led];
		if (std::exchange(history.lastPass, rig_.passes) != rig_.passes)
			history.shown.push_back(rig_.microamps(led));

		Disturbance disturb;
		if (stalls_ && pick(60) == 0) {
			const Duration stall = 1us * pick(pick(4) ? 600 : 12'000);
			(pick(2) ? disturb.before : disturb.after) = stall;
			excused_.push_back({rig_.now(), rig_.now() + stall + 5us});
		}
		if (failures_ && pick(led == flashIndex ? 12 : 300) == 0) {
			disturb.error = EIO;
			// The write is tried again at once, and then after a millisecond or so.
			if (led == flashIndex)
				excused_.push_back({rig_.now(), rig_.now() + 15ms});
		}
		return disturb;
	}

	bool meets(size_t led, const Wish &wish, int64_t microamps)
	{
		if (wish.blanked)
			return microamps == 0;
		return wish.level ? microamps == rig_.led(led).config().scale.microamps[*wish.level]
		                  : microamps >= 0;
	}

	/// A success means that the chip has shown what this request, or a newer one, asks for.
	led::Completion expectLevel(size_t led)
	{
		answersOwed_++;
		const auto wishesFrom = histories_[led].wishes.size();
		const auto shownFrom = histories_[led].shown.size();

		return [=, this](const led::RequestError *error) {
			answersOwed_--;
			History &history = histories_[led];
			history.shown.push_back(rig_.microamps(led));
			EXPECT_TRUE(!error || stalls_ || led == flashIndex ||
			            error->reason() == Reason::Hardware);

			bool met = error || led == flashIndex;
			for (const int64_t microamps : std::span(history.shown).subspan(shownFrom)) {
				for (const Wish &wish : std::span(history.wishes).subspan(wishesFrom))
					met |= meets(led, wish, microamps);
			}
			EXPECT_TRUE(met) << "LED " << led << " shows " << history.shown.back() << " uA";
		};
	}

	void request()
	{
		if (pick(3) == 0)
			return requestFlash();

		const size_t index = pick(histories_.size());
		led::Led &led = rig_.led(index);
		Wish wish = histories_[index].wishes.back();
		unsigned level = pick(led.maxBrightness() + 1);

		switch (pick(12)) {
		case 0:
			led.fade(level, 1ms * pick(50));
			wish = {std::nullopt, false, wish.blanked};
			break;
		case 1:
			led.setTrigger("timer",
			               {{"delay_on", std::to_string(1 + pick(100))}, {"delay_off", "3"}});
			wish = {std::nullopt, true, wish.blanked};
			break;
		case 2:
			wish.blanked = pick(4) == 0;
			led.setBlanked(wish.blanked, expectLevel(index));
			break;
		case 3:
			led.resync(expectLevel(index));
			break;
		case 4:
			level = led.levelAfter(static_cast<int>(pick(7)) - 3);
			[[fallthrough]];
		default:
			led.setBrightness(level, expectLevel(index));
			if (level == 0 || !wish.triggered)
				wish = {level, false, wish.blanked};
		}
		histories_[index].wishes.push_back(wish);
	}

	void requestFlash()
	{
		const Duration length = 1us * pick(pick(2) ? 3000 : 31'000);
		const unsigned count = 1 + pick(4);
		const auto answered = [this](const led::RequestError *) { answersOwed_--; };

		const auto expectTorch = [this, asked = rig_.now()](const led::RequestError *error) {
			answersOwed_--;
			// It may have run out since, or a newer request may have turned it off.
			const auto lit = rig_.highsOfPin(flashIndex, 0);
			EXPECT_TRUE(error || !flash_.torchActive() || rig_.now() > asked + 1ms ||
			            (!lit.empty() && lit.back().end >= asked));
		};

		switch (pick(9)) {
		case 0:
			flash_.strobe(length, answered);
			shotsOwed_++;
			break;
		case 1:
			flash_.strobeAt(rig_.now() + 1us * pick(20'000), length, count, 1us * pick(40'000));
			shotsOwed_ += count;
			return;
		case 2:
			flash_.arm(1us * pick(2000), length, count, answered);
			shotsOwed_ += count;
			break;
		case 3:
			flash_.stop(answered);
			break;
		case 4:
			flash_.torchOn(1ms * pick(90), expectTorch);
			break;
		case 5:
			flash_.hold(":1.1", expectTorch);
			break;
		case 6:
			flash_.torchOff(answered);
			break;
		case 7:
			return flash_.releaseHolder(":1.1");
		default:
			return rig_.trigger(rig_.now());
		}
		answersOwed_++;
	}

	/// Nothing can end a flash while the thread is stalled or the line is broken.
	Duration answerable(const Span &span) const
	{
		Duration length = span.length();
		for (const Span &excuse : excused_)
			length -=
			    std::max(0ns, std::min(span.end, excuse.end) - std::max(span.start, excuse.start));
		return length;
	}

	void checkFlashLimits() const
	{
		const auto flashes = rig_.highs(flashIndex);
		for (size_t first = 0; first < flashes.size(); first++) {
			EXPECT_LE(answerable(flashes[first]), flashLimit);
			Duration total{};
			for (const Span &flash : std::span(flashes).subspan(first)) {
				total += answerable(flash);
				EXPECT_LE(total,
				          flashLimit + (flash.end - flashes[first].start) * flashPercent / 100);
			}
		}

		// TF stays high for a torch, less the flashes that take over from it.
		for (const Span &lit : rig_.highsOfPin(flashIndex, 0)) {
			Time from = lit.start;
			for (const Span &flash : flashes) {
				if (flash.start >= lit.start && flash.end <= lit.end) {
					EXPECT_LE(answerable({std::exchange(from, flash.end), flash.start}),
					          torchLimit + 10us);
				}
			}
			EXPECT_LE(answerable({from, lit.end}), torchLimit + 10us);
		}
	}

	void checkAtRest()
	{
		for (size_t led = 1; led < histories_.size(); led++) {
			const Wish &wish = histories_[led].wishes.back();
			if (!wish.triggered && !rig_.led(led).fault()) {
				EXPECT_TRUE(meets(led, wish, rig_.microamps(led))) << "LED " << led;
			}
		}
		EXPECT_NE(rig_.microamps(flashIndex), 300'000);
	}

	std::mt19937 random_;
	bool stalls_;
	bool failures_;

	Rig rig_{
	    {with(flashChip, R"("flash_max_timeout_us": 30000, "flash_max_duty_percent": 20,
	                             "torch_max_timeout_ms": 80, "flash_arm_timeout_ms": 50)"),
	     stld20cp1, zled7022, g5920,
	     R"("chip": "stld20cp1", "r_led_ohms": 24.5, "dimming": "static", "lines": { "dm1": "D", "dm2": "E" })"}};
	flash::FlashLed &flash_ = rig_.flash(flashIndex);
	std::array<History, 5> histories_;
	std::vector<Span> excused_;
	int64_t answersOwed_ = 0;
	int64_t shotsOwed_ = 0;
};

} // namespace

TEST(RandomRequests, KeepEveryPromise)
{
	for (unsigned seed = 0; seed < seedCount(150) && !HasFailure(); seed++) {
		SCOPED_TRACE(fmt::format("seed {}", seed));
		Exercise(seed).run();
	}
}

} // namespace ledpulse::test
