// SPDX-License-Identifier: MIT
#include "realtime/memory.h"

#include <cerrno>
#include <span>

#include <link.h>
#include <sys/mman.h>

namespace ledpulse::realtime {

namespace {

int lockCodeOf(dl_phdr_info *object, size_t /*size*/, void * /*data*/)
{
	for (const auto &segment : std::span(object->dlpi_phdr, object->dlpi_phnum)) {
		// NOLINTNEXTLINE(performance-no-int-to-ptr): the loader gives addresses as numbers
		const auto *start = reinterpret_cast<const void *>(object->dlpi_addr + segment.p_vaddr);
		if (segment.p_type == PT_LOAD && (segment.p_flags & PF_X))
			mlock(start, segment.p_memsz);
	}
	// The first object is the program itself. A result other than 0 skips the libraries.
	return 1;
}

} // namespace

int lockMemory()
{
	// MCL_FUTURE would turn a small RLIMIT_MEMLOCK into failed allocations. Without MCL_ONFAULT,
	// the whole of every library would be read in.
	if (mlockall(MCL_CURRENT | MCL_ONFAULT) < 0)
		return errno;

	// Recovery code runs rarely and must not wait for the disk, so the program's code is read in
	// now. The library code that the real-time thread needs is paged in when it resets the chips.
	dl_iterate_phdr(lockCodeOf, nullptr);
	return 0;
}

} // namespace ledpulse::realtime
