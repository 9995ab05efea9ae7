// SPDX-License-Identifier: MIT
#pragma once

#include <map>

#include "capture/window.h"

namespace ledpulse::capture {

/// Collects what happens in a window of a capture, for drawSvg(). The window ends early if it holds
/// more than maxChanges changes.
class Scene final : public Observer
{
public:
	static constexpr size_t maxChanges = 4000;

	struct Point {
		Time time;
		/// Empty for x or z, and before the pin's first value.
		std::optional<double> value;
	};

	struct Lane {
		/// For each pin, its value at the start of the window and then its changes.
		std::vector<std::vector<Point>> pins;
		std::vector<Decoded> bursts;
		std::vector<sim::Violation> violations;
	};

	Scene(const std::vector<Subject> &subjects, Span window);

	void onChange(const Subject &subject, size_t pin, Time time,
	              std::optional<double> value) override;
	void onBurst(const Subject &subject, const Decoded &burst) override;
	void onViolation(const Subject &subject, const sim::Violation &violation) override;

	Span window() const { return window_; }
	bool full() const { return changes_ == maxChanges; }
	/// The lanes are in the order of the subjects.
	const std::map<const Subject *, Lane> &lanes() const { return lanes_; }

private:
	bool shows(Time start, Time end) const { return end >= window_.from && start <= window_.to; }

	Span window_;
	std::map<const Subject *, Lane> lanes_;
	size_t changes_ = 0;
};

/// The picture brings its own background, so that it is legible on any page.
std::string drawSvg(const Scene &scene);

} // namespace ledpulse::capture
