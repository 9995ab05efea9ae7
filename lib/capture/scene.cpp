// SPDX-License-Identifier: MIT
#include "capture/scene.h"

namespace ledpulse::capture {

Scene::Scene(const std::vector<Subject> &subjects, Span window) : window_(window)
{
	for (const Subject &subject : subjects)
		lanes_[&subject].pins.assign(subject.signals.size(), {Point{window.from, {}}});
}

void Scene::onChange(const Subject &subject, size_t pin, Time time, std::optional<double> value)
{
	std::vector<Point> &points = lanes_[&subject].pins[pin];
	if (time <= window_.from) {
		points.front().value = value;
	} else if (time <= window_.to && !full()) {
		points.push_back({time, value});
		if (++changes_ == maxChanges)
			window_.to = time;
	}
}

void Scene::onBurst(const Subject &subject, const Decoded &burst)
{
	if (auto &bursts = lanes_[&subject].bursts;
	    shows(burst.start, burst.end) && bursts.size() < maxChanges)
		bursts.push_back(burst);
}

void Scene::onViolation(const Subject &subject, const sim::Violation &violation)
{
	if (auto &violations = lanes_[&subject].violations;
	    shows(violation.start, violation.end) && violations.size() < maxChanges)
		violations.push_back(violation);
}

} // namespace ledpulse::capture
