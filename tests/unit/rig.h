// SPDX-License-Identifier: MIT

// The whole core, from requests down to pins, on a simulated clock and with simulated chips.
// Each thread of the daemon and of the guard is a fiber, which a write can hold up. The outputs of
// a GPIO chip whose name starts with "i2c" say that their writes can sleep.

#pragma once

#include <deque>

#include "controller/controller.h"
#include "fake_clock.h"
#include "fiber.h"
#include "sim/receiver.h"
#include "support.h"

namespace ledpulse::test {

using Reason = led::RequestError::Reason;

struct PinChange {
	Time time;
	/// For a supply, this is the number of LEDs.
	size_t led = 0;
	size_t pin = 0;
	double value = 0;
};

/// What happens to one write.
struct Disturbance {
	/// The whole machine stalls.
	Duration before{};
	Duration after{};
	int error = 0;
	/// Only the thread that writes waits, and the edge comes when it goes on.
	Duration blocked{};
};

inline Disturbance failEveryWrite(size_t /*led*/, size_t /*pin*/)
{
	return {.error = EIO};
}

struct Span {
	Time start;
	Time end;

	Duration length() const { return end - start; }
};

struct Answer {
	bool given = false;
	std::optional<Reason> reason;
	std::string message;

	bool ok() const { return given && !reason; }
	led::Completion completion();
};

/// What an earlier daemon has left behind.
struct Past {
	FakeClock clock;
	/// Every flash gets this record.
	guard::BudgetRecord *budgetRecord = nullptr;
};

class Rig final : private device::Backend
{
public:
	/// Starts every LED at its default, and runs until all have settled.
	explicit Rig(const Names &leds, const std::string &otherKeys = "", const Past &past = {});

	Rig(const Rig &) = delete;
	Rig &operator=(const Rig &) = delete;
	/// Closing the pins writes to them, and by then the hooks may refer to what is gone.
	~Rig() override
	{
		disturb = nullptr;
		for (const auto &chip : chips_)
			chip->onBurst = nullptr;
	}

	led::Led &led(size_t index = 0) { return *controller_->leds()[index]; }
	flash::FlashLed &flash(size_t index = 0) { return dynamic_cast<flash::FlashLed &>(led(index)); }
	const board::Board &board() const { return board_; }
	Timers &timers() { return timers_; }
	controller::Controller &controller() { return *controller_; }
	sim::Receiver &chip(size_t index = 0) { return *chips_[index]; }
	Time now() const { return clock.time; }

	void runUntil(Time end);
	void run(Duration length) { runUntil(now() + length); }
	/// Runs up to the very moment of the answer.
	void await(const Answer &answer);

	/// Makes a request that takes a completion, and awaits its answer.
	template <typename Request>
	Answer ask(Request request)
	{
		Answer answer;
		request(answer.completion());
		await(answer);
		return answer;
	}

	Answer set(unsigned level, size_t index = 0);

	/// What the simulated chip shows now, in whole microamps; -1 if that is undefined.
	int64_t microamps(size_t index = 0);

	/// When all pins of an LED were high: for a flash LED, its flashes.
	std::vector<Span> highs(size_t index = 0) const;
	std::vector<Span> highsOfPin(size_t index, size_t pin) const;

	/// Fires a few shots, so that a flash knows how long it takes to prepare one, and forgets them.
	void warmUpFlash(size_t index = 0);

	/// Queues an edge on every trigger line.
	void trigger(Time edge) { triggerEdges_.push_back(edge); }

	/// Stops as the daemon does, and gives what it says may still be lit.
	Names close();

	/// SIGSTOP and SIGCONT. A write that is under way still lands.
	void freeze(bool frozen) { frozen_ = frozen; }
	/// SIGKILL.
	void kill();
	bool guardHasExited();

	FakeClock clock;
	/// Each pin's first value, and every write that changed a pin.
	std::vector<PinChange> changes;
	Duration writeTime = 1us;
	std::function<Disturbance(size_t led, size_t pin)> disturb;
	int triggerError = 0;
	/// Lets the guard run before the daemon's threads, whenever both could.
	bool guardFirst = false;
	/// Set this if no thread is ever blocked or frozen. The rig then needs no fibers, and is
	/// faster.
	bool onlyStalls = false;
	/// What the kernel takes to wake a thread.
	Duration wakeTime{};
	/// Grows with each pass of the schedulers.
	uint64_t passes = 0;

private:
	class Pin;
	class Trigger;

	struct Thread {
		Thread(Rig &rig, bool ofGuard, std::function<Time()> pass);

		bool guard;
		Semaphore *wakeup = nullptr;
		/// When its last pass asked to be run again.
		Time next;
		Time blockedUntil;
		bool blocked = false;
		bool inPass = false;
		std::function<void()> step;
		Fiber fiber;
	};

	std::unique_ptr<device::Output> output(const device::Pin &pin,
	                                       const device::OutputConfig &config) override;
	std::unique_ptr<device::Input> input(const device::Pin &pin) override;

	void startThreads();
	void run(Thread &thread);
	Time runThreads(bool ofGuard);
	void runMainThread();
	void turn(Time end, const Answer *awaited);
	std::vector<Span> spans(size_t index, unsigned pinMask) const;

	board::Board board_;
	std::vector<std::unique_ptr<sim::Receiver>> chips_;
	std::deque<Time> triggerEdges_;
	Timers timers_{clock};
	std::unique_ptr<controller::BoardPins> pins_;
	std::unique_ptr<controller::Controller> controller_;

	std::list<Thread> threads_;
	Thread *running_ = nullptr;
	std::deque<size_t> unreportedCuts_;
	bool frozen_ = false;
	bool killed_ = false;
	bool writerDead_ = false;
	/// The main thread may have posted a command since the other threads last ran.
	bool busy_ = false;
};

/// The reason for which \a request is refused, if it is.
template <typename Request>
std::optional<Reason> rejectionOf(const Request &request)
{
	try {
		request();
	} catch (const led::RequestError &error) {
		return error.reason();
	}
	return std::nullopt;
}

/// For EXPECT_NEAR.
inline double us(Duration duration)
{
	return ratio(duration, 1us);
}

} // namespace ledpulse::test
