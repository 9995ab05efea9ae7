// SPDX-License-Identifier: MIT
#include "dbus/client/printers.h"

namespace ledpulse::client {

void printClaims(const std::string &name, const Claims &claims, bool json)
{
	if (json)
		printJson(Json::object({{"name", name}, {"claims", toJson(claims)}}));
	else
		printLine(claims.empty() ? name + ": no claims" : name + ": claimed by " + show(claims));
}

void printShot(const std::string &name, const Shot &shot, bool json)
{
	if (json)
		return printJson(Json::object({{"event", "strobed"},
		                               {"name", name},
		                               {"id", shot.id},
		                               {"on_ns", shot.on},
		                               {"off_ns", shot.off},
		                               {"outcome", shot.outcome}}));

	std::string line = fmt::format("{}: shot of request {} {}", name, shot.id, shot.outcome);
	if (shot.on != Time())
		line += ", lit at " + showTime(shot.on);
	if (shot.on != Time() && shot.off != Time())
		line += " for " + showDuration(shot.off - shot.on);
	printLine(line);
}

} // namespace ledpulse::client
