// SPDX-License-Identifier: MIT
#include "fiber.h"

#include <vector>

#include <sys/mman.h>

// Each is null unless its sanitizer is linked in.
extern "C" {
[[gnu::weak]] void asanLeave(void **, const void *,
                             size_t) __asm__("__sanitizer_start_switch_fiber");
[[gnu::weak]] void asanArrive(void *, const void **,
                              size_t *) __asm__("__sanitizer_finish_switch_fiber");
[[gnu::weak]] void asanForget(const void *, size_t) __asm__("__asan_unpoison_memory_region");
[[gnu::weak]] void *tsanCreate(unsigned) __asm__("__tsan_create_fiber");
[[gnu::weak]] void tsanDestroy(void *) __asm__("__tsan_destroy_fiber");
[[gnu::weak]] void *tsanCurrent() __asm__("__tsan_get_current_fiber");
[[gnu::weak]] void tsanSwitch(void *, unsigned) __asm__("__tsan_switch_to_fiber");
}

namespace ledpulse::test {

namespace {

constexpr size_t stackSize = size_t{256} << 10;

Fiber *entering = nullptr;

/// Stacks are used again, since mapping one costs more than most fibers ever do.
std::vector<void *> &spareStacks()
{
	static std::vector<void *> stacks;
	return stacks;
}

void *takeStack()
{
	if (spareStacks().empty())
		return mmap(nullptr, stackSize, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	void *stack = spareStacks().back();
	spareStacks().pop_back();
	return stack;
}

/// TSan keeps a call stack for each fiber, so no function may return between this and the switch.
[[gnu::always_inline]] inline void announceSwitch(void **saved, const void *stack, size_t size,
                                                  void *state)
{
	if (asanLeave)
		asanLeave(saved, stack, size);
	if (tsanSwitch)
		tsanSwitch(state, 0);
}

/// ASan frees the frames of a fiber only as it is left for good, so this pretends to visit it.
void dropFrames(void *frames, const void *stack)
{
	void *ownFrames = nullptr;
	const void *ownStack = nullptr;
	size_t ownSize = 0;
	asanLeave(&ownFrames, stack, stackSize);
	asanArrive(frames, &ownStack, &ownSize);
	asanLeave(nullptr, ownStack, ownSize);
	asanArrive(ownFrames, nullptr, nullptr);
	asanForget(stack, stackSize);
}

} // namespace

Fiber::Fiber(std::function<void()> body)
    : body_(std::move(body)), stack_(takeStack()), ownState_(tsanCreate ? tsanCreate(0) : nullptr)
{
	getcontext(&own_);
	own_.uc_stack = {stack_, 0, stackSize};
	makecontext(&own_, enter, 0);
}

Fiber::~Fiber()
{
	if (tsanDestroy)
		tsanDestroy(ownState_);
	if (asanForget)
		dropFrames(savedFrames_, stack_);
	spareStacks().push_back(stack_);
}

void Fiber::enter()
{
	entering->arrive();
	entering->body_();
}

void Fiber::resume()
{
	entering = this;
	callerState_ = tsanCurrent ? tsanCurrent() : nullptr;

	void *saved = nullptr;
	announceSwitch(&saved, stack_, stackSize, ownState_);
	swapcontext(&caller_, &own_);
	if (asanArrive)
		asanArrive(saved, nullptr, nullptr);
}

void Fiber::yield()
{
	announceSwitch(&savedFrames_, callerStack_, callerStackSize_, callerState_);
	swapcontext(&own_, &caller_);
	arrive();
}

void Fiber::arrive()
{
	if (asanArrive)
		asanArrive(savedFrames_, &callerStack_, &callerStackSize_);
}

} // namespace ledpulse::test
