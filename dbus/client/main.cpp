// SPDX-License-Identifier: MIT
#include <CLI/CLI.hpp>

#include "dbus/client/output.h"
#include "dbus/client/verb.h"

namespace ledpulse::client {

namespace {

/// These options may come before or after the verb.
const std::vector<Parameter> commonParameters{
    {"--bus", "BUS", "system (the default), session, or a D-Bus address"},
    {"--json", nullptr, "Print JSON, one value to a line"},
};

void addParameters(CLI::App &command, const std::vector<Parameter> &parameters)
{
	for (const Parameter &parameter : parameters) {
		const std::string name = parameter.name;
		const std::string help = parameter.help;
		const bool operand = !name.starts_with('-');
		if (!operand && !parameter.value) {
			command.add_flag(name, help)->disable_flag_override();
			continue;
		}

		CLI::Option *option = command.add_option(name, CLI::callback_t(), help);
		option->type_name(operand ? "" : parameter.value);
		option->required(parameter.count == Parameter::Count::Required);
		if (parameter.count == Parameter::Count::Any)
			option->expected(1, -1)->allow_extra_args(operand)->take_all();
	}
}

void collectValues(const CLI::App &command, const std::vector<Parameter> &parameters,
                   std::map<std::string, Names> &values)
{
	for (const Parameter &parameter : parameters) {
		if (const CLI::Option *option = command.get_option(parameter.name); option->count() > 0)
			values[parameter.name] = option->results();
	}
}

[[noreturn]] void failWithoutVerb(const CLI::App &app, const std::vector<Verb> &verbs)
{
	Names names;
	for (const Verb &verb : verbs)
		names.emplace_back(verb.name);

	const Names words = app.remaining();
	if (words.empty() || words.front().starts_with('-'))
		failWith(Status::Usage, "give a verb: {}; see ledpulsectl --help", join(names));
	failWith(Status::Usage, "unknown verb {}; {}", quote(words.front()),
	         suggest(words.front(), names));
}

Status runCommandLine(int argc, char **argv)
{
	const std::vector verbs{listVerb(),  infoVerb(),    getVerb(),    setVerb(),
	                        colorVerb(), triggerVerb(), claimVerb(),  releaseVerb(),
	                        groupVerb(), blankVerb(),   resyncVerb(), torchVerb(),
	                        flashVerb(), monitorVerb(), doctorVerb(), decodeVerb()};

	CLI::App app("Control the LEDs of ledpulsed, and bring up a new board.", "ledpulsectl");
	app.set_version_flag("--version", "ledpulsectl " LEDPULSE_VERSION);
	app.require_subcommand(0, 1);
	addParameters(app, commonParameters);
	for (const Verb &verb : verbs) {
		CLI::App *command = app.add_subcommand(verb.name, verb.summary);
		addParameters(*command, verb.parameters);
		addParameters(*command, commonParameters);
	}

	try {
		app.parse(argc, argv);
	} catch (const CLI::Success &request) {
		app.exit(request);
		return Status::Success;
	} catch (const CLI::ParseError &error) {
		if (app.get_subcommands().empty())
			failWithoutVerb(app, verbs);
		failWith(Status::Usage, "{}; see ledpulsectl {} --help", error.what(),
		         app.get_subcommands().front()->get_name());
	}

	for (const Verb &verb : verbs) {
		if (const CLI::App &command = *app.get_subcommand(verb.name); command.parsed()) {
			std::map<std::string, Names> values;
			collectValues(app, commonParameters, values);
			collectValues(command, commonParameters, values);
			collectValues(command, verb.parameters, values);
			return verb.run(Arguments(std::move(values)));
		}
	}
	failWithoutVerb(app, verbs);
}

} // namespace

} // namespace ledpulse::client

int main(int argc, char **argv)
{
	using namespace ledpulse::client;

	try {
		return static_cast<int>(runCommandLine(argc, argv));
	} catch (const Failure &failure) {
		printNote(failure.what());
		return static_cast<int>(failure.status);
	} catch (const std::exception &error) {
		printNote(error.what());
		return static_cast<int>(Status::Failed);
	}
}
