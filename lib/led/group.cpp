// SPDX-License-Identifier: MIT
#include "led/group.h"

#include "base/error.h"
#include "led/triggers/trigger.h"

namespace ledpulse::led {

Group::Group(const board::Group &config, const std::vector<std::unique_ptr<Led>> &leds,
             Timers &timers)
    : config_(config), leds_(leds), timers_(timers),
      timeout_(timers, [this] { setAsserted(false); })
{
}

void Group::setAsserted(bool asserted)
{
	// All members get the same start, so that they blink in step.
	const Time start = timers_.now();
	for (const board::Group::Member &member : config_.members) {
		Led &led = *leds_[member.led];
		if (asserted)
			led.claimForGroup(
			    makeClaim(led.config(), config_.name, config_.priority, member.state, start));
		else
			led.releaseForGroup(config_.name);
	}

	asserted_ = asserted;
	timeout_.start(asserted && config_.timeout > 0ns ? start + config_.timeout : never);
	if (observer_)
		observer_();
}

Names Group::ledNames() const
{
	Names names;
	for (const board::Group::Member &member : config_.members)
		names.push_back(leds_[member.led]->config().name);
	return names;
}

Groups::Groups(const board::Board &board, const std::vector<std::unique_ptr<Led>> &leds,
               Timers &timers)
{
	for (const board::Group &group : board.groups) {
		names_.insert(group.name);
		groups_.emplace_back(group, leds, timers);
	}
	for (const auto &led : leds)
		led->reserveNames(names_);
}

void checkRequests(const board::Board &board)
{
	checkDefaultTriggers(board);
	for (const board::Group &group : board.groups) {
		for (const board::Group::Member &member : group.members) {
			try {
				makeClaim(board.leds[member.led], group.name, group.priority, member.state, {});
			} catch (const std::invalid_argument &error) {
				fail("{}: group {}: {}", member.place, quote(group.name), error.what());
			}
		}
	}
}

} // namespace ledpulse::led
