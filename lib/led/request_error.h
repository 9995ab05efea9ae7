#pragma once

#include <functional>
#include <stdexcept>

#include <fmt/core.h>

namespace ledpulse::led {

/// Why a request was not met. A request that throws one has changed nothing.
class RequestError : public std::runtime_error
{
public:
	enum class Reason : uint8_t { InvalidArgs, Busy, NotReady, TooLate, Timing, Hardware };

	RequestError(Reason reason, const std::string &message)
	    : std::runtime_error(message), reason_(reason)
	{
	}

	Reason reason() const { return reason_; }

private:
	Reason reason_;
};

/// Called exactly once; from within the request only if that need not reach the chip. Null means
/// success.
using Completion = std::function<void(const RequestError *)>;

/// Throws on behalf of the LED with that \a name.
template <typename... Args>
[[noreturn]] void refuse(const std::string &name, RequestError::Reason reason,
                         fmt::format_string<Args...> format, Args &&...args)
{
	throw RequestError(reason, name + ": " + fmt::format(format, std::forward<Args>(args)...));
}

} // namespace ledpulse::led
