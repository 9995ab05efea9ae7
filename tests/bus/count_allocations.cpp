// SPDX-License-Identifier: MIT

// Preloaded into a program, this prints a line for each use of the heap by the thread whose name
// is in WATCHED_THREAD.

#include <array>
#include <cstdlib>
#include <string_view>

#include <sys/prctl.h>
#include <unistd.h>

// These are glibc's own allocator functions, and the wrappers that replace the public symbols.
extern "C" {
void *realMalloc(size_t size) __asm__("__libc_malloc");
void *realCalloc(size_t count, size_t size) __asm__("__libc_calloc");
void *realRealloc(void *memory, size_t size) __asm__("__libc_realloc");
void *realMemalign(size_t alignment, size_t size) __asm__("__libc_memalign");
void realFree(void *memory) __asm__("__libc_free");

void *watchedMalloc(size_t size) __asm__("malloc");
void *watchedCalloc(size_t count, size_t size) __asm__("calloc");
void *watchedRealloc(void *memory, size_t size) __asm__("realloc");
void *watchedAlignedAlloc(size_t alignment, size_t size) __asm__("aligned_alloc");
void watchedFree(void *memory) __asm__("free");
}

namespace {

void noteUse()
{
	constexpr std::string_view line = "the heap was used\n";

	std::array<char, 16> name{};
	prctl(PR_GET_NAME, name.data());
	const char *watched = getenv("WATCHED_THREAD");
	if (watched && std::string_view(watched) == name.data() &&
	    write(STDERR_FILENO, line.data(), line.size()) < 0)
		abort();
}

} // namespace

void *watchedMalloc(size_t size)
{
	noteUse();
	return realMalloc(size);
}

void *watchedCalloc(size_t count, size_t size)
{
	noteUse();
	return realCalloc(count, size);
}

void *watchedRealloc(void *memory, size_t size)
{
	noteUse();
	return realRealloc(memory, size);
}

void *watchedAlignedAlloc(size_t alignment, size_t size)
{
	noteUse();
	return realMemalign(alignment, size);
}

void watchedFree(void *memory)
{
	if (memory)
		noteUse();
	realFree(memory);
}
