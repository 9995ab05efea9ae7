// SPDX-License-Identifier: MIT
#include "daemon/bus/async_call.h"

namespace ledpulse::daemon {

void AsyncCall::send(std::initializer_list<const char *> arguments)
{
	cancel();

	sd_bus_message *created = nullptr;
	if (sd_bus_message_new_method_call(bus_, &created, method_.service, method_.path,
	                                   method_.interface, method_.name) < 0)
		return;
	const MessageHandle call(created);
	for (const char *argument : arguments)
		sd_bus_message_append_basic(call.get(), 's', argument);

	const auto trampoline = [](sd_bus_message *reply, void *data, sd_bus_error *) noexcept {
		auto &self = *static_cast<AsyncCall *>(data);
		const auto onReply = self.onReply_;
		self.cancel();
		onReply(reply);
		return 0;
	};
	sd_bus_slot *slot = nullptr;
	sd_bus_call_async(bus_, &slot, call.get(), trampoline, this, UINT64_MAX);
	slot_.reset(slot);
}

} // namespace ledpulse::daemon
