#include "flash/trigger_line.h"

#include <array>
#include <cerrno>

namespace ledpulse::flash {

namespace {

/// As many as the kernel queues. A line that rings must not keep the thread here.
constexpr size_t mostEdgesAtOnce = 16;

} // namespace

unsigned TriggerLine::read() noexcept
{
	std::array<Time, mostEdgesAtOnce> edges;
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
			listener->hearEdge(edges[i]);
		if (error && error != EAGAIN)
			listener->hearError(error);
	}
	return count;
}

} // namespace ledpulse::flash
