// SPDX-License-Identifier: MIT
#include "daemon/state/state_writer.h"

#include <algorithm>
#include <utility>

#include <fmt/core.h>

#include "daemon/state/state_file.h"

namespace ledpulse::daemon {

namespace {

/// A level is saved once it has been stable for this long, so dragging a slider causes few writes.
constexpr Duration debounce = 1500ms;
/// The minimum time between two writes, and the maximum time for which a change is held back.
constexpr Duration writeInterval = 10s;
constexpr Duration minPollInterval = 50ms;

constexpr const char *hungMessage = "the disk does not answer";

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
	// Detaching is safe, because the thread has its own copies of the path and the content.
	if (thread_.joinable())
		thread_.detach();
}

void StateWriter::changed()
{
	lastChange_ = timers_.now();
	firstChange_ = std::min(firstChange_, lastChange_);
	// A running timer need not be moved, because advance() restarts it if it expires too early.
	if (!timer_.running())
		timer_.start(delaying_ ? lastChange_ + debounce : lastChange_);
}

void StateWriter::stopDelaying()
{
	delaying_ = false;
	timer_.stop();
	advance();
}

void StateWriter::flush(Duration timeout)
{
	timer_.stop();
	const Time deadline = std::chrono::steady_clock::now() + timeout;
	if (collect(deadline) && firstChange_ != never)
		startWrite();
	if (!collect(deadline))
		warnOnce(hungMessage);
}

void StateWriter::advance()
{
	const Time now = timers_.now();
	if (!collect(Time())) {
		const Duration taken = now - lastWrite_.value_or(now);
		if (taken > writeInterval)
			warnOnce(hungMessage);
		const Duration maxPollInterval = delaying_ ? 1s : minPollInterval;
		return timer_.start(now + std::clamp(taken, minPollInterval, maxPollInterval));
	}
	if (firstChange_ == never)
		return;

	Time due = std::min(lastChange_ + debounce, firstChange_ + writeInterval);
	if (lastWrite_)
		due = std::max(due, *lastWrite_ + writeInterval);
	if (delaying_ && now < due)
		return timer_.start(due);

	startWrite();
	timer_.start(now + minPollInterval);
}

void StateWriter::startWrite()
{
	firstChange_ = never;
	std::string content = content_();
	if (content == written_)
		return;

	written_ = content;
	lastWrite_ = timers_.now();
	std::packaged_task<void()> task(
	    [path = path_, bytes = std::move(content)] { replaceFile(path, bytes); });
	result_ = task.get_future();
	try {
		thread_ = std::thread(std::move(task));
	} catch (const std::system_error &) {
		std::promise<void> failed;
		failed.set_exception(std::current_exception());
		result_ = failed.get_future();
	}
}

bool StateWriter::collect(Time deadline)
{
	if (!result_.valid())
		return true;
	if (result_.wait_until(deadline) != std::future_status::ready)
		return false;
	if (thread_.joinable())
		thread_.join();

	try {
		result_.get();
		warned_ = false;
	} catch (const std::system_error &error) {
		written_.clear();
		firstChange_ = std::min(firstChange_, lastChange_);
		warnOnce(error.code().message());
	}
	return true;
}

void StateWriter::warnOnce(const std::string &cause)
{
	if (!std::exchange(warned_, true))
		warn_(fmt::format("cannot save the levels in {}: {}", path_.string(), cause));
}

} // namespace ledpulse::daemon
