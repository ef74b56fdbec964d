#!/usr/bin/env bats
# What follows from the one loop over batches: late binding, typed columns, keys as tuples.
# shellcheck disable=SC2016,SC2154 # templates are for tagrep to expand; run sets $stderr

load common

@test "--sort=key goes by the keys' values, however the rows spell them" {
	run -0 tagrep --csv --no-header --sort=key '.+' <<<$'=3\n(b\na,b\na'
	assert_output $'1,(b\n1,\'=3\n1,a\n1,"a,b"'
	run -0 tagrep --json --sort=key '(?<k>.+)' <<<$'a\\\na\tb\na b'
	assert_output $'{"_count":1,"k":"a\\tb"}\n{"_count":1,"k":"a b"}\n{"_count":1,"k":"a\\\\"}'
}

@test "keys that would be printed alike share a row" {
	run -0 tagrep --parse=json --tsv --no-header --group-by=a,b <<<$'{"a":1}\n{"a":"1","b":""}'
	assert_output $'2\t1\t'
	run -0 --separate-stderr tagrep --json --tally --number=n '(?<n>\d+) (?<w>.+)' \
		< <(printf '007 caf\xe9\n7 caf\xc3\xa9\n')
	assert_output '{"_count":2,"n":7,"w":"café"}'
}

@test "a key may hold values of any length" {
	printf '%0200d %020000d\n' 1 2 1 2 >f
	tagrep --group-by=1,2 '(\d+) (\d+)' f | cmp - <(printf '2\t%0200d\t%020000d\n' 1 2)
}

@test "a guess takes every condition that the named format takes" {
	echo 'Mar  1 12:00:01 web1 sshd[4]: login ok or pass=1' >f
	run -0 tagrep --parse -c --where 'message~(ok or pass=1)' f
	assert_output 1
	run -0 tagrep --parse -c --where 'message~(ok or pass=1) and pid=4' f
	assert_output 1
}

@test "a guess refuses at once what no format would take" {
	run -2 tagrep --parse --where 'a=1 and b=>2' /dev/null
	assert_output --partial 'expected one of the operators'
	run -2 tagrep --parse -p '${.lien}' /dev/null
	assert_output --partial "did you mean '.line'?"
}

@test "a guess that fails is reported after -m is spent too" {
	seq -f 'junk %g' 30000 >junk
	run -2 tagrep -m0 -W x --parse junk
	assert_output --partial 'junk: no known format fits'
	echo 'Mar  1 12:00:01 web1 sshd[4]: login' >f
	run -2 tagrep -m0 -W '$nope' --parse f
	assert_output --partial "no field named 'nope'"
}

@test "--max-line takes a size as conditions do, and as it always did" {
	printf '%01200d\n' 0 >f
	for size in 1.5K 1201B 2kB 1MiB 2k 1m 1201; do
		run -0 tagrep --max-line=$size -c 0 f
	done
	for size in 1.1K 1kB 1KiB 1k; do
		run -2 tagrep --max-line=$size -c 0 f
		assert_output --partial 'longer than'
	done
	for size in 0 1.5 -1K 1mb 0.0001K; do
		run -2 tagrep --max-line=$size -c 0 f
		assert_output --partial 'expected a size'
	done
}

@test "the matches of one line may fill many batches" {
	{ seq -s ' ' 2000 && seq -s ' ' 3 && seq -s ' ' 1500; } >f
	run -0 tagrep -c --where '0>1000' '\d+' f
	assert_output 2
	run -0 tagrep -m1 --count-matches '\d+' f
	assert_output 2000
	run -0 tagrep --tally -p '${.line}' --not '^1 2 3$' '\d+' f
	assert_output $'2000\t1\n1500\t3'
}

@test "a line's matches after one that meets the condition are not looked at" {
	run -0 tagrep -c --where 'v>1s' 'x=(?<v>\S+)' <<<'x=2s x=5'
	assert_output 1
	printf 'k=7 %03001db\nk=1\n' 0 >f
	run -0 tagrep -c --where 'v>5' 'k=(?<v>\d+)| (0*)(0*)(0*)(0*)(0*)\6\5\4\3\2b' f
	assert_output 1
}

@test "--explain prints the stages and the vector path" {
	run -0 tagrep --explain -c --not b -m2 a
	assert_line 'stages: find lines -> not -> limit -> count'
	assert_line --regexp '^vectors: (AVX2|SSSE3|NEON|scalar)'
	run -0 tagrep --explain --parse=json -v --since=1h
	assert_line 'stages: parse json -> time -> window -> invert -> time -> window -> print lines'
}

@test "--stats reports the stages that --explain names, with the rows that each left" {
	printf 'a a 1\nb 2\na 3\n' >f
	run -0 --separate-stderr tagrep --stats -c --not 3 a f
	assert_regex "$stderr" $'\nmatches: 1\n.*\nstages: find lines \\(2\\) -> not \\(1\\) -> count\n'
	run -0 --separate-stderr tagrep --stats --count-matches a f
	assert_regex "$stderr" $'\nmatches: 3\n.*\nstages: find matches \\(3\\) -> count\n'
}

# Prints lines of up to $1 pieces, which are drawn from the other arguments.
pieces() {
	python3 -c '
import random, sys
rng = random.Random(1)
for _ in range(3000):
    print("".join(rng.choices(sys.argv[2:], k=rng.randrange(int(sys.argv[1]) + 1))))' "$@"
}

@test "modifiers give by the column what they give for one capture" {
	pieces 12 a Z '@[`{' Mixed-Case %41 % '"' "'" '\n' >ascii
	{ cat ascii; pieces 12 a Z É é %C3%89 Mixed-Case; } >mixed
	for chain in lower upper urldecode unquote default=none urldecode:lower unquote:default=none; do
		tagrep -p "<\${1:$chain}>" '^(.+)?$' ascii mixed >by-column
		tagrep -p "<\${1[0]:$chain}>" '^(.+)?$' ascii mixed >by-row
		cmp by-column by-row
	done
	tagrep -p '${0:lower}' '^.*$' ascii | cmp - <(LC_ALL=C tr '[:upper:]' '[:lower:]' <ascii)
	tagrep -p '${0:upper}' '^.*$' ascii | cmp - <(LC_ALL=C tr '[:lower:]' '[:upper:]' <ascii)
}

@test "matches after a line's first that passes leave no notes, however many lines there are" {
	{ yes '1 2 3 4 7' | head -3000; echo '7 x'; yes '1 2 3' | head -3000; } >f
	run -0 tagrep -c --where '0>5' '\w+' f
	assert_output 3001
	{ yes '1s 2s 3s 4s 7s' | head -3000; echo '7s 5'; } >f
	run -0 tagrep -c --where '0>5s' '\w+' f
	assert_output 3001
	{ yes '1 2 3 4 7' | head -3000; echo 'x 1 y'; } >f
	run -0 tagrep -c --where '0>5' '\w+' f
	assert_line --partial 'f:3001: warning: --where: 2 values'
}

@test "a line's .text counts once as unreadable, however its matches fall into batches" {
	yes 'a b c' | head -3000 >f
	run -1 tagrep -c --where '0=z or .text>5' '\w' f
	assert_output --partial '(3000 such values'
	run -1 tagrep -o --where '(0=b and .text>7) or (0!=b and .text>5)' '\w' f
	assert_output --partial '(3000 such values'
}

@test "--stats gives no count of the matches that were sought in vain" {
	yes '1 2 3' | head -3000 >f
	run -0 tagrep --stats -c --where '0>1' '\d' f
	assert_line 'stages: find matches -> where, once a line (3000) -> count'
}

@test "JSON that is too deep takes its place among the reports of --strict" {
	{ echo cut && printf '{"a":' && yes [ | head -10001 | tr -d '\n' && printf '\ncut\n'; } >f
	run -2 tagrep --parse=json --strict -c f
	assert_equal "$(grep -o '^tagrep: f:[0-9]' <<<"$output" | cut -d: -f3 | xargs)" '1 2 2 3'
}

@test "keys of several fields count as their printed rows do" {
	pieces 2 1 0 - x '\"' é .5 |
		awk '{ print "{\"a\":\"" $0 "\",\"b\":" (NR % 3 ? NR % 5 : NR % 2 ? "[1, 2]" : "null") "}" }' >f
	tagrep --parse=json --json --number=a --fields=a,b f | LC_ALL=C sort | uniq -c |
		sed -E 's/^ *([0-9]+) \{/{"_count":\1,/' | LC_ALL=C sort >expected
	tagrep --parse=json --json --number=a --group-by=a,b f | LC_ALL=C sort | cmp - expected
}
