// SPDX-License-Identifier: MIT

// Set-up code throws std::runtime_error with a message for the user, which gives the place, the
// cause and the fix. Code on the real-time thread never throws, and returns errors as values.

#pragma once

#include <cerrno>
#include <stdexcept>
#include <system_error>

#include <fmt/core.h>

namespace ledpulse {

template <typename... Args>
[[noreturn]] void fail(fmt::format_string<Args...> format, Args &&...args)
{
	throw std::runtime_error(fmt::format(format, std::forward<Args>(args)...));
}

inline std::string errorText(int error)
{
	return std::generic_category().message(error);
}

/// Passes on the result of a system call, or throws std::system_error if it is negative.
template <typename Result>
Result checked(Result result, const char *what)
{
	if (result < 0)
		throw std::system_error(errno, std::generic_category(), what);
	return result;
}

} // namespace ledpulse
