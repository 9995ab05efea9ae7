// SPDX-License-Identifier: MIT
#pragma once

#include <list>

#include "device/backend.h"

namespace ledpulse::device {

/// Lets several threads each see every edge of one input line. The kernel gives an edge to only one
/// reader, so whichever thread reads it passes it on to the others. No thread waits for another.
class SharedInput
{
public:
	explicit SharedInput(Input &line);
	SharedInput(const SharedInput &) = delete;
	SharedInput &operator=(const SharedInput &) = delete;
	~SharedInput();

	/// Returns the input for one more thread. Call this before any of the threads starts.
	Input &addReader();

private:
	class Reader;

	Input &line_;
	std::list<Reader> readers_;
};

} // namespace ledpulse::device
