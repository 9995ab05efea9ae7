// SPDX-License-Identifier: MIT
#include "sim/backend.h"

#include <array>

#include <fcntl.h>

#include "base/error.h"

namespace ledpulse::sim {

namespace {

/// A pipe of timestamps stands in for the kernel's queue of edges.
class PipedInput final : public device::Input
{
public:
	explicit PipedInput(Fd pipe) : pipe_(std::move(pipe)) {}

	int fd() const override { return pipe_.get(); }
	int read(Time &edge) noexcept override
	{
		return ::read(fd(), &edge, sizeof(edge)) > 0 ? 0 : EAGAIN;
	}

private:
	Fd pipe_;
};

} // namespace

std::unique_ptr<device::Output> Backend::output(const device::Pin &pin,
                                                const device::OutputConfig &config)
{
	return std::make_unique<device::NullOutput>(expectedInfo(pin, config));
}

std::unique_ptr<device::Input> Backend::input(const device::Pin &pin)
{
	std::array<int, 2> ends{};
	checked(pipe2(ends.data(), O_CLOEXEC | O_NONBLOCK), "pipe");
	inputs_[describe(pin)] = Fd(ends[1]);
	return std::make_unique<PipedInput>(Fd(ends[0]));
}

void Backend::raise(const device::Pin &pin, Time time) const
{
	// As in the kernel, the edge is dropped if the queue is full.
	std::ignore = write(inputs_.at(describe(pin)).get(), &time, sizeof(time));
}

} // namespace ledpulse::sim
