// SPDX-License-Identifier: MIT
#pragma once

#include <cstdint>
#include <cstdlib>
#include <stdexcept>
#include <string_view>

/// Each target defines this function. It may reject its input only by throwing std::runtime_error.
void fuzz(std::string_view input);

inline void require(bool holds)
{
	if (!holds)
		abort();
}

// NOLINTNEXTLINE(readability-identifier-naming, misc-definitions-in-headers): libFuzzer's entry
extern "C" int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	try {
		fuzz({reinterpret_cast<const char *>(data), size});
	} catch (const std::runtime_error &error) {
		require(*error.what() != '\0');
	}
	return 0;
}
