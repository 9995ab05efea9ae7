// SPDX-License-Identifier: MIT

// An interrupt is SIGINT, SIGTERM, SIGHUP or SIGQUIT. A verb that has a light to end defers these
// signals and SIGPIPE. From then on the program must block only in waitFor() and writeAll(), which
// notice a deferred signal at once. The deferral outlasts a verb that fails, so that even its
// error message cannot block the program.

#pragma once

#include <functional>
#include <string_view>

#include "base/time.h"

namespace ledpulse::client {

/// Makes an interrupt end the program at once with status 0, for a verb that has nothing to undo.
void exitOnInterrupt();

/// Defers the signals. \a handler replaces any earlier one, and runs when the first is noticed.
void deferInterrupts(std::function<void()> handler);

/// A signal that has not been noticed yet has its usual effect now.
void stopDeferringInterrupts();

/// Returns the first deferred signal, or 0 if none has arrived.
int deferredSignal();

/// Lets the deferred signal have its usual effect, which is to kill the program.
void raiseDeferredSignal();

/// Returns the time that is \a grace after the first deferred signal, or `never` if there is none.
Time afterInterrupt(Duration grace);

/// Waits until \a fd is ready, \a deadline passes or a deferred signal arrives. Returns true if
/// \a fd is ready.
bool waitFor(int fd, short events, Time deadline);

/// Returns false, with errno set, if the write fails. Text that is still unread shortly after a
/// deferred signal is dropped, which is no failure.
bool writeAll(int fd, std::string_view text);

} // namespace ledpulse::client
