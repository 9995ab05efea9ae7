#include "daemon/state/state_writer.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "daemon/state/state_file.h"

namespace ledpulse::daemon {

namespace {

/// A level is saved once it has been left alone for this long, which spares the disk a slider.
constexpr Duration debounce = 1500ms;
/// The least time between two writes, and the most that a change waits.
constexpr Duration ration = 10s;
constexpr Duration firstLook = 50ms;

constexpr const char *hung = "the disk does not answer";

} // namespace

StateWriter::StateWriter(std::filesystem::path path, Timers &timers,
                         std::function<std::string()> content,
                         std::function<void(const std::string &)> warn)
    : path_(std::move(path)), timers_(timers), content_(std::move(content)), warn_(std::move(warn)),
      timer_(timers, [this] { advance(); })
{
}

StateWriter::~StateWriter()
{
	// The thread owns all that it uses.
	if (thread_.joinable())
		thread_.detach();
}

void StateWriter::changed()
{
	lastChange_ = timers_.now();
	firstChange_ = std::min(firstChange_, lastChange_);
	// Looking too early only sets the timer again, so a slider need not move it each time.
	if (!timer_.running())
		timer_.start(lastChange_ + debounce);
}

void StateWriter::flush(Duration timeout)
{
	timer_.stop();
	const Time deadline = std::chrono::steady_clock::now() + timeout;
	if (collect(deadline) && firstChange_ != never)
		begin();
	if (!collect(deadline))
		complain(hung);
}

void StateWriter::advance()
{
	const Time now = timers_.now();
	if (!collect(Time())) {
		const Duration taken = now - lastWrite_.value_or(now);
		if (taken > ration)
			complain(hung);
		return timer_.start(now + std::clamp<Duration>(taken, firstLook, 1s));
	}
	if (firstChange_ == never)
		return;

	Time due = std::min(lastChange_ + debounce, firstChange_ + ration);
	if (lastWrite_)
		due = std::max(due, *lastWrite_ + ration);
	if (now < due)
		return timer_.start(due);

	begin();
	timer_.start(now + firstLook);
}

void StateWriter::begin()
{
	firstChange_ = never;
	std::string content = content_();
	if (content == written_)
		return;

	written_ = content;
	lastWrite_ = timers_.now();
	std::packaged_task<void()> task(
	    [path = path_, bytes = std::move(content)] { replaceFile(path, bytes); });
	outcome_ = task.get_future();
	try {
		thread_ = std::thread(std::move(task));
	} catch (const std::system_error &) {
		std::promise<void> failed;
		failed.set_exception(std::current_exception());
		outcome_ = failed.get_future();
	}
}

bool StateWriter::collect(Time deadline)
{
	if (!outcome_.valid())
		return true;
	if (outcome_.wait_until(deadline) != std::future_status::ready)
		return false;
	if (thread_.joinable())
		thread_.join();

	try {
		outcome_.get();
		warned_ = false;
	} catch (const std::system_error &error) {
		written_.clear();
		firstChange_ = std::min(firstChange_, lastChange_);
		complain(error.code().message());
	}
	return true;
}

void StateWriter::complain(const std::string &cause)
{
	if (!std::exchange(warned_, true))
		warn_(fmt::format("cannot save the levels in {}: {}", path_.string(), cause));
}

} // namespace ledpulse::daemon
