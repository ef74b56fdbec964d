#!/usr/bin/env bats
# A line's level: .level, --level, comparisons by severity, and the level of the format `app`.
# shellcheck disable=SC2016,SC2154 # templates are for tagrep to expand; run sets $stderr

load common

# The level of each line of a file, on one line.
levels() {
	tagrep -p '${.level:default=-}' "$@" | paste -s -d' '
}

@test "each line of levels.txt has its level" {
	grep '^[a-z-]' "$SOURCE/tests/cli/levels.txt" | sed 's/\\t/\t/g; s/\\e/\x1b/g' >wanted
	# An entry without a level stands above each, so that none is inherited.
	sed 's/^[^ ]* /{"a":1}\n/' wanted >f
	tagrep -p '${.level:default=-} ${.text}' '^' f | sed -n 'n;p' | diff wanted -
}

@test "a line that continues an entry has its level, and a new entry has not" {
	printf '%s\n' title '12:00:00 WARN a' 'Error: b' '  ERROR c' '' 'Caused by: d at 12:00:00' \
		'12:00:01 e' ' at f' 'level=info' 'a=1 b=2' '{"level":"debug"}' g '{"a":1}' \
		'12:00:02 INFO h' 'WARN i' 'Error: j' '  at k' >f
	for size in 1 20 50 4096; do
		for threads in 1 3; do
			TAGREP_BLOCK_SIZE=$size run -0 levels -j$threads '^' f
			assert_output '- warn warn warn warn warn - - info - debug debug - info warn error error'
			TAGREP_BLOCK_SIZE=$size run -0 levels -j$threads '[dk]' f
			assert_output 'warn warn debug error'
		done
	done
}

# bats test_tags=threads
@test "a long stack trace keeps its level across blocks, in every mode" {
	{ echo '12:00:00 ERROR a'; seq -f '  at %g' 3000; echo '12:00:01 INFO b'; seq -f '  at %g' 3000; } >f
	export TAGREP_BLOCK_SIZE=512
	run -0 tagrep -j4 --level=warn -c '' f
	assert_output 3001
	run -0 tagrep -j4 --level=warn -vc '' f
	assert_output 3001
	run -0 tagrep -j4 --level=warn -m5 -n 'at 3000' f
	assert_output '3001:  at 3000'
	run -0 tagrep -j4 --level=warn --color=always 'at 3000' f
	assert_output --regexp $'^  \e.*at 3000\e[^\n]*$'
	run -0 tagrep -j4 --group-by=.level --json 'at' f
	assert_output $'{"_count":3000,".level":"error"}\n{"_count":3000,".level":"info"}'
}

@test "under --parse a field gives the level, and every line that fits is an entry" {
	printf '%s\n' 'a b c d 4' 'a b c d -' >f
	run -0 levels --parse='$a $b $c $d $severity' f
	assert_output 'warn -'
	run -0 levels --record-start='^\d' '^\d' <<<$'12:00:00 WARN a\n12:00:01 b=1\n level=error'
	assert_output 'warn -'
	run -0 levels --parse <<<$'{"level":40}\n{}'
	assert_output 'warn -'
}

@test "a level's name compares by severity" {
	printf '{"level":%s}\n' '"info"' '"WARNING"' 50 '"F"' '"zzz"' null >f
	run -0 --separate-stderr tagrep --parse --where 'level>=warn' -p '$level' f
	assert_output $'WARNING\n50\nF'
	assert_regex "$stderr" "f:5: warning: .* 1 value of 'level' could not be read as a level"
	run -0 --separate-stderr tagrep --parse --where 'level<"Error"' -p '$level' f
	assert_output $'info\nWARNING'
	run -0 --separate-stderr tagrep --parse --where '.level=WARNING' -c f
	assert_output 1
	# Under another name, what is no level word stays text.
	run -0 tagrep --where 'name>info' '(?<name>.+)' <<<$'ann\nerror\nzoe\n50'
	assert_output $'error\nzoe'
	run -2 tagrep --where '.level>=wran' '' f
	assert_output --partial "did you mean 'warn'?"
	run -1 tagrep --parse --where 'level>=warn' <<<'{"level":"high"}'
	assert_output --partial "'level' is compared with a level, but never was one"
}

@test "--level takes any spelling, and refuses a file in place of the pattern" {
	printf '%s\n' 'INFO a' 'WARN b' >'my log'
	run -0 tagrep --level=WARNING '' 'my log'
	assert_output 'WARN b'
	run -2 tagrep --level=eroor '' 'my log'
	assert_output --partial "did you mean 'error'?"
	run -2 tagrep -c --level=warn 'my log'
	assert_line "  tagrep -c --level=warn '' 'my log'"
	assert_line "  tagrep -c --level=warn -e 'my log'"
	run -0 tagrep --level=warn -e 'my log' <<<'WARN my log'
}

@test "a filter on a file without levels says so once" {
	seq 500 >f
	TAGREP_BLOCK_SIZE=100 run -1 tagrep --level=warn '' f
	assert_output --regexp $'^tagrep: f: warning: no line has a level[^\n]*$'
	echo 'INFO a' >>f
	TAGREP_BLOCK_SIZE=100 run -1 tagrep --level=warn 7 f
	assert_output ''
}

@test "app's level comes from the header" {
	printf '2025-03-01 12:00:00 %s\n' 'UTC [7] LOG:  SSL error: x' 'GET /error' '[main] Warn: x' \
		'no error' 'shop.Cart ERROR x' >f
	run -0 tagrep --parse=app -p '${level:default=-}' f
	assert_output $'LOG\n-\nWarn\n-\nERROR'
}

@test "app's level may follow a name, as it could in 1.1" {
	printf '2025-03-01 12:00:00 %s\n' 'shop error lost' 'shop info started' 'shop Warn: the disk' \
		'connection error on eth0' 'disk error' 'disk error detected' 'an error came' \
		'reading disk error lost' 'shop error ERROR' >f
	run -0 tagrep --parse=app -p '${level:default=-}' f
	assert_equal "${lines[*]}" 'error info Warn - - - - - ERROR'
}

@test "a level key may be in quotes" {
	run -0 tagrep --level=error -c '' <<<$'level=info a=1\n"level"=error a=1\n"a b"=1 level=fatal'
	assert_output 2
}

@test "a level that cannot be read is reported, and one that is missing is not" {
	printf '{"level":%s}\n' '"error"' null '""' '"weird"' 35 >json
	printf '%s\n' 'level=error a=1' 'a=1 b=2 c=3' 'level=- a=1' 'level=weird a=1' '  at a' 'level=35' >pairs
	for file in json pairs; do
		for option in --parse --regexp=; do
			run -0 --separate-stderr tagrep --level=warn -c "$option" "$file"
			assert_output 1
			assert_regex "$stderr" "tagrep: $file:4: warning: .* 2 values of '.level' .* 'weird'"
		done
	done
}
