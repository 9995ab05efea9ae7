// SPDX-License-Identifier: MIT

// Reads a value change dump as a stream, so memory does not grow with the capture's length.
// Bad input throws std::runtime_error, with a message that starts "line N: ".

#pragma once

#include <istream>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "base/time.h"

namespace ledpulse::capture {

class VcdReader
{
public:
	// Input that exceeds one of these limits is rejected.
	static constexpr size_t maxVariables = 16'384;
	/// The limit for an identifier, and for a name with its scopes.
	static constexpr size_t maxNameBytes = 1024;
	static constexpr size_t maxWordBytes = 65'536;
	/// The limit is far enough below overflow that any of a chip's times can be added.
	static constexpr Duration maxTime = std::chrono::years(100);

	/// A one-bit or real variable. The reader ignores vectors and strings.
	struct Signal {
		std::string name;
		/// The name with its scopes: "top.board.en".
		std::string path;
		/// Signals that share an identifier in the dump share this number.
		size_t code = 0;
		bool real = false;
	};

	struct Change {
		/// The time is rounded down to a nanosecond, and never decreases.
		Time time;
		size_t code = 0;
		/// The value is finite, or empty for x or z.
		std::optional<double> value;
	};

	/// What the header says of how the dump was taken.
	struct Timing {
		/// The timescale, rounded down to a nanosecond.
		Duration tick{};
		/// The sample period, if sigrok has stated its rate.
		std::optional<Duration> samplePeriod;
		/// Whether the dump is a log of every write, and was not sampled.
		bool everyEdge = false;
	};

	/// Reads the header. \a input must outlive the reader.
	explicit VcdReader(std::istream &input);

	const std::vector<Signal> &signals() const { return signals_; }
	const Timing &timing() const { return timing_; }

	/// Returns nothing at the end of the dump.
	std::optional<Change> next();

	/// The latest timestamp, which may come after the last change.
	Time now() const { return now_; }
	/// The number of the line that holds the last word read.
	uint64_t line() const { return line_; }

private:
	struct Variable {
		size_t code;
		bool ignored;
	};

	bool readWord();
	const std::string &requireWord(std::string_view inside);
	std::string readSection(const std::string &keyword);
	void skipSection();
	[[noreturn]] void reject(const std::string &cause) const;

	void readHeader();
	void readComment();
	void setSampleRate(std::string_view number, std::string_view unit);
	void readTimescale();
	void readVariable(const std::string &scope);

	void readTimestamp();
	std::optional<Change> readChange();
	const Variable &variable(const std::string &identifier) const;
	std::optional<double> bit(char letter) const;

	std::streambuf &input_;
	std::string word_;
	uint64_t line_ = 1;

	Timing timing_;
	std::vector<Signal> signals_;
	std::unordered_map<std::string, Variable> variables_;
	size_t declared_ = 0;

	/// A tick lasts tickNumerator_ / tickDenominator_ nanoseconds.
	uint64_t tickNumerator_ = 0;
	uint64_t tickDenominator_ = 1;
	uint64_t ticks_ = 0;
	Time now_;
};

} // namespace ledpulse::capture
