// SPDX-License-Identifier: MIT

// The probe is the program that the benchmark's Python scripts run wherever Python would be too
// slow. A command that measures prints rows of words and whole numbers once it has finished. Times
// are in nanoseconds on CLOCK_MONOTONIC.

#pragma once

#include <random>

#include "base/clock.h"
#include "base/error.h"
#include "base/text.h"

namespace ledpulse::bench {

/// Each command takes the arguments that probe.cpp lists for it.
void checkLevels(const Names &arguments);
void timeBrightness(const Names &arguments);
void timeFlash(const Names &arguments);
void flood(const Names &arguments);
void mixedCalls(const Names &arguments);
void simulateSensor(const Names &arguments);
void pulsePeriodically(const Names &arguments);
void pulseOnTrigger(const Names &arguments);

inline SystemClock systemClock;

inline uint64_t numberIn(const std::string &argument)
{
	const auto number = parseNumber<uint64_t>(argument);
	if (!number)
		fail("{} is not a whole number", quote(argument));
	return *number;
}

inline Time timeIn(const std::string &argument)
{
	return Time(Duration(numberIn(argument)));
}

/// Locks the process's memory and moves this thread to SCHED_FIFO, as far as the limits allow.
void becomeRealtime(const std::string &priority);

void sayReady();
/// Says that the command is ready, and waits for the end of the standard input.
void awaitStart();

/// Random levels, 0 among them, each different from the one before. Every run gets the same ones.
class RandomLevels
{
public:
	explicit RandomLevels(unsigned maxLevel) : count_(maxLevel + 1), step_(1, maxLevel) {}

	unsigned next() { return level_ = (level_ + step_(random_)) % count_; }

private:
	unsigned count_;
	unsigned level_ = 0;
	std::uniform_int_distribution<unsigned> step_;
	std::minstd_rand random_;
};

} // namespace ledpulse::bench
