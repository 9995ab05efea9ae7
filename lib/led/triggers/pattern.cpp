// SPDX-License-Identifier: MIT

// The pattern trigger: pairs of a brightness and a time in which to move to the next brightness.

#include <limits>
#include <sstream>

#include "led/triggers/trigger.h"

namespace ledpulse::led {

namespace {

constexpr size_t maxPairs = 1024;
/// A ramp changes its level this often. A pair that is shorter than this holds its brightness.
constexpr Duration rampStep = 50ms;

struct Pair {
	unsigned level;
	Duration length;
};

class Pattern final : public Animation
{
public:
	/// A \a repeat of -1 is for ever.
	Pattern(std::vector<Pair> pairs, int64_t repeat, Time start)
	    : pairs_(std::move(pairs)), repeat_(repeat), start_(start)
	{
		for (const Pair &pair : pairs_)
			length_ += pair.length;
		if (!pairs_.empty() && length_ == 0ns)
			throwInvalid("pattern takes no time; give a pair a duration");
	}

	Frame at(Time now, unsigned /*top*/) override
	{
		if (pairs_.empty())
			return {};
		if (over(now))
			return {finalLevel(), never};

		const auto [index, begin] = pairAt(now);

		const Time end = begin + pairs_[index].length;
		const Duration elapsed = (now - begin) / rampStep * rampStep;
		const bool ramps = pairs_[index].level != targetOf(index);
		return {levelIn(index, elapsed), ramps ? std::min(end, begin + elapsed + rampStep) : end};
	}

	unsigned lastLevel(unsigned /*top*/) const override { return repeat_ > 0 ? finalLevel() : 0; }

	Time darkAt(Time next) const override
	{
		if (next == never)
			return never;

		auto [index, begin] = pairAt(next);
		for (size_t seen = 0; seen < pairs_.size() && !over(begin); seen++) {
			if (pairs_[index].level == 0 && pairs_[index].length > 0ns)
				return std::max(begin, next);
			begin += pairs_[index].length;
			index = (index + 1) % pairs_.size();
		}
		const bool ends = repeat_ > 0 && repeat_ < (never - start_) / length_;
		return ends && finalLevel() == 0 ? start_ + repeat_ * length_ : never;
	}

private:
	bool over(Time time) const { return repeat_ > 0 && (time - start_) / length_ >= repeat_; }
	unsigned finalLevel() const { return levelIn(pairs_.size() - 1, pairs_.back().length); }

	/// The index of the pair that runs at \a time, and when that pair began.
	std::pair<size_t, Time> pairAt(Time time) const
	{
		size_t index = 0;
		Time begin = time - (time - start_) % length_;
		while (begin + pairs_[index].length <= time)
			begin += pairs_[index++].length;
		return {index, begin};
	}

	unsigned targetOf(size_t index) const
	{
		return pairs_[pairs_[index].length < rampStep ? index : (index + 1) % pairs_.size()].level;
	}

	unsigned levelIn(size_t index, Duration elapsed) const
	{
		const int64_t from = pairs_[index].level;
		const int64_t span = targetOf(index) - from;
		if (span == 0)
			return pairs_[index].level;
		return static_cast<unsigned>(from + span * (elapsed / 1ms) / (pairs_[index].length / 1ms));
	}

	std::vector<Pair> pairs_;
	int64_t repeat_;
	Time start_;
	Duration length_{};
};

std::vector<Pair> parsePairs(const std::string &text, unsigned maxLevel)
{
	std::vector<uint32_t> numbers;
	std::istringstream words(text);
	for (std::string word; words >> word;) {
		const auto number = parseNumber<uint32_t>(word);
		if (!number)
			throwInvalid("pattern has {} in it; write pairs of a brightness and milliseconds",
			             quote(word));
		if (numbers.size() == 2 * maxPairs)
			throwInvalid("pattern has more than {} pairs, which is the limit", maxPairs);
		numbers.push_back(*number);
	}
	if (numbers.size() % 2 || numbers.size() == 2)
		throwInvalid(
		    "pattern has {} numbers, but needs two or more pairs of a brightness and milliseconds",
		    numbers.size());

	std::vector<Pair> pairs;
	for (size_t i = 0; i < numbers.size(); i += 2) {
		if (numbers[i] > maxLevel)
			throwInvalid("pattern has brightness {}, above the maximum of {}", numbers[i],
			             maxLevel);
		pairs.push_back({numbers[i], std::chrono::milliseconds(numbers[i + 1])});
	}
	return pairs;
}

} // namespace

std::unique_ptr<Animation> makePattern(const TriggerRequest &request)
{
	const Parameters &parameters = request.parameters;
	parameters.allowOnly({"pattern", "repeat"});

	const int64_t repeat =
	    parameters.integer("repeat", -1, std::numeric_limits<int32_t>::max()).value_or(-1);
	if (repeat == 0)
		throwInvalid("repeat is 0, but must be positive, or -1 for ever");
	return std::make_unique<Pattern>(
	    parsePairs(parameters.text("pattern").value_or(""), request.maxLevel), repeat, request.now);
}

} // namespace ledpulse::led
