#pragma once

#include <csignal>

#include <sys/signalfd.h>

#include "base/error.h"
#include "base/fd.h"

namespace ledpulse::client {

/// While it lives, Ctrl-C and its like do not end the program, but wait to be taken.
/// Threads that are started meanwhile are spared them too.
class Interrupts
{
public:
	Interrupts()
	{
		sigset_t signals;
		sigemptyset(&signals);
		for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGQUIT})
			sigaddset(&signals, signal);
		fd_ = Fd(checked(signalfd(-1, &signals, SFD_NONBLOCK | SFD_CLOEXEC), "signalfd"));
		pthread_sigmask(SIG_BLOCK, &signals, &before_);
	}

	Interrupts(const Interrupts &) = delete;
	Interrupts &operator=(const Interrupts &) = delete;
	~Interrupts() { pthread_sigmask(SIG_SETMASK, &before_, nullptr); }

	/// Readable while there is one to take.
	int fd() const { return fd_.get(); }

	bool take() const
	{
		signalfd_siginfo info{};
		return read(fd_.get(), &info, sizeof(info)) > 0;
	}

private:
	Fd fd_;
	sigset_t before_{};
};

} // namespace ledpulse::client
