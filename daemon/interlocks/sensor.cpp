#include "daemon/interlocks/sensor.h"

#include <mutex>
#include <system_error>

#include "base/error.h"
#include "base/semaphore.h"
#include "base/small_thread.h"

namespace ledpulse::daemon {

namespace {

constexpr Duration readingInterval = 250ms;
constexpr size_t longestContent = 256;

Sensor::Reading takeReading(const std::string &path)
{
	Sensor::Reading reading;
	try {
		reading.content = readFile(path, longestContent);
	} catch (const std::system_error &error) {
		reading.error = errorText(error.code().value());
	}
	reading.time = std::chrono::steady_clock::now();
	return reading;
}

} // namespace

struct Sensor::Shared {
	Semaphore stop;
	/// Never held during a read.
	std::mutex mutex;
	Reading last;
};

Sensor::Sensor(const std::string &path, std::shared_ptr<const EventFd> bell)
    : shared_(std::make_shared<Shared>())
{
	SmallThread::detach("ledpulse-sensor", [path, bell = std::move(bell), shared = shared_] {
		Time start;
		do {
			start = std::chrono::steady_clock::now();
			Reading reading = takeReading(path);
			// What a read that hung comes back with may be as old as that.
			if (reading.time - start < shelfLife) {
				const std::scoped_lock lock(shared->mutex);
				shared->last = std::move(reading);
			}
			bell->signal();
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
