// SPDX-License-Identifier: MIT
#include "dbus/client/doctor/findings.h"

#include <array>

#include "base/error.h"
#include "dbus/client/output.h"

namespace ledpulse::client {

namespace {

const char *verdictName(Verdict verdict)
{
	static constexpr std::array names{"ok", "skipped", "warning", "failed"};
	return names.at(static_cast<size_t>(verdict));
}

} // namespace

Finding findingOf(const std::string &check, const std::string &subject, Verdict verdict,
                  const std::string &message, const std::string &defaultFix)
{
	const size_t split = message.find("; ");
	if (split == std::string::npos)
		return {check, subject, verdict, message, defaultFix};
	return {check, subject, verdict, message.substr(0, split), message.substr(split + 2)};
}

Verdict printFindings(const Findings &findings, bool json)
{
	std::array<unsigned, 4> counts{};
	std::vector<Json> objects;
	for (const auto &[check, subject, verdict, detail, fix] : findings) {
		counts.at(static_cast<size_t>(verdict))++;
		if (json) {
			objects.push_back(Json::object({{"check", check},
			                                {"subject", subject},
			                                {"verdict", verdictName(verdict)},
			                                {"detail", detail},
			                                {"fix", fix.empty() ? Json() : Json(fix)}}));
			continue;
		}
		printLine(fmt::format("{:<9}{:<10}{}: {}", verdictName(verdict), check, subject, detail));
		if (!fix.empty())
			printLine(fmt::format("{:<9}fix:      {}", "", fix));
	}

	const auto [passed, skipped, warnings, failed] = counts;
	Verdict whole = warnings > 0 ? Verdict::Warning : Verdict::Ok;
	whole = failed > 0 ? Verdict::Failed : whole;
	if (json)
		printJson(Json::object({{"verdict", verdictName(whole)}, {"findings", objects}}));
	else
		printLine(fmt::format("verdict: {} (ok {}, skipped {}, warning {}, failed {})",
		                      verdictName(whole), passed, skipped, warnings, failed));
	return whole;
}

} // namespace ledpulse::client
