#!/usr/bin/env bats
# --parse without a format: each file's own is guessed, whatever the blocks and threads.
# shellcheck disable=SC2016,SC2154 # templates are for tagrep to expand; run sets $stderr

load common

setup() {
	cd "$BATS_TEST_TMPDIR" || return
	printf 'title\n\n{"time":"2025-03-01T12:00:00Z","message":"a"}\noops\n{"message":"b"}\n' >json
	printf 'Mar  1 12:00:00 web1 cron[7]: c\n' >syslog
	printf '2025-03-01 12:00:00 INFO d\n' >app
}

# gives STATUS OUTPUT ERRORS ARGUMENT...: with large blocks, and with a line in each on many threads.
gives() {
	for size in 0 1; do
		TAGREP_BLOCK_SIZE=$size run "-$1" --separate-stderr tagrep -j4 --parse "${@:4}"
		assert_output "$2"
		assert_regex ">$stderr" "^>$3\$"
	done
}

# bats test_tags=threads
@test "each file has its own format, and one warning for the lines that do not fit" {
	gives 0 $'a\nb\nc\nINFO d\na\nb' '(tagrep: json:1: warning: [^:]*format, json .2 in all.;[^:]*){2}' \
		-p '$message' json syslog app json
	gives 0 $'1:title\n2:\n4:oops' '' -vn json
	gives 0 2 '' --and message -c json
	gives 2 2 'tagrep: json:1:.*json:2:.*json:4:1: .*' --strict -c json
}

@test "a file that no format fits in its first 100 lines is an error, and the others are read" {
	{ seq 100 && cat syslog; } >late
	{ seq 99 && echo && cat syslog; } >in-time
	: >empty
	gives 2 c 'tagrep: late: no known format fits[^:]*' -p '$message' late empty syslog
	gives 0 c 'tagrep: in-time:1: warning: [^:]*' -p '$message' in-time
	gives 2 100 'tagrep: late: no known format fits[^:]*' -vc late
	echo 'just words' >short
	gives 2 '' 'tagrep: short: no known format fits[^:]*' short
}

@test "a field that a file's format lacks is an error for that file" {
	gives 2 web1 ".*'host'.*tagrep: app: its format is app[^:]*" -p '$host' app syslog
	run -2 tagrep --parse -p '${a:nope}' </dev/null
	assert_output --partial "unknown modifier 'nope'"
}

@test "the first file's columns make the header, and other columns are refused" {
	gives 2 $'time,level,message\n2025-03-01 12:00:00,INFO,INFO d' \
		'tagrep: syslog: its format is syslog, which has other columns[^:]*' --csv app syslog
	gives 0 $'message\nINFO d\nc' '' --csv --fields=message app syslog
	gives 2 '' '.*--fields.*' --csv json
}

@test "a list in a condition is read once, for all formats" {
	run -0 tagrep --parse --where "message in @/dev/fd/5" -hc syslog app 5< <(printf 'c\nINFO d\n')
	assert_output $'1\n1'
}

@test "a line's time is in the first of the usual keys that it has" {
	export TZ=UTC
	echo '{"born":"1990-01-01T00:00:00Z","ts":1740830400}' >f
	echo '{"born":"1991-01-01T00:00:00Z","time":"soon"}' >>f
	echo '{"at":"2025-04-01T00:00:00Z"}' >>f
	gives 0 $'2025-03\n2025-03\n2025-04' "tagrep: f:2: warning: cannot read the time 'soon'.*" \
		-p '${.time:time=%Y-%m}' f
	gives 0 $'1990\n1991\n1991' '' --time=born -p '${.time:time=%Y}' f
}

@test "what lies past -m is not said to lack a key or a time, whatever the blocks" {
	yes '{"a":1}' | head -n 500 >f
	echo '{"b":2,"time":1740830400}' >g
	cat f g >both
	for size in 1 100000; do
		TAGREP_BLOCK_SIZE=$size run -0 tagrep --parse -m1 -p '$a$b' both
		assert_output 1
		TAGREP_BLOCK_SIZE=$size run -0 tagrep --parse -m1 -p '$a${.time}' f
		assert_output 1
	done
	run -2 tagrep --parse --since 1h f
	assert_output --partial 'name its field with --time'
}

@test "the first file's columns make a tally's header too" {
	{ head -c 3000000 /dev/zero | tr '\0' '\n'; echo '2025-03-01 12:00:00 up'; } >first
	echo 'Mar  1 12:00:00 host cron: up' >second
	run -2 --separate-stderr tagrep -j4 --parse --tally --csv first second
	assert_line --index 0 _count,time,level,message
}

@test "--stats counts as far as a file is of concern, whatever the blocks" {
	seq 1000 >numbers
	for size in 1 100000; do
		TAGREP_BLOCK_SIZE=$size run -2 tagrep --parse --stats numbers
		assert_line 'lines: 100'
		TAGREP_BLOCK_SIZE=$size run -0 tagrep --stats -m1 -A9 500 numbers
		assert_line 'lines: 500'
	done
}

@test "one odd line does not decide the format" {
	local banner='2025-03-01 12:00:00 starting' nginx='2025/03/01 12:00:00 [warn] 7#7: n'
	printf '%s\n' "$banner" '{"message":"a"}' '{"message":"b"}' >f
	gives 0 $'a\nb' 'tagrep: f:1: warning: [^:]*format, json[^:]*' -p '$message' f
	printf '%s\n' 'a=1 b=2' "$banner" "$banner" >f
	gives 0 $'starting\nstarting' 'tagrep: f:1: [^:]*: [^:]*format, app[^:]*' -p '$message' f
	printf '%s\n' "$banner" "$nginx" "$nginx" >f
	gives 0 $'7\n7' '.*format, nginx-error.*' -p '$pid' f
	{ echo '{"a":1}' && echo '{"a":2}' && yes "$nginx" | head -n 20; } >f
	gives 0 20 '.*format, nginx-error.*' -c f
	gives 0 20 '.*format, nginx-error.*' -c --record-start=. f
}

@test "a first line's format stands if it fits a fair share, and later lines have no say" {
	printf '%s\n' 'a=1 b=2' '{"a":1}' >f
	gives 0 1 '.*format, logfmt.*' -c f
	{ yes 'a=1 b=2' | head -n 30 && yes '{"a":1}' | head -n 500; } >f
	gives 0 30 '.*format, logfmt.*' -c f
	{ yes '2025-03-01 12:00:00 up' | head -n 51 && yes '{"a":1}' | head -n 500; } >f
	gives 0 51 '.*format, app.*' -c f
	{ yes '2025-03-01T12:00:00Z all is up' | head -n 5 && yes '2025-03-01T12:00:00Z db down: x' | head -n 6; } >f
	gives 0 11 '' -c f
}

@test "a pipe that falls silent is judged by what has come" {
	mkfifo pipe
	tagrep --parse -p '$message' <pipe >out 2>err 3>&- &
	exec 5>pipe
	printf '%s\n' '2025-03-01 12:00:00 starting' '{"message":"a"}' '{"message":"b"}' >&5
	printf '{"mess' >&5
	timeout 20 sh -c 'until grep -q b out && grep -q "1 so far" err; do sleep 0.05; done'
	printf 'age":"c"}\noops\n' >&5
	exec 5>&-
	wait $!
	assert_equal "$(cat out)" $'a\nb\nc'
	assert_equal "$(sed 1d err)" 'tagrep: (standard input): in all, 2 lines did not fit'
}

@test "the warning counts the lines that do not fit, as far as they are of concern" {
	seq -f $'{"n":%g}\nodd\n\nodder' 1000 >f
	gives 0 1000 'tagrep: f:2: warning: [^:]*.2000 in all.[^:]*' -c f
	gives 0 1000 '.*.1000 in all.[^:]*' --not odder -c f
	gives 0 3 '.*.4 in all.[^:]*' -m3 -c f
	gives 0 1 '.*.998 in all.[^:]*' -m1 --where n=500 -c f
}

@test "a colon inside a word after an ISO stamp makes no syslog" {
	printf '2025-03-01T12:00:00Z %s\n' 'GET http://a' 'OPEN peer=::1 fd=4' 'OPEN peer=::1 fd=5' >f
	gives 0 $'GET http://a\nOPEN peer=::1 fd=4\nOPEN peer=::1 fd=5' '' -p '$message' f
}

@test "entries that each dump a line of JSON are still of app" {
	printf '%s\n' '2025-03-01 12:00:00 ERROR request failed:' '{"a":1}' >one
	cat one one one >f
	run -0 --separate-stderr tagrep --parse --where level=ERROR -c f
	assert_output 3
}
