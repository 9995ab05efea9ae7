#include "daemon/guard/guard.h"

#include <csignal>
#include <tuple>

#include <poll.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>

#include "base/error.h"
#include "realtime/memory.h"
#include "realtime/policy.h"

namespace ledpulse::daemon {

namespace {

constexpr size_t mainLife = 0;
constexpr size_t realtimeLife = 1;

/// Long enough for writes that work, so that the next daemon finds the lines free.
constexpr Duration partingTime = 200ms;

void sendByte(const Fd &socket, int value)
{
	const auto byte = static_cast<uint8_t>(value);
	send(socket.get(), &byte, sizeof(byte), MSG_NOSIGNAL);
}

/// Empty if the other side is gone.
std::optional<int> receiveByte(const Fd &socket)
{
	uint8_t byte = 0;
	ssize_t size = 0;
	do {
		size = recv(socket.get(), &byte, sizeof(byte), 0);
	} while (size < 0 && errno == EINTR);
	return size > 0 ? std::optional<int>(byte) : std::nullopt;
}

/// Takes the priority above \a wanted. Returns the one beneath that which it has got.
int riseAbove(int wanted)
{
	if (realtime::enterRealtime(wanted + 1) == 0)
		return wanted;
	return realtime::enterRealtime(wanted) == 0 ? wanted - 1 : wanted;
}

void initRobustShared(pthread_mutex_t &mutex)
{
	pthread_mutexattr_t attributes;
	pthread_mutexattr_init(&attributes);
	pthread_mutexattr_setpshared(&attributes, PTHREAD_PROCESS_SHARED);
	pthread_mutexattr_setrobust(&attributes, PTHREAD_MUTEX_ROBUST);
	pthread_mutex_init(&mutex, &attributes);
	pthread_mutexattr_destroy(&attributes);
}

/// What is meant for the daemon, for its process group or for its whole unit must leave the guard
/// standing.
void detach()
{
	// Ignored and not blocked, since a mask does not cover a thread that a library has started.
	for (int number = 1; number < NSIG; number++)
		std::ignore = signal(number, SIG_IGN);
	setsid();
	prctl(PR_SET_NAME, "ledpulse-guard");
	// A guard that had been stopped would hold on to the lines, and so block a restart.
	prctl(PR_SET_PDEATHSIG, SIGCONT);
}

// The guard's threads end together, when the last duty is done, and none is joined.
[[noreturn]] void awaitExit() noexcept
{
	for (;;)
		pause();
}

} // namespace

Guard::Guard(const guard::Tasks &duties, int priority) : tasks_(duties), priorityBeneath_(priority)
{
	initRobustShared(lives_[mainLife]);
	initRobustShared(lives_[realtimeLife]);

	std::array<int, 2> ends{};
	checked(socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends.data()), "socketpair");
	socket_ = Fd(ends[0]);
	Fd guardsEnd(ends[1]);

	pid_ = checked(fork(), "cannot start the flash guard");
	if (pid_ == 0) {
		socket_ = Fd();
		standGuard(guardsEnd);
	}

	// Until the guard has detached, what kills the daemon would kill it too.
	guardsEnd = Fd();
	const auto standing = receiveByte(socket_);
	if (!standing)
		fail("the flash guard died as it started");
	priorityBeneath_ = *standing;
	pthread_mutex_lock(&lives_[mainLife]);
	sendByte(socket_, mainLife);
}

Guard::~Guard()
{
	dismiss();
	pthread_mutex_unlock(&lives_[mainLife]);
	leaving_ = true;
	orphan(true);
	standIns_.clear();

	kill(pid_, SIGCONT);
	shutdown(fd(), SHUT_WR);
	pollfd end{fd(), 0, 0};
	if (poll(&end, 1, partingTime / 1ms) > 0)
		waitpid(pid_, nullptr, 0);
}

void Guard::watchThisThread() noexcept
{
	pthread_mutex_lock(&lives_[realtimeLife]);
	sendByte(socket_, realtimeLife);
}

std::optional<size_t> Guard::receive() const
{
	size_t led = 0;
	if (recv(fd(), &led, sizeof(led), MSG_DONTWAIT) != sizeof(led))
		return std::nullopt;
	return led;
}

void Guard::dismiss() noexcept
{
	orphan(false);
}

void Guard::standIn()
{
	dismiss();
	arbiter_ = std::make_unique<PriorityArbiter>(tasks_.size(), priorityBeneath_);
	for (size_t seat = 0; seat < tasks_.size(); seat++) {
		standIns_.emplace_back("ledpulse-guard", [this, seat] {
			realtime::enterRealtime(priorityBeneath_ + 1);
			perform(seat, [](size_t /*led*/) {});
		});
	}
}

void Guard::standGuard(const Fd &socket) noexcept
{
	detach();
	// Its threads inherit the priority.
	priorityBeneath_ = riseAbove(priorityBeneath_);

	const auto tell = [&socket](size_t led) {
		send(socket.get(), &led, sizeof(led), MSG_NOSIGNAL | MSG_DONTWAIT);
	};
	std::atomic<size_t> onDuty = tasks_.size();
	std::list<SmallThread> threads;
	Semaphore mainLocked;
	try {
		arbiter_ = std::make_unique<PriorityArbiter>(tasks_.size(), priorityBeneath_);
		for (size_t seat = 0; seat < tasks_.size(); seat++) {
			threads.emplace_back("ledpulse-guard", [&, seat] {
				perform(seat, tell);
				if (--onDuty == 0)
					_exit(EXIT_SUCCESS);
				awaitExit();
			});
		}
		threads.emplace_back("ledpulse-guard", [&] {
			mainLocked.waitUntil(never);
			pthread_mutex_lock(&lives_[mainLife]);
			orphan(false);
			awaitExit();
		});
	} catch (const std::exception &) {
		_exit(EXIT_FAILURE);
	}
	realtime::lockMemory();
	sendByte(socket, priorityBeneath_);

	if (receiveByte(socket))
		mainLocked.post();
	if (receiveByte(socket))
		pthread_mutex_lock(&lives_[realtimeLife]);
	orphan(true);
	awaitExit();
}

void Guard::perform(size_t seat, const guard::Task::Tell &tell) noexcept
{
	guard::Task &duty = *tasks_[seat];

	while (!duty.finished() && !leaving_) {
		if (const Time due = duty.due(); due > std::chrono::steady_clock::now()) {
			duty.bell().waitUntil(due);
			continue;
		}

		arbiter_->begin(seat);
		duty.act(tell);
		arbiter_->end(seat);
	}
}

void Guard::orphan(bool buried) noexcept
{
	for (const auto &duty : tasks_)
		duty->orphan(buried);
}

} // namespace ledpulse::daemon
