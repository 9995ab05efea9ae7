// SPDX-License-Identifier: MIT
#include <fstream>

#include <fcntl.h>

#include "base/fd.h"
#include "capture/scene.h"
#include "dbus/client/decode/choice.h"
#include "dbus/client/decode/listing.h"
#include "dbus/client/output.h"

namespace ledpulse::client {

namespace {

/// Runs \a read, and prefixes any error message with \a path.
template <typename Read>
auto withPathInErrors(const std::string &path, Read read)
{
	try {
		return read();
	} catch (const std::runtime_error &error) {
		fail("{}: {}", path, error.what());
	}
}

std::optional<capture::Span> givenWindow(const Arguments &arguments)
{
	arguments.requireFor("--svg", {"--from", "--length"});
	arguments.requireFor("--from", {"--length"});

	const auto from = arguments.duration("--from");
	const Duration length = arguments.duration("--length").value_or(2ms);
	if (length == 0ns)
		failWith(Status::Usage, "--length must be more than 0");
	return from ? std::optional(capture::Span{Time(*from), Time(*from + length)}) : std::nullopt;
}

void writePicture(const capture::Scene &scene, const std::string &path)
{
	const Fd file(open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666));
	if (const int error = file ? writeAll(file, drawSvg(scene)) : errno)
		fail("cannot write {}: {}", path, errorText(error));
	if (scene.full())
		printNote(fmt::format("the picture ends at {}, after {} edges", showTime(scene.window().to),
		                      capture::Scene::maxChanges));
}

Status runDecode(const Arguments &arguments)
{
	arguments.exclude("--chip", {"--config", "--led"});
	if (!arguments.has("--chip") && !arguments.has("--config"))
		failWith(Status::Usage, "say what is on the lines: --chip NAME, or --config BOARD.json");
	const std::optional<capture::Span> window = givenWindow(arguments);

	const std::string path = arguments.text("FILE") == "-" ? "/dev/stdin" : arguments.text("FILE");
	std::ifstream file(path, std::ios::binary);
	if (!file)
		fail("cannot open {}: {}", path, errorText(errno));
	if (std::filesystem::is_directory(path))
		fail("{} is a directory; give a VCD file", path);

	// Without --from, the window to draw is known only after the whole capture has been decoded.
	// Reading the file twice avoids keeping all its edges in memory.
	const bool twoPasses = arguments.has("--svg") && !window;
	if (twoPasses && file.tellg() < 0)
		failWith(Status::Usage, "{} can be read only once; give --from, or save it as a file",
		         path);
	if (std::error_code none; std::filesystem::equivalent(path, arguments.text("--svg"), none))
		failWith(Status::Usage, "--svg would overwrite the capture; give it another name");

	capture::VcdReader reader = withPathInErrors(path, [&] { return capture::VcdReader(file); });
	const std::vector<capture::Subject> subjects = chooseSubjects(arguments, reader.signals());

	Listing listing(arguments.json());
	capture::WindowChooser chooser;
	std::optional<capture::Scene> scene;
	capture::Observer *framing = &chooser;
	if (window)
		framing = &scene.emplace(subjects, *window);
	withPathInErrors(path, [&] { decode(reader, subjects, {&listing, framing}); });
	for (const capture::Subject &subject : subjects)
		listing.summarize(subject);

	if (window && window->from > reader.now())
		failWith(Status::Usage, "--from is past the end of the capture, which is at {}",
		         showTime(reader.now()));
	if (twoPasses) {
		scene.emplace(subjects,
		              chooser.window().value_or(capture::Span{Time(), reader.now() + 1ns}));
		file.seekg(0);
		withPathInErrors(path, [&] {
			capture::VcdReader again(file);
			decode(again, subjects, {&*scene});
		});
	}
	if (scene)
		writePicture(*scene, arguments.text("--svg"));
	return Status::Success;
}

} // namespace

Verb decodeVerb()
{
	using enum Parameter::Count;
	return {"decode",
	        "Say what a chip made of a VCD capture",
	        {{"FILE", nullptr, "The daemon's trace or a logic analyser's; - for stdin", Required},
	         {"--chip", "NAME", "A built-in chip that is dimmed on a single wire"},
	         {"--config", "FILE", "A board file, for all of its LEDs"},
	         {"--led", "NAME", "Only this LED of the board file"},
	         {"--signal", "NAME", "The capture's name for a control pin; once for each", Any},
	         {"--start-level", "LEVEL", "The chip's level when the capture starts"},
	         {"--sample-rate", "HZ", "The analyser's rate, if the capture does not state it"},
	         {"--svg", "FILE", "Draw the first fault, or else the first train"},
	         {"--from", "TIME", "Draw from this time of the capture instead"},
	         {"--length", "TIME", "How much to draw from there (2ms)"}},
	        runDecode};
}

} // namespace ledpulse::client
