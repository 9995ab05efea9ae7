// SPDX-License-Identifier: MIT
#pragma once

#include <filesystem>

#include "board/board.h"

namespace ledpulse::daemon {

struct Options {
	enum class Action : uint8_t { Serve, Check, FlashOff, Help, Version };

	Action action = Action::Serve;
	std::filesystem::path config = board::defaultPath;
	std::string bus = "system";
	/// Empty if levels are not to be saved.
	std::filesystem::path stateDirectory;
	std::filesystem::path trace;
	bool simulate = false;
	/// Whether ledpulsed.service has started the daemon.
	bool systemd = false;
};

/// Throws std::invalid_argument.
Options parseOptions(int argc, char **argv);

bool lacksBoardFile(const Options &options);

extern const char *const usage;

} // namespace ledpulse::daemon
