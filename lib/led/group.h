// SPDX-License-Identifier: MIT
#pragma once

#include <list>
#include <set>

#include "led/led.h"

namespace ledpulse::led {

/// Claims on several LEDs, which are made and released together under the group's name.
class Group
{
public:
	/// \a leds are those of the board, in its order.
	Group(const board::Group &config, const std::vector<std::unique_ptr<Led>> &leds,
	      Timers &timers);

	/// Asserting a group again makes its claims the newest, and restarts its blinks and timeout.
	void setAsserted(bool asserted);

	const board::Group &config() const { return config_; }
	bool asserted() const { return asserted_; }
	Names ledNames() const;

	/// \a observer runs whenever asserted() may have changed.
	void observe(std::function<void()> observer) { observer_ = std::move(observer); }

private:
	const board::Group &config_;
	const std::vector<std::unique_ptr<Led>> &leds_;
	Timers &timers_;
	Timer timeout_;
	std::function<void()> observer_;
	bool asserted_ = false;
};

/// The groups of a board. Their names are reserved on every LED.
class Groups
{
public:
	Groups(const board::Board &board, const std::vector<std::unique_ptr<Led>> &leds,
	       Timers &timers);

	std::list<Group> &all() { return groups_; }

private:
	std::set<std::string> names_;
	std::list<Group> groups_;
};

/// Throws, with the place in the board file, if a default trigger or a group's claim is invalid.
/// The board reader cannot check these, because it does not know the triggers.
void checkRequests(const board::Board &board);

} // namespace ledpulse::led
