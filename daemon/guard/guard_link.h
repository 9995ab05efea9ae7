// SPDX-License-Identifier: MIT

// How the guard process learns that the daemon has died.
//
// The daemon's main thread and its real-time threads each hold a robust mutex for as long as they
// live, and the guard blocks on them. The kernel releases a robust mutex as soon as its
// thread dies. The death of the whole process, which closes the socket, is reported much later: it
// waits for every thread, even for one that is stuck in a driver or gets no CPU.
//
// The socket carries the start-up handshake, and then the guard's reports of its cuts:
//
//   guard to daemon   one byte: the guard is ready, and this priority is left for the daemon
//   daemon to guard   one byte as each thread has taken its mutex: 1 if another will follow
//   guard to daemon   the index of each LED that the guard has cut

#pragma once

#include <optional>

#include <pthread.h>
#include <sys/socket.h>

#include "base/fd.h"
#include "base/shared_array.h"

namespace ledpulse::daemon {

/// This must lie in memory that the two processes share.
class ThreadMutex
{
public:
	ThreadMutex()
	{
		pthread_mutexattr_t attributes;
		pthread_mutexattr_init(&attributes);
		pthread_mutexattr_setpshared(&attributes, PTHREAD_PROCESS_SHARED);
		pthread_mutexattr_setrobust(&attributes, PTHREAD_MUTEX_ROBUST);
		pthread_mutex_init(&mutex_, &attributes);
		pthread_mutexattr_destroy(&attributes);
	}

	void lock() noexcept { pthread_mutex_lock(&mutex_); }
	void unlock() noexcept { pthread_mutex_unlock(&mutex_); }

private:
	pthread_mutex_t mutex_{};
};

/// The main thread's mutex comes first, and then those of the real-time threads as they start.
using DaemonThreads = SharedArray<ThreadMutex>;

inline void sendByte(const Fd &socket, int value)
{
	const auto byte = static_cast<uint8_t>(value);
	send(socket.get(), &byte, sizeof(byte), MSG_NOSIGNAL);
}

/// Returns nothing if the other process is gone.
inline std::optional<int> receiveByte(const Fd &socket)
{
	uint8_t byte = 0;
	ssize_t size = 0;
	do {
		size = recv(socket.get(), &byte, sizeof(byte), 0);
	} while (size < 0 && errno == EINTR);
	return size > 0 ? std::optional<int>(byte) : std::nullopt;
}

} // namespace ledpulse::daemon
