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

} // namespace

MulticolorLed::MulticolorLed(const board::Led &config, Timers &timers,
                             std::vector<Led *> components)
    : Led(config, timers, timeoutOfSlowest(components)), components_(std::move(components)),
      intensity_(components_.size(), fullIntensity)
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
	struct Round {
		size_t waiting;
		std::optional<RequestError> error;
	};

	const auto round = std::make_shared<Round>(Round{components_.size(), {}});
	const auto done = [this, round, sequence, level](const RequestError *error) {
		if (error && !round->error)
			round->error = *error;
		if (--round->waiting > 0)
			return;
		answered_ = level;
		updateFromComponents();
		answer(sequence, round->error);
	};

	const bool reset = std::exchange(resets_, resets) != resets;
	const Intensity &intensity = intensityShown(intensity_, claims().live());
	for (size_t i = 0; i < components_.size(); i++) {
		Led &component = *components_[i];
		const unsigned share = componentLevel(component.maxBrightness(), level, intensity[i]);
		component.setBrightness(share, reset ? Completion() : done);
		if (reset)
			component.resync(done);
	}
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
	const auto faulty = std::ranges::find_if(
	    components_, [](const Led *component) { return component->fault().has_value(); });
	if (faulty == components_.end())
		record(answered_, std::nullopt, false);
	else
		record(0, (*faulty)->fault(), (*faulty)->deviceGone());
}

} // namespace ledpulse::led
