#!/usr/bin/env bats
# shellcheck disable=SC2016 # regexes and templates have dollars
# --where: values, lists, joining, errors and warnings.
load common

# keeps CONDITION EXPECTED LINE...: of lines 'T' or 'T;U', these are kept, as numbers from 1.
keeps() {
	assert_equal "$1: $(printf '%s\n' "${@:3}" |
		tagrep --where "$1" -p '${.line}' '^(?<t>[^;]*)(?:;(?<u>.*))?' | paste -sd,)" "$1: $2"
}

# refuses COLUMN MESSAGE CONDITION: the caret stands in that column, from 1.
refuses() {
	run -2 tagrep --where "$3" '(?<t>a)' missing
	assert_line --index 0 --partial "$2"
	assert_line --index 2 "$(printf '%*s' $(($1 + 2)) ^)"
}

agrees() {
	python3 "$BATS_TEST_DIRNAME/conditions.py" "$1" "$(rounds 30)"
}

@test "sizes and durations order as Python's decimals do" { agrees quantities; }
@test "times order as Python's datetimes do" { agrees times; }
@test "networks hold what Python's ipaddress says" { agrees networks; }
@test "ranges hold what Python's decimals say" { agrees ranges; }
@test "and, or and parentheses group as Python's do" { agrees logic; }

@test "a joiner needs blanks, a field and an operator" {
	keeps 't=to be or not' 1 'to be or not' 'to be'
	keeps 't=a or other=b' 1 'a or other=b' a
	keeps 't=a or u' 1 'a or u' a
	keeps 't=a or u!' 1 'a or u!' a
	keeps 't=a||u=b' 1 'a||u=b' a
	keeps 't=a  ||  ( (u = b) )' 1,2 a 'x;b' x
	keeps 't= && .line in 2' 2 '' '' x
	keeps 't~^a or u not in b' 1,3 'a;b' 'x;b' 'x;c'
}

@test "a plain value keeps its parentheses and last blanks" {
	keeps 't=a)' 1 'a)' a
	keeps 't=a ' 1 'a ' a
	keeps '(t=f(x) or t=g )' 1,2 'f(x)' g 'f(x'
	keeps '(t~^(a|b)\)$ or t~[)]c)' 1,2 'a)' ')c' a
}

@test "quotes" {
	keeps 't="a"' 1,2 a '"a"' "'a'"
	keeps "t!='a'" 2 a '"a"' "'a'"
	keeps 't="5"' 1 5 5.0
	keeps 't="a or u=b"' 1 'a or u=b' '"a' 'x;b"'
	keeps 't="a" b or u="c"' 1,2 '"a" b' 'x;c' a
	keeps '(t=")")' 1 ')' '"'
	keeps 't~"a"' 1 '"a"' a
}

@test "units and dates count only for order" {
	keeps 't=1K' 1 1K 1024
	keeps 't=2025-03-01' 1 2025-03-01 2025-03-01T00:00:00
	keeps 't>"2025-03-01"' 1,3 01/Apr/2025:00:00:00 2025-03-01 x 1
}

@test "dates may be in --time-format's spelling, and be the line's time" {
	printf '%s\n' '02/03/2025 a' '01/04/2025 b' >f
	for condition in 't>2025-03-15' 't>15/03/2025' '.time>2025-03-15'; do
		run -0 tagrep --time-format=%d/%m/%Y --where "$condition" '^(?<t>\S+)' f
		assert_output '01/04/2025 b'
	done
}

@test "a date without a year takes its year as the stamps of each file do" {
	printf '%s\n' 'Mar 12 09:00:00 h p: a' 'Mar 12 11:00:00 h p: b' | tee old >older
	touch -d 2022-03-13 old
	touch -d 2019-07-01 older
	for condition in 't>=Mar 12 10:00:00' '.time>"Mar 12 10:00"' 't>Mar 1 and t>Mar 12 09:00:00'; do
		for threads in 1 4; do
			run -0 tagrep -j$threads -h --where "$condition" '^(?<t>.{15})' old older old
			assert_output "$(tail -qn1 old older old)"
		done
	done
	run -0 tagrep --parse --where 'time<Mar 12 10:00:00' -p '$message' old older
	assert_output $'a\na'

	printf '%s\n' 'Dec 30 12:00:00' 'Dec 31 12:00:00' 'Jan  1 12:00:00' 'Feb 29 12:00:00' >f
	touch -d 2020-03-01 f
	run -0 tagrep --where 't>=Dec 31 and t<Feb 29' -p '${.line}' '(?<t>.+)' f
	assert_output $'2\n3'

	printf '%s\n' 2022-03-11 2022-03-12 >f
	touch -d 2022-03-13 f
	run -0 tagrep --where 't>=Mar 12' '(?<t>.+)' f
	assert_output 2022-03-12

	printf '%s\n' 11.03. 12.03. >f
	touch -d 2022-03-13 f
	run -0 tagrep --time-format=%d.%m. --where 't>=12.03.' '(?<t>.+)' f
	assert_output 12.03.
}

@test "a field in quotes compares with a date by what they hold" {
	for date in '"2025-03-02"' "'2025-03-02'" 2025-03-02; do
		keeps "t>=$date" 2,3,5 '"2025-03-01T10:00:00Z"' '"2025-03-03T10:00:00Z"' \
			"'01/Apr/2025:00:00:00'" '"31/Jan/2025:00:00:00"' '"2025-03-03 or so"' '""' '"'
		keeps "t<$date" 1,3 '"2025-03-01"' '"2025-03-02"' '"2025-03-01 or so"' '"2025-03-03 or so"'
	done
	run -0 tagrep --time-format='"%d.%m.%Y"' --where 't>2025-03-02' '(?<t>.+)' \
		<<<$'"01.04.2025"\n"31.01.2025"'
	assert_output '"01.04.2025"'
}

@test "the items of a list" {
	keeps 't in 5xx' 1,2 503 5xx 53 5030 5x3
	keeps 't in New York , "a, b","", 7' 1,3,4,5 'New York' York 'a, b' '' 007
	keeps 't in 1 3..4' 1,3 1 2 3.5
	keeps 't not in 1..3' 2,3 2 4 x
	keeps 't in 10.0.0.2..10.0.0.10' 2 10.0.0.1 10.0.0.9 10.0.0.11
	keeps 't in a..b, "@c"' 1,3 a..b a @c
	keeps '(t in a,b) and u in c ' 1 'b;c' 'b;d'
}

@test "a list's file may be saved in any usual way, and be long" {
	printf '\xEF\xBB\xBFa, b\r\n\r\n 10.0.0.0/8 \r\n@x' >'a list'
	keeps 't in @a list' 1,3,5 'a, b' a 10.1.1.1 '' @x
	: >empty
	keeps 't not in @empty' 1 a
	awk 'BEGIN { for (i = 0; i < 100000; i++)
		print "user" i "\n" 2 * i "\n10." int(i / 512) "." int(i / 2) % 256 "." i % 2 * 128 "/26" }' >long
	keeps 't in @long' 1,3,5 user99999 user100000 199998 199997 10.195.79.191 10.195.79.192
}

@test "a bad condition is refused at its place" {
	refuses 1 'missing )' '(t=1 or t=2'
	refuses 6 'unmatched )' '(t=1))'
	refuses 7 "expected 'and' or 'or'" '(t=1) t=2'
	refuses 11 "named 'x'" '(t=1) and x=2'
	refuses 2 'expected a field' '()'
	refuses 10 'operators' 't=1 and t=>2'
	refuses 3 'operators' 't in'
	refuses 11 '' 't=1 or t~a[b'
	refuses 8 'expected an item' 't in a,,b'
	refuses 6 'no brackets' 't in (1, 2)'
	refuses 8 'ends before' 't in 1,5..2'
	refuses 6 'no units' 't in 1s..2s'
	refuses 6 'prefix' 't in 10.0.0.0/33'
	printf 'a\n::/129\n' >list
	refuses 6 'list:2: ' 't in @list'
	run -2 tagrep --where 't in @missing' '(?<t>a)' list
	assert_line --index 0 --partial 'missing: No such file'
}

@test "parentheses have a limit, and a chain has none" {
	nested() { printf '%s' "${1//?/(}t=a${1//?/)}"; }
	keeps "$(nested "$(printf '%100s' '')")" 1 a b
	run -2 tagrep --where "$(nested "$(printf '%101s' '')")" '(?<t>a)' /dev/null
	assert_output --partial 'more than 100 deep'
	keeps "$(seq -f 't=%g or' 5000 | paste -sd' ') t=x" 1,3 5000 5001 x
}

@test "a field that never was a number gets one warning, whatever the threads" {
	{ echo -; seq -f '%gms' 300000 -1 1; printf '0\033ms\n'; } >f
	for threads in 1 4; do
		run -1 tagrep -j$threads --where 't>1 or t<0' '(?<t>.+)' f
		assert_output --regexp "^tagrep: [^:]*: warning: 't' .* number, .* '0.x1Bms' .300001 such values, the first at f:2.[^:]*$"
	done
	echo 5 >>f
	run -0 tagrep --where 't>1' '(?<t>.+)' f
	assert_line 5
	assert_line --partial 'f:2: warning: --where: 300001 values'
	run -1 tagrep --where 't in 2xx' '(?<t>.+)' <<<OK
	assert_output --partial "'OK'"
}

@test "a bare number against a duration is an error, unless it lies past -m" {
	run -2 --separate-stderr tagrep --where 't>1s' '(?<t>.+)' <<<$'2s\n300\n250'
	assert_output 2s
	# shellcheck disable=SC2154 # run sets it
	assert_regex "$stderr" "^tagrep: [^']*'t'[^']*'250' has no unit[^']*$"
	keeps 't<1s' 1 0 2s
	{ echo 2s; seq 500000; } >f
	run -0 tagrep -j4 -m1 --where 't>1s' '(?<t>.+)' f
	assert_output 2s
}

@test "= before a list gets a hint" {
	echo 503 >f
	run at_terminal tagrep --where 't = a,b and t>1'  '(?<t>.+)' f
	assert_output --partial "hint: = compares with one value; for a list, try --where 't in a,b and t>1'"
}

@test "a network in a list may have a remark" {
	printf '%s\n' '192.0.2.0/24 ; spam' '10.0.0.1 # mine' 'issue #1' >list
	keeps 't in @list' 1,2,3 192.0.2.7 10.0.0.1 'issue #1'
	run -1 tagrep --where '0 in @list' '.+' <<<issue
}
