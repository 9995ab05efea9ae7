// SPDX-License-Identifier: MIT
#include <algorithm>

#include <grp.h>
#include <pwd.h>

#include "dbus/client/interrupts.h"
#include "dbus/client/service_impl.h"
#include "dbus/names.h"

namespace ledpulse::client {

namespace {

constexpr const char *busDriver = "org.freedesktop.DBus";
constexpr const char *groupInterface = "io.ledpulse1.Group";

template <typename Result>
Result callBusDriver(sdbus::IConnection &connection, const char *method)
{
	Result result{};
	const auto driver = dbus::makeProxy(connection, busDriver, "/org/freedesktop/DBus");
	driver->callMethod(method)
	    .onInterface(busDriver)
	    .withArguments(std::string(dbus::serviceName))
	    .storeResultsTo(result);
	return result;
}

template <typename OnBus, typename Held = OnBus>
void addIfOfType(Properties &properties, const std::string &name, const sdbus::Variant &value)
{
	if (value.containsValueOfType<OnBus>())
		properties.values[name] = static_cast<Held>(value.get<OnBus>());
}

void addIfClaims(Properties &properties, const std::string &name, const sdbus::Variant &value)
{
	using OnBus = std::vector<sdbus::Struct<std::string, int32_t>>;
	if (!value.containsValueOfType<OnBus>())
		return;

	Claims claims;
	for (const auto &claim : value.get<OnBus>())
		claims.push_back({claim.get<0>(), claim.get<1>()});
	properties.values[name] = claims;
}

bool isInGroup(gid_t group)
{
	return getegid() == group || group_member(group) != 0;
}

std::string accessDeniedMessage()
{
	const passwd *account = getpwuid(geteuid());
	const std::string user = account ? account->pw_name : std::to_string(geteuid());
	const group *clients = getgrnam(dbus::clientGroup);

	if (geteuid() == 0 || (clients && isInGroup(clients->gr_gid)))
		return fmt::format(
		    "the bus policy refuses the user {}, whom ledpulse's own would allow; "
		    "install io.ledpulse1.conf in /usr/share/dbus-1/system.d, and reload dbus",
		    user);
	return fmt::format("the user {0} is not in the group {1}, and so may only read; run "
	                   "`{2}sudo usermod -aG {1} {0}`, and log in again",
	                   user, dbus::clientGroup, clients ? "" : "sudo systemd-sysusers && ");
}

} // namespace

void addProperties(Properties &properties, const BusProperties &more)
{
	for (const auto &[name, value] : more) {
		addIfOfType<bool>(properties, name, value);
		addIfOfType<int32_t, int64_t>(properties, name, value);
		addIfOfType<uint32_t, int64_t>(properties, name, value);
		addIfOfType<uint64_t, int64_t>(properties, name, value);
		addIfOfType<int64_t>(properties, name, value);
		addIfOfType<std::string>(properties, name, value);
		addIfOfType<Names>(properties, name, value);
		addIfOfType<Levels>(properties, name, value);
		addIfOfType<Counters>(properties, name, value);
		addIfClaims(properties, name, value);
	}
}

void Service::Impl::throwFailure(const sdbus::Error &error) const
{
	const std::string &name = error.getName();
	const std::string kind = name.substr(name.rfind('.') + 1);
	const std::string &message = error.getMessage();

	if (kind == "InvalidArgs")
		throw Failure(Status::Usage, message);
	// The daemon also replies Busy for shots that another client stopped before they were lit.
	if (kind == "Ended" || (kind == "Busy" && message.find("stopped before") != std::string::npos))
		throw Failure(Status::Fault, message);
	if (kind == "Busy" || kind == "NotReady" || kind == "TooLate")
		throw Failure(Status::Rejected, message);
	if (kind == "Timing" || kind == "Hardware")
		throw Failure(Status::Fault, message + "\n`ledpulsectl doctor` looks for the cause");
	if (kind == "AccessDenied")
		throw Failure(Status::Forbidden, accessDeniedMessage());
	if (kind == "ServiceUnknown" || kind == "NameHasNoOwner")
		failWith(Status::NoDaemon, "ledpulsed is not running on this bus ({}); {}", bus,
		         bus == "system" ? "start it with `sudo systemctl start ledpulsed`"
		                         : "start it with the same --bus");
	failWith(
	    Status::NoDaemon,
	    "no answer from ledpulsed: {}; see `systemctl status ledpulsed` and `ledpulsectl doctor`",
	    message);
}

std::optional<Properties> Service::Impl::propertiesOf(const std::string &path) const
{
	BusProperties all;
	try {
		// sd-bus takes an empty interface name to mean all interfaces.
		const auto object = dbus::makeProxy(*connection, daemon, path);
		object->callMethod("GetAll")
		    .onInterface(propertiesInterface)
		    .withArguments(std::string())
		    .storeResultsTo(all);
	} catch (const sdbus::Error &error) {
		if (error.getName() == "org.freedesktop.DBus.Error.UnknownObject")
			return std::nullopt;
		throwFailure(error);
	}

	Properties properties;
	addProperties(properties, all);
	return properties;
}

Service::Service(const std::string &bus) : impl_(std::make_unique<Impl>())
{
	impl_->bus = bus;
	try {
		impl_->connection = dbus::connect(bus);
		impl_->sdBus = dbus::underlyingBus(*impl_->connection);
	} catch (const std::runtime_error &error) {
		throw Failure(Status::NoDaemon, error.what());
	}
}

Service::~Service() = default;

bool Service::running()
{
	return impl_->translateErrors(
	    [&] { return callBusDriver<bool>(*impl_->connection, "NameHasOwner"); });
}

bool Service::mayOwnName()
{
	try {
		dbus::requestName(*impl_->connection, dbus::serviceName);
		callBusDriver<uint32_t>(*impl_->connection, "ReleaseName");
	} catch (const sdbus::Error &error) {
		if (error.getName() == "org.freedesktop.DBus.Error.AccessDenied")
			return false;
		impl_->throwFailure(error);
	}
	return true;
}

Properties Service::manager()
{
	return impl_->propertiesOf(dbus::managerPath).value_or(Properties());
}

std::vector<Properties> Service::leds()
{
	return objectsWith("io.ledpulse1.Led");
}

std::vector<Properties> Service::groups()
{
	return objectsWith(groupInterface);
}

void Service::assertGroup(const std::string &name, bool asserted)
{
	impl_->translateErrors([&] {
		const auto group =
		    dbus::makeProxy(*impl_->connection, impl_->daemon, dbus::groupPath(name));
		group->callMethod("Set")
		    .onInterface(propertiesInterface)
		    .withArguments(std::string(groupInterface), std::string("Asserted"),
		                   sdbus::Variant(asserted));
	});
}

std::vector<Properties> Service::objectsWith(const std::string &wanted)
{
	std::map<sdbus::ObjectPath, std::map<std::string, BusProperties>> objects;
	impl_->translateErrors([&] {
		const auto root = dbus::makeProxy(*impl_->connection, impl_->daemon, dbus::managerPath);
		root->callMethod("GetManagedObjects")
		    .onInterface("org.freedesktop.DBus.ObjectManager")
		    .storeResultsTo(objects);
	});

	std::vector<Properties> found;
	for (const auto &[path, interfaces] : objects) {
		if (!interfaces.contains(wanted))
			continue;
		Properties &object = found.emplace_back();
		for (const auto &[interface, properties] : interfaces)
			addProperties(object, properties);
	}
	std::ranges::sort(found, {}, [](const Properties &object) { return object.text("Name"); });
	return found;
}

void Service::listen()
{
	Impl &impl = *impl_;
	const auto match = [&](const std::string &sender, const std::string &rule, auto handler) {
		impl.matches.push_back(dbus::addMatch(
		    *impl.connection, fmt::format("type='signal',sender='{}',{}", sender, rule), handler));
	};

	impl.translateErrors([&] {
		match(busDriver, fmt::format("member='NameOwnerChanged',arg0='{}'", dbus::serviceName),
		      [&impl](sdbus::Message &message) {
			      // A signal that is addressed to this process bypasses the bus's match rules, and
			      // sd-bus itself checks a rule's sender only if that is a unique name.
			      if (std::string_view(message.getSender()) != busDriver)
				      return;
			      std::string name;
			      std::string oldOwner;
			      message >> name >> oldOwner;
			      impl.daemonLeft |= oldOwner == impl.daemon;
		      });

		const auto owner = callBusDriver<std::string>(*impl.connection, "GetNameOwner");
		impl.daemon = owner;
		match(owner, "member='PropertiesChanged'", [&impl](sdbus::Message &message) {
			std::string interface;
			BusProperties changed;
			message >> interface >> changed;
			Properties properties;
			addProperties(properties, changed);
			impl.events.push_back({message.getPath(), properties});
		});
		match(owner, "member='Strobed'", [&impl](sdbus::Message &message) {
			Shot shot;
			uint64_t on = 0;
			uint64_t off = 0;
			message >> shot.id >> on >> off >> shot.outcome;
			shot.on = Time(Duration(on));
			shot.off = Time(Duration(off));
			impl.events.push_back({message.getPath(), shot});
		});
		match(owner, "member='Reported'", [&impl](sdbus::Message &message) {
			ShotBatch batch;
			BusShots shots;
			message >> batch.id >> batch.first >> shots >> batch.missed >> batch.end;
			for (const auto &shot : shots)
				batch.shots.push_back({batch.id, Time(Duration(shot.get<1>())),
				                       Time(Duration(shot.get<2>())), shot.get<3>()});
			impl.events.push_back({message.getPath(), batch});
		});
	});
}

bool Service::Impl::dispatchUntil(const std::function<bool()> &done, Duration grace,
                                  Time deadline) const
{
	while (!done()) {
		const Time end = std::min(deadline, afterInterrupt(grace));
		if (std::chrono::steady_clock::now() >= end)
			return false;
		translateErrors([&] {
			if (dbus::dispatch(*connection))
				return;
			const dbus::PollRequest request = dbus::pollRequest(*connection);
			waitFor(request.fd, request.events, std::min(end, request.deadline));
		});
	}
	return true;
}

std::optional<Event> Service::nextEvent(Duration grace)
{
	Impl &impl = *impl_;
	if (!impl.dispatchUntil([&] { return !impl.events.empty() || impl.daemonLeft; }, grace))
		return std::nullopt;
	if (impl.events.empty())
		failWith(Status::NoDaemon, "ledpulsed has left the bus; see `systemctl status ledpulsed`");

	std::optional<Event> event = std::move(impl.events.front());
	impl.events.pop_front();
	return event;
}

} // namespace ledpulse::client
