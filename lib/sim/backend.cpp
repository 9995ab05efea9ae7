#include "sim/backend.h"

#include <array>

#include <fcntl.h>

#include "base/error.h"

namespace ledpulse::sim {

namespace {

struct OpenPwm final : device::Pwm {
	int write(Duration /*high*/) noexcept override { return 0; }
};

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

std::unique_ptr<device::Output> Backend::output(const device::Pin & /*pin*/, bool /*high*/)
{
	return std::make_unique<device::Unconnected>();
}

std::unique_ptr<device::Pwm> Backend::pwm(const device::Pin & /*pin*/, Duration /*period*/)
{
	return std::make_unique<OpenPwm>();
}

std::unique_ptr<device::Input> Backend::input(const device::Pin &pin)
{
	std::array<int, 2> ends{};
	checked(pipe2(ends.data(), O_CLOEXEC | O_NONBLOCK), "pipe");
	inputs_[lineOf(pin)] = Fd(ends[1]);
	return std::make_unique<PipedInput>(Fd(ends[0]));
}

void Backend::raise(const device::Pin &pin, Time time) const
{
	// Like the kernel, it drops an edge when the queue is full.
	std::ignore = write(inputs_.at(lineOf(pin)).get(), &time, sizeof(time));
}

} // namespace ledpulse::sim
