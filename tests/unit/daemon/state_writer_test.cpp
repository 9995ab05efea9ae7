// SPDX-License-Identifier: MIT

// The clock is simulated, and the disk and the writing thread are real.

#include "daemon/state/state_writer.h"

#include <fcntl.h>
#include <sys/stat.h>

#include "base/fd.h"
#include "fake_clock.h"
#include "support.h"

namespace ledpulse::test {

namespace {

class StateWriter : public testing::Test
{
protected:
	void change(const std::string &text)
	{
		content = text;
		writer.changed();
	}

	/// Advances the simulated clock. If \a diskWorks, it waits in real time for each write that
	/// starts.
	void advance(Duration length, bool diskWorks = true)
	{
		for (const Time end = clock.time + length; clock.time < end;) {
			clock.time = std::min(end, timers.next());
			const size_t before = writes.size();
			timers.runDue();
			if (diskWorks && writes.size() > before)
				awaitThread([&] { return saved() == content; });
		}
	}

	/// Waits for \a condition while advancing the simulated clock, since a timer polls the writer's
	/// thread.
	void awaitOutcome(const std::function<bool()> &condition)
	{
		awaitThread([&] {
			advance(1ms, false);
			return condition();
		});
	}

	static void awaitThread(const std::function<bool()> &condition)
	{
		const Time deadline = std::chrono::steady_clock::now() + 30s;
		while (!condition()) {
			ASSERT_LT(std::chrono::steady_clock::now(), deadline);
			std::this_thread::sleep_for(1ms);
		}
	}

	std::string saved() const
	{
		const auto path = directory / "state.json";
		return std::filesystem::exists(path) ? readFile(path, 100) : "";
	}

	/// Opening a FIFO for writing blocks until it has a reader.
	void hangDisk() const { ASSERT_EQ(mkfifo(temporary.c_str(), 0600), 0); }
	Fd releaseDisk() const { return Fd(open(temporary.c_str(), O_RDONLY | O_CLOEXEC)); }

	TemporaryDirectory directory;
	std::filesystem::path temporary = directory / "state.json.new";
	FakeClock clock;
	Timers timers{clock};
	std::string content;
	std::vector<Time> writes;
	Names warnings;
	daemon::StateWriter writer{directory / "state.json", timers,
	                           [this] {
		                           writes.push_back(clock.time);
		                           return content;
	                           },
	                           [this](const std::string &text) { warnings.push_back(text); }};
};

} // namespace

TEST_F(StateWriter, SavesASingleChangeSoonAndThenStopsItsTimer)
{
	change("a");
	advance(1500ms);
	EXPECT_EQ(saved(), "a");
	awaitOutcome([&] { return timers.next() == never; });
}

TEST_F(StateWriter, SavesWithinTenSecondsThoughTheChangesNeverPause)
{
	for (int second = 0; second < 10; second++) {
		EXPECT_EQ(saved(), "");
		change(std::to_string(second));
		advance(1s);
	}
	EXPECT_EQ(saved(), "9");
	writer.flush(30s);
}

TEST_F(StateWriter, RateLimitsItsWritesAndLosesNothingAtTheEnd)
{
	for (int second = 0; second < 60; second += 2) {
		change(std::to_string(second));
		const size_t before = writes.size();
		advance(2s, false);
		if (writes.size() > before)
			awaitOutcome([&] { return timers.next() == never; });
	}
	EXPECT_GE(writes.size(), 6);
	for (size_t i = 1; i < writes.size(); i++)
		EXPECT_GE(writes[i] - writes[i - 1], 10s);

	writer.flush(30s);
	EXPECT_EQ(saved(), "58");
}

TEST_F(StateWriter, DuringAStopWritesAsSoonAsTheDiskIsFree)
{
	hangDisk();
	change("a");
	advance(1500ms, false);
	change("b");
	writer.stopDelaying();
	EXPECT_EQ(writes.size(), 1);

	const Fd reader = releaseDisk();
	awaitOutcome([&] { return saved() == "b"; });
	EXPECT_LT(writes.at(1) - writes.at(0), 10s);
	writer.flush(30s);
}

TEST_F(StateWriter, TriesAFailedWriteAgainWithNoFurtherChange)
{
	std::filesystem::create_symlink("/dev/full", temporary);
	change("a");
	advance(1500ms, false);
	awaitOutcome([&] { return !warnings.empty(); });
	EXPECT_THAT(warnings, ElementsAre(HasSubstr("No space left")));

	advance(10s, false);
	EXPECT_EQ(writes.size(), 2);
	awaitThread([&] { return saved() == "a"; });
	writer.flush(30s);
}

TEST_F(StateWriter, NeverWaitsForAHungDiskAndCatchesUpAfterwards)
{
	hangDisk();
	change("a");
	advance(20s, false);
	change("b");
	advance(20s, false);
	writer.flush(1ms);
	EXPECT_EQ(writes.size(), 1);
	EXPECT_THAT(warnings, ElementsAre(HasSubstr("does not answer")));

	const Fd reader = releaseDisk();
	writer.flush(30s);
	EXPECT_EQ(saved(), "b");
}

} // namespace ledpulse::test
