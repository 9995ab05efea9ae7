// SPDX-License-Identifier: MIT
#include "led/claims.h"

#include "led/precedence.h"

namespace ledpulse::led {

Claims::Claims(Timers &timers, std::function<void()> onChange)
    : timers_(timers), onChange_(std::move(onChange)), frameTimer_(timers,
                                                                   [this] {
	                                                                   if (playFrame())
		                                                                   onChange_();
                                                                   }),
      expiryTimer_(timers, [this] {
	      endIf([now = timers_.now()](const Claim &claim) { return claim.until <= now; });
	      onChange_();
      })
{
}

void Claims::put(Claim claim)
{
	if (const auto old = std::ranges::find(live_, claim.name, &Claim::name); old != live_.end())
		*old = std::move(claim);
	else
		live_.push_back(std::move(claim));
	changed();
}

bool Claims::endIf(const std::function<bool(const Claim &)> &ends)
{
	const bool any = std::erase_if(live_, ends) > 0;
	if (any)
		changed();
	return any;
}

std::vector<std::pair<std::string, int>> Claims::ranking() const
{
	std::vector<Claim> sorted = live_;
	std::ranges::sort(sorted, outranks);

	std::vector<std::pair<std::string, int>> names;
	names.reserve(sorted.size());
	for (Claim &claim : sorted)
		names.emplace_back(std::move(claim.name), claim.priority);
	return names;
}

void Claims::changed()
{
	revision_++;
	expiryTimer_.start(live_.empty() ? never
	                                 : std::ranges::min_element(live_, {}, &Claim::until)->until);
	playFrame();
}

bool Claims::playFrame()
{
	frameTimer_.stop();
	const auto winner = winnerOf(live_);
	if (!winner || !live_[*winner].trigger)
		return false;

	Claim &claim = live_[*winner];
	const Frame frame = claim.trigger->at(timers_.now(), claim.top);
	const unsigned before = claim.appearance.level;
	claim.appearance.level = frame.level.value_or(before);
	claim.appearance.resting =
	    frame.next == never ? claim.appearance.level : claim.trigger->lastLevel(claim.top);
	frameTimer_.start(frame.next);
	return claim.appearance.level != before;
}

} // namespace ledpulse::led
