#pragma once

#include "daemon/event_loop.h"
#include "dbus/seam.h"

namespace ledpulse::daemon
{

/// The daemon's connection, run by the event loop one message at a time.
class Bus
{
public:
	/// \a onLost runs once, if the bus goes away.
	Bus(const std::string &address, EventLoop &loop,
	    std::function<void(const std::string &)> onLost);

	sdbus::IConnection &connection() { return *connection_; }

	/// Takes the service's name, or throws with the reason and the fix.
	void claimName();
	/// Handles no more messages. Replies and signals still go out.
	void stopListening();

	/// The unique name of whoever has \a name now, or nothing.
	std::string ownerOf(const std::string &name);
	/// \a handler runs when \a name may have changed hands, for as long as the slot lives.
	/// Any client can forge that signal, so the handler should ask ownerOf().
	sdbus::Slot watchName(const std::string &name, const std::function<void()> &handler);

private:
	template <typename Action>
	void unlessLost(Action action);
	void prepare();
	void dispatch();

	std::unique_ptr<sdbus::IConnection> connection_;
	std::unique_ptr<sdbus::IProxy> driver_;
	std::function<void(const std::string &)> onLost_;
	EventLoop::Watch watch_;
	led::Timer timer_;
	bool listening_ = true;
};

} // namespace ledpulse::daemon
