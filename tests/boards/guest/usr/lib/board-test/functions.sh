# SPDX-License-Identifier: MIT
# shellcheck shell=sh
# Functions for every script that runs in the guest.

tracefs=/sys/kernel/tracing
control=/run/board-test/control

# mark TEXT: put TEXT in the kernel's trace.
mark() {
	echo "$*" >$tracefs/trace_marker
}

# await COMMAND...: try COMMAND until it succeeds, for about ten seconds of guest time.
await() {
	_tries=200
	until "$@"; do
		if [ $((_tries -= 1)) -eq 0 ]; then
			echo "gave up waiting for: $*" >&2
			return 1
		fi
		sleep 0.05
	done
}

# without_idling COMMAND...: keep the CPU busy while COMMAND waits for the host. An idle guest's
# clock jumps from timer to timer, so every timeout would expire before the host had answered.
without_idling() {
	while :; do :; done &
	_spinner=$!
	_status=0
	"$@" || _status=$?
	kill -s PIPE $_spinner # the one fatal signal that the shell does not report
	wait $_spinner || :
	return $_status
}

# drive_input OFFSET LEVEL: have the host drive an input line of the machine's GPIO chip, and wait
# until it has done so. Like without_idling, this overwrites $!.
drive_input() {
	without_idling _ask_host "input $1 $2"
}

_ask_host() {
	echo "$1" >$control
	read -r _ <$control
}

# boost_irq_threads TEXT: give priority 90 to the interrupt threads with TEXT in their names.
boost_irq_threads() {
	_names=$(grep -l "^irq/.*$1" /proc/[0-9]*/comm)
	for _name in $_names; do
		_name=${_name#/proc/}
		chrt --fifo --pid 90 "${_name%/comm}"
	done
}
