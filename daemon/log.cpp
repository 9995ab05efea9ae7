// SPDX-License-Identifier: MIT
#include "daemon/log.h"

#include <spdlog/cfg/env.h>
#include <spdlog/sinks/base_sink.h>
#include <sys/stat.h>
#include <syslog.h>

#include "daemon/log_output.h"

namespace ledpulse::daemon {

namespace {

/// JOURNAL_STREAM is inherited, so it counts only if its device and inode are those of stderr.
bool stderrIsJournal()
{
	const char *stream = getenv("JOURNAL_STREAM");
	struct stat status{};
	return stream && fstat(STDERR_FILENO, &status) == 0 &&
	       stream == fmt::format("{}:{}", status.st_dev, status.st_ino);
}

class StderrSink final : public spdlog::sinks::base_sink<std::mutex>
{
public:
	void setNonBlocking()
	{
		const std::scoped_lock lock(mutex_);
		output_.emplace([this](size_t count) {
			return lineOf(
			    spdlog::level::warn,
			    fmt::format("{} messages were dropped, since the log was not being read", count));
		});
	}

	/// Writes as much of the backlog as possible, and returns true if none is left.
	bool flushBacklog()
	{
		const std::scoped_lock lock(mutex_);
		return !output_ || output_->flush();
	}

protected:
	void sink_it_(const spdlog::details::log_msg &message) override
	{
		std::string line = lineOf(message.level, {message.payload.data(), message.payload.size()});
		if (output_)
			output_->write(std::move(line));
		else
			std::ignore = fwrite(line.data(), 1, line.size(), stderr);
	}

	void flush_() override {}

private:
	std::string lineOf(spdlog::level::level_enum level, std::string_view text) const
	{
		constexpr std::array priorities{LOG_DEBUG,   LOG_DEBUG, LOG_INFO,
		                                LOG_WARNING, LOG_ERR,   LOG_CRIT};

		if (journal_)
			return fmt::format("<{}>{}\n", priorities.at(static_cast<size_t>(level)), text);
		return fmt::format("ledpulsed: {}: {}\n", spdlog::level::to_string_view(level), text);
	}

	bool journal_ = stderrIsJournal();
	std::optional<LogOutput> output_;
};

const std::shared_ptr<StderrSink> &stderrSink()
{
	static const auto sink = std::make_shared<StderrSink>();
	return sink;
}

} // namespace

void setUpLogging()
{
	spdlog::set_default_logger(std::make_shared<spdlog::logger>("", stderrSink()));
	spdlog::cfg::load_env_levels();
}

std::shared_ptr<void> makeLogNonBlocking(EventLoop &loop)
{
	stderrSink()->setNonBlocking();

	auto watch = std::make_shared<std::optional<EventLoop::Watch>>();
	loop.beforeWaiting([&loop, &watch = *watch] {
		if (stderrSink()->flushBacklog())
			watch.reset();
		else if (!watch)
			watch.emplace(loop, STDERR_FILENO, [] {}).setEvents(POLLOUT);
	});
	return watch;
}

void logErrorLines(std::string_view text)
{
	while (!text.empty()) {
		const std::string_view line = text.substr(0, text.find('\n'));
		spdlog::error("{}", line);
		text.remove_prefix(std::min(line.size() + 1, text.size()));
	}
}

void logFaults(led::Led &led)
{
	// Rate-limit the errors, because an LED that blinks on a faulty line fails and recovers
	// endlessly.
	static constexpr Duration errorInterval = 10s;

	led.observe([&led, logged = false, nextLog = Time()]() mutable {
		if (logged == led.fault().has_value())
			return;

		const Time now = std::chrono::steady_clock::now();
		if (const auto &fault = led.fault(); !fault) {
			spdlog::info("{}: the last request succeeded", led.config().name);
			logged = false;
		} else if (now >= nextLog) {
			spdlog::error("{}", fault->what());
			logged = true;
			nextLog = now + errorInterval;
		}
	});
}

} // namespace ledpulse::daemon
