# SPDX-License-Identifier: MIT
# Completion for ledpulsectl(1). It does not need the bash-completion package.
# shellcheck shell=bash

# Offers those lines of the input that start with $1. A name is never expanded, only quoted.
_ledpulsectl_offer() {
	local line quoted
	while IFS= read -r line; do
		printf -v quoted %q "$line"
		[[ -n $line && $quoted == "$1"* ]] && COMPREPLY+=("$quoted")
	done
}

_ledpulsectl_words() {
	_ledpulsectl_offer "$1" < <(printf '%s\n' "${@:2}")
}

# Completes $1 with trigger names. The other arguments are the command that lists the triggers.
_ledpulsectl_triggers() {
	_ledpulsectl_offer "$1" < <("${@:2}" 2>/dev/null | tr -d '[]' | tr ' ' '\n')
}

_ledpulsectl() {
	local program=$1 word=$2 option='' words=() operands=() bus=() i
	COMPREPLY=()

	# COMP_WORDS would split a bus address at its : and =. With no -r, backslashes quote.
	# shellcheck disable=SC2162
	read -a words <<<"${COMP_LINE:0:COMP_POINT}."
	for ((i = 1; i < ${#words[@]} - 1; i++)); do
		if [[ -n $option ]]; then
			[[ $option == --bus ]] && bus=(--bus "${words[i]}")
			option=
			continue
		fi
		case ${words[i]} in
		--bus=*) bus=("${words[i]}") ;;
		--json | --names | --percent | --current | --no-wait | --hold | --*=*) ;;
		--*) option=${words[i]} ;;
		*) operands+=("${words[i]}") ;;
		esac
	done

	case $option in
	'') ;;
	--bus) _ledpulsectl_words "$word" system session ;;
	--trigger) _ledpulsectl_triggers "$word" "$program" "${bus[@]}" trigger -- "${operands[1]-}" ;;
	--chip)
		_ledpulsectl_words "$word" aw9364 g5920 g5921 ktd253 ktd259 ktd2801 lt3593 ocp8178 \
			stld20cp1 tps61160 tps61161 tps61165 zled7022
		;;
	--config | --svg) compopt -o default ;;
	esac
	[[ -n $option ]] && return

	if [[ $word == -* ]]; then
		_ledpulsectl_offer "$word" < <("$program" "${operands[@]:0:1}" --help 2>/dev/null |
			grep -oE -- '--[a-z-]+' | sort -u)
		return
	fi

	case ${operands[0]-}:${#operands[@]} in
	:0)
		_ledpulsectl_words "$word" list info get set color trigger claim release group blank \
			resync torch flash monitor doctor decode
		;;
	info:1 | get:1 | set:1 | trigger:1 | claim:1 | release:1 | blank:1 | resync:1 | \
		color:1 | torch:1 | flash:1 | monitor:*)
		_ledpulsectl_offer "$word" < <("$program" "${bus[@]}" list --names 2>/dev/null)
		;;
	trigger:2) _ledpulsectl_triggers "$word" "$program" "${bus[@]}" trigger -- "${operands[1]}" ;;
	release:2)
		_ledpulsectl_offer "$word" < <("$program" "${bus[@]}" claim --names -- "${operands[1]}" \
			2>/dev/null)
		;;
	group:1) _ledpulsectl_offer "$word" < <("$program" "${bus[@]}" group --names 2>/dev/null) ;;
	color:2) _ledpulsectl_words "$word" red orange yellow green cyan blue purple magenta white ;;
	set:2) _ledpulsectl_words "$word" on off toggle ;;
	blank:2 | group:2) _ledpulsectl_words "$word" on off ;;
	torch:2) _ledpulsectl_words "$word" on off hold ;;
	flash:2) _ledpulsectl_words "$word" strobe arm follow repeat stop cancel ;;
	decode:1) compopt -o default ;;
	esac
}

complete -F _ledpulsectl ledpulsectl
