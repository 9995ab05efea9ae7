// SPDX-License-Identifier: MIT
#include "flash/trigger_line.h"

#include <array>
#include <cerrno>

namespace ledpulse::flash {

namespace {

/// This is the size of the kernel's queue. The limit keeps a ringing line from holding the thread.
constexpr size_t maxEdgesAtOnce = 16;

} // namespace

unsigned TriggerLine::read() noexcept
{
	std::array<Time, maxEdgesAtOnce> edges;
	unsigned count = 0;
	int error = 0;
	while (count < edges.size() && !error) {
		error = input_.read(edges[count]);
		count += error ? 0U : 1U;
	}
	if (count > 0)
		latency_.add(clock_.now() - edges[count - 1]);

	for (Listener *listener : listeners_) {
		for (unsigned i = 0; i < count; i++)
			listener->handleEdge(edges[i]);
		if (error && error != EAGAIN)
			listener->handleError(error);
	}
	return count;
}

} // namespace ledpulse::flash
