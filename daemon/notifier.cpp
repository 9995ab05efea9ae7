// SPDX-License-Identifier: MIT
#include "daemon/notifier.h"

#include <cstddef>

#include <sys/socket.h>
#include <sys/un.h>

#include "base/fd.h"

namespace ledpulse::daemon {

namespace {

constexpr Duration resendInterval = 50ms;

/// Returns false if sending should be retried. Without a usable NOTIFY_SOCKET, it returns true.
bool trySend(const std::string &message)
{
	const char *variable = getenv("NOTIFY_SOCKET");
	const std::string_view name = variable ? variable : "";
	sockaddr_un address{.sun_family = AF_UNIX};
	if (!(name.starts_with('/') || name.starts_with('@')) || name.size() > sizeof(address.sun_path))
		return true;

	name.copy(std::data(address.sun_path), name.size());
	if (name.starts_with('@'))
		address.sun_path[0] = '\0';
	const auto size = static_cast<socklen_t>(offsetof(sockaddr_un, sun_path) + name.size());

	const Fd fd(socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0));
	return fd && (sendto(fd.get(), message.data(), message.size(), MSG_NOSIGNAL,
	                     reinterpret_cast<const sockaddr *>(&address), size) >= 0 ||
	              errno != EAGAIN);
}

} // namespace

void Notifier::send(const std::string &state)
{
	unsent_.insert(state);
	flush();
}

void Notifier::flush()
{
	while (!unsent_.empty() && trySend(*unsent_.begin()))
		unsent_.erase(unsent_.begin());
	timer_.start(unsent_.empty() ? never : timers_.now() + resendInterval);
}

} // namespace ledpulse::daemon
