// SPDX-License-Identifier: MIT

// Reads and writes the state file, whose format is in ledpulsed(8). This code writes version 2,
// because a release that reads version 1 treats an unknown key as corruption and overwrites the
// file. parseState() ignores unknown keys, so a later addition needs no new version.

#pragma once

#include <filesystem>
#include <map>
#include <stdexcept>
#include <string>

#include "base/text.h"
#include "daemon/state/saved_level.h"

namespace ledpulse::daemon {

/// The key is the LED's name.
using State = std::map<std::string, SavedLed>;

/// Thrown for a file from a newer release. The file is not corrupt, and must be kept.
struct NewerStateFile : std::runtime_error {
	using std::runtime_error::runtime_error;
};

/// A damaged entry is left out, and adds a line that names it to \a warnings. If the file cannot be
/// used at all, this throws an error that says where in \a file the problem is, and what it is.
State parseState(std::string_view bytes, const std::string &file, Names &warnings);
std::string formatState(const State &state);

/// Replaces the file atomically, so that after a power failure it has either its old content or all
/// of \a content. Throws std::system_error.
void replaceFile(const std::filesystem::path &path, std::string_view content);

} // namespace ledpulse::daemon
