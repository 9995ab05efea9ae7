// SPDX-License-Identifier: MIT
#include "daemon/interlocks/sensor.h"

#include <mutex>
#include <system_error>

#include "base/error.h"
#include "base/semaphore.h"
#include "base/small_thread.h"

namespace ledpulse::daemon {

namespace {

constexpr Duration readingInterval = 250ms;
constexpr size_t maxContentSize = 256;

Sensor::Reading takeReading(const std::string &path)
{
	Sensor::Reading reading;
	try {
		reading.content = readFile(path, maxContentSize);
	} catch (const std::system_error &error) {
		reading.error = errorText(error.code().value());
	}
	reading.time = std::chrono::steady_clock::now();
	return reading;
}

} // namespace

struct Sensor::Shared {
	Semaphore stop;
	/// Protects `last`. It is never held while the file is read.
	std::mutex mutex;
	Reading last;
};

Sensor::Sensor(const std::string &path, std::shared_ptr<const EventFd> eventFd)
    : shared_(std::make_shared<Shared>())
{
	SmallThread::detach("ledpulse-sensor", [path, eventFd = std::move(eventFd), shared = shared_] {
		Time start;
		do {
			start = std::chrono::steady_clock::now();
			Reading reading = takeReading(path);
			// Discard the result of a slow read, because the value may date from when the read
			// began.
			if (reading.time - start < maxAge) {
				const std::scoped_lock lock(shared->mutex);
				shared->last = std::move(reading);
			}
			eventFd->signal();
		} while (!shared->stop.waitUntil(start + readingInterval));
	});
}

Sensor::~Sensor()
{
	shared_->stop.post();
}

Sensor::Reading Sensor::last() const
{
	const std::scoped_lock lock(shared_->mutex);
	return shared_->last;
}

} // namespace ledpulse::daemon
