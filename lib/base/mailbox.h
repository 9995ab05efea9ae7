// SPDX-License-Identifier: MIT
#pragma once

#include <array>
#include <atomic>
#include <type_traits>

namespace ledpulse {

/// A triple buffer, which passes the newest value from one thread to another. Neither thread waits
/// or allocates, because each owns one of three slots and swaps that slot for the spare one.
template <typename T>
class Mailbox
{
	static_assert(std::is_trivially_copyable_v<T>);

public:
	void post(const T &value) noexcept
	{
		slots_[writing_] = value;
		writing_ = spare_.exchange(writing_ | unread) & ~unread;
	}

	/// Returns false, and leaves \a value alone, if nothing new has been posted.
	bool take(T &value) noexcept
	{
		if (!(spare_.load() & unread))
			return false;
		reading_ = spare_.exchange(reading_) & ~unread;
		value = slots_[reading_];
		return true;
	}

private:
	static constexpr unsigned unread = 4;

	std::array<T, 3> slots_{};
	unsigned writing_ = 0;
	unsigned reading_ = 1;
	std::atomic<unsigned> spare_ = 2;
};

} // namespace ledpulse
