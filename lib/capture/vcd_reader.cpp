// SPDX-License-Identifier: MIT
#include "capture/vcd_reader.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "base/error.h"
#include "base/text.h"

namespace ledpulse::capture {

namespace {

constexpr int endOfDump = std::char_traits<char>::eof();

bool separatesWords(int letter)
{
	return letter == ' ' || (letter >= '\t' && letter <= '\r');
}

/// These keywords only enclose value changes, so their content must not be skipped.
bool enclosesChanges(std::string_view word)
{
	return word == "$dumpvars" || word == "$dumpall" || word == "$dumpon" || word == "$dumpoff" ||
	       word == "$end";
}

} // namespace

VcdReader::VcdReader(std::istream &input) : input_(*input.rdbuf())
{
	readHeader();
}

bool VcdReader::readWord()
{
	word_.clear();
	uint64_t line = line_;
	int letter = input_.sgetc();
	for (; separatesWords(letter); letter = input_.snextc())
		line += letter == '\n' ? 1 : 0;
	if (letter == endOfDump)
		return false;

	line_ = line;
	for (; letter != endOfDump && !separatesWords(letter); letter = input_.snextc()) {
		if (word_.size() == maxWordBytes)
			reject(fmt::format("a word is longer than the limit of {} bytes", maxWordBytes));
		word_ += static_cast<char>(letter);
	}
	return true;
}

const std::string &VcdReader::requireWord(std::string_view inside)
{
	if (!readWord())
		reject(fmt::format("the file ends inside {}", inside));
	return word_;
}

/// Returns the words up to $end, joined by spaces.
std::string VcdReader::readSection(const std::string &keyword)
{
	std::string text;
	while (requireWord(keyword) != "$end") {
		text += text.empty() ? word_ : ' ' + word_;
		if (text.size() > maxNameBytes)
			reject(fmt::format("{} is longer than the limit of {} bytes", keyword, maxNameBytes));
	}
	return text;
}

void VcdReader::skipSection()
{
	const std::string section = fmt::format("the {} of line {}", quote(word_), line_);
	while (requireWord(section) != "$end") {
	}
}

void VcdReader::reject(const std::string &cause) const
{
	fail("line {}: {}", line_, cause);
}

void VcdReader::readHeader()
{
	std::string scope;
	std::vector<size_t> outerSizes;
	uint64_t metaLine = 0;

	while (requireWord("the header, before $enddefinitions") != "$enddefinitions") {
		if (line_ == 1 && word_.starts_with("\xef\xbb\xbf"))
			word_.erase(0, 3);

		// sigrok-cli puts "META samplerate: N" before the header when it converts a file.
		if (word_ == "META" || line_ == metaLine) {
			metaLine = line_;
			if (word_ == "samplerate:")
				setSampleRate(requireWord("the header"), "Hz");
		} else if (word_ == "$comment" || word_ == "$version") {
			readComment();
		} else if (word_ == "$timescale") {
			readTimescale();
		} else if (word_ == "$var") {
			readVariable(scope);
		} else if (word_ == "$scope") {
			requireWord("$scope");
			outerSizes.push_back(scope.size());
			scope += readSection("$scope") + '.';
			if (scope.size() > maxNameBytes)
				reject(fmt::format("scopes nest past the limit of {} bytes", maxNameBytes));
		} else if (word_ == "$upscope" && !outerSizes.empty()) {
			scope.resize(outerSizes.back());
			outerSizes.pop_back();
			skipSection();
		} else if (word_.starts_with('$')) {
			skipSection();
		} else if (!word_.empty()) {
			reject(fmt::format("{} has no place in a VCD header; export the capture as VCD, as "
			                   "sigrok-cli -O vcd does",
			                   quote(word_)));
		}
	}
	skipSection();

	if (tickNumerator_ == 0)
		reject("the header has no $timescale, so the times have no unit");
}

/// Reads a $comment or $version. Both are free text, but three known forms describe the sampling.
void VcdReader::readComment()
{
	constexpr size_t longestForm = 8;

	const bool version = word_ == "$version";
	const std::string section = fmt::format("the {} of line {}", quote(word_), line_);
	Names words;
	while (requireWord(section) != "$end") {
		if (words.size() < longestForm)
			words.push_back(word_);
	}

	timing_.everyEdge |= words == (version ? Names{"ledpulse"} : Names{"every", "edge"});
	// sigrok writes "Acquisition with 2/8 channels at 24 MHz".
	if (words.size() == 7 && words[0] == "Acquisition" && words[4] == "at")
		setSampleRate(words[5], words[6]);
}

void VcdReader::setSampleRate(std::string_view number, std::string_view unit)
{
	double hertz = parseNumber<double>(number).value_or(0);
	for (const std::string_view name : {"Hz", "kHz", "MHz", "GHz"}) {
		if (unit == name && hertz >= 1)
			timing_.samplePeriod = scaled(1s, 1 / hertz);
		hertz *= 1000;
	}
}

void VcdReader::readTimescale()
{
	struct Unit {
		std::string_view name;
		uint64_t numerator;
		uint64_t denominator;
	};
	static constexpr std::array<Unit, 6> units{{{"s", 1'000'000'000, 1},
	                                            {"ms", 1'000'000, 1},
	                                            {"us", 1000, 1},
	                                            {"ns", 1, 1},
	                                            {"ps", 1, 1000},
	                                            {"fs", 1, 1'000'000}}};

	std::string text = readSection("$timescale");
	std::erase(text, ' ');
	const size_t digits = std::min(text.find_first_not_of("0123456789"), text.size());
	const uint32_t count = parseNumber<uint32_t>(text.substr(0, digits)).value_or(0);
	const auto *const unit = std::ranges::find(units, text.substr(digits), &Unit::name);
	if (count == 0 || unit == units.end())
		reject(quote(text) + " is no timescale; give a whole number of s, ms, us, ns, ps or fs");

	tickNumerator_ = count * unit->numerator;
	tickDenominator_ = unit->denominator;
	timing_.tick =
	    Duration(std::min<uint64_t>(tickNumerator_ / tickDenominator_, Duration(1h).count()));
}

void VcdReader::readVariable(const std::string &scope)
{
	if (++declared_ > maxVariables)
		reject(fmt::format("there are more variables than the limit of {}", maxVariables));

	const std::string type = requireWord("$var");
	const auto width = parseNumber<uint32_t>(requireWord("$var"));
	if (!width)
		reject(quote(word_) + " is no width of a variable");
	const std::string identifier = requireWord("$var");
	const std::string name = readSection("$var");
	if (name.empty())
		reject("this variable has no name");
	if (std::max(identifier.size(), scope.size() + name.size()) > maxNameBytes)
		reject(fmt::format("a name is longer than the limit of {} bytes", maxNameBytes));

	const bool real = type == "real";
	const bool ignored = !real && (*width != 1 || type == "string" || type == "event");
	const Variable &entry =
	    variables_.try_emplace(identifier, Variable{variables_.size(), ignored}).first->second;
	if (!ignored)
		signals_.push_back({name, scope + name, entry.code, real});
}

std::optional<VcdReader::Change> VcdReader::next()
{
	while (readWord()) {
		if (word_.front() == '#') {
			readTimestamp();
		} else if (word_.front() == '$') {
			if (!enclosesChanges(word_))
				skipSection();
		} else if (const auto change = readChange()) {
			return change;
		}
	}
	return std::nullopt;
}

void VcdReader::readTimestamp()
{
	const auto ticks = parseNumber<uint64_t>(std::string_view(word_).substr(1));
	if (!ticks)
		reject(quote(word_) + " is no timestamp; one is a whole number of up to 64 bits");
	if (*ticks < ticks_)
		reject(fmt::format("time goes back, from #{} to #{}", ticks_, *ticks));

	// Convert in two parts, because ticks * tickNumerator_ may overflow 64 bits.
	const uint64_t whole = *ticks / tickDenominator_;
	const uint64_t rest = *ticks % tickDenominator_ * tickNumerator_ / tickDenominator_;
	if (whole > (static_cast<uint64_t>(maxTime.count()) - rest) / tickNumerator_)
		reject(quote(word_) + " is past the limit of 100 years");

	ticks_ = *ticks;
	now_ = Time(Duration(whole * tickNumerator_ + rest));
}

/// Returns nothing for an ignored variable.
std::optional<VcdReader::Change> VcdReader::readChange()
{
	const char kind = word_.front();
	std::optional<double> value;

	if (std::string_view("bBrRsS").find(kind) == std::string_view::npos) {
		value = bit(kind);
		word_.erase(0, 1);
	} else {
		if (kind == 'b' || kind == 'B') {
			value = bit(word_.back());
		} else if (kind == 'r' || kind == 'R') {
			value = parseNumber<double>(std::string_view(word_).substr(1));
			if (!value)
				reject(quote(word_) + " is no real value");
			if (!std::isfinite(*value))
				value.reset();
		}
		requireWord("a value change");
	}

	const Variable &changed = variable(word_);
	return changed.ignored ? std::nullopt : std::optional(Change{now_, changed.code, value});
}

const VcdReader::Variable &VcdReader::variable(const std::string &identifier) const
{
	const auto entry = variables_.find(identifier);
	if (entry == variables_.end())
		reject("the header declares no variable with the identifier " + quote(identifier));
	return entry->second;
}

std::optional<double> VcdReader::bit(char letter) const
{
	if (letter == '0' || letter == '1')
		return letter - '0';
	if (std::string_view("xXzZuU-").find(letter) == std::string_view::npos)
		reject(quote(word_) + " is no value change");
	return std::nullopt;
}

} // namespace ledpulse::capture
