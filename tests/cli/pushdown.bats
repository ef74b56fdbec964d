#!/usr/bin/env bats
# Lines that lack the text which a filter requires are not parsed, and what is said of them.
# shellcheck disable=SC2016,SC2154 # templates are for tagrep to expand; run sets $stderr

load common

# A log of 80 KB of the first line, and then the other lines.
long_log() {
	yes "$1" | head -n $((80000 / (${#1} + 1)))
	printf '%s\n' "${@:2}"
}

@test "skipping lines changes no output, message or exit status" {
	python3 "$BATS_TEST_DIRNAME/pushdown.py" "$(rounds 40)"
}

@test "past the first 64 KiB, a misfit counts only if it has the required text" {
	long_log '{"w":"a"}' 'cut' '{"w":"b"}' 'cut b' >f
	run -0 --separate-stderr tagrep --parse=json -c --where w=b f
	assert_output 1
	assert_regex "$stderr" '^tagrep: f:8003: .* \(at least 1 in all\)'
	run -2 tagrep --parse=json --strict -c --where w=b f
	assert_line --partial 'f:8001:1: line does not match'
	run -0 tagrep --parse=json -c --where w=b < <(tail -n 3 f)
	assert_output --partial '(2 in all)'
}

@test "a wrong format and a mistyped key are noticed although no line has the text" {
	long_log '{"level":"info"}' >f
	run -1 tagrep --parse=access --where path=/a f
	assert_output --regexp '^tagrep: f:1: warning: lines like this one do not fit'
	run -1 tagrep --parse --where levle=error f
	assert_output --partial "the nearest is 'level'"
}

@test "a wrong format is noticed although --since passes over the first 64 KiB" {
	long_log '{"time":"2025-03-01T12:00:00Z"}' '{"time":"2025-03-02T12:00:00Z","status":500}' >f
	run -1 tagrep --parse=access --since=2025-03-02 --where 'status>=500' f
	assert_output --partial 'f: warning: the lines that were read do not fit the format'
	echo '::1 - - [02/Mar/2025:12:00:00 +0000] "GET / HTTP/1.1" 200 7' >>f
	TAGREP_BLOCK_SIZE=500 run -1 tagrep -j1 --parse=access --since=2025-03-02 --where 'status>=500' f
	assert_output ''
}

@test "a value that cannot be read is reported if the answer may hang on it" {
	long_log '{"w":"a","n":1}' '{"w":"a","n":"1,200"}' '{"w":"b","n":"1,300"}' >f
	TAGREP_BLOCK_SIZE=500 run -1 tagrep -j1 --parse --where n=1200 f
	assert_output --partial '2 values'
	TAGREP_BLOCK_SIZE=500 run -1 tagrep --parse --where 'n>1000 and w=b' f
	assert_output --regexp "^tagrep: f:5002: .*'1,300'"
}

# With small blocks and one thread, the blocks after the first 64 KiB start with a requirement.
@test "no line is skipped that a warning about all lines, or the exit status, hangs on" {
	export TAGREP_BLOCK_SIZE=500
	long_log '{"w":"a","n":"-"}' '{"w":"a","n":7,"late":1}' '{"w":"b","n":"-"}' >f
	run -0 tagrep -j1 --parse --where w=b -p '$w$late' f
	assert_output b
	run -1 tagrep -j1 --parse --where 'n>9 and w=b' f
	assert_output ''
	run -2 tagrep -j1 --parse --where 'n>1s and w=b' f
	run -1 tagrep -j1 --parse --where 'w=b and n>1s' f
}

@test "a number is found in its other spellings" {
	long_log '{"n":7}' '{"n":4.04e2}' '{"n":40400E-2}' '{"n":"0404"}' '{"n":[1,404.0]}' >f
	TAGREP_BLOCK_SIZE=500 run -0 tagrep -j1 --parse -c --where n=404 f
	assert_output 4
}

@test "a field of a record may hold the CR that a line leaves out" {
	long_log $'2025-03-01 12:00:00 a\r' $'2025-03-01 12:00:00 ERROR\r' '  at' >f
	TAGREP_BLOCK_SIZE=500 run -0 tagrep -j1 --parse --record-start='^2' --where 'message~ERROR.' f
}

@test "--explain names what lines are searched for before they are parsed" {
	run -0 tagrep --explain --parse=access --and GET --where 'bytes>1K and (status=404 or path~^/a)'
	assert_equal "$(grep pushdown <<<"$output")" \
		$'pushdown: --and GET\npushdown: --where status=404 or path~^/a'
	run -0 tagrep --explain --record-start='^\d' 'ERROR\s+at'
	assert_line 'pushdown: -e ERROR\s+at'
	run -0 tagrep --explain --parse=access --where 'path=/a or bytes>1K'
	refute_output --partial pushdown
}
