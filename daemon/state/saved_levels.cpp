// SPDX-License-Identifier: MIT
#include "daemon/state/saved_levels.h"

#include <algorithm>
#include <utility>

#include <spdlog/spdlog.h>

#include "base/small_thread.h"
#include "led/multicolor_led.h"
#include "json/document.h"

namespace ledpulse::daemon {

namespace {

/// This must be shorter than the unit's TimeoutStopSec.
constexpr Duration saveTimeout = 4s;
constexpr Duration loadTimeout = 2s;

struct StateRead {
	bool exists = false;
	std::string bytes;
	std::string error;
};

/// Reads the file on a thread of its own, and gives up on that thread after loadTimeout.
std::optional<StateRead> readUnlessHung(const std::filesystem::path &path)
{
	const auto promise = std::make_shared<std::promise<StateRead>>();
	std::future<StateRead> result = promise->get_future();
	SmallThread::detach("ledpulse-state", [path, promise] {
		StateRead read;
		std::error_code ignored;
		read.exists =
		    std::filesystem::status(path, ignored).type() != std::filesystem::file_type::not_found;
		try {
			if (read.exists)
				read.bytes = json::readDocument(path);
		} catch (const std::runtime_error &error) {
			read.error = error.what();
		}
		promise->set_value(std::move(read));
	});
	if (result.wait_for(loadTimeout) != std::future_status::ready)
		return std::nullopt;
	return result.get();
}

led::Intensity intensityOf(const led::Led &led)
{
	const auto *multicolor = dynamic_cast<const led::MulticolorLed *>(&led);
	return multicolor ? multicolor->intensity() : led::Intensity();
}

void restoreColor(led::Led &led, const SavedLed &saved)
{
	auto *multicolor = dynamic_cast<led::MulticolorLed *>(&led);
	if (!multicolor)
		return;

	led::Intensity intensity;
	for (const std::string &color : led.config().colors) {
		const auto value = saved.intensity.find(color);
		intensity.push_back(value == saved.intensity.end() ? led::fullIntensity : value->second);
	}
	multicolor->restoreIntensity(intensity);
}

} // namespace

SavedLevels::SavedLevels(const std::filesystem::path &directory, Timers &timers)
{
	if (const auto path = directory / "state.json"; !directory.empty() && load(path))
		writer_.emplace(
		    path, timers, [this] { return formatState(state_); },
		    [](const std::string &text) { spdlog::warn("{}", text); });
}

SavedLevels::~SavedLevels()
{
	if (writer_)
		writer_->flush(saveTimeout);
}

void SavedLevels::beginStop()
{
	if (writer_)
		writer_->stopDelaying();
}

bool SavedLevels::load(const std::filesystem::path &path)
{
	const std::optional<StateRead> read = readUnlessHung(path);
	if (!read) {
		spdlog::warn("{}: the disk does not answer; leaving the file alone, so no level is "
		             "restored or saved",
		             path.string());
		return false;
	}
	if (!read->exists)
		return true;

	try {
		if (!read->error.empty())
			fail("{}", read->error);
		Names warnings;
		state_ = parseState(read->bytes, path, warnings);
		for (const std::string &warning : warnings)
			spdlog::warn("{}", warning);
	} catch (const NewerStateFile &error) {
		spdlog::warn("{}; leaving it alone, so no level is restored or saved", error.what());
		return false;
	} catch (const std::runtime_error &error) {
		spdlog::warn("ignoring the saved levels: {}", error.what());
	}
	return true;
}

void SavedLevels::start(led::Led &led, unsigned firstLevel)
{
	const board::Led &config = led.config();
	if (const SavedLed *saved = find(config)) {
		restoreColor(led, *saved);
		const SavedLevel chosen = saved->chosen;
		led.start(std::max(chosen.on(config.scale), config.restoreMinBrightness), true,
		          lastLitLevel(config));
		// A version 1 file has only the level. Save its current now, before the board file can
		// change.
		if (chosen.maxBrightness == 0 && chosen.brightness <= config.scale.maxLevel())
			choose(led, chosen.brightness);
	} else {
		led.start(firstLevel);
		if (config.function.ends_with("backlight") && firstLevel == 0 &&
		    config.defaultTrigger == "none")
			spdlog::info(R"({} starts dark; "default_brightness" in the board file lights it)",
			             config.name);
	}

	if (config.restore)
		track(led);
}

std::optional<unsigned> SavedLevels::lastLitLevel(const board::Led &led) const
{
	const SavedLed *saved = find(led);
	if (!saved)
		return std::nullopt;
	const unsigned level = saved->lastLit.value_or(saved->chosen).on(led.scale);
	return level > 0 ? std::optional(level) : std::nullopt;
}

const SavedLed *SavedLevels::find(const board::Led &led) const
{
	const auto saved = state_.find(led.name);
	return led.restore && saved != state_.end() ? &saved->second : nullptr;
}

void SavedLevels::choose(const led::Led &served, unsigned level)
{
	const board::Led &led = served.config();
	// A new entry starts at the default level, which becomes lastLit if the first request is for 0.
	const auto [entry, fresh] = state_.try_emplace(
	    led.name, SavedLed{.chosen = SavedLevel::of(led.scale, led.defaultBrightness)});
	const SavedLed before = entry->second;
	entry->second.choose(SavedLevel::of(led.scale, level));
	const led::Intensity intensity = intensityOf(served);
	for (size_t i = 0; i < intensity.size(); i++)
		entry->second.intensity[led.colors[i]] = intensity[i];
	if (writer_ && (fresh || entry->second != before))
		writer_->changed();
}

void SavedLevels::track(led::Led &led)
{
	// Comparing requestCount() also catches a request for the level that the LED already has.
	const auto request = [&led] {
		return std::tuple(led.requestedBrightness(), led.base().requestCount(), intensityOf(led));
	};
	led.observe([this, &led, request, last = request()]() mutable {
		if (std::exchange(last, request()) != request())
			choose(led, led.requestedBrightness());
	});
}

} // namespace ledpulse::daemon
