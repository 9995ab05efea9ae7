// SPDX-License-Identifier: MIT
#include <algorithm>

#include <fmt/core.h>

#include "base/printable.h"
#include "capture/scene.h"

namespace ledpulse::capture {

namespace {

constexpr double pictureWidth = 880;
constexpr double plotLeft = 24;
constexpr double plotRight = pictureWidth - 24;
constexpr double waveformHeight = 44;
constexpr double textHeight = 22;
/// A generous estimate of a letter's mean width, which keeps labels from overlapping.
constexpr double letterWidth = 7.6;

constexpr const char *inkColor = "#1f2328";
constexpr const char *faintColor = "#59636e";
constexpr const char *waveformColor = "#0550ae";
constexpr const char *goodColor = "#116329";
constexpr const char *badColor = "#cf222e";

std::string xmlText(std::string_view bytes)
{
	std::string text;
	for (const char letter : printable(bytes)) {
		if (letter == '<' || letter == '>' || letter == '&')
			text += fmt::format("&#{};", static_cast<int>(letter));
		else
			text += letter;
	}
	return text;
}

/// Draws from the top down.
class Canvas
{
public:
	explicit Canvas(Span window) : window_(window) {}

	void drawLane(const Subject &subject, const Scene::Lane &lane)
	{
		Names signals;
		for (const auto &signal : subject.signals)
			signals.push_back(signal.name);
		y_ += textHeight + 4;
		text(plotLeft, inkColor, fmt::format("{} on {}", subject.circuit.chip->name, join(signals)),
		     R"( font-weight="bold")");

		startLabels();
		const double height = static_cast<double>(lane.pins.size()) * (waveformHeight + 12) + 4;
		for (const sim::Violation &violation : lane.violations) {
			label(violation.start, violation.end, badColor, describe(violation));
			bar(violation.start, violation.end, y_ + 6, height,
			    fmt::format(R"(class="violation" fill="{}" fill-opacity="0.3")", badColor));
		}

		y_ += 2;
		for (const auto &points : lane.pins) {
			y_ += waveformHeight + 12;
			drawWaveform(points);
		}

		const double bracketY = y_ + 13;
		y_ += 12;
		startLabels();
		for (const Decoded &burst : lane.bursts) {
			const char *color = burst.current ? goodColor : badColor;
			bar(burst.start, burst.end, bracketY, 3, fmt::format(R"(fill="{}")", color));
			label(burst.start, burst.end, color, describe(subject, burst));
		}
	}

	void drawAxis()
	{
		const Duration length = window_.to - window_.from;
		Duration step = 1ns;
		for (unsigned i = 0; length / step > 8; i++)
			step = i % 3 == 1 ? step / 2 * 5 : step * 2;

		y_ += 16;
		const double axisY = y_;
		std::string path = fmt::format("M{} {}H{}", plotLeft, axisY, plotRight);
		startLabels();
		for (Duration offset{}; offset <= length; offset += step) {
			const Time time = window_.from + offset;
			path += fmt::format("M{:.1f} {}v5", x(time), axisY);
			label(time, time, faintColor, offset == 0ns ? "0" : showDuration(offset));
		}
		body_ += fmt::format("<path d=\"{}\" stroke=\"{}\"/>\n", path, faintColor);

		y_ += textHeight;
		text(plotRight, faintColor, "from " + showTime(window_.from), R"( text-anchor="end")");
	}

	std::string document() const
	{
		return fmt::format(
		    R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1}" viewBox="0 0 {0} {1}")"
		    R"( font-family="DejaVu Sans, Helvetica, Arial, sans-serif" font-size="14">)"
		    "\n<rect width=\"{0}\" height=\"{1}\" rx=\"8\" fill=\"#f6f8fa\"/>\n{2}</svg>\n",
		    pictureWidth, y_ + 14, body_);
	}

private:
	double x(Time time) const
	{
		const double share = ratio(time - window_.from, window_.to - window_.from);
		return plotLeft + std::clamp(share, 0.0, 1.0) * (plotRight - plotLeft);
	}

	/// A PWM channel is drawn at the height of its duty cycle, and x or z as a gap.
	void drawWaveform(const std::vector<Scene::Point> &points)
	{
		std::string path;
		bool drawing = false;
		for (const auto &[time, value] : points) {
			const double y = y_ - value.value_or(0) * waveformHeight;
			if (drawing)
				path += fmt::format("H{:.1f}", x(time));
			if (value)
				path +=
				    drawing ? fmt::format("V{:.1f}", y) : fmt::format("M{:.1f} {:.1f}", x(time), y);
			drawing = value.has_value();
		}
		if (drawing)
			path += fmt::format("H{}", plotRight);
		body_ += fmt::format("<path d=\"{}\" fill=\"none\" stroke=\"{}\" stroke-width=\"1.5\"/>\n",
		                     path, waveformColor);
	}

	void bar(Time start, Time end, double top, double height, const std::string &attributes)
	{
		body_ += fmt::format("<rect x=\"{:.1f}\" y=\"{}\" width=\"{:.1f}\" height=\"{}\" {}/>\n",
		                     x(start), top, std::max(x(end) - x(start), 2.0), height, attributes);
	}

	void text(double left, const char *color, const std::string &words, const char *attributes)
	{
		body_ += fmt::format("<text x=\"{:.1f}\" y=\"{}\" fill=\"{}\"{}>{}</text>\n", left, y_,
		                     color, attributes, xmlText(words));
	}

	void startLabels()
	{
		y_ += textHeight;
		labelsEnd_ = 0;
	}

	/// Centres a label on its span as far as it fits, and omits it if it would cover another.
	void label(Time start, Time end, const char *color, const std::string &words)
	{
		const double half = static_cast<double>(words.size()) * letterWidth / 2;
		const double centre =
		    std::max(std::min((x(start) + x(end)) / 2, pictureWidth - 8 - half), 8 + half);
		if (centre - half < labelsEnd_)
			return;
		labelsEnd_ = centre + half + letterWidth;
		text(centre, color, words, R"( text-anchor="middle")");
	}

	Span window_;
	std::string body_;
	double y_ = 0;
	double labelsEnd_ = 0;
};

} // namespace

std::string drawSvg(const Scene &scene)
{
	const auto moves = [](const auto &entry) {
		return std::ranges::any_of(entry.second.pins,
		                           [](const auto &points) { return points.size() > 1; });
	};
	const bool anyMoves = std::ranges::any_of(scene.lanes(), moves);

	Canvas canvas(scene.window());
	for (const auto &entry : scene.lanes()) {
		if (moves(entry) || !anyMoves)
			canvas.drawLane(*entry.first, entry.second);
	}
	canvas.drawAxis();
	return canvas.document();
}

} // namespace ledpulse::capture
