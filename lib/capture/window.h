// SPDX-License-Identifier: MIT
#pragma once

#include "capture/decoder.h"

namespace ledpulse::capture {

struct Span {
	Time from;
	Time to;
};

/// Chooses the part of a capture to draw. It prefers the first violation and its resend, then the
/// first train, and then the first few changes.
class WindowChooser final : public Observer
{
public:
	void onBurst(const Subject &subject, const Decoded &burst) override;
	void onViolation(const Subject &subject, const sim::Violation &violation) override;

	/// Returns the chosen span with a margin around it, or nothing if nothing happened.
	std::optional<Span> window() const;

private:
	enum class Interest : uint8_t { Nothing, Changes, Train, Violation };

	void choose(Interest interest, const Subject &subject, Span span, unsigned moreBursts);

	Interest interest_ = Interest::Nothing;
	const Subject *subject_ = nullptr;
	Span span_;
	/// How many more of the subject's bursts may join the span.
	unsigned moreBursts_ = 0;
};

} // namespace ledpulse::capture
