// SPDX-License-Identifier: MIT
#pragma once

#include <functional>
#include <memory>

#include <ucontext.h>

namespace ledpulse::test {

/// A thread that the test switches to by hand, so that it can be left waiting in the middle of a
/// write while simulated time goes on. One that is destroyed there is simply dropped.
class Fiber
{
public:
	/// \a body never returns.
	explicit Fiber(std::function<void()> body);
	Fiber(const Fiber &) = delete;
	Fiber &operator=(const Fiber &) = delete;
	~Fiber();

	/// Runs it until it calls yield().
	void resume();
	void yield();

private:
	static void enter();
	void arrive();

	std::function<void()> body_;
	void *stack_;
	ucontext_t own_{};
	ucontext_t caller_{};

	// For the sanitizers, which must be told of each change of stack.
	const void *callerStack_ = nullptr;
	size_t callerStackSize_ = 0;
	void *savedFrames_ = nullptr;
	void *ownState_ = nullptr;
	void *callerState_ = nullptr;
};

} // namespace ledpulse::test
