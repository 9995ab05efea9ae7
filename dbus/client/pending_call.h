// SPDX-License-Identifier: MIT
#pragma once

#include "dbus/client/remote_led.h"
#include "dbus/client/service_impl.h"

namespace ledpulse::client {

inline constexpr const char *torchInterface = "io.ledpulse1.Torch";
inline constexpr const char *flashInterface = "io.ledpulse1.Flash";

/// A method call whose wait for the reply notices interrupts, unlike a call through a generated
/// proxy. It uses sd-bus directly, because asynchronous calls differ between sdbus-c++ 1 and 2.
class PendingCall
{
public:
	/// Sends the call. An error in sending is thrown by wait().
	template <typename... Args>
	PendingCall(const Service::Impl &service, const std::string &path, const char *interface,
	            const char *method, const char *signature, Args... args)
	    : service_(service),
	      sent_(sd_bus_call_method_async(service.sdBus, &slot_, service.daemon.c_str(),
	                                     path.c_str(), interface, method, onReply, this, signature,
	                                     args...))
	{
	}

	PendingCall(const PendingCall &) = delete;
	PendingCall &operator=(const PendingCall &) = delete;

	~PendingCall()
	{
		sd_bus_slot_unref(slot_);
		sd_bus_message_unref(reply_);
	}

	/// Throws a Failure if the reply is an error, or has not come by \a deadline or within
	/// daemonGrace of an interrupt.
	void wait(Time deadline = never) const
	{
		if (sent_ < 0)
			failWith(Status::NoDaemon, "cannot call ledpulsed: {}", errorText(-sent_));
		if (!service_.dispatchUntil([this] { return reply_ != nullptr; }, daemonGrace, deadline))
			service_.throwFailure(dbus::makeError(SD_BUS_ERROR_NO_REPLY, "the call timed out"));
		if (const sd_bus_error *error = sd_bus_message_get_error(reply_))
			service_.throwFailure(
			    dbus::makeError(error->name, error->message ? error->message : ""));
	}

	/// Waits for the reply, and returns its first value, of the D-Bus type \a type. A variant is
	/// unwrapped.
	template <typename Value>
	Value result(const char *type) const
	{
		wait();
		Value value{};
		const int status = sd_bus_message_has_signature(reply_, "v")
		                       ? sd_bus_message_read(reply_, "v", type, &value)
		                       : sd_bus_message_read(reply_, type, &value);
		if (status <= 0)
			failWith(Status::NoDaemon, "the reply of ledpulsed has the wrong type");
		return value;
	}

private:
	static int onReply(sd_bus_message *reply, void *self, sd_bus_error * /*error*/)
	{
		static_cast<PendingCall *>(self)->reply_ = sd_bus_message_ref(reply);
		return 1;
	}

	const Service::Impl &service_;
	sd_bus_slot *slot_ = nullptr;
	sd_bus_message *reply_ = nullptr;
	int sent_;
};

template <typename... Args>
std::unique_ptr<PendingCall> RemoteLed::send(const char *interface, const char *method,
                                             const char *signature, Args... args) const
{
	return std::make_unique<PendingCall>(*service_.impl_, path_, interface, method, signature,
	                                     args...);
}

} // namespace ledpulse::client
