// SPDX-License-Identifier: MIT
#pragma once

#include "base/text.h"

namespace ledpulse::client {

enum class Verdict : uint8_t { Ok, Skipped, Warning, Failed };

struct Finding {
	/// One of "board", "bus", "realtime", "pin", "interlock" or "timing".
	std::string check;
	std::string subject;
	Verdict verdict = Verdict::Ok;
	std::string detail;
	/// Empty only if the verdict is Ok.
	std::string fix;
};

using Findings = std::vector<Finding>;

/// Makes a finding from an error \a message of the form "cause; fix". \a defaultFix is used if the
/// message has no fix.
Finding findingOf(const std::string &check, const std::string &subject, Verdict verdict,
                  const std::string &message, const std::string &defaultFix);

/// Prints the findings and the overall verdict, and returns that verdict.
Verdict printFindings(const Findings &findings, bool json);

} // namespace ledpulse::client
