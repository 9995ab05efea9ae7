// SPDX-License-Identifier: MIT
#include "base/small_thread.h"

#include <array>
#include <cstring>
#include <memory>
#include <tuple>

#include <sys/prctl.h>

#include "base/error.h"

namespace ledpulse {

namespace {

constexpr size_t stackSize = size_t{256} << 10;
constexpr size_t usedStackSize = size_t{12} << 10;

[[gnu::noinline]] void touchStack()
{
	std::array<char, usedStackSize> stack; // NOLINT(*-member-init): the next line does that
	explicit_bzero(stack.data(), stack.size());
}

pthread_t startThread(std::string name, std::function<void()> body)
{
	struct Task {
		std::string name;
		std::function<void()> body;
	};
	const auto entry = [](void *argument) -> void * {
		const std::unique_ptr<Task> task(static_cast<Task *>(argument));
		// Without real-time priority, every sleep would otherwise be 50 us longer.
		prctl(PR_SET_TIMERSLACK, 1UL);
		prctl(PR_SET_NAME, task->name.c_str());
		touchStack();
		task->body();
		return nullptr;
	};

	auto task = std::make_unique<Task>(Task{std::move(name), std::move(body)});
	pthread_t thread{};
	pthread_attr_t attributes;
	pthread_attr_init(&attributes);
	pthread_attr_setstacksize(&attributes, stackSize);
	const int error = pthread_create(&thread, &attributes, entry, task.get());
	pthread_attr_destroy(&attributes);
	if (error)
		fail("cannot start the thread {}: {}", task->name, errorText(error));

	std::ignore = task.release();
	return thread;
}

} // namespace

SmallThread::SmallThread(std::string name, std::function<void()> body)
    : thread_(startThread(std::move(name), std::move(body)))
{
}

void SmallThread::detach(std::string name, std::function<void()> body)
{
	pthread_detach(startThread(std::move(name), std::move(body)));
}

} // namespace ledpulse
