// SPDX-License-Identifier: MIT
#pragma once

#include <csignal>

#include <sys/signalfd.h>

#include "base/error.h"
#include "base/fd.h"

namespace ledpulse::client {

/// Blocks the termination signals for its lifetime, and delivers them through a signalfd, so that
/// the program can clean up first. Threads that start meanwhile inherit the signal mask.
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

	/// The descriptor is readable while a signal is pending.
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
