// SPDX-License-Identifier: MIT
#include "simulated_line.h"

#include <cmath>

#include <sys/eventfd.h>
#include <sys/ioctl.h>

#include "probe.h"

namespace ledpulse::bench {

namespace {

/// One change makes fewer writes than this, even with all of its retries.
constexpr size_t maxQueuedWrites = 1 << 16;

} // namespace

SimulatedLine::SimulatedLine(const board::Led &led)
    : Output({}), led_(led), device_(checked(eventfd(0, EFD_CLOEXEC), "eventfd")),
      writes_(maxQueuedWrites), receiver_(sim::makeReceiver(led.circuit))
{
	receiver_->input(systemClock.now(), 0, 0);
}

int SimulatedLine::write(uint32_t value) noexcept
{
	// Every descriptor accepts FIOCLEX, and it changes nothing on this one.
	if (ioctl(device_.get(), FIOCLEX) < 0)
		return errno;
	return writes_.push({systemClock.now(), value > 0}) ? 0 : ENOBUFS;
}

void SimulatedLine::feedReceiver()
{
	while (const auto write = writes_.pop())
		receiver_->input(write->time, 0, write->high);
}

bool SimulatedLine::hasLevel(unsigned level, Time time)
{
	feedReceiver();
	const sim::Current current = receiver_->currentAt(time);
	return current &&
	       std::abs(*current - led_.scale.shares.at(level) * led_.circuit.fullMicroamps) < 1;
}

} // namespace ledpulse::bench
