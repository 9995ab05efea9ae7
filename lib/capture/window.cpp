// SPDX-License-Identifier: MIT
#include "capture/window.h"

#include <algorithm>

namespace ledpulse::capture {

namespace {

constexpr unsigned burstsInPicture = 8;
constexpr unsigned cyclesInPicture = 10;
/// A burst that follows a violation by more than this is not taken to be the resend.
constexpr Duration maxResendDelay = 20ms;

} // namespace

void WindowChooser::choose(Interest interest, const Subject &subject, Span span,
                           unsigned moreBursts)
{
	if (interest <= interest_)
		return;
	interest_ = interest;
	subject_ = &subject;
	span_ = span;
	moreBursts_ = moreBursts;
}

void WindowChooser::onViolation(const Subject &subject, const sim::Violation &violation)
{
	choose(Interest::Violation, subject, {violation.start, violation.end}, burstsInPicture);
}

void WindowChooser::onBurst(const Subject &subject, const Decoded &burst)
{
	const bool lit = burst.current.value_or(0) > 0;
	Span span{burst.start, burst.end};
	if (subject.circuit.dimming != chips::Dimming::SingleWire)
		span.to = std::min(span.to, span.from + cyclesInPicture * subject.circuit.period);

	if (&subject == subject_ && moreBursts_ > 0) {
		const bool awaitingResend = interest_ == Interest::Violation;
		if (awaitingResend && span.from - span_.to > maxResendDelay) {
			moreBursts_ = 0;
			return;
		}
		span_ = {std::min(span_.from, span.from), std::max(span_.to, span.to)};
		moreBursts_ = awaitingResend && lit ? 0 : moreBursts_ - 1;
	}

	if (burst.pulses > 0)
		choose(Interest::Train, subject, span, 0);
	else if (lit)
		choose(Interest::Changes, subject, span, burstsInPicture);
}

std::optional<Span> WindowChooser::window() const
{
	if (interest_ == Interest::Nothing)
		return std::nullopt;
	const Duration margin = std::max<Duration>((span_.to - span_.from) / 12, 2us);
	return Span{std::max(span_.from - margin, Time()), span_.to + margin};
}

} // namespace ledpulse::capture
