#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "base/ring.h"
#include "base/semaphore.h"

namespace ledpulse::guard {

/// What one thread of the guard does. Like a scheduler it only decides, and its thread does the
/// waiting, so it runs just as well on a simulated clock.
class Task
{
public:
	/// Is given the index of an LED that has newly been made dark.
	using Tell = std::function<void(size_t led)>;

	static constexpr Duration retryInterval = 2ms;

	virtual ~Task() = default;

	/// When to call act().
	virtual Time due() noexcept = 0;
	virtual void act(const Tell &tell) noexcept = 0;
	/// Whether the daemon is gone, and all has been done that can be.
	virtual bool finished() const noexcept = 0;

	// For any thread.

	/// Rings when the above may have changed.
	Semaphore &bell() { return bell_[0]; }
	/// Nothing may be lit from now on. \a buried says that the real-time thread is gone for good.
	virtual void orphan(bool /*buried*/) noexcept { bell().post(); }

private:
	SharedArray<Semaphore> bell_{1};
};

using Tasks = std::vector<std::unique_ptr<Task>>;

} // namespace ledpulse::guard
