// SPDX-License-Identifier: MIT
#include "daemon/options.h"

#include <getopt.h>

namespace ledpulse::daemon {

const char *const usage = R"(Usage: ledpulsed [OPTION]...
Drive the LEDs of a board file, and offer them on D-Bus as io.ledpulse1.

  --config FILE      the board file (default: /etc/ledpulse/board.json)
  --bus BUS          system (default), session, or a D-Bus address
  --state-dir DIR    where levels are saved (default: /var/lib/ledpulse;
                     with --simulate, nowhere)
  --simulate         put simulated chips behind the lines
  --trace FILE.vcd   record every edge
  --check            validate the board file, print its levels, touch no line
  --flash-off        drive flashes and software PWM dark, and exit
  --systemd          for the unit: tell callers if the board file is missing or wrong
  --help, --version
)";

Options parseOptions(int argc, char **argv)
{
	static constexpr std::array<option, 11> known{{
	    {"config", required_argument, nullptr, 'c'},
	    {"bus", required_argument, nullptr, 'b'},
	    {"state-dir", required_argument, nullptr, 'd'},
	    {"simulate", no_argument, nullptr, 's'},
	    {"trace", required_argument, nullptr, 't'},
	    {"check", no_argument, nullptr, 'k'},
	    {"flash-off", no_argument, nullptr, 'f'},
	    {"systemd", no_argument, nullptr, 'u'},
	    {"help", no_argument, nullptr, 'h'},
	    {"version", no_argument, nullptr, 'v'},
	    {},
	}};

	Options options;
	const auto choose = [&](Options::Action action) {
		if (options.action != Options::Action::Serve && options.action != action)
			throw std::invalid_argument(
			    "give only one of --check, --flash-off, --help and --version");
		options.action = action;
	};

	for (int letter = 0; (letter = getopt_long(argc, argv, ":h", known.data(), nullptr)) != -1;) {
		if (letter == ':' || (optarg && !*optarg))
			throw std::invalid_argument("an option lacks its value at " + quote(argv[optind - 1]));

		switch (letter) {
		case 'c':
			options.config = optarg;
			break;
		case 'b':
			options.bus = optarg;
			break;
		case 'd':
			options.stateDirectory = optarg;
			break;
		case 's':
			options.simulate = true;
			break;
		case 'u':
			options.systemd = true;
			break;
		case 't':
			options.trace = optarg;
			break;
		case 'k':
			choose(Options::Action::Check);
			break;
		case 'f':
			choose(Options::Action::FlashOff);
			break;
		case 'h':
			choose(Options::Action::Help);
			break;
		case 'v':
			choose(Options::Action::Version);
			break;
		default:
			throw std::invalid_argument("unknown option " + quote(argv[optind - 1]));
		}
	}
	if (optind < argc)
		throw std::invalid_argument("unexpected " + quote(argv[optind]) +
		                            "; a board file goes after --config");

	// A simulation must not overwrite the levels of the real LEDs.
	if (options.stateDirectory.empty() && !options.simulate)
		options.stateDirectory = "/var/lib/ledpulse";
	return options;
}

bool lacksBoardFile(const Options &options)
{
	std::error_code ignored;
	return !std::filesystem::exists(options.config, ignored);
}

} // namespace ledpulse::daemon
