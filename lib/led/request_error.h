// SPDX-License-Identifier: MIT
#pragma once

#include <functional>
#include <stdexcept>

#include <fmt/core.h>

namespace ledpulse::led {

/// Why a request failed. A request that throws a RequestError has changed nothing.
class RequestError : public std::runtime_error
{
public:
	enum class Reason : uint8_t { InvalidArgs, Busy, NotReady, TooLate, Timing, Hardware, Ended };

	RequestError(Reason reason, const std::string &message)
	    : std::runtime_error(message), reason_(reason)
	{
	}

	Reason reason() const { return reason_; }

private:
	Reason reason_;
};

/// Gets a request's error, or null for success, exactly once. It is called from within the request
/// only if the request does not have to reach the chip.
using Completion = std::function<void(const RequestError *)>;

/// Throws a RequestError whose message starts with the LED's \a name.
template <typename... Args>
[[noreturn]] void reject(const std::string &name, RequestError::Reason reason,
                         fmt::format_string<Args...> format, Args &&...args)
{
	throw RequestError(reason, name + ": " + fmt::format(format, std::forward<Args>(args)...));
}

} // namespace ledpulse::led
