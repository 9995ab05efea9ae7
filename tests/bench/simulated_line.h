// SPDX-License-Identifier: MIT

// A GPIO line that is wired to a simulated chip. A write makes a real ioctl, so that it costs about
// as much as a write to a GPIO. The write takes its own timestamp for the edge, so the chip does
// not depend on the clock readings with which the daemon checks its timing.

#pragma once

#include "base/fd.h"
#include "base/ring.h"
#include "board/board.h"
#include "sim/receiver.h"

namespace ledpulse::bench {

class SimulatedLine final : public device::Output
{
public:
	explicit SimulatedLine(const board::Led &led);

	/// One thread may call this while another calls feedReceiver() or hasLevel().
	int write(uint32_t value) noexcept override;

	/// Passes the queued writes on to the simulated chip.
	void feedReceiver();
	/// Whether the chip has settled at \a level by \a time, which is after the last write.
	bool hasLevel(unsigned level, Time time);

private:
	struct Write {
		Time time;
		bool high = false;
	};

	const board::Led &led_;
	Fd device_;
	Ring<Write> writes_;
	std::unique_ptr<sim::Receiver> receiver_;
};

} // namespace ledpulse::bench
