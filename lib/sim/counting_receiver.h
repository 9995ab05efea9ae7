// SPDX-License-Identifier: MIT
#pragma once

#include "sim/receiver.h"

namespace ledpulse::sim {

/// A chip that counts the low pulses on its one line.
class CountingReceiver final : public Receiver
{
public:
	explicit CountingReceiver(chips::Circuit circuit);

	void input(Time time, size_t pin, double value) override;
	Current currentAt(Time time) override;

private:
	void rise(Time time);
	void pulse(Time time);
	void endBurst();
	Current current() const;

	chips::Circuit circuit_;
	const chips::Counting &counting_;

	/// Empty until the line has been seen.
	std::optional<bool> high_;
	/// The times of the last edges, or `never` until there has been such an edge.
	Time roseAt_ = never;
	Time fellAt_ = never;
	/// When the line came to its level, or was first seen at it.
	Time since_;

	/// Whether the line has been idle in view, so that the next burst is seen from its start.
	bool seenIdle_ = false;
	bool off_ = false;
	/// The selected row of Counting::rows. It is empty while the chip's state is undefined.
	std::optional<size_t> row_;

	std::optional<Burst> burst_;
	bool burstWoke_ = false;
	bool burstInvalid_ = false;
};

} // namespace ledpulse::sim
