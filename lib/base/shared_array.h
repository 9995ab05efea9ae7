// SPDX-License-Identifier: MIT
#pragma once

#include <memory>
#include <span>

#include <sys/mman.h>

#include "base/error.h"

namespace ledpulse {

/// An array in zeroed, prefaulted memory that stays shared between parent and child after fork().
template <typename T>
class SharedArray
{
	static_assert(std::is_trivially_destructible_v<T>);

public:
	explicit SharedArray(size_t count)
	{
		void *memory = mmap(nullptr, count * sizeof(T), PROT_READ | PROT_WRITE,
		                    MAP_SHARED | MAP_ANONYMOUS | MAP_POPULATE, -1, 0);
		checked(memory == MAP_FAILED ? -1 : 0, "mmap");
		items_ = {static_cast<T *>(memory), count};
		std::uninitialized_value_construct(items_.begin(), items_.end());
	}

	SharedArray(const SharedArray &) = delete;
	SharedArray &operator=(const SharedArray &) = delete;
	~SharedArray() { munmap(items_.data(), items_.size_bytes()); }

	T &operator[](size_t index) const { return items_[index]; }
	size_t size() const { return items_.size(); }

private:
	std::span<T> items_;
};

} // namespace ledpulse
