// SPDX-License-Identifier: MIT
#pragma once

#include <atomic>
#include <bit>
#include <optional>

#include "base/shared_array.h"

namespace ledpulse {

/// A bounded queue without locks. Any thread, or a forked child, may push; one thread pops.
///
/// Pushes are numbered. A cell's `turn` is n when push n may fill it, and n + 1 once it has.
template <typename T>
class Ring
{
public:
	explicit Ring(size_t capacity) : cells_(std::bit_ceil(capacity + 1))
	{
		for (unsigned i = 0; i < cells_.size(); i++)
			cells_[i].turn = i;
	}

	/// Returns false if the ring is full.
	bool push(const T &value) noexcept
	{
		for (unsigned number = pushed_[0].load();;) {
			Cell &cell = cellFor(number);
			if (static_cast<int>(cell.turn.load() - number) < 0)
				return false;
			if (pushed_[0].compare_exchange_weak(number, number + 1)) {
				cell.value = value;
				cell.turn = number + 1;
				return true;
			}
		}
	}

	std::optional<T> pop() noexcept
	{
		if (empty())
			return std::nullopt;
		Cell &cell = cellFor(popped_);
		const T value = cell.value;
		cell.turn = popped_++ + static_cast<unsigned>(cells_.size());
		return value;
	}

	/// Only the thread that pops may call empty().
	bool empty() const noexcept { return cellFor(popped_).turn.load() != popped_ + 1; }

	/// The number of pushes that have begun, modulo 2^32. Any thread may call pushed().
	unsigned pushed() const noexcept { return pushed_[0].load(); }

private:
	struct Cell {
		std::atomic<unsigned> turn;
		T value{};
	};

	Cell &cellFor(unsigned number) const { return cells_[number & (cells_.size() - 1)]; }

	SharedArray<Cell> cells_;
	SharedArray<std::atomic<unsigned>> pushed_{1};
	unsigned popped_ = 0;
};

} // namespace ledpulse
