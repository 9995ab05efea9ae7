// SPDX-License-Identifier: MIT
#pragma once

#include "sim/receiver.h"

namespace ledpulse::sim {

/// A chip that reads a code from the widths of the pulses on its one line.
class FrameReceiver final : public Receiver
{
public:
	/// \a code is the chip's code when its line is first seen, if known. 0 means shut down.
	explicit FrameReceiver(chips::Circuit circuit, std::optional<unsigned> code = {});

	void input(Time time, size_t pin, double value) override;
	Current currentAt(Time time) override;

private:
	enum class Mode : uint8_t {
		/// It is unknown whether the chip accepts frames, until it has been shut down.
		Unknown,
		Off,
		/// The chip has woken, and the line has not been low since. The chip stays at full current
		/// unless the entry sequence follows.
		Woken,
		Listening,
	};

	void rise(Time time);
	void checkEntry(Time time);
	void pulse(Time time);
	void decodeBit();
	void decodeByte(Time time);
	void decodeCode(Time time);
	void handleIdle(Duration held);
	void endBurst();

	void checkPhase(Time start, Time end, std::string_view phase, chips::Window allowed);
	void invalidate(const Violation &violation);
	void loseSync();
	Current current() const;

	chips::Circuit circuit_;
	const chips::Framing &framing_;

	/// Empty until the line has been seen.
	std::optional<bool> high_;
	/// When the line came to its level, or was first seen at it.
	Time since_;
	/// The times of the last edges, or `never` until there has been such an edge.
	Time roseAt_ = never;
	Time fellAt_ = never;
	/// The falling edge that began the current bit.
	Time bitAt_;

	Mode mode_ = Mode::Unknown;
	/// The last code that the chip received. It is empty while the code is undefined.
	std::optional<size_t> code_;
	bool mayHaveZero_ = false;

	/// Whether the next pulse's position in its byte is known, as it is after an idle line.
	bool inSync_ = false;
	unsigned pulsesOfByte_ = 0;
	unsigned byte_ = 0;
	bool addressed_ = false;
	/// A frame is complete, and the line has not yet been high for the latch time.
	bool latching_ = false;
	/// The line has gone idle inside a byte, which is a violation if more pulses follow.
	bool idleInByte_ = false;

	std::optional<Burst> burst_;
	bool burstInvalid_ = false;
};

} // namespace ledpulse::sim
