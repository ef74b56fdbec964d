#!/usr/bin/env bats
# Which stamp is a line's, what is said of those that cannot be read, zones, and bounds.
# shellcheck disable=SC2016,SC2154 # templates are for tagrep to expand; run sets $stderr

load common

export TZ=UTC

# Prints its argument so many times.
repeat() {
	awk -v n="$1" -v line="$2" 'BEGIN { while (n-- > 0) print line }'
}

# Runs tagrep with several sizes of block and numbers of threads, which must not matter.
run_every_way() {
	run --separate-stderr tagrep -j1 "$@"
	local expected="$status|$output|$stderr" size
	for size in 1 700; do
		TAGREP_BLOCK_SIZE=$size run --separate-stderr tagrep -j3 "$@"
		assert_equal "$status|$output|$stderr" "$expected"
	done
}

@test "a line of JSON or pairs has its time under its key, with or without --parse" {
	printf '%s\n' '{"msg":"until 2031-01-01T00:00:00Z","ts":1740830400}' \
		'{"created":"2020-05-05T00:00:00Z","eventTime":"2025-03-01T12:00:00Z"}' \
		'{"time":"12:00:00Z","date":"2025-03-01"}' >json
	printf '%s\n' 'expires=2031-01-01T00:00:00Z t=2025-03-01T12:00:00Z' \
		'date=2025-03-01 time=12:00:00Z a=b' >pairs
	for mode in '^' --parse; do
		run -0 tagrep -h --tally -p '${.time}' "$mode" json pairs
		assert_output $'5\t2025-03-01T12:00:00+00:00'
	done
	run -0 tagrep --parse --time-format 'date=%F time=%T' --since '2025-03-01 12:00' -c pairs
	assert_output 2
}

@test "a format string's own spelling of the time is heeded" {
	run -0 tagrep --parse='%h [%{%Y/%d/%m %T}t.%{msec_frac}t]' -p '${.time}' \
		<<<'h [2025/02/03 12:00:00.250]'
	assert_output 2025-03-02T12:00:00.250
	run -0 tagrep --parse='$request_uri $msec' -p '${.time}' \
		<<<'/2020-01-01T00:00:00Z 1740830400.250'
	assert_output 2025-03-01T12:00:00.250+00:00
}

# bats test_tags=threads
@test "a date that a stack trace mentions is not its time, and joined logs keep theirs" {
	{
		echo 'Log opened at 2025-02-01 00:00:00'
		repeat 150 $'2025-03-01 12:00:00 ERROR denied\nJwtException: expired at 2020-01-01T00:00:00Z'
		echo '192.0.2.1 - - [02/Mar/2025:08:00:00 +0000] "GET / HTTP/1.1" 200 1'
		echo '{"ts":1741003200}'
	} >f
	run_every_way --tally --sort=key -p '${.time:time=%F}' '^' f
	assert_output $'1\t2025-02-01\n300\t2025-03-01\n1\t2025-03-02\n1\t2025-03-03'
	assert_equal "$stderr" ''
	run -0 tagrep -p '${.time}' '^' <<<$'backup started at 2025-03-01 12:00:00\ndone'
	assert_output $'2025-03-01T12:00:00\n2025-03-01T12:00:00'
}

# bats test_tags=threads
@test "stamps that cannot be read are reported once, with their number and the first" {
	{
		repeat 150 '2025-03-01 12:00:00 a'
		repeat 70 $'14/Foo/25 13:00:00 b since 2020-01-01 00:00:00\n\tat c'
	} >f
	run_every_way --since 2025-03-01 -c '' f
	assert_output 290
	assert_regex "$stderr" "^tagrep: f:151: warning: .*'14/Foo/25 13:00:00', so 140 lines .*--time-format\$"
	run_every_way --since 2025-03-01 -c 'at c' f
	assert_regex "$stderr" '^tagrep: f:152: .*, so 70 lines'
	run_every_way --since 2025-03-01 -c ' a$' f
	assert_equal "$stderr" ''
}

# bats test_tags=threads
@test "a day above 12 among the first lines settles the order of day and month" {
	{
		repeat 99 '03/04/2025 01:00:00 PM a'
		echo '03/14/2025 01:00:00 PM b'
		repeat 99 '03/04/2025 01:00:00 PM a'
	} >f
	run_every_way --tally -p '${.time}' a f
	assert_output $'198\t2025-03-04T13:00:00'
	run -0 tagrep --parse --where 'time<2025-03-05' -c < <(cat f)
	assert_output 198
	tagrep -W 04 '(?<=/)14' f >g
	run -2 tagrep --since 2025-03-01 a g
	assert_output --partial "--time-format='%d/%m/%Y %I:%M:%S %p' or --time-format='%m/%d/%Y %I:%M:%S %p'"
}

@test "a zone's abbreviation is read, and one with several meanings is reported" {
	printf '2025-07-01 %s\n' '14:00:00 CEST a' '05:00:00 PDT a' '12:00:00 CST a' >f
	run -0 --separate-stderr tagrep --since 2025-07-01T12:00Z --until +1s -c a f
	assert_output 3
	assert_regex "$stderr" '^tagrep: f:3: warning: .*CST.*TZ'
	TZ=CST-8 run -0 tagrep --since 2025-07-01T12:00Z -c a f
	assert_output 2
}

@test "syslog takes a month in another language, and a year in any place" {
	printf '%s h p[1]: m\n' 'Mär  1 12:00:00' 'Dez 10 12:00:00' 'Jan 28 12:00:00 2017' \
		'Jan 28 2018 12:00:00' '2019 Jan 28 12:00:00' >f
	touch -d 2025-06-01 f
	run -0 tagrep --parse -p '${.time:time=%F}$host' f
	assert_output $'2025-03-01h\n2024-12-10h\n2017-01-28h\n2018-01-28h\n2019-01-28h'
}

@test "a bound without a year takes that of each file's stamps" {
	printf 'Mar %s 12:00:00 h p: m\n' 11 12 13 | tee f >g
	touch -d '2022-03-13 13:00' f
	touch -d '2019-03-13 13:00' g
	run -0 tagrep --since 'Mar 12' --until 'Mar 20' -hc '' f g
	assert_output $'2\n2'
	run -0 tagrep --since 'Mar 12' --until +1d -c '' f
	assert_output 1
	run -0 tagrep --until 'Mar 20' -c '' f
	assert_output 3
	run -0 tagrep --parse --where 'time>=Mar 12 and time<Jun 20' -c f
	assert_output 2
}

@test "a bound may count from now or from --since, and has no text left over" {
	date -u '+%F %T a' >f
	for bound in '15 minutes ago' -15m; do
		run -0 tagrep --since "$bound" -c a f
		run -1 tagrep --until "$bound" -c a f
	done
	run -2 tagrep --until +5m a f
	assert_output --partial 'counts from --since'
	run -2 tagrep --since '2025-03-01 12:00 XYZT' a f
	run -0 tagrep --since '2025-03-01 12:00 IST' -c a f
	assert_output --partial 'warning: --since'
}

@test "a clock alone in a condition is a time of day" {
	printf '2025-03-0%s\n' '1T09:00:00+09:00' '2T12:00:00+09:00' '3T23:00:00+09:00' >f
	run -0 tagrep --where '.time>=12:00 and .time<22:00' -p '${.line}' '^' f
	assert_output 2
	run -0 tagrep --where '0<01:00Z' -p '${.line}' '.+' f
	assert_output 1
}

@test "whole days follow each stamp's own clock" {
	printf '%s\n' 2025-03-30T12:00:00+01:00 2025-03-31T00:30:00+02:00 >f
	run -0 tagrep --every=1d '' f
	assert_output $'1\t2025-03-30T00:00:00\n1\t2025-03-31T00:00:00'
}

@test "--zone puts times, intervals and bounds on one clock" {
	printf '%s\n' 2025-03-01T23:30:00Z '2025-03-01 18:45:00' >f
	export TZ=EST5
	run -0 tagrep --zone=+05:30 -p '${.time} ${0:time=%R %Z}' '.+' f
	assert_output $'2025-03-02T05:00:00+05:30 05:00 +0530\n2025-03-02T05:15:00+05:30 05:15 +0530'
	run -0 tagrep --zone=UTC --since '2025-03-01 23:40' --every=1h '' f
	assert_output $'1\t2025-03-01T23:00:00'
	run -0 tagrep --zone=local -m1 -p '${.time}' '^' f
	assert_output 2025-03-01T18:30:00-05:00
	run -2 tagrep --zone=Europe/Nowhere '' f
	assert_output --partial "invalid argument 'Europe/Nowhere' for --zone"
}

@test "--zone takes a name of the time zone database, and follows its changes" {
	[[ -e /usr/share/zoneinfo/Europe/Berlin ]] || skip 'no time zone database'
	printf '2025-03-30 %s\n' 00:59:59 01:00:00 >f
	run -0 tagrep --zone=Europe/Berlin -p '${.time} ${.time:time=%Z}' '^' f
	assert_output $'2025-03-30T01:59:59+01:00 CET\n2025-03-30T03:00:00+02:00 CEST'
}

# A line a second for six hours. Every so often, three lines have a time of another year.
log_with_strays() {
	awk -v year="$1" 'BEGIN { for (i = 0; i < 21600; i++)
		printf "%d-03-01 %02d:%02d:%02d\n", (i % 100 > 96 ? year : 2025), i / 3600, i / 60 % 60, i % 60 }'
}

@test "stray stamps do not mislead --assume-sorted, in a file or a pipe" {
	export TAGREP_BLOCK_SIZE=2000
	for year in 2024 2026; do
		log_with_strays "$year" >f
		for hour in 00 02 05; do
			window=(--assume-sorted --since "2025-03-01 $hour:10" --until +5m -c '')
			run -0 tagrep "${window[@]}" f
			assert_output 291
			run -0 tagrep "${window[@]}" < <(cat f)
			assert_output 291
		done
	done
}

@test "--assume-sorted warns and reads all of a log that is not sorted" {
	log_with_strays 2025 >day
	cat day day >twice
	awk '{ print NR * 7919 % 21601, $0 }' day | sort -n | cut -d' ' -f2- >shuffled
	window=(--assume-sorted --since '2025-03-01 00:10' --until +5m -c '')
	run -0 --separate-stderr tagrep "${window[@]}" twice
	assert_output 600
	assert_regex "$stderr" '^tagrep: twice: warning: .*not sorted'
	run -0 --separate-stderr tagrep "${window[@]}" < <(cat shuffled)
	assert_output 300
	assert_regex "$stderr" 'not sorted'
}

@test "a bound may name its offset's zone, but other words after it are an error" {
	for name in '(CET)' '(Central European Standard Time)' CET; do
		run -0 tagrep --since "2025-03-01 13:00 +0100 $name" -c '' <<<2025-03-01T12:00:00Z
	done
	run -2 tagrep --since '2025-03-01 13:00 +0100 (Or so)' -c '' <<<2025-03-01T12:00:00Z
}

@test "syslog's time has all of its stamp, and the host comes after it" {
	printf '%s\n' 'Mar  1 13:00:00 CET h p[7]: a' 'Mar  1 21:00:00 +0900 h p: a' \
		'Mar  1 01:00:00 PM CET h p: a' 'Mar  1 13:00:00 2025 CET h p: a' \
		'2025-03-01T21:00:00+09 h p: a' '2025-03-01 04:00:00 PST h p: a' >f
	run -0 tagrep --parse=syslog --zone=UTC --tally -p '${.time:time=%T} $host $program' f
	assert_output $'6\t12:00:00 h p'
	run -0 tagrep --parse=syslog -p '$time|$host|$program' \
		<<<$'Mar  1 12:00:00 EST p[7]: a\nMar  1 12:00:00 HOST My App[7]: a\nMar  1 12:00:00 PST: p: a'
	assert_output $'Mar  1 12:00:00|EST|p\nMar  1 12:00:00|HOST|My App\nMar  1 12:00:00 PST||p'
	run -0 tagrep --parse=syslog -p '$time|$host|$program' <<<'Mar  1 12:00:00 CET 2024 p: a'
	assert_output 'Mar  1 12:00:00 CET 2024||p'
}

@test "--assume-sorted sees that a pipe runs backwards" {
	seq 1740839999 -1 1740830400 >f
	run -0 --separate-stderr tagrep --assume-sorted --until 2025-03-01T12:01 -c '' < <(cat f)
	assert_output 60
	assert_regex "$stderr" 'not sorted'
}
