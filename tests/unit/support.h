// SPDX-License-Identifier: MIT
#pragma once

#include <filesystem>
#include <fstream>

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "board/board.h"

namespace ledpulse::test {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;

inline constexpr const char *stld20cp1 =
    R"("chip": "stld20cp1", "r_led_ohms": 24.5, "lines": { "dm": "A" })";
inline constexpr const char *zled7022 = R"("chip": "zled7022", "lines": { "en": "B" })";
inline constexpr const char *g5920 = R"("chip": "g5920", "lines": { "en": "C" })";
/// A torch of 100 mA and a flash of 300 mA.
inline constexpr const char *flashChip =
    R"("chip": "stld20cp1-flash", "r_torch_ohms": 7320, "r_flash_ohms": 2440,
	"lines": { "tf": "TF", "sel": "SEL", "trigger": "SYNC" })";
inline constexpr const char *lampChip =
    R"("chip": "gpio-flash", "lines": { "en": "LAMP", "trigger": "SYNC" })";

/// A board whose LEDs have those keys and are named led0, led1, ...
inline std::string boardText(const Names &leds, const std::string &otherKeys = "")
{
	Names entries;
	for (const std::string &keys : leds)
		entries.push_back(fmt::format(R"({{ "name": "led{}", {} }})", entries.size(), keys));
	return fmt::format(R"({{ "version": 1, {} "leds": [ {} ] }})", otherKeys, join(entries));
}

inline std::string with(const std::string &keys, const std::string &more)
{
	return keys + ", " + more;
}

inline board::Board parseBoard(const std::string &text)
{
	return board::parse(text, "board.json");
}

/// The message of what \a action throws.
template <typename Action>
std::string errorOf(const Action &action)
{
	try {
		action();
	} catch (const std::exception &error) {
		return error.what();
	}
	return "nothing was thrown";
}

inline std::string boardError(const std::string &text)
{
	return errorOf([&] { parseBoard(text); });
}

/// How many random cases a test is to try.
inline unsigned seedCount(unsigned usual)
{
	const char *wanted = getenv("LEDPULSE_SEEDS");
	return parseNumber<unsigned>(wanted ? wanted : "").value_or(usual);
}

class TemporaryDirectory
{
public:
	TemporaryDirectory()
	{
		std::string name = std::filesystem::temp_directory_path() / "ledpulse-XXXXXX";
		path_ = mkdtemp(name.data());
	}

	TemporaryDirectory(const TemporaryDirectory &) = delete;
	TemporaryDirectory &operator=(const TemporaryDirectory &) = delete;
	~TemporaryDirectory() { std::filesystem::remove_all(path_); }

	std::filesystem::path operator/(const std::string &name) const { return path_ / name; }

	void write(const std::string &name, const std::string &content) const
	{
		std::filesystem::create_directories((path_ / name).parent_path());
		std::ofstream(path_ / name) << content;
	}

private:
	std::filesystem::path path_;
};

} // namespace ledpulse::test
