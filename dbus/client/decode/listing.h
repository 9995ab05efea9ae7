#pragma once

#include "dbus/client/decode/decoder.h"

namespace ledpulse::client {

/// Prints a line for each burst and each phase outside its window, as they come.
class Listing final : public Observer
{
public:
	explicit Listing(bool json) : json_(json) {}

	void onBurst(const Subject &subject, const Decoded &burst) override;
	void onViolation(const Subject &subject, const sim::Violation &violation) override;

	void summarize(const Subject &subject);

private:
	struct Tally {
		uint64_t bursts = 0;
		uint64_t violations = 0;
		bool pastWasUnknown = false;
		Decoded last{{}, true};
	};

	bool json_;
	std::map<const Subject *, Tally> tallies_;
};

} // namespace ledpulse::client
