// SPDX-License-Identifier: MIT

// The board file may have been changed by the time that --flash-off runs. So the daemon records
// each line of a flash or of software PWM in the runtime directory, before it lights anything.
//
// Each line has a file of its own, with a new name, so no record is ever overwritten. A record is
// removed only by a process that holds its line and has driven it dark, or has taken it over.

#pragma once

#include "daemon/options.h"
#include "device/gpio_inventory.h"

namespace ledpulse::daemon {

struct LineRecord {
	std::filesystem::path path;
	/// The board file of the daemon that had the line.
	std::string boardFile;
	std::string led;
	bool isFlash = false;
	/// The line's index in board::Led::pins, which is the order in which the lines must fall.
	size_t index = 0;
	/// How messages name the line.
	std::string description;
	std::string chipLabel;
	/// The line by its chip's device name and its offset, with its polarity, drive and bias.
	device::Pin pin;

	void remove() const;
};

using LineRecords = std::vector<LineRecord>;

/// Returns where records and budgets are written.
std::filesystem::path runtimeDirectory();

/// Describes the lines of the LEDs that need the guard. The result has no `path` and no chip label,
/// and each `pin` is as the board file spells it.
LineRecords guardedLines(const board::Board &board);

/// Returns the records that can be trusted, with the lines of each LED in order. Each `pin` has the
/// name that its chip has now. If a line has several records, all but the newest are removed.
LineRecords readLineRecords(const device::GpioInventory &inventory);

/// Writes a record for each guarded line of \a board, and returns them. It only warns on failure.
LineRecords writeLineRecords(const board::Board &board, const device::GpioInventory &inventory);

/// Returns nothing if \a pin is not exactly one GPIO line of this machine.
std::optional<device::Location> locate(const device::Pin &pin,
                                       const device::GpioInventory &inventory);

/// Gives the same text for the same file, from any working directory.
std::string boardFileName(const std::filesystem::path &path);

} // namespace ledpulse::daemon
