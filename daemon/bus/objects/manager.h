// SPDX-License-Identifier: MIT
#pragma once

#include "daemon/bus/objects/interface.h"
#include "daemon/threads.h"
#include "dbus/manager_adaptor.h"
#include "dbus/names.h"
#include "json/encoding.h"

namespace ledpulse::daemon {

class ManagerInterface final : public Interface<io::ledpulse1::Manager_adaptor>
{
public:
	ManagerInterface(Bus &bus, const board::Board &board, const Threads &threads, bool simulated)
	    : Interface(bus, dbus::managerPath), threads_(threads), simulated_(simulated),
	      board_(std::filesystem::absolute(board.path))
	{
		if (!json::isPrintable(board_))
			board_.clear();
		getObject().addObjectManager();
	}

private:
	std::string Version() override { return LEDPULSE_VERSION; }
	std::string Board() override { return board_; }
	bool Simulated() override { return simulated_; }
	std::string SchedulingPolicy() override { return threads_.realtime().scheduling().first; }
	bool MemoryLocked() override { return threads_.memoryLocked(); }

	uint32_t SchedulingPriority() override
	{
		return static_cast<uint32_t>(threads_.realtime().scheduling().second);
	}

	const Threads &threads_;
	bool simulated_;
	/// The board file's path, or empty if it is not printable text, which D-Bus might not carry.
	std::string board_;
};

} // namespace ledpulse::daemon
