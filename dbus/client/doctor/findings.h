#pragma once

#include "base/text.h"

namespace ledpulse::client {

enum class Verdict : uint8_t { Ok, Skipped, Warning, Failed };

struct Finding {
	/// "board", "bus", "realtime", "pin" or "timing".
	std::string check;
	std::string subject;
	Verdict verdict = Verdict::Ok;
	std::string detail;
	/// Empty only if the verdict is Ok.
	std::string fix;
};

using Findings = std::vector<Finding>;

/// From one of the library's messages, which run "cause; fix". \a otherwise is for one with no fix.
Finding findingOf(const std::string &check, const std::string &subject, Verdict verdict,
                  const std::string &message, const std::string &otherwise);

/// Prints them and the verdict on the whole, which it returns.
Verdict printFindings(const Findings &findings, bool json);

} // namespace ledpulse::client
