// SPDX-License-Identifier: MIT
#include "dbus/client/doctor/checks.h"
#include "dbus/client/interrupts.h"
#include "dbus/client/verb.h"
#include "led/group.h"

namespace ledpulse::client {

namespace {

std::optional<board::Board> checkBoard(const std::string &path, Findings &findings)
{
	try {
		board::Board board = board::load(path);
		led::checkRequests(board);
		findings.push_back({"board", "file", Verdict::Ok, path + " is valid"});
		for (const std::string &warning : board.warnings)
			findings.push_back(findingOf("board", "file", Verdict::Warning, warning,
			                             "check that value against the board"));
		return board;
	} catch (const std::runtime_error &error) {
		findings.push_back(findingOf("board", "file", Verdict::Failed, error.what(),
		                             "correct the file, or give another with --config"));
		return std::nullopt;
	}
}

Status runDoctor(const Arguments &arguments)
{
	Findings findings;
	const auto daemon = checkBus(arguments.bus(), findings);
	const bool served = daemon && !daemon->manager.get<bool>("Simulated");

	// A simulating daemon's board file is not used, because its lines may be wired to something
	// else on this machine.
	const std::string fallback = served ? daemon->manager.text("Board") : board::defaultPath;
	if (const auto board = checkBoard(arguments.text("--config", fallback), findings)) {
		checkRetention(*board, findings);
		if (served)
			checkWithDaemon(*board, *daemon, findings);
		else
			checkWithoutDaemon(*board, findings);
	}

	stopDeferringInterrupts();
	const Verdict verdict = printFindings(findings, arguments.json());
	return verdict == Verdict::Failed ? Status::Failed : Status::Success;
}

} // namespace

Verb doctorVerb()
{
	return {"doctor",
	        "Check a board file against this machine; never lights a flash",
	        {{"--config", "FILE", "By default the running daemon's, or /etc/ledpulse/board.json"}},
	        runDoctor};
}

} // namespace ledpulse::client
