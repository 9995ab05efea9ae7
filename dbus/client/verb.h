// SPDX-License-Identifier: MIT

// A verb describes its command line as data, so that only main.cpp needs CLI11.

#pragma once

#include <cstdint>
#include <map>

#include "base/error.h"
#include "dbus/client/output.h"

namespace ledpulse::client {

/// The exit status. The manual page promises these numbers.
enum class Status : uint8_t {
	Success = 0,
	Failed = 1,
	Usage = 2,
	NoDaemon = 3,
	Forbidden = 4,
	NoSuchLed = 5,
	/// The same request may work later.
	Rejected = 6,
	/// The light was not what was asked for.
	Fault = 7,
};

/// Any other exception ends the program with Status::Failed.
struct Failure : std::runtime_error {
	Failure(Status exitStatus, const std::string &message)
	    : std::runtime_error(message), status(exitStatus)
	{
	}

	Status status;
};

template <typename... Args>
[[noreturn]] void failWith(Status status, fmt::format_string<Args...> format, Args &&...args)
{
	throw Failure(status, fmt::format(format, std::forward<Args>(args)...));
}

struct Parameter {
	enum class Count : uint8_t { Optional, Required, Any };

	/// "--fade" for an option, "NAME" for an operand.
	const char *name = nullptr;
	/// The name of an option's value in the help. It is null for a flag or an operand.
	const char *value = nullptr;
	const char *help = nullptr;
	Count count = Count::Optional;
};

inline constexpr Parameter ledOperand{"NAME", nullptr, "The LED, as `list` names it",
                                      Parameter::Count::Required};

/// The command line's values, by parameter name. Reading a malformed value throws Status::Usage.
class Arguments
{
public:
	explicit Arguments(std::map<std::string, Names> values) : values_(std::move(values)) {}

	bool has(const std::string &name) const { return values_.contains(name); }
	Names all(const std::string &name) const;
	std::string text(const std::string &name, const std::string &fallback = {}) const;
	std::optional<uint32_t> number(const std::string &name) const;
	/// Parses a time with its unit, such as "500ms" or "1.5s".
	std::optional<Duration> duration(const std::string &name) const;
	/// Returns one of \a choices, or an empty string if the parameter was not given.
	std::string choice(const std::string &name, const Names &choices) const;
	/// Returns a duration as a whole number of \a unit, or 0 if the parameter was not given.
	uint32_t durationIn(const std::string &name, Duration unit) const;
	/// Like durationIn(), but rejects an explicit 0, which the daemon takes for the board's limit.
	uint32_t lengthIn(const std::string &name, Duration unit) const;

	/// Rejects each of \a others if \a name was given.
	void exclude(const std::string &name, const Names &others) const;
	/// Rejects each of \a dependents unless \a name was given.
	void requireFor(const std::string &name, const Names &dependents) const;

	bool json() const { return has("--json"); }
	std::string bus() const { return text("--bus", "system"); }

private:
	std::map<std::string, Names> values_;
};

/// Parses words of the form KEY=VALUE. Throws Status::Usage.
std::map<std::string, std::string> parseAssignments(const Names &words);

/// Prints \a rows as a table, with the first row as its heading. With --names it prints only the
/// first column, and with --json it prints \a objects instead.
void printListing(const Arguments &arguments, const std::vector<Names> &rows,
                  const std::vector<Json> &objects);

struct Verb {
	const char *name = nullptr;
	const char *summary = nullptr;
	std::vector<Parameter> parameters;
	Status (*run)(const Arguments &) = nullptr;
};

// Each verb is defined in its own file under verbs/.
Verb listVerb();
Verb infoVerb();
Verb getVerb();
Verb setVerb();
Verb colorVerb();
Verb triggerVerb();
Verb claimVerb();
Verb releaseVerb();
Verb groupVerb();
Verb blankVerb();
Verb resyncVerb();
Verb torchVerb();
Verb flashVerb();
Verb monitorVerb();
Verb doctorVerb();
Verb decodeVerb();

} // namespace ledpulse::client
