// SPDX-License-Identifier: MIT
#include "dbus/client/interrupts.h"

#include <algorithm>
#include <array>
#include <csignal>

#include <poll.h>
#include <sys/signalfd.h>
#include <sys/time.h>

#include "base/error.h"
#include "base/fd.h"

namespace ledpulse::client {

namespace {

constexpr std::array interruptSignals{SIGINT, SIGTERM, SIGHUP, SIGQUIT};

/// How long after an interrupt a slow reader may take to accept the remaining output.
constexpr Duration outputGrace = 500ms;

struct Deferral {
	Fd signals;
	std::function<void()> handler;
	int first = 0;
	Time firstAt;
};

std::optional<Deferral> deferral;

sigset_t signalsToDefer()
{
	sigset_t signals;
	sigemptyset(&signals);
	sigaddset(&signals, SIGPIPE);
	for (const int number : interruptSignals)
		sigaddset(&signals, number);
	return signals;
}

void unblockSignal(int number)
{
	sigset_t signals;
	sigemptyset(&signals);
	sigaddset(&signals, number);
	pthread_sigmask(SIG_UNBLOCK, &signals, nullptr);
}

/// The handler is installed without SA_RESTART, so that it makes a blocked write() return.
void setHandler(int number, void (*handler)(int))
{
	struct sigaction action = {};
	action.sa_handler = handler;
	sigaction(number, &action, nullptr);
	unblockSignal(number);
}

/// A write can block even after poll(), if a terminal has room for only a part of the text or
/// another process fills the pipe first. O_NONBLOCK would affect every process that shares the
/// file, so a timer interrupts the write instead.
ssize_t writeBriefly(int fd, std::string_view text)
{
	constexpr itimerval running{{0, 10'000}, {0, 10'000}};
	constexpr itimerval stopped{};
	setitimer(ITIMER_REAL, &running, nullptr);
	const ssize_t written = write(fd, text.data(), text.size());
	setitimer(ITIMER_REAL, &stopped, nullptr);
	return written;
}

} // namespace

void exitOnInterrupt()
{
	for (const int number : interruptSignals)
		setHandler(number, [](int) { _exit(0); });
}

void deferInterrupts(std::function<void()> handler)
{
	if (!deferral) {
		const sigset_t signals = signalsToDefer();
		deferral = {Fd(checked(signalfd(-1, &signals, SFD_NONBLOCK | SFD_CLOEXEC), "signalfd"))};
		pthread_sigmask(SIG_BLOCK, &signals, nullptr);
		setHandler(SIGALRM, [](int) {});
	}
	deferral->handler = std::move(handler);
}

void stopDeferringInterrupts()
{
	const sigset_t signals = signalsToDefer();
	deferral.reset();
	pthread_sigmask(SIG_UNBLOCK, &signals, nullptr);
}

int deferredSignal()
{
	if (!deferral)
		return 0;

	signalfd_siginfo info{};
	if (!deferral->first && read(deferral->signals.get(), &info, sizeof(info)) > 0) {
		deferral->first = static_cast<int>(info.ssi_signo);
		deferral->firstAt = std::chrono::steady_clock::now();
		if (deferral->handler)
			deferral->handler();
	}
	return deferral->first;
}

void raiseDeferredSignal()
{
	const int number = deferredSignal();
	unblockSignal(number);
	raise(number);
}

Time afterInterrupt(Duration grace)
{
	return deferral && deferredSignal() ? deferral->firstAt + grace : never;
}

bool waitFor(int fd, short events, Time deadline)
{
	using std::chrono::milliseconds;

	const int signals = deferral && !deferral->first ? deferral->signals.get() : -1;
	std::array<pollfd, 2> inputs{{{fd, events, 0}, {signals, POLLIN, 0}}};
	const Duration left = std::clamp<Duration>(deadline - std::chrono::steady_clock::now(), 0s, 1h);
	poll(inputs.data(), inputs.size(),
	     static_cast<int>(std::chrono::ceil<milliseconds>(left).count()));
	if (inputs[1].revents)
		deferredSignal();
	return inputs[0].revents != 0;
}

bool writeAll(int fd, std::string_view text)
{
	while (!text.empty()) {
		const Time deadline = afterInterrupt(outputGrace);
		ssize_t written = 0;
		if (!deferral)
			written = write(fd, text.data(), text.size());
		else if (waitFor(fd, POLLOUT, deadline))
			written = writeBriefly(fd, text);

		if (written > 0)
			text.remove_prefix(static_cast<size_t>(written));
		else if (written < 0 && errno != EINTR)
			return false;
		else if (std::chrono::steady_clock::now() >= deadline)
			break;
	}
	return true;
}

} // namespace ledpulse::client
