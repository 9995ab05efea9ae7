// SPDX-License-Identifier: MIT

// The kernel's LED triggers, under their names and with their parameters.

#pragma once

#include <memory>

#include <fmt/core.h>

#include "board/board.h"
#include "led/animation.h"

namespace ledpulse::led {

/// The parameters of one request. A bad parameter throws std::invalid_argument.
class Parameters
{
public:
	explicit Parameters(const board::TriggerParameters &values) : values_(values) {}

	/// Throws at the first name that is not among \a known.
	void allowOnly(const Names &known) const;

	std::optional<std::string> text(const std::string &name) const;
	std::optional<int64_t> integer(const std::string &name, int64_t min, int64_t max) const;
	Duration milliseconds(const std::string &name, Duration fallback) const;
	bool flag(const std::string &name, bool fallback) const;

private:
	const board::TriggerParameters &values_;
};

struct TriggerRequest {
	Parameters parameters;
	Time now;
	unsigned maxLevel = 0;
	/// The trigger that is running, if it has the same name.
	const Animation *running = nullptr;
};

const Names &triggerNames();

/// Null for "none". Throws std::invalid_argument, and leaves a running trigger as it is.
std::unique_ptr<Animation> makeTrigger(const std::string &name, const TriggerRequest &request);

/// Throws, with the place in the board file, if an LED's default trigger is invalid.
void checkDefaultTriggers(const board::Board &board);

std::unique_ptr<Animation> makeTimer(const TriggerRequest &request);
std::unique_ptr<Animation> makeOneshot(const TriggerRequest &request);
std::unique_ptr<Animation> makeTransient(const TriggerRequest &request);
std::unique_ptr<Animation> makeHeartbeat(const TriggerRequest &request);
std::unique_ptr<Animation> makePattern(const TriggerRequest &request);

template <typename... Args>
[[noreturn]] void throwInvalid(fmt::format_string<Args...> format, Args &&...args)
{
	throw std::invalid_argument(fmt::format(format, std::forward<Args>(args)...));
}

} // namespace ledpulse::led
