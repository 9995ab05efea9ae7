ledpulse-board(5)

# NAME

ledpulse-board - the file that tells ledpulsed what is on a board

# SYNOPSIS

_/etc/ledpulse/board.json_

# DESCRIPTION

The file is JSON, with // and /\* \*/ comments, in UTF-8 or UTF-16. A key that is
unknown or given twice is an error, and so is a value out of range.
*ledpulsed --check* validates it. _/usr/share/ledpulse/board.schema.json_ has
the range of every number; an editor finds it through the key *$schema*.

```
{
  "version": 1,
  "leds": [
    { "name": "panel", "chip": "g5920", "lines": { "en": "GPIO24" } }
  ]
}
```

A file may have 4 MiB, 250000 values, 16 levels of nesting, 4096 LEDs, 256 chips
and 64 supplies. A name may have 255 bytes, with no control characters, and no
space at either end.

# THE BOARD

*version*
	1. Required.

*leds*
	A list of LEDs. Required.

*supplies*
	A list of objects, each with a *line* and optionally *settle_us*. Once all
	control lines are low, each is raised and waited for in turn. They are
	lowered at exit, unless an LED is retained.

*realtime*
	An object. *priority* is for SCHED_FIFO (80, and at most 98 on a board with a
	flash or software PWM). *cpu* pins the real-time
	thread. With *required* the daemon refuses to start without the priority, the
	CPU and locked memory (false). *margin_ns* is how long after a write has
	returned its edge may still be on the way to the pin (250).

*groups*
	A list of up to 256 objects, each with a *name*, a *priority* from 1 to 255,
	optionally *timeout_ms*, and *leds*. That says for each LED, by its name, what
	it shows while the group is asserted: a *brightness*, a *trigger* with its
	parameters beside it, or both. A flash cannot be in a group.

*chips*
	New chips, and changes to built-in ones, by name. See CHIPS.

# LINES

A line is its name, as gpioinfo(1) shows it, or an object:

```
{ "chip": "pinctrl-bcm2711", "offset": 23 }
{ "chip": "gpiochip1", "name": "EN", "active_low": true }
{ "pwm": "2080000.pwm", "channel": 0 }
```

*chip* is a GPIO chip's label, name or path, or a link's; the label is the one that lasts
from kernel to kernel. *pwm* is the name or path of the device that
_/sys/class/pwm/pwmchipN/device_ leads to. *active_low* is for an inverter
between the pin and the LED driver.

*drive* is push-pull (the default), open-drain or open-source, and is refused
for an input. *bias* is pull-up, pull-down or disabled; by default it is left as
it is. Both are of the pad, whatever *active_low* says, and apply only from the
request on. A bias needs Linux 5.5, and a GPIO chip that has none ignores it.

*external_pull*, up or down, states the resistor that the board has on a line,
and changes nothing on the pin. A released line follows it, so an *active_low*
line needs a pull-up. There is a warning for a line that is pulled the lit way,
or whose *drive* lights it by letting go;
for a flash's or driver chip's line that is *active_low*, or is a Raspberry Pi's
GPIO0 to GPIO8, and states no resistor; and for an *active_low* PWM channel.
A flash is refused if its *drive* leaves the dark level to a pull that goes the
other way.

# LEDS

*name*
	Required, and unique.

*chip*
	Required. One of stld20cp1, stld20cp1-flash, zled7022, g5920, g5921, ktd253,
	ktd259, lt3593, aw9364, ocp8178, tps61165, tps61160, tps61161, ktd2801,
	sgm3140, ocp8110, rt5033-led, gpio-flash, pwm and gpio, or the board's own.

*dimming*
	single-wire (the default), static, pwm or analog, as far as the chip has
	them.

*lines*
	Required. For stld20cp1: *dm*; or *dm1* and *dm2* for static and pwm; or *dm*
	and a PWM channel *fb* for analog. For stld20cp1-flash: *tf* and *sel*. For
	sgm3140: *enable* and *flash*. For pwm: *pwm*. For the others: *en*. A flash may have an
	input, *trigger*, whose rising edges fire shots. Several flashes may have the
	same one, with the same *active_low* and *bias*.

*r_led_ohms*, *r_torch_ohms*, *r_flash_ohms*
	The resistors that set the currents. Required for a chip that has them. A
	current above the chip's rating is a warning. A pulse-width chip may go
	without: its current is then not known, unless the board's *chips* gives its
	*full_microamp*, and values in mA are refused.

*function*, *color*
	As in the devicetree LED bindings. The function is flash for a flash,
	indicator for an on-off chip, and else backlight.

*channels*
	How many outputs are in use. Currents are given for one of them.

*led_max_microamp*
	Drops the levels that draw more. A chip that wakes or wraps at its full
	current still passes through it briefly.

*optional*
	Start without this LED if its GPIO or PWM chip is missing or may not be opened
	(false). It then has a fault; requests fail with it, but are remembered, and
	the LED joins at its level or trigger whenever the chip comes. Give the chip by
	its label, since its number may change. A line that is given by its name alone
	counts as missing while no chip has that name. On a chip that is there, a busy
	or unknown line is an error at start-up; later it is a fault, and is tried
	again each second. So is a PWM chip where there is no udev. It is refused for a
	flash and for software PWM, whose lines the guard must hold from the start.

*default_state*
	off; on, for the maximum; or keep, which takes over a lit on-off LED or PWM
	channel with no edge, at the nearest level. A restored level comes before the
	kept one, and *default_brightness* is for an LED that is found dark. A default
	trigger then takes over. A start that fails leaves the LED and the supplies as
	they were. It is refused for other LEDs, whose level cannot be read.

	With *retain_state_shutdown* a restart does not show. There is still a gap
	where the kernel drops a released line, and an optional LED that joins later
	starts from dark.

*default_brightness*
	The level at start-up if none is restored (0, which is dark).

*default_trigger*, *default_trigger_parameters*
	The trigger at start-up (none), and an object of its parameters.

*restore*
	Save the level that a client last asked for, and start at the level nearest
	its current, even if the chip, dimming or resistors have changed. It comes
	before *default_brightness* and the trigger default-on. Other default triggers
	still start, and blink at it. True by default if the function ends in
	"backlight". A torch is never restored.

*restore_min_brightness*
	A restored level is at least this. The default is 1 for a screen, and else 0.
	A screen's function is backlight, alone or after lcd, display, screen or
	panel. Neither this nor *led_max_microamp* changes what is saved.

*retain_state_shutdown*, *retain_state_suspended*
	Stay lit when the daemon stops, and in suspend (false). They are ignored,
	with a warning, for a flash and for software PWM, and the second for a PWM
	channel too. The first needs a kernel that keeps driving a released line,
	which on a Raspberry Pi mainline does not. A fade or a trigger is left where
	it would come to rest, and dark if it blinks for ever. A stop ends all claims.

*uleds*
	Also appear as _/sys/class/leds/NAME:COLOR:FUNCTION_ (false). In place of
	true, an object may give:

	*name*
		Another name there, of up to 63 bytes, such as "input3::kbd_backlight".

	*trigger*
		One of the kernel's triggers, such as "mmc0" or "netdev". Its blinks are
		not saved, and turning the LED off removes it until the next start. It
		cannot go with *default_trigger*.

	*trigger_parameters*
		The trigger's files in sysfs and their values, which are written in this
		order: { "device_name": "eth0", "link": true }.

## For plain PWM

This is the chip pwm, whose line is *pwm*, and gpio with the *dimming* pwm, whose
line is *en*. The line is a PWM channel, or a plain line for software PWM. Both
may have a line *enable*, which is high while the brightness is not 0. The
current of the chip pwm is not known unless the board's *chips* gives its
*full_microamp*, and never is where a table's levels fall.

*max_brightness*, *curve*
	The top level (255), and linear (the default) or cie1931, with which even
	steps look even. Linear duty cycles are those of the kernel's leds-pwm.

*brightness_levels*, *num_interpolated_steps*
	In place of those, as in the pwm-backlight binding: each level's duty cycle,
	where the largest is 100 %, and into how many steps each gap is divided. There
	may be 65535 levels, and two million on a board. Brightness 0 is always a duty
	cycle of 0.

*post_pwm_on_delay_ms*, *pwm_off_delay_ms*
	From the start of the PWM signal to the rise of *enable*, and from its fall to the
	end of that signal (0).

## For PWM and analog dimming

*pwm_frequency_hz*
	On a plain line, 200 by default and 1000 at most. On a PWM channel, 25000 or
	half the chip's limit by default.

*r1_ohms*, *r2_ohms*
	Required for analog: the resistor from FB to the sense resistor, and all the
	resistance from the PWM pin to FB.

*pwm_millivolt*, *filter_settle_us*
	For analog: the PWM pin's high level (3300), and how long the filter takes
	to settle (10000).

## For a multicolour LED

The *chip* is multicolor, and its brightness runs to 255. It has no *lines*.

*components*
	Required. Up to 16 LEDs of any chip but a flash. Each has a *color* of its own
	and the keys of its circuit, and no *name*: in traces and messages it is
	_NAME_._COLOR_. All other keys are the whole LED's. It cannot be kept.

## For a flash

The chip gpio-flash is a lamp behind one transistor. Its current is not known
unless the board's *chips* gives its *flash_microamp*.

*flash_max_timeout_us*
	The longest flash (300000).

*flash_max_duty_percent*
	Over any interval, the flash is lit for at most the longest flash plus this
	share of the interval (10).

*flash_arm_timeout_ms*
	How long an armed flash waits for each edge (10000).

*flash_max_microamp*
	Refuses a board whose circuit gives the flash more, or whose current is not
	known. Software cannot lower that current.

*trigger_holdoff_us*
	Edges of *trigger* this soon after the last that counted are passed over (0).

*interlocks*
	A list of up to 16 objects, each with the whole path of a *file*, and *above*,
	*below* or both. While the number in the file is beyond a bound, or cannot be
	read, flash and torch are ended and refused. The bound itself is safe.

*torch*
	Whether it may be lit as a torch. False by default for gpio-flash, whose torch
	is the flash's current without the flash's limits, and else true.

*torch_max_timeout_ms*
	Ends any torch this long after it was lit (no limit).

# CHIPS

A chip's facts come in layers, each over the one before: the built-in chip of
that name, a file _chips/NAME.json_ beside the board file, and the board's
*chips*. So this changes one fact, and adds one chip:

```
"chips": {
  "g5920": { "off_us": 250 },
  "step8": { "count": "accumulates", "levels": 8, "full_microamp": 16000,
             "low_min_us": 1, "low_max_us": 100, "high_min_us": 1,
             "off_us": 2000 }
}
```

A board that describes a whole chip takes nothing from a built-in chip of that
name, unless it is one of aw9364, g5920, g5921, gpio, ktd253, lt3593, sgm3140,
stld20cp1, stld20cp1-flash and zled7022. So a new built-in chip changes no board.

*like*
	Another chip, from which to take the facts that are not given.

*source*, *confidence*, *assumed*
	Where the facts are from; datasheet, driver or hearsay; and a list of what
	the source leaves open, which *--check* prints.

*protocol*
	pulse-count (the default), pulse-width, on-off, pwm, torch-flash, or flash
	for one with a single line and no fact but *flash_microamp*.

*lines*
	The name of the control line, in a list (en). For torch-flash, those of the
	enable line and the select line (enable, flash).

*channels*
	How many outputs the chip has (1).

*full_microamp*, *sense_millivolt*
	The full current, or the voltage that gives it over *r_led_ohms*. The second
	allows analog dimming.

*rated_microamp*, *rated_flash_microamp*
	The most that the chip is made for.

## For a chip that counts pulses

*levels*, *levels_percent*, *levels_microamp*
	One of these: a number of even steps, or the rows of the current table in
	the order of counting, brightest first. The chip wakes at the first row.

*count*
	accumulates, if each pulse moves one row on and wraps; restarts, if each
	burst selects a row.

*low_min_us*, *low_max_us*, *high_min_us*, *off_us*
	The window of a pulse's low, the least high between pulses, and the low that
	surely shuts the chip down.

*wake_us*
	The least high after waking, if that is longer.

*high_max_us*, *latch_us*
	Where the count restarts: the longest high within a burst, and the high that
	surely ends one.

*first_pulse_row*, *wake_is_pulse*
	Where the count restarts: the row, counted from 0, that one pulse selects
	(1); and whether the waking edge counts as a pulse (false).

*pwm_max_hz*, *pwm_min_duty_percent*
	These allow PWM dimming.

*static_percent*
	For a chip whose control line is two pins tied together: the current at 00,
	01, 10 and 11. It allows static dimming.

## For a pulse-width chip

Its level is a code, sent as a byte with the top bit first. A bit is a low and a
high: a 1 if the high lasts at least twice the low, and a 0 the other way round.
Brightness is the code, and 0 is a shutdown. The full current may be left out.

*levels*, *levels_percent*, *levels_microamp*
	One of these: a number of even steps, or a table from code 1 up. At most 255.

*address*
	The byte that comes before the code (none).

*entry_high_us*, *entry_low_us*, *entry_window_us*
	After a shutdown the chip takes frames only after a high and a low of at
	least these lengths, both within the window. Each is sent 20 us longer, and
	the window must leave 100 us.

*short_min_us*, *short_max_us*, *long_max_us*
	The window of a bit's short phase, and the limit of its long one.

*short_us*, *long_us*
	What is sent. On a slow line the long phase grows.

*start_us*, *end_us*, *latch_us*, *off_us*
	The least high before a byte, low after a byte and high after a frame (0),
	and the low that shuts the chip down. The last two are held a fifth longer.

*zero_is_final*
	Whether a rise from code 0 harms the chip, so that *--simulate* and
	*ledpulsectl decode* flag it (false). The daemon never sends code 0.

## For a flash chip

*set_volt*
	A current is this over its resistor.

*torch_microamp*, *flash_microamp*
	Fixed currents, in place of that.

*select_settle_us*
	From a change of the select line to the rise of the enable line (2).

# SEE ALSO

*ledpulsed*(8), *ledpulsectl*(1)
