#!/usr/bin/env bats
# Values as logs write them: lists, addresses with ports, units after a blank, and what is left out.
# shellcheck disable=SC2016,SC2154 # templates are for tagrep to expand; run sets $stderr

load common

# selects CONDITION NUMBERS VALUE...: of lines that are those values of t, it keeps just these.
selects() {
	local condition=$1 expected=$2
	shift 2
	printf '%s\n' "$@" >values
	run --separate-stderr tagrep --where "$condition" -p '${.line}' "${PARSE:-^(?<t>.*)}" values
	assert_equal "$(paste -sd, <<<"$output")" "$expected"
}

# The same for values in JSON.
selects_json() {
	local condition=$1 expected=$2
	shift 2
	mapfile -t objects < <(printf '{"t":%s}\n' "$@")
	PARSE=--parse=json selects "$condition" "$expected" "${objects[@]}"
}

@test "a list of numbers meets a comparison if any does, and != if all do" {
	selects 't>=500' 1,2,4 '502, 200' '200 : 504' '200, 204' '-, 503' '-, -'
	assert_equal "$stderr" ''
	selects 't!=200' 2,3 '502, 200' '502, 504' '502, -' '200, 200'
	selects 't in 5xx' 1 '200, 502 : 404' '200, 404'
	selects 't not in 5xx' 2 '200, 502 : 404' '200, 404'
	selects 't>1s' 2 '10ms, 1s' '10ms, 2s'
	selects 't<1K' 1 '2M, 100' '2M, 1K'
}

@test "prose and numbers with commas are no lists" {
	selects 't>100' 3 '1,200' 'retry, 500' 500
	assert_regex "$stderr" "values:1: warning: --where: 2 values of 't' .* the first is '1,200'"
	selects 't=a' '' 'a, b'
}

@test "a JSON array meets a comparison of text by its elements" {
	selects_json 't=curl/8' 1,3 '["x","curl/8"]' '["curl/80"]' '"curl/8"' '[]'
	selects_json 't!=a' 2,3 '["a","b"]' '["b",null]' '[]'
	selects_json 't~^b$' 1 '["a","b"]' '["ab"]'
	selects_json 't!~^b' 2 '["a","b"]' '["ab"]'
	selects_json 't in a,c' 2 '["b"]' '["b","c"]'
	selects_json 't=["a"]' 1 '["a"]' '["b"]'
	selects_json 't>999' 1 "[$(seq -s, 1000)]" "[$(seq -s, 999)]"
	selects_json 't!=1000' 2 "[$(seq -s, 1000)]" "[$(seq -s, 999)]"
}

@test "an address may have a port or brackets, and be one of a list" {
	selects 't in 10.0.0.0/8,2001:db8::/32' 1,2,3,4,5,6 10.1.2.3:5555 '[2001:db8::1]:443' \
		'[2001:db8::1]' '::ffff:10.1.2.3:80' '192.0.2.1,10.0.0.1' 'unknown, 10.0.0.1:80' \
		192.0.2.1:10 '192.0.2.1, 192.0.2.2'
	assert_equal "$stderr" ''
	selects 't not in 10.0.0.0/8' 2,3 '192.0.2.1, 10.0.0.1' '192.0.2.1, 192.0.2.2' host.example
	assert_regex "$stderr" "values:3: warning: .* 1 value of 't' could not be read as an address"
}

@test "a unit may follow a blank" {
	selects 't>1M' 1 '1.5 MB' '900 KiB'
	selects 't>=2 s' 2 '250 ms' '1 m'
	assert_equal "$stderr" ''
}

@test "a figure takes every element of a list" {
	printf '%s\n' '{"t":"5.000, 0.020"}' '{"t":[1,"2",null]}' '{"t":"- : 1"}' '{"t":"-"}' >f
	run -0 tagrep --parse --calc=sum:t,max:t,mean:t,median:t f
	assert_output $'4\t9.02\t5\t1.804\t1'
	run -0 tagrep --calc=distinct:0 '.+' <<<$'10.0.0.1, 10.0.0.2\n10.0.0.2\nhello, world'
	assert_output $'3\t3'
}

@test "values that a figure leaves out are counted, whatever the threads and blocks" {
	{ seq 40000; echo -; echo 1,200; seq 40000; echo n/a; } >f
	echo oops >g
	for size in 100 0; do
		TAGREP_BLOCK_SIZE=$size run -0 --separate-stderr tagrep -j4 --calc=max:0 '.+' f g
		assert_regex "$stderr" "^tagrep: f:40002: warning: --calc: 3 values .* the first is '1,200'[^:]*$"
	done
}

@test "a value that made no difference is not reported" {
	selects 't>5 or t=none' 1,2 none 7 '' - 3
	assert_equal "$stderr" ''
}

@test "durations beside bare numbers are reported, but for 0" {
	run -0 --separate-stderr tagrep --calc=mean:0 '.+' <<<$'900ms\n1500'
	assert_regex "$stderr" 'warning: .* both durations and bare numbers'
	run -0 tagrep --calc=mean:0 '.+' <<<$'900ms\n0'
	assert_output $'2\t0.45'
}

@test "a mean stays between its values" {
	run -0 tagrep --calc=mean:0 '.+' <<<$'200ns\n400ns\n401ns'
	assert_output $'3\t0.000000334'
}

@test "a condition that looks mistyped gets a warning, and keeps its meaning" {
	for condition in 't=1 AND t=2' 't!=1 and tt=2' 't~1 OR t=2' 't in 1,2 And t<5' 't=5xx' 't!=400..499' \
		't=500,503' 't=10.0.0.0/8' 't in (200)' 't in 10.0.0/8' 't in 10.0.0.256' 't not in 10.*' \
		't in 2001:db8:/32' 't>1mb'; do
		selects "$condition" "$(case $condition in *'!='* | *not* | *mb) echo 1 ;; esac)" x
		assert_regex "$stderr" '^tagrep: --where: warning: '
	done
	for condition in 't="5xx"' 't=to be or not' 't~(a or b=1)' 't in "(200)"' 't in /a.b/c,1.2' 't=a,b'; do
		selects "$condition" '' x
		assert_equal "$stderr" ''
	done
}

@test "a guessed format's own reading of a condition gets the warning too" {
	echo 'Mar  1 12:00:01 web1 sshd[4]: login' >f
	run -1 tagrep --parse --where 'host=web1 and progam=sshd' f
	assert_output --regexp "^tagrep: --where: warning: all of 'web1 and progam=sshd' is one value[^:]*$"
}

@test "the empty pattern is each line once, unless its position is asked for" {
	printf 'ab\n\ncd\n' >f
	run -0 tagrep -p '${.line}' '' f
	assert_output $'1\n2\n3'
	run -0 tagrep --group-by=.file '' f
	assert_output $'3\tf'
	run -0 tagrep -m1 -p '${0:start}' '' f
	assert_output $'0\n1\n2'
	run -0 tagrep -m1 -W - --matching '' f
	assert_output '-a-b-'
}

@test "NaN and Infinity fit, and --json writes what jq can read" {
	printf '%s\n' '{"a":NaN,"b":[-Infinity, "\ud83d", "\ud83d\ude00"],"c":{"d":Infinity,"N":"I"}}' >f
	run -0 tagrep --parse --json f f
	assert_line -n 1 '{"a":"NaN","b":["-Infinity","\ufffd","\ud83d\ude00"],"c":{"d":"Infinity","N":"I"}}'
	jq -e . <<<"$output" >/dev/null
	run -0 tagrep --parse -p '$a ${b[0]} ${c.d}' f
	assert_output 'NaN -Infinity Infinity'
}

@test "\$ in a condition also holds before a last newline" {
	selects_json 't~done$' 1,2 '"done\n"' '"done"' '"done\n\n"' '"done\nx"'
	selects_json 't~done\z' 2 '"done\n"' '"done"'
}

@test "logfmt takes quoted keys and values in single quotes" {
	run -0 tagrep --parse --json <<<"\"user name\"=ann err='said status=500' status=200 c='x' d='tis e=1"
	assert_output "{\"user name\":\"ann\",\"err\":\"said status=500\",\"status\":\"200\",\"c\":\"'x'\",\"d\":\"'tis\",\"e\":\"1\"}"
	run -0 tagrep --parse -p '$uid $acct $res $pid' <<<"uid=0 msg='uid=7 acct=\"a b\" pid=1 res=failed' pid=2"
	assert_output '0 a b failed 2'
}

@test "a condition on .text is tested once for all the matches of a line" {
	{ seq -s ' ' 300000; seq -s ' ' 5; } >f
	run -0 tagrep --count-matches --where '.text~ 300000$' '\d+' f
	assert_output 300000
}

@test "a list may have many items with free digits" {
	{ seq -f '%gxx' 10000 2 90000; echo X7; } >list
	selects 't in @list' 1,3 1000099 1000199 57 a7 10000xy
}

@test "every field's unreadable value is counted, once, even after an unset one" {
	printf '%s\n' '{"ms":5}' '{"ms":"1,200"}' '{"status":200,"ms":5}' '{"status":"x","ms":"y"}' >f
	run -1 tagrep --parse --where 'status>=500 or ms>1000 or ms<0' f
	assert_line --partial "f:2: warning: --where: 2 values of 'ms'"
	assert_line --partial "f:4: warning: --where: 1 value of 'status'"
}

@test "an unreadable value is reported in an array, against a mixed list, and in .text" {
	selects_json 't!=5' 3 '["x",5]' '[1,"x"]' '[1]' '[1,""]'
	assert_regex "$stderr" "values:2: .* 1 value of 't'"
	selects 't in 1000..2000,none' 3 other 1,200 none
	assert_regex "$stderr" "values:2: .* 1 value of 't' could not be read as a number"
	selects 't not in 10.0.0.0/8,localhost' 1,2 web1 '10.0.0.1, junk' localhost
	assert_regex "$stderr" "values:2: .* 1 value of 't' could not be read as an address"
	run -0 tagrep --where '.text>2' . <<<$'3\n1x'
	assert_line --partial ":2: warning: --where: 1 value of '.text'"
}

@test "a warning names the kind that the value was compared as" {
	selects 't>1K and t<100000' 1 2000 2K
	assert_regex "$stderr" "could not be read as a number"
	selects 't in 10.0.0.0/8 or t>5' '' x
	assert_regex "$stderr" "compared with a number, but never"
}

@test "text with an x is no failed number, and a dash no failed level" {
	selects 't in 0x10,0x20' 2 0x1f 0x10
	assert_equal "$stderr" ''
	selects 't in 5xx' 2 4xx 5xx 200
	assert_equal "$stderr" ''
	run -1 tagrep --parse --where 'level>warn' <<<'level=- a=1'
	assert_output ''
	run -1 tagrep --parse --where 'level>warn' <<<$'{"level":[]}\n{"level":"-, -"}'
	assert_output ''
}

# typo_warning CONDITION: prints what is said of the condition itself.
typo_warning() {
	tagrep --where "$1" '(?<m>)(?<a>)(?<ip>)(?<status>)(?<path>)(?<msg>)(?<version>)(?<day>)' /dev/null 2>&1 || :
}

@test "quotes hide a mistyped condition only if they enclose all of the value" {
	for condition in 'm="GET" and pth="/a"' 'm in "GET","PUT" AND path=/zzz' "m='GET' OR m='POST'" \
		"msg=can't AND a=1" 'm in (200) and path="/a"'; do
		assert_regex "$condition: $(typo_warning "$condition")" ': --where: warning: '
	done
	for condition in 'm="GET AND a=1"' "m in 'a OR a=1',\"b OR a=2\"" "msg='it's AND a=1'"; do
		assert_equal "$condition: $(typo_warning "$condition")" "$condition: "
	done
}

@test "malformed networks, ranges, numbers and joins get a warning" {
	for condition in 'ip in 10/8' 'ip in 10.0.0' 'a in 2001:db8:::1' 'a in 2001:dg8::/32' \
		'a in 10.0.0.0 /8' 'a=10.0.0/8' 'm=GET and not path=/b' 'status=500 or 503' \
		'status in 500 or 503' 'status=503 m=GET' 'status=503 & m=GET' 'status in 500-599' \
		'a in {200,503}' 'a in 4xx..5xx' 'a>1,000' 'a>=500)' 'a in 500,503)' 'status=50x'; do
		assert_regex "$condition: $(typo_warning "$condition")" ': --where: warning: '
	done
}

@test "correct conditions that resemble mistyped ones get no warning" {
	for condition in 'msg=to be or not' 'version in 1.2.3' 'version in 120.0.6099.109' 'day in 2025-03' \
		'day in 10/8' 'day in 01/03/2025:12:00:00' 'path=/a?x=1&y=2' 'a~(?i) OR 1=1' 'a~(?: OR a=1)' \
		'a=0x10' 'a=1920x1080' 'a=10x' 'a in 100-200' 'msg=retry count=3' 'msg=(a, 5)' 'a in {x},{y}' \
		'ip in 10.0.0.1:80,[::1]:80,-' 'a=0.5/1.0' 'a~5 m=GET' 'a>12:00:00,123' 'msg=3 of 5'; do
		assert_equal "$condition: $(typo_warning "$condition")" "$condition: "
	done
}

@test "= and != compare an unquoted address by address" {
	values=(10.1.2.3 10.1.2.3:5555 '8.8.8.8, 10.1.2.3' ::ffff:a01:203 10.1.2.30 10.1.2.30:1 'a, b' '')
	selects t=10.1.2.3 1,2,3,4 "${values[@]}"
	assert_equal "$stderr" ''
	selects t!=10.1.2.3 5,6,7,8 "${values[@]}"
	assert_equal "$stderr" ''
	selects 't="10.1.2.3"' 1 "${values[@]}"
	selects t=10.1.2.3:5555 2 "${values[@]}"
	selects t=::1 1,2,3,4 '[::1]:80' 0:0:0:0:0:0:0:1 '::1, ::2' ::0.0.0.1 ::11 '[::2]:1'
	selects t=2001:db8::a0 1,3,4 2001:DB8::A0 2001:db8::a '2001:db8::a0, ::1' 2001:db8::a0%x
	selects t=2001:db8::0 1 2001:db8:: 2001:db8::10
	selects t=fe80::1%eth0 1 fe80::1%eth0 fe80::1%eth1
	selects_json t=10.1.2.3 1 '["x","10.1.2.3:80"]' '["x"]'
	# Versions
	selects t=1.2.3.4 1 1.2.3.4 1.2.3.04 1.2.3.4-rc1 1.2.3.4.5
	selects t=1.2.3.04 2 1.2.3.4 1.2.3.04
}

@test "a comparison by level holds for any of several levels" {
	selects 't>=error' 1,3 'info, error' 'warn, info' 'debug,FATAL' 'a, error'
	printf '{"level":"%s"}\n' 'info, error' 'info, debug' >f
	run -0 tagrep --parse --where 'level>=warn' f
	assert_output '{"level":"info, error"}'
}

@test "every report of values has their count and the place of the first" {
	printf '%s\n' - x y >f
	run -1 tagrep --where '0>1' '.+' f
	assert_output --partial "never was one; it held text such as 'x' (2 such values, the first at f:2)"
	run -0 tagrep --calc=sum:0 '.+' f
	assert_line --partial "but text such as 'x' (2 such values, the first at f:2)"
	printf '%s\n' 2s 300 x 250 >f
	run -2 tagrep --where '0>1s or 0<1ms' '.+' f
	assert_line --partial "'250' has no unit; compare it with a bare number (2 such values, the first at f:2)"
	assert_line --partial "f:3: warning: --where: 1 value of '0'"
	run -2 tagrep --calc=sum:0 '.+' <<<$'1\n1e18\n1e19'
	assert_line --partial "left out (2 such values, the first at (standard input):2)"
	TAGREP_BLOCK_SIZE=100 run -2 tagrep --weight=0 -p k '.+' < <(seq 1000; echo x)
	assert_line --partial "left out (1 such value, at (standard input):1001)"
}

@test "the first value left out is the first among files of different formats" {
	echo '{"a":1}' >m0
	echo 'a=1,200 b=1' >m1
	printf '{"a":1}\n{"a":"z"}\n' >m2
	run -0 tagrep --parse --calc=sum:a m0 m1 m2
	assert_line --partial "m1:1: warning: --calc: 2 values"
}

# Waits until the file err has the text.
await_error() {
	timeout 10 sh -c 'until grep -q "$0" err; do sleep 0.05; done' "$1"
}

@test "a live pipe is told of each field's unreadable values, and of the total at its end" {
	{
		printf '1 1s\nx 1s\n'
		await_error ":2: warning: --where: 1 value of 'a' so far" &&
			printf '1 5\ny 1s\n' && await_error 'has no unit' && touch told
	} | tagrep --where 'a>0 and b>0s' '(?<a>\S+) (?<b>\S+)' >out 2>err || :
	assert [ -e told ]
	run cat err
	assert_equal "${#lines[@]}" 3
	assert_line -n 2 --partial ":2: warning: --where: 2 values of 'a' could not"
}

@test "an interrupted summary reports the values of --where" {
	run timeout -s INT 1.5 tagrep --parse --where 'a>0' --group-by=b < <(printf 'a=1 b=1\na=x b=1\n'; sleep 3)
	assert_line --partial ":2: warning: --where: 1 value of 'a'"
}
