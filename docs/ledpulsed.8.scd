ledpulsed(8)

# NAME

ledpulsed - drive pulse-dimmed LEDs and camera flashes, and offer them on D-Bus

# SYNOPSIS

*ledpulsed* [*--config* _file_] [*--bus* _bus_] [*--state-dir* _dir_] [*--simulate*] [*--trace* _file_]

*ledpulsed* [*--config* _file_] *--check*

*ledpulsed* [*--config* _file_] *--flash-off*

# DESCRIPTION

*ledpulsed* owns the control lines of the LED drivers in a board file, and
serves them as *io.ledpulse1*. It checks every pulse train from timestamps, and
resends it or reports an error. A second process, *ledpulse-guard*, turns any
torch, flash or software PWM off if the daemon dies or misses a deadline.

It is normally run by *ledpulsed.service*, which stays idle until the board file
exists. Anyone may read the LEDs. Only root and members of the group *ledpulse*
may change them.

# OPTIONS

*--config* _file_
	The board file; see *ledpulse-board*(5).

*--bus* *system*|*session*|_address_
	The bus to serve on. The default is the system bus.

*--state-dir* _dir_
	Where levels are saved. Daemons with the same directory also share the budget
	of each flash. With *--simulate*, nothing is kept unless this is given.

*--simulate*
	Put simulated chips behind the lines, and touch no hardware. Each LED gains
	the interface *io.ledpulse1.Simulation*.

*--trace* _file_
	Write every edge to a value change dump, for *ledpulsectl decode*, PulseView
	or sigrok-cli. Times are CLOCK_MONOTONIC, in ticks of 100 ns. Signals are
	named _led_._pin_, with %XX for a space or one of $%[]\\. A PWM channel is a
	real that holds its duty cycle. To have sigrok-cli skip idle time, give it
	*-I vcd:compress=10000*.

*--check*
	Validate the board file, print each LED's levels and currents, and touch no
	line.

*--flash-off*
	Drive every torch, flash and software PWM line dark, and exit. It needs no
	bus. While a write fails, or a daemon or its guard holds the lines, it tries
	for 4.5 s, and then fails with the line's name.

	It first darkens the lines that a daemon has recorded (see RECORDED LINES),
	and then any others that the board file names. A board file that is missing
	or wrong makes it fail only if there is no record.

*--systemd*
	Only _ledpulsed.service_ passes this. If the board file is missing or wrong,
	the daemon says so to the clients that are waiting for it on the bus. It then
	exits with 0 for a missing file and with 78 for a wrong one, and systemd does
	not restart it. With *--flash-off*, a missing board file is no error.

*--help*, *--version*

# SIGNALS

On SIGTERM, SIGINT or SIGHUP it turns off every LED that is not retained, saves
the levels and exits. It tries for 4.5 s, and fails if an LED may still be lit.
To load a changed board file, restart it.

A guard that cannot turn a line off outlives the daemon and the unit, and keeps
trying. It holds the lines meanwhile, so a new daemon fails and is restarted
until they are dark. The guard ignores every signal that it can, with one
exception that keeps a shutdown short: once the daemon is gone, it gives up 5 s
after a SIGTERM from process 1. *systemctl kill* sends that too.

# ENVIRONMENT

*DBUS_SYSTEM_BUS_ADDRESS*
	Where the system bus is.

*RUNTIME_DIRECTORY*
	Where the budgets of the flashes and the recorded lines are kept, in place of
	_/dev/shm_. Without it, records are also looked for in _/run/ledpulse_.

*SPDLOG_LEVEL*
	The least level to log, such as *warn* or *debug*.

# FILES

_/etc/ledpulse/board.json_
	The board file. Examples are in _/usr/share/ledpulse/boards_.

_/var/lib/ledpulse/state.json_
	The levels that clients chose. See SAVED LEVELS.

# RECORDED LINES

Before it lights anything, the daemon records each line of a flash or of
software PWM, with its polarity, drive and bias, in a file _ledpulse-line-\*_ of
the runtime directory. For a line that the board file names too, *--flash-off*
follows the record. It passes over a record from another board file if a daemon
holds the line or its chip is gone. With *--simulate*, no record is written or
used.

A record is trusted only if it is a plain file that belongs to root, the caller
or the user *ledpulsed*, and that nobody else may write.

A record is removed once *--flash-off* has darkened its line, or when a new
daemon serves with that line. A new daemon also darkens the recorded lines that
it does not use. A clean stop removes the daemon's records, except with
*--systemd*, where *--flash-off* follows.

# SAVED LEVELS

```
{ "version": 2, "leds": {
    "lcd": { "brightness": 7, "max_brightness": 11, "microamps": 12099 },
    "keypad": { "brightness": 0, "max_brightness": 14, "last_lit":
      { "brightness": 9, "max_brightness": 14, "microamps": 8600 } } } }
```

A level is restored by its current; where that is unknown, by its share of
*max_brightness*; and else by its number. A multicolour LED also has *intensity*,
by colour. Version 1, which has only
*brightness*, is read, and then written as version 2. Unknown keys are passed
over. A file of a newer version is neither read nor overwritten.

The file is replaced atomically 1.5 s after the last change, but at most once in
10 s, and no change waits longer than that. A stop writes it at once, while the
LEDs are being turned off, and then waits up to 4 s for the disk. A disk that is
full or hangs gives a warning and nothing worse. A write that fails is tried
again every 10 s.

An LED whose entry is damaged starts at its default, with a warning that names
it. The other LEDs keep their levels, unless the damage comes before the first
entry. If reading the file takes more than 2 s, all LEDs start at their
defaults, and nothing is saved until the next start, so that the file survives.

# EXIT STATUS

0 on success, 2 for a wrong command line, and 1 for any other failure. With
*--systemd*, a wrong board file gives 78.

# SEE ALSO

*ledpulsectl*(1), *ledpulse-board*(5)
