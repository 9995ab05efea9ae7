// SPDX-License-Identifier: MIT

// This library is preloaded beside libfake_gpio.so, and adds MAP_POPULATE when that maps its log of
// writes. Otherwise every 256th write would take a page fault just before its edge. No real line
// does that, and in a virtual machine a fault can last as long as a G5920 allows for a whole phase.

#include <cstddef>

#include <dlfcn.h>
#include <sys/mman.h>
#include <sys/types.h>

// NOLINTNEXTLINE(misc-use-internal-linkage): the dynamic linker finds it by that symbol
void *mapWhole(void *address, size_t length, int protection, int flags, int fd,
               off64_t offset) __asm__("mmap64");

void *mapWhole(void *address, size_t length, int protection, int flags, int fd, off64_t offset)
{
	static auto *const real = reinterpret_cast<decltype(mapWhole) *>(dlsym(RTLD_NEXT, "mmap64"));
	const bool sharedFile = (flags & MAP_SHARED) && fd >= 0;
	return real(address, length, protection, flags | (sharedFile ? MAP_POPULATE : 0), fd, offset);
}
