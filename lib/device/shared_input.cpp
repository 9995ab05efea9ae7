// SPDX-License-Identifier: MIT
#include "device/shared_input.h"

#include <sys/epoll.h>

#include "base/fd.h"
#include "base/ring.h"

namespace ledpulse::device {

class SharedInput::Reader final : public Input
{
public:
	explicit Reader(SharedInput &shared)
	    : shared_(shared), either_(checked(epoll_create1(EPOLL_CLOEXEC), "epoll"))
	{
		for (const int source : {shared.line_.fd(), passedOn_.fd()}) {
			epoll_event readable{.events = EPOLLIN};
			checked(epoll_ctl(either_.get(), EPOLL_CTL_ADD, source, &readable), "epoll");
		}
	}

	int fd() const override { return either_.get(); }

	int read(Time &edge) noexcept override
	{
		// The event is cleared only when the queue looks empty, and before the queue is read again.
		// So it is never clear while an edge is waiting.
		if (edges_.empty())
			passedOn_.clear();
		if (const auto passed = edges_.pop()) {
			edge = *passed;
			if (!edges_.empty())
				passedOn_.signal();
			return 0;
		}

		if (const int error = shared_.line_.read(edge))
			return error;
		for (Reader &other : shared_.readers_) {
			if (&other != this && other.edges_.push(edge))
				other.passedOn_.signal();
		}
		return 0;
	}

private:
	SharedInput &shared_;
	/// Ring rounds this up to 16, which is as many edges as the kernel queues.
	Ring<Time> edges_{15};
	EventFd passedOn_;
	/// This is readable when the line or passedOn_ is.
	Fd either_;
};

SharedInput::SharedInput(Input &line) : line_(line) {}

SharedInput::~SharedInput() = default;

Input &SharedInput::addReader()
{
	return readers_.emplace_back(*this);
}

} // namespace ledpulse::device
