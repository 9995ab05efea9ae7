// SPDX-License-Identifier: MIT
#include "rig.h"

#include <cmath>
#include <map>
#include <utility>

namespace ledpulse::test {

namespace {

/// Reading a board takes longer than most test cases do, and thousands of cases share one.
const board::Board &boardOf(const std::string &text)
{
	static std::map<std::string, board::Board> known;
	const auto found = known.find(text);
	return (found != known.end() ? found : known.emplace(text, parseBoard(text)).first)->second;
}

} // namespace

led::Completion Answer::completion()
{
	return [this](const led::RequestError *error) {
		EXPECT_FALSE(std::exchange(given, true)) << "answered twice";
		if (error) {
			reason = error->reason();
			message = error->what();
		}
	};
}

class Rig::Pin final : public device::Output
{
public:
	Pin(Rig &rig, const device::Pin &pin, const device::OutputConfig &config)
	    : Output(expectedInfo(pin, config)), rig_(rig), led_(rig.board_.leds.size())
	{
		info_.canSleep = pin.chip.starts_with("i2c");
		for (size_t led = 0; led < rig.board_.leds.size(); led++) {
			for (size_t index = 0; index < rig.board_.leds[led].pins.size(); index++) {
				if (rig.board_.leds[led].pins[index].label == pin.label)
					std::tie(led_, pin_) = std::pair(led, index);
			}
		}
		set(info().initialValue);
	}

	int write(uint32_t value) noexcept override { return set(value); }

private:
	int set(double value)
	{
		value /= info().maxValue;
		const Disturbance trouble = rig_.disturb ? rig_.disturb(led_, pin_) : Disturbance{};
		if (Thread *thread = rig_.running_; thread && trouble.blocked > 0ns) {
			thread->blockedUntil = rig_.now() + trouble.blocked;
			thread->blocked = true;
			thread->fiber.yield();
		}
		rig_.clock.time += trouble.before + rig_.writeTime / 2;
		if (!trouble.error && std::exchange(value_, value) != value) {
			rig_.changes.push_back({rig_.now(), led_, pin_, value});
			if (led_ < rig_.chips_.size())
				rig_.chip(led_).input(rig_.clock.trueTime(rig_.now()), pin_, value);
		}
		rig_.clock.time += trouble.after + rig_.writeTime / 2;

		// A signal takes effect as the write returns.
		while (rig_.running_ && !rig_.running_->guard && rig_.frozen_)
			rig_.running_->fiber.yield();
		return trouble.error;
	}

	Rig &rig_;
	size_t led_;
	size_t pin_ = 0;
	double value_ = -1;
};

class Rig::Trigger final : public device::Input
{
public:
	explicit Trigger(Rig &rig) : rig_(rig) {}

	int fd() const override { return unused_.fd(); }

	int read(Time &edge) noexcept override
	{
		if (rig_.triggerError)
			return rig_.triggerError;
		// The kernel queues 16 edges.
		while (rig_.triggerEdges_.size() > 16 && rig_.triggerEdges_[16] <= rig_.now())
			rig_.triggerEdges_.pop_front();
		if (rig_.triggerEdges_.empty() || rig_.triggerEdges_.front() > rig_.now())
			return EAGAIN;
		edge = rig_.triggerEdges_.front();
		rig_.triggerEdges_.pop_front();
		return 0;
	}

private:
	Rig &rig_;
	/// The rig polls by itself, but SharedInput needs a real descriptor.
	EventFd unused_;
};

Rig::Thread::Thread(Rig &rig, bool ofGuard, std::function<Time()> pass)
    : guard(ofGuard), step([this, &rig, pass = std::move(pass)] {
	      inPass = true;
	      next = pass();
	      inPass = false;
	      if (!guard && next > rig.now() && next != never)
		      rig.clock.time += rig.wakeTime;
      }),
      fiber([this] {
	      for (;;) {
		      step();
		      fiber.yield();
	      }
      })
{
}

Rig::Rig(const Names &leds, const std::string &otherKeys, const Past &past)
    : clock(past.clock), board_(boardOf(boardText(leds, otherKeys)))
{
	for (const board::Led &led : board_.leds)
		chips_.push_back(sim::makeReceiver(led.circuit));
	pins_ = std::make_unique<controller::BoardPins>(
	    board_, static_cast<device::Backend &>(*this), clock,
	    [&](const board::Led &) { return past.budgetRecord; });
	controller_ = std::make_unique<controller::Controller>(board_, *pins_, clock, timers_);
	startThreads();

	for (const auto &led : controller_->leds())
		led->start(led->config().defaultBrightness);
	run(20ms);
}

std::unique_ptr<device::Output> Rig::output(const device::Pin &pin,
                                            const device::OutputConfig &config)
{
	return std::make_unique<Pin>(*this, pin, config);
}

std::unique_ptr<device::Input> Rig::input(const device::Pin & /*pin*/)
{
	return std::make_unique<Trigger>(*this);
}

void Rig::startThreads()
{
	threads_.emplace_back(*this, false, [this] { return controller_->realtimeScheduler().pass(); });
	for (auto &entry : controller_->sleepingSchedulers())
		threads_.emplace_back(*this, false, [&entry] { return entry.second.pass(); });
	for (auto &entry : controller_->deviceSchedulers())
		threads_.emplace_back(*this, false, [&entry] { return entry.second.pass(); });

	// Like the real one, a thread of the guard runs only when it is woken or due.
	for (const auto &task : pins_->guardTasks()) {
		threads_
		    .emplace_back(*this, true,
		                  [this, &task] {
			                  while (task->due() <= now())
				                  task->run([this](size_t led) { unreportedCuts_.push_back(led); });
			                  return task->due();
		                  })
		    .wakeup = &task->wakeup();
	}
}

void Rig::run(Thread &thread)
{
	if (!thread.inPass && (!disturb || onlyStalls))
		return thread.step();

	running_ = &thread;
	thread.fiber.resume();
	running_ = nullptr;
}

/// Returns when one of them next has to run.
Time Rig::runThreads(bool ofGuard)
{
	Time next = never;
	for (Thread &thread : threads_) {
		if (thread.guard != ofGuard)
			continue;

		const bool awake = ofGuard
		                       ? !thread.blocked && (thread.wakeup->clear() || thread.next <= now())
		                       : !frozen_;
		if (thread.blocked ? thread.blockedUntil <= now() : awake) {
			const bool wasBlocked = std::exchange(thread.blocked, false);
			run(thread);
			// The thread may have been woken while it was blocked.
			thread.next = wasBlocked ? now() : thread.next;
		}
		if (thread.blocked || ofGuard || !frozen_)
			next = std::min(next, thread.blocked ? thread.blockedUntil : thread.next);
	}
	return next;
}

void Rig::runMainThread()
{
	controller_->realtimeScheduler().collect();
	for (auto &[devices, scheduler] : controller_->sleepingSchedulers())
		scheduler.collect();
	for (auto &[devices, scheduler] : controller_->deviceSchedulers())
		scheduler.collect();
	for (; !unreportedCuts_.empty(); unreportedCuts_.pop_front()) {
		led(unreportedCuts_.front()).handleGuardCut();
		busy_ = true;
	}
}

void Rig::turn(Time end, const Answer *awaited)
{
	if (!frozen_)
		timers_.runDue();
	if (awaited && awaited->given)
		return;

	const auto inBlockedWrite = [](const Thread &thread) {
		return !thread.guard && thread.blocked;
	};
	passes++;
	busy_ = false;
	if (guardFirst)
		runThreads(true);
	Time next = std::min(end, runThreads(false));
	if (killed_ && std::ranges::none_of(threads_, inBlockedWrite) &&
	    !std::exchange(writerDead_, true)) {
		markWriterDead(pins_->guardTasks());
	}
	if (!frozen_)
		runMainThread();
	next = std::min(next, runThreads(true));
	if (!frozen_)
		next = std::min(next, busy_ || !unreportedCuts_.empty() ? now() : timers_.next());

	const auto edge =
	    std::ranges::find_if(triggerEdges_, [&](Time time) { return time > now() - 1us; });
	if (!awaited || !awaited->given)
		clock.sleepUntil(
		    std::min(next, edge == triggerEdges_.end() ? never : std::max(*edge, now() + 20ns)));
}

void Rig::runUntil(Time end)
{
	while (now() < end)
		turn(end, nullptr);
}

void Rig::await(const Answer &answer)
{
	for (const Time end = now() + 10s; !answer.given && now() < end;)
		turn(end, &answer);
	EXPECT_TRUE(answer.given);
}

Answer Rig::set(unsigned level, size_t index)
{
	return ask([&](const auto &done) { led(index).setBrightness(level, done); });
}

void Rig::warmUpFlash(size_t index)
{
	for (int shot = 0; shot < 4; shot++) {
		flash(index).strobe(100us, {});
		run(20ms);
	}
	std::erase_if(changes, [&](const PinChange &change) { return change.led == index; });
}

int64_t Rig::microamps(size_t index)
{
	return std::llround(chip(index).currentAt(clock.trueTime(now())).value_or(-1));
}

std::vector<Span> Rig::highs(size_t index) const
{
	return spans(index, (1U << board_.leds[index].pins.size()) - 1);
}

std::vector<Span> Rig::highsOfPin(size_t index, size_t pin) const
{
	return spans(index, 1U << pin);
}

std::vector<Span> Rig::spans(size_t index, unsigned pinMask) const
{
	std::vector<Span> found;
	unsigned high = 0;
	for (const PinChange &change : changes) {
		if (change.led != index)
			continue;

		const bool was = (high & pinMask) == pinMask;
		high = change.value > 0 ? high | 1U << change.pin : high & ~(1U << change.pin);
		if (const bool is = (high & pinMask) == pinMask; is && !was)
			found.push_back({change.time, now()});
		else if (was && !is)
			found.back().end = change.time;
	}
	return found;
}

Names Rig::close()
{
	Answer closed;
	Names failures;
	controller_->shutDown([&](const Names &given) {
		closed.given = true;
		failures = given;
	});
	await(closed);
	threads_.clear();
	controller_.reset();
	pins_.reset();
	return failures;
}

void Rig::kill()
{
	frozen_ = killed_ = true;
	markDaemonExiting(pins_->guardTasks());
}

bool Rig::guardHasExited()
{
	return std::ranges::all_of(pins_->guardTasks(), &guard::Task::finished);
}

} // namespace ledpulse::test
