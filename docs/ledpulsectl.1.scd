ledpulsectl(1)

# NAME

ledpulsectl - control the LEDs of ledpulsed, and bring up a new board

# SYNOPSIS

*ledpulsectl* [*--bus* _BUS_] [*--json*] _VERB_ [_ARGUMENT_...]

# OPTIONS

*--bus* _BUS_
	*system* (the default), *session*, or a D-Bus address.

*--json*
	Print JSON, one value to a line. Keys are the D-Bus property names in snake
	case, and times are in nanoseconds. Errors and notes stay text, on the
	standard error.

*-h*, *--help*, *--version*
	Print the usage, of the program or of a verb, or the version.

A _TIME_ carries its unit: *ns*, *us*, *ms*, *s* or *min*. Put *--* before a
name that starts with a dash.

# VERBS

## list [--names]

Print each LED's chip, level, current, trigger and state, or with *--names*
only its name. The state names the claim that holds it, and the level that shows.

## info [NAME]

Print every property of an LED, or without a name those of the daemon.

## get NAME [--percent | --current]

Print the level that is asked for, or with *--percent* or *--current* its
percentage or its current in each channel. *set* takes all three forms.

## set NAME VALUE [--fade TIME]

Set the level, and return once the chip has latched it. With *--fade*, start a
fade and return at once.

_VALUE_ is a level (*7*), a percentage of the top level (*50%*), or a current
(*12mA*), for which the nearest level is taken. A sign before or after makes it
a step: *+1*, *+10%*, *10%-*, *-10%*.
*on* is the last level that was lit,
*off* is 0, and *toggle* is whichever of the two the LED is not.

A step stops at the ends, and any other value above the top level is refused.
However few levels the chip has:

- A step moves at least one level the right way.
- A positive percentage or current is never off.
- A step down by percent or current stops at the dimmest lit level.
- Writing back what *get* printed leaves the level as it is.

A step counts from where the last request was going, even in mid-fade, and steps
that race are all counted. Setting 0 also ends a trigger or a flash.

## color NAME [COLOR [--brightness VALUE]]

Set the colour of a multicolour LED, or print it. _COLOR_ is *'#ff8000'* or
*'#f80'*; the colour of one component; a name such as *orange*; or a value from 0
to 255 for each component, as in *255,128,0*. One that needs a component which
the LED lacks is refused. *--brightness* takes a level as *set* does, and is the
last lit level by default.

## trigger NAME [TRIGGER [KEY=VALUE...]]

Start a trigger, with the kernel's names for it and its parameters. Print the
triggers, with the running one in brackets.

## claim NAME [CLAIM [VALUE] [KEY=VALUE...]]

Show a state for as long as no claim of a higher priority, or a newer one of the
same, is live. Print the LED's claims, the winner first; with *--names* and no
_CLAIM_, only their names. _VALUE_ is a level as for *set*, but no step. It is
the top level by default, and for *on*. A claim that fails with a timing or
hardware fault is released again.

*--priority* _N_
	From 1 to 255; 100 by default.

*--color* _COLOR_
	For a multicolour LED, as for *color*. The default is all components in full.

*--trigger* _NAME_
	Blink at _VALUE_ with this trigger, whose parameters are the _KEY_=_VALUE_.

*--for* _TIME_
	End the claim after this time.

*--hold*
	Keep running. The claim ends with the program, however that ends.

## release NAME CLAIM

End the claim, if there is one, and print those that are left.

## group [GROUP [on | off]]

Make or release the claims of a group of the board file, or say whether they are
made. With no _GROUP_, list the groups, or with *--names* only their names.

## blank NAME [on | off]

*on* keeps the LED dark whatever its level or trigger, and *off* shows those
again. Both return once the chip has latched. With no action, say whether it is
blanked. Blanking ends a flash, and is not saved.

## resync NAME

Shut the chip down and send its level again, for a chip that has lost count or
power. It ends a flash.

## torch NAME [on [--for TIME] | off | hold]

*on* lights the torch, until the time of *--for* or the board's limit. *hold*
keeps it lit until Ctrl-C, or until the program ends in any other way, and leaves
it lit if other clients hold it too. *off* ends it whoever has lit it. With no
action, say whether it is lit, and if not what ended it.

## flash NAME [strobe | arm | follow | repeat | stop | cancel ID]

*strobe*, the default, fires now or at a given time. *arm* fires on each of the
next edges of the LED's trigger line. Both print every shot's outcome (*done*,
*stopped* or *missed*) and measured times, and Ctrl-C stops the shots that are
left.

*stop* ends what any client has lit, scheduled or armed. *cancel* ends only the
request _ID_, which is the number that was printed when the request was accepted.
It is no error if that request is already over.

*follow* fires on every edge of the trigger line, and *repeat* each *--period*,
until Ctrl-C or until the program ends in any other way. Both print every shot,
and at the end how many were missed. The exit status is 7 only if something else
has ended them.

*--duration* _TIME_
	Of each shot. The default is the board's limit.

*--in* _TIME_, *--at* _TIME_
	Start after that time, or at that time of CLOCK_MONOTONIC.

*--count* _N_, *--period* _TIME_
	The number of shots, and the time from one start to the next. A burst or a
	repeat with no start of its own starts in 100 ms.

*--delay* _TIME_
	With *arm* or *follow*: from the edge to the shot.

*--no-wait*
	With *strobe* or *arm*: return once the request is accepted.

## monitor [NAME...]

Print the state of the LEDs, and then each change and each shot, until Ctrl-C
or until the daemon leaves the bus.

## doctor [--config FILE]

Check the bus policy, the board file, real-time priority, each line and PWM
channel, and each pulse-counting chip's timing. Each finding is *ok*,
*skipped*, *warning* or *failed*, and all but the first come with a fix. The
default for *--config* is the running daemon's file, or else
_/etc/ledpulse/board.json_.

It warns of wiring that is lit while its lines are released, and of a retained
LED whose lines a Raspberry Pi's kernel may not keep.

If the daemon drives the lines, *doctor* moves none, and judges from the
daemon's priority, statistics, faults and interlocks. Those hold no write time.

Otherwise it requests the pins and raises the supplies as the daemon would, and
sends up to 200 level changes to each chip that counts pulses. *The backlights
flicker*, and everything ends up dark. It warns if over 20 % of the trains are
resent, or if the median write takes over half of what the chip's window
leaves. It never raises a torch or flash line.

## decode FILE (--chip NAME | --config FILE [--led NAME])

Play a VCD file to simulated chips, and print each burst with its level and
current, and each phase outside the chip's window. _FILE_ is a trace from
*ledpulsed --trace*, a logic analyser's capture as *sigrok-cli -O vcd* exports
it, or *-* for the standard input. It needs no daemon. Probe at the chip's pin,
since *active_low* is not applied.

*--chip* _NAME_
	A built-in chip that is dimmed on a single wire. If the board sets its
	current, only levels and percentages are printed.

*--config* _FILE_, *--led* _NAME_
	All LEDs of a board file, or one, in any dimming mode. Signals are named
	after the pins, such as *lcd.dm*. A PWM channel is a real that holds its
	duty cycle.

*--signal* _NAME_
	The capture's name for a control pin, with its scopes if it is ambiguous.
	A whole path wins over a name, so *en* is the signal outside all scopes if
	there is one. Give it once for each pin. With *--config* it needs *--led*.

*--start-level* _LEVEL_
	The level at which the capture finds the chip. Without it, the level of a
	chip whose count accumulates is unknown until the first shutdown. So is that
	of a pulse-width chip, which may not be listening; the code of each frame is
	printed all the same.

*--sample-rate* _HZ_
	The analyser's rate, in place of what the capture states or suggests.

*--svg* _FILE_
	Draw the first phase outside its window and the resend after it, or else
	the first train, or else the first changes. This reads the capture twice.

*--from* _TIME_, *--length* _TIME_
	Draw this part instead, in the capture's own time; 2 ms by default. This
	reads it once, so it works on a pipe. A picture ends after 4000 edges.

A burst is printed when it is over, with the time of its start. A percentage
here is of the chip's full current. A level is *unknown* if the capture lacks
the chip's past or a pin was x or z, and *undefined* after a phase outside the
window or too many pulses. PWM that shows edge by edge is printed as one mean
for each stretch of cycles, and a change of under 1 % of the full current
starts no new stretch.

An analyser misses what falls between its samples. Where a capture could hide
one of the chip's pulses, or is too slow to tell neighbouring levels of PWM
apart, no level is given: it is called too *coarse*, with the rate that it needs.
So it is for a phase that is outside its window by less than a sample. Where
something could be missing and nothing suggests it, the level is given with that
doubt. A KTD253 needs 10 MHz, an STLD20CP1 4 MHz, and a pulse-width chip 1 MHz.

The rate is the one that sigrok states. Failing that it is the timescale's, or
that of a coarser grid on which all changes lie. A grid is not found if it is no
whole number of ticks, or a multiple of 10 us in a timescale of 1 us or more;
give *--sample-rate* then. The daemon's traces are not sampled and are taken as
they are, as is any file with *$comment every edge $end* in its header.

With *--json*, each line's *event* is *burst*, *violation* or *summary*.
*assumed* marks a level that holds only if nothing followed the end of the
capture, or if the samples missed nothing. *needs_rate_hz* is null unless the
sampling leaves a doubt, and *code* unless the burst is a whole frame.
Phases outside the window do not change the exit status.

A capture may be of any length. It may have 16384 variables, names of 1024
bytes with their scopes, words of 65536 bytes, and times up to 100 years.
Times are rounded down to a nanosecond, and vectors are passed over.

# SIGNALS

Ctrl-C in this page stands for any of SIGINT, SIGTERM, SIGHUP and SIGQUIT.

On Ctrl-C, an error or a write to a closed pipe, *torch* and *flash* end the light
that they have requested, and never that of another client. They do so at once,
even if the daemon has not replied yet or nobody reads their output. This also
holds for *torch on* and *--no-wait*, whose light therefore stays only if the
exit status is 0.

After Ctrl-C, output that is not read within half a second is dropped. The
program waits up to three seconds for the daemon to confirm the end, and
otherwise exits with status 3. The daemon still ends the light when it catches up.

SIGKILL ends a hold, *follow* and *repeat*, because the program leaves the bus.
It does not end the shots of *strobe* or *arm*.

If the daemon stops or restarts, a verb that is still running exits with a status
of 3, or reports that its light was ended. It never repeats its request.

# EXIT STATUS

*0*
	Success.

*1*
	A file is bad or cannot be read or written, or a check of *doctor* failed.

*2*
	The command line is wrong, or a value is out of range.

*3*
	The bus or the daemon cannot be reached.

*4*
	The bus policy refuses this user. Changes need the group *ledpulse*.

*5*
	There is no such LED or group.

*6*
	The flash is busy, must cool or is interlocked, the start has passed, or an
	LED has all the claims that it takes.

*7*
	A timing or hardware fault, or a shot that was stopped or missed.

# EXAMPLES

```
ledpulsectl set lcd 10%- --fade 200ms
ledpulsectl trigger keypad timer delay_on=100 delay_off=900
ledpulsectl flash camera --duration 10ms --count 3 --period 33333us
ledpulsectl flash camera follow --delay 500us --duration 2ms
sigrok-cli -i capture.sr -O vcd -o capture.vcd
ledpulsectl decode capture.vcd --chip g5920 --signal D0 --svg capture.svg
```

# SEE ALSO

*ledpulsed*(8), *busctl*(1), *sigrok-cli*(1)
