// SPDX-License-Identifier: MIT
#pragma once

#include <map>

#include "capture/decoder.h"

namespace ledpulse::client {

/// Prints a line for each burst and each phase outside its window, as they come.
class Listing final : public capture::Observer
{
public:
	explicit Listing(bool json) : json_(json) {}

	void onBurst(const capture::Subject &subject, const capture::Decoded &burst) override;
	void onViolation(const capture::Subject &subject, const sim::Violation &violation) override;

	void summarize(const capture::Subject &subject);

private:
	struct Totals {
		uint64_t bursts = 0;
		uint64_t violations = 0;
		/// The highest sample rate needed by a burst for which the capture was too coarse.
		uint64_t neededHertz = 0;
		bool pastWasUnknown = false;
		capture::Decoded last{{}, true};
	};

	bool json_;
	std::map<const capture::Subject *, Totals> totals_;
};

} // namespace ledpulse::client
