// SPDX-License-Identifier: MIT
#include <csignal>

#include <sys/resource.h>
#include <sysexits.h>
#include <systemd/sd-daemon.h>

#include "base/printable.h"
#include "daemon/bus/startup_error.h"
#include "daemon/daemon.h"
#include "daemon/guard/flash_off.h"
#include "daemon/log.h"
#include "led/group.h"

namespace ledpulse::daemon {

namespace {

constexpr int exitUsage = 2;

/// Each GPIO line needs a file descriptor. The usual soft limit only protects users of select().
void raiseDescriptorLimit()
{
	if (rlimit limit{}; getrlimit(RLIMIT_NOFILE, &limit) == 0) {
		limit.rlim_cur = limit.rlim_max;
		setrlimit(RLIMIT_NOFILE, &limit);
	}
}

board::Board loadBoard(const Options &options)
{
	board::Board board = board::load(options.config);
	led::checkRequests(board);
	for (const std::string &warning : board.warnings)
		spdlog::warn("{}", warning);
	return board;
}

void reportStartupError(const Options &options, const std::string &reason)
{
	spdlog::warn("{}", reason);
	try {
		replyWithStartupError(options.bus, reason);
	} catch (const std::runtime_error &error) {
		spdlog::warn("cannot tell that to callers: {}", error.what());
	}
}

int serve(const Options &options)
{
	if (options.systemd && lacksBoardFile(options)) {
		reportStartupError(
		    options,
		    fmt::format("Idle until {} exists: copy an example from /usr/share/ledpulse/boards, "
		                "edit it, and run systemctl start ledpulsed",
		                printable(options.config.string())));
		// A fresh installation has no board file, and that is no failure. But systemd counts any
		// exit before READY=1 as one, and overlooks READY=1 in a message that also has STOPPING=1.
		sd_notify(0, "READY=1");
		return EXIT_SUCCESS;
	}

	board::Board board;
	try {
		board = loadBoard(options);
	} catch (const std::runtime_error &error) {
		if (!options.systemd)
			throw;
		logErrorLines(error.what());
		reportStartupError(options, "The board file is refused: mend what ledpulsed --check names, "
		                            "and run systemctl start ledpulsed");
		return EX_CONFIG;
	}

	std::ignore = signal(SIGPIPE, SIG_IGN);
	// Make a write past RLIMIT_FSIZE fail like one to a full disk, instead of killing the daemon.
	std::ignore = signal(SIGXFSZ, SIG_IGN);
	return Daemon(board, options).run();
}

int perform(const Options &options)
{
	raiseDescriptorLimit();

	switch (options.action) {
	case Options::Action::Serve:
		return serve(options);
	case Options::Action::FlashOff:
		if (!options.simulate)
			return flashOff(options);
		if (!options.systemd || !lacksBoardFile(options))
			board::load(options.config);
		break;
	case Options::Action::Check:
		fmt::print("{}", board::describe(loadBoard(options)));
		break;
	case Options::Action::Help:
		fmt::print("{}", usage);
		break;
	case Options::Action::Version:
		fmt::print("ledpulsed " LEDPULSE_VERSION "\n");
		break;
	}
	return EXIT_SUCCESS;
}

} // namespace

} // namespace ledpulse::daemon

int main(int argc, char **argv)
{
	using namespace ledpulse::daemon;

	try {
		setUpLogging();
		return perform(parseOptions(argc, argv));
	} catch (const std::invalid_argument &error) {
		spdlog::error("{}; see ledpulsed --help", error.what());
		return exitUsage;
	} catch (const std::exception &error) {
		logErrorLines(error.what());
		return EXIT_FAILURE;
	}
}
