#include "daemon/log.h"

#include <spdlog/cfg/env.h>
#include <spdlog/sinks/base_sink.h>
#include <sys/stat.h>
#include <syslog.h>

namespace ledpulse::daemon {

namespace {

/// The variable is inherited, so it counts only if it names the stream that stderr really is.
bool stderrIsJournal()
{
	const char *stream = getenv("JOURNAL_STREAM");
	struct stat status{};
	return stream && fstat(STDERR_FILENO, &status) == 0 &&
	       stream == fmt::format("{}:{}", status.st_dev, status.st_ino);
}

class StderrSink final : public spdlog::sinks::base_sink<std::mutex>
{
protected:
	void sink_it_(const spdlog::details::log_msg &message) override
	{
		constexpr std::array priorities{LOG_DEBUG,   LOG_DEBUG, LOG_INFO,
		                                LOG_WARNING, LOG_ERR,   LOG_CRIT};

		const std::string prefix =
		    journal_ ? fmt::format("<{}>", priorities.at(static_cast<size_t>(message.level)))
		             : fmt::format("ledpulsed: {}: ", spdlog::level::to_string_view(message.level));
		const std::string line = fmt::format("{}{}\n", prefix, message.payload);
		std::ignore = fwrite(line.data(), 1, line.size(), stderr);
	}

	void flush_() override {}

private:
	bool journal_ = stderrIsJournal();
};

} // namespace

void setUpLogging()
{
	spdlog::set_default_logger(
	    std::make_shared<spdlog::logger>("", std::make_shared<StderrSink>()));
	spdlog::cfg::load_env_levels();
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
	// A blinking LED on a bad line fails and recovers for ever.
	static constexpr Duration quietTime = 10s;

	led.observe([&led, logged = false, quietUntil = Time()]() mutable {
		if (logged == led.fault().has_value())
			return;

		const Time now = std::chrono::steady_clock::now();
		if (const auto &fault = led.fault(); !fault) {
			spdlog::info("{}: the last request succeeded", led.config().name);
			logged = false;
		} else if (now >= quietUntil) {
			spdlog::error("{}", fault->what());
			logged = true;
			quietUntil = now + quietTime;
		}
	});
}

} // namespace ledpulse::daemon
