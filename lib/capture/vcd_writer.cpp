// SPDX-License-Identifier: MIT
#include "capture/vcd_writer.h"

#include <fcntl.h>

#include "base/error.h"

namespace ledpulse::capture {

namespace {

/// sigrok expands a dump into one sample for each tick, so a finer one is slow to open.
constexpr Duration tick = 100ns;

std::string identifier(size_t signal)
{
	std::string letters;
	do {
		letters += static_cast<char>('A' + signal % 26);
		signal /= 26;
	} while (signal > 0);
	return letters;
}

} // namespace

std::string vcdName(std::string_view label)
{
	std::string name;
	for (const char letter : label) {
		if (std::string_view(" $%[]\\").find(letter) == std::string_view::npos)
			name += letter;
		else
			name += fmt::format("%{:02X}", static_cast<unsigned>(letter));
	}
	return name;
}

VcdWriter::VcdWriter(const std::filesystem::path &path, const std::vector<device::Pin> &signals)
    : file_(open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0644))
{
	if (!file_)
		fail("cannot write the trace {}: {}", path.string(), errorText(errno));

	pending_ = fmt::format(
	    "$version ledpulse $end\n$timescale {} ns $end\n$scope module board $end\n", tick.count());
	for (const device::Pin &pin : signals) {
		pending_ += fmt::format("$var {} {} {} $end\n", pin.isSwitch() ? "wire 1" : "real 64",
		                        identifier(isReal_.size()), vcdName(pin.label));
		isReal_.push_back(!pin.isSwitch());
	}
	pending_ += "$upscope $end\n$enddefinitions $end\n";
}

void VcdWriter::change(Time time, size_t signal, double value)
{
	advance(time);
	if (isReal_[signal])
		pending_ += fmt::format("r{} {}\n", value, identifier(signal));
	else
		pending_ += fmt::format("{}{}\n", value > 0 ? 1 : 0, identifier(signal));
}

void VcdWriter::advance(Time time)
{
	if (const int64_t now = time.time_since_epoch() / tick; now > tick_) {
		tick_ = now;
		pending_ += fmt::format("#{}\n", now);
	}
}

void VcdWriter::comment(std::string_view text)
{
	pending_ += fmt::format("$comment {} $end\n", text);
}

int VcdWriter::flush()
{
	const int error = writeAll(file_, pending_);
	pending_.clear();
	return error;
}

} // namespace ledpulse::capture
