# SPDX-License-Identifier: MIT
# shellcheck shell=sh
# Functions for the scripts that test ledpulsed.service, in addition to those of functions.sh.

leds=/io/ledpulse1/leds

# Set _object to the D-Bus path of the LED $1. The name may have one underscore, which is escaped.
_set_object() {
	case $1 in
	*_*) _object=$leds/${1%_*}_5f${1#*_} ;;
	*) _object=$leds/$1 ;;
	esac
}

# call LED INTERFACE.METHOD [SIGNATURE ARGUMENT...]
call() {
	_set_object "$1"
	_member=$2
	shift 2
	busctl call io.ledpulse1 "$_object" "io.ledpulse1.${_member%.*}" "${_member#*.}" "$@"
}

# get LED INTERFACE.PROPERTY
get() {
	_set_object "$1"
	busctl get-property io.ledpulse1 "$_object" "io.ledpulse1.${2%.*}" "${2#*.}"
}

# has LED LEVEL: succeed if the daemon reports LEVEL as ActualBrightness. Use it only to wait.
# A test must judge the level from the trace.
has() {
	[ "$(get "$1" Led.ActualBrightness)" = "u $2" ]
}

# set_levels LED LEVEL...: set each in turn, and mark each reply with "LED LEVEL".
set_levels() {
	_led=$1
	shift
	for _level; do
		call "$_led" Led.SetBrightness u "$_level"
		mark "$_led $_level"
	done
}

# unit PROPERTY: print a systemd property of ledpulsed.service.
unit() {
	systemctl show --value --property="$1" ledpulsed
}

# unit_has PROPERTY VALUE
unit_has() {
	[ "$(unit "$1")" = "$2" ]
}

# start: start the unit, and give its LEDs time to reach their first levels.
start() {
	systemctl start ledpulsed
	sleep 0.05
	mark started
}

# messages: print what the unit has logged since this script began.
messages() {
	journalctl --sync
	journalctl --quiet --output=cat --unit=ledpulsed --after-cursor="$_cursor"
}

now_ns() {
	sed -n 's/^now at \([0-9]*\) nsecs$/\1/p' /proc/timer_list
}

# This runs however the script ends, so that the next script finds no running daemon, board file,
# saved level, spent flash budget or exported PWM channel.
_clean_up() {
	_outcome=$?
	mark stopping
	systemctl stop ledpulsed
	[ $_outcome -eq 0 ] || messages
	systemctl reset-failed
	rm -f /etc/ledpulse/board.json /var/lib/ledpulse/*
	rm -rf /run/ledpulse/*
	for _pwm in /sys/class/pwm/pwmchip*/pwm0; do
		[ ! -e "$_pwm" ] || echo 0 >"${_pwm%/*}/unexport"
	done
	exit $_outcome
}

_cursor=$(journalctl --quiet --lines=0 --show-cursor | sed 's/^-- cursor: //')
trap _clean_up EXIT
