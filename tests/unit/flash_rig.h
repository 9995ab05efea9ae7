// SPDX-License-Identifier: MIT
#pragma once

#include <utility>

#include "rig.h"

namespace ledpulse::test {

using Outcome = flash::Shot::Outcome;

inline constexpr int64_t torchCurrent = 100'000;
inline constexpr int64_t flashCurrent = 300'000;

/// Holds up the thread that makes the next write.
inline auto blockingOnce(Duration length)
{
	return [=](size_t /*led*/, size_t /*pin*/) mutable {
		return Disturbance{.blocked = std::exchange(length, {})};
	};
}

/// One flash LED with the default limits of 300 ms and 10 %, and a torch limit of 200 ms.
class Flash : public testing::Test
{
protected:
	Flash()
	{
		flash.shotLog().onShot = [this](uint32_t /*id*/, const flash::Shot &shot) {
			shots.push_back(shot);
			outcomes.push_back(shot.outcome);
		};
		rig.changes.clear();
	}

	Answer strobe(Duration length)
	{
		return rig.ask([&](const auto &done) { flash.strobe(length, done); });
	}

	Answer arm(Duration delay, Duration length, unsigned count)
	{
		return rig.ask([&](const auto &done) { flash.arm(delay, length, count, done); });
	}

	Answer stop()
	{
		return rig.ask([&](const auto &done) { flash.stop(done); });
	}

	Rig rig{{with(flashChip, R"("torch_max_timeout_ms": 200)")}};
	flash::FlashLed &flash = rig.flash();
	std::vector<flash::Shot> shots;
	std::vector<Outcome> outcomes;
};

} // namespace ledpulse::test
