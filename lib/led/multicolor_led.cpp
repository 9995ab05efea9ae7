// SPDX-License-Identifier: MIT
#include "led/multicolor_led.h"

#include <utility>

#include "led/precedence.h"

namespace ledpulse::led {

namespace {

/// This is longer than the timeout of every component, so that their own errors come first.
Duration timeoutOfSlowest(const std::vector<Led *> &components)
{
	return (*std::ranges::max_element(components, {}, &Led::timeout))->timeout() + 50ms;
}

std::optional<RequestError> copyOf(const RequestError *error)
{
	return error ? std::optional(*error) : std::nullopt;
}

} // namespace

MulticolorLed::MulticolorLed(const board::Led &config, Timers &timers,
                             std::vector<Led *> components)
    : Led(config, timers, timeoutOfSlowest(components)), components_(std::move(components)),
      intensity_(components_.size(), fullIntensity), levels_(components_.size()),
      matchTimer_(timers, [this] { sendToComponents(Recipients::Working, {}); })
{
	for (Led *component : components_)
		component->observe([this] { updateFromComponents(); });
}

void MulticolorLed::setColor(const Intensity &intensity, unsigned level, Completion done)
{
	checkIntensity(intensity);
	checkLevel(level);
	intensity_ = intensity;
	setBrightness(level, std::move(done));
}

void MulticolorLed::setIntensity(const Intensity &intensity)
{
	checkIntensity(intensity);
	intensity_ = intensity;
	commitBase();
}

const channels::Statistics &MulticolorLed::statistics() const
{
	using channels::Statistics;
	for (const auto counter :
	     {&Statistics::trains, &Statistics::retries, &Statistics::failures, &Statistics::yields,
	      &Statistics::missedDeadlines, &Statistics::guardCuts}) {
		sum_.*counter = 0;
		for (const Led *component : components_)
			sum_.*counter += component->statistics().*counter;
	}
	return sum_;
}

void MulticolorLed::send(channels::Sequence sequence, unsigned level, unsigned resets)
{
	const Intensity &intensity = intensityShown(intensity_, claims().live());
	for (size_t i = 0; i < components_.size(); i++)
		levels_[i] = componentLevel(components_[i]->maxBrightness(), level, intensity[i]);

	level_ = level;
	const bool reset = std::exchange(resets_, resets) != resets;
	const auto finish = [this, sequence, level](const std::optional<RequestError> &error) {
		provenLevel_ = error ? provenLevel_ : level;
		updateFromComponents();
		answer(sequence, error);
	};
	const auto onReplies = [this, finish, hadFailed = anyFailed()](const RequestError *error) {
		const auto first = copyOf(error);
		if (!hadFailed && !anyFailed())
			return finish(first);
		// The caller is answered once the working components are dark, or have their levels back.
		sendToComponents(Recipients::Working, [finish, first](const RequestError *second) {
			finish(first ? first : copyOf(second));
		});
	};
	sendToComponents(reset ? Recipients::AllWithReset : Recipients::All, onReplies);
}

void MulticolorLed::sendToComponents(Recipients recipients, Completion done)
{
	struct Replies {
		/// This starts at 1, so that \a done cannot run before every component has been asked.
		size_t missing = 1;
		std::optional<RequestError> error;
	};

	const auto replies = std::make_shared<Replies>();
	const auto onReply = [replies, done = std::move(done)](const RequestError *error) {
		if (error && !replies->error)
			replies->error = *error;
		if (--replies->missing == 0 && done)
			done(replies->error ? &*replies->error : nullptr);
	};

	const bool reset = recipients == Recipients::AllWithReset;
	for (size_t i = 0; i < components_.size(); i++) {
		Led &component = *components_[i];
		if (recipients == Recipients::Working && component.failed())
			continue;
		replies->missing++;
		component.setBrightness(wantedLevel(i), reset ? Completion() : onReply);
		if (reset)
			component.resync(onReply);
	}
	onReply(nullptr);
}

bool MulticolorLed::anyFailed() const
{
	return std::ranges::any_of(components_, &Led::failed);
}

unsigned MulticolorLed::wantedLevel(size_t index) const
{
	// A failed component gets its own level, because only a success at that level ends the fault.
	return anyFailed() && !components_[index]->failed() ? 0 : levels_[index];
}

void MulticolorLed::handleTimeout(channels::Sequence sequence)
{
	answerWithoutStatus(sequence, RequestError(RequestError::Reason::Timing,
	                                           config().name + ": a component has not answered"));
}

void MulticolorLed::checkIntensity(const Intensity &intensity) const
{
	try {
		led::checkIntensity(config(), intensity);
	} catch (const std::invalid_argument &error) {
		reject(RequestError::Reason::InvalidArgs, "{}", error.what());
	}
}

/// Takes the level and the fault from the components, which may also fail or recover between
/// commands.
void MulticolorLed::updateFromComponents()
{
	const bool anyLit = std::ranges::any_of(components_, &Led::actualBrightness);
	if (anyFailed() && !anyLit)
		provenLevel_ = 0;
	else if (!anyFailed() && std::ranges::equal(components_, levels_, {}, &Led::actualBrightness))
		provenLevel_ = level_;
	// A component can be lit before any level is proven, and the LED must not be called dark then.
	unsigned actual = provenLevel_;
	if (anyLit && actual == 0)
		actual = level_ > 0 ? level_ : maxBrightness();

	const auto faulty = std::ranges::find_if(
	    components_, [](const Led *component) { return component->fault().has_value(); });
	if (faulty == components_.end())
		record(actual, std::nullopt, false);
	else
		record(actual, (*faulty)->fault(), (*faulty)->deviceGone());

	// This function runs as an observer and must not make requests, so matchTimer_ makes them.
	bool mismatch = false;
	for (size_t i = 0; i < components_.size(); i++)
		mismatch |= !components_[i]->failed() && components_[i]->brightness() != wantedLevel(i);
	matchTimer_.start(mismatch ? timers_.now() : never);
}

} // namespace ledpulse::led
