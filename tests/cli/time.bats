#!/usr/bin/env bats
# A line's time: windows, fields that hold it, and sorted logs.
# shellcheck disable=SC2016,SC2154 # templates are for tagrep to expand; run sets $stderr

load common

export TZ=UTC

# A line a second for so many hours, from midnight.
sorted_log() {
	awk -v n="$(($1 * 3600))" 'BEGIN { for (i = 0; i < n; i++)
		printf "2025-03-01 %02d:%02d:%02d line %d\n", i / 3600, i / 60 % 60, i % 60, i + 1 }'
}

# bats test_tags=threads
@test "a window selects what Python's datetime does, for any threads, blocks and promise" {
	python3 "$SOURCE/tests/cli/time_windows.py" "$(rounds 60)"
}

@test "a window holds in every mode" {
	printf 'title a\n2025-03-01 11:00:00 a\n at a\n2025-03-01 12:00:00 a\n at a\n' >f
	run -0 tagrep --since '2025-03-01 12:00' -W b 'a$' f
	assert_output $'title a\n2025-03-01 11:00:00 a\n at a\n2025-03-01 12:00:00 b\n at b'
	run -0 tagrep --until '2025-03-01 12:00' -p '${.line} ${.time}' 'a$' f
	assert_output $'2 2025-03-01T11:00:00\n3 2025-03-01T11:00:00'
	run -0 tagrep --until '2025-03-01 12:00' -vc '^2' f
	assert_output 1
	run -2 --separate-stderr tagrep --since '2025-03-01 12:00' --strict -c '^2' f
	assert_regex "$stderr" '^tagrep: f:5:'
	run -0 tagrep --tally -p '${.time:default=none}' 'a$' f
	assert_output $'2\t2025-03-01T11:00:00\n2\t2025-03-01T12:00:00\n1\tnone'
}

@test "--time takes the time from a field of the line's first match" {
	printf '1990-01-01 00:00:00 at=2025-03-01T12:00:00 x\n1990-01-01 00:00:00 x\n' >f
	TAGREP_BLOCK_SIZE=1 run -0 tagrep --time=t -p '${.time}' 'at=(?<t>\S+)|x' f
	assert_output $'2025-03-01T12:00:00\n2025-03-01T12:00:00\n2025-03-01T12:00:00'
	run -2 tagrep --time=when '(?<t>a)' f
	assert_output --partial "--time: no pattern has a group named 'when'"
	run -2 tagrep --time=.time a f
	assert_output --partial '.time is no part of a line'
}

@test "a missing year comes from the file's last change" {
	printf 'Dec 31 23:59:00 a\nJan  1 00:01:00 b\n' >f
	touch -d 2019-01-02 f
	run -0 tagrep -p '${.time}' '^' f
	assert_output $'2018-12-31T23:59:00\n2019-01-01T00:01:00'
}

@test "a file with no time is an error where one is needed, and so is a bad bound" {
	echo '03/04/2025 12:00:00 a' >f
	: >empty
	run -2 tagrep --since 2025-04-01 a f empty
	assert_output --partial "--time-format='%d/%m/%Y %T' or --time-format='%m/%d/%Y %T'"
	run -2 tagrep --since 2025-04-01 a <<<a
	assert_output --partial 'no line has a time in a known spelling; give yours with --time-format'
	run -0 tagrep --time-format '%d/%m/%Y %T' --since 2025-04-01 a f
	run -2 tagrep --until soon a f
	assert_output --partial "invalid argument 'soon' for --until"
	run -2 tagrep --time-format '%d %Q' a f
	assert_line '     ^'
}

@test "a sorted file is entered by bisection, and its line numbers stay right" {
	sorted_log 24 >f
	run -0 --separate-stderr tagrep --assume-sorted --stats -n \
		--since '2025-03-01 15:00' --until '2025-03-01 15:00:02' '' f
	assert_output $'54001:2025-03-01 15:00:00 line 54001\n54002:2025-03-01 15:00:01 line 54002'
	(($(sed -n 's/^lines: //p' <<<"$stderr") < 86400 / 8))
}

@test "a sorted pipe is left once the window has passed" {
	endless() {
		sorted_log 1
		yes '2025-03-02 00:00:00 later' || true
	}
	run -0 timeout 60 tagrep --assume-sorted --until '2025-03-01 00:01' -c line < <(endless)
	assert_output 60
}

@test "a window that misses gets a hint with the times that the input spans" {
	sorted_log 1 >f
	run at_terminal tagrep --since 2025-04-01 line f
	assert_output --partial 'from 2025-03-01T00:00:00 to 2025-03-01T00:59:59'
	run at_terminal tagrep --since 2025-03-01 absent f
	assert_output ''
}

@test "a sorted log without zones has both passes of a repeated hour" {
	sorted_log 4 >day
	{ head -n $((3 * 3600)) day; tail -n $((2 * 3600)) day; } | tagrep -W 10-26 03-01 >f
	export TZ=CET-1CEST,M3.5.0,M10.5.0/3 TAGREP_BLOCK_SIZE=4096
	for minutes in 10 50; do
		window=(--since "2025-10-26 02:$minutes" --until "2025-10-26 02:$((minutes + 8))")
		run -0 tagrep --assume-sorted "${window[@]}" -c line f
		assert_output 960
		run -0 tagrep --assume-sorted "${window[@]}" -c line < <(cat f)
		assert_output 960
	done
}

@test "a stamp may follow a BOM, and have two blanks inside as apt's do" {
	printf 'Start-Date: 2025-03-01  11:00:00\n\xef\xbb\xbf1740830400 a\n' >f
	run -0 tagrep -p '${.time}' '$' f
	assert_output $'2025-03-01T11:00:00\n2025-03-01T12:00:00+00:00'
	run -0 tagrep --parse --since '2025-03-01  11:00' -c <<<'2025-03-01  11:00:00 a'
}

@test "a bound in --time-format's spelling may lack its seconds or its clock" {
	printf '%s\n' '02/04/2025 23:59:59' '03/04/2025 00:00:00' '03/04/2025 11:00:00' >f
	run -0 tagrep --time-format '%d/%m/%Y %T' --since 03/04/2025 --until '03/04/2025 11:00' '' f
	assert_output '03/04/2025 00:00:00'
	run -0 tagrep --time-format '%d/%m/%Y %T' --where '0>=01/05/2024' -c '.+' f
	assert_output 3
	run -2 tagrep --time-format '%d/%m/%Y %T' --since 03/04 '' f
	run -2 tagrep --time-format '%d/%m/%Y %I:%M %p' --since '03/04/2025 11:00' '' f
}

@test "a sorted file of records is entered by bisection when its format is guessed" {
	sorted_log 12 | tagrep -W '\n\tat x' '$' >f
	run -0 --separate-stderr tagrep --assume-sorted --stats --parse --record-start '^2' \
		--since '2025-03-01 11:00' --until '2025-03-01 11:00:01' -p '$message' f
	assert_output $'line 39601\n\tat x'
	(($(sed -n 's/^lines: //p' <<<"$stderr") < 43200 / 4))
}
