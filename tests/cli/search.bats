#!/usr/bin/env bats
# Searching: what GNU grep does is checked against it, and the rest here.
# shellcheck disable=SC2016,SC2154 # templates are for tagrep to expand; run sets $stderr

load common

@test "random mixes of options do as in GNU grep" {
	[[ $(grep --version) =~ 'GNU grep) 3.'([89]|1[01])$'\n' ]] || skip 'no GNU grep 3.8 to 3.11'
	python3 "$BATS_TEST_DIRNAME/grep_mixes.py" "$(rounds 400)"
}

@test "exit statuses" {
	echo a >f
	run -0 tagrep a f
	run -1 tagrep b f
	run -2 tagrep a missing f
	assert_output $'tagrep: missing: No such file or directory\nf:a'
	run -0 tagrep -qs a missing f
	assert_output ''
}

@test "context reaches across blocks, files and -m" {
	seq 30 >f
	TAGREP_BLOCK_SIZE=4 run -0 tagrep -hn -m2 -B3 -A1 '^(10|2.)$' f f
	assert_equal "${lines[*]}" "$(printf '7-7 8-8 9-9 10:10 11-11 -- 17-17 18-18 19-19 20:20 21-21%s' \
		' -- ' '')"
}

@test "each group has a colour of its own" {
	GREP_COLORS=ne:ms=1:g1=2:g2=3 run -0 tagrep --color=always 'a(b(c)d)e' <<<'<abcde>'
	assert_equal "${output//$'\e'/}" '<[1ma[m[2mb[m[3mc[m[2md[m[1me[m>'
	GREP_COLORS=ne:ms=1:g1= run -0 tagrep --color=always 'a(b)' <<<ab
	assert_equal "${output//$'\e'/}" '[1mab[m'
}

@test "colour is on at a terminal, unless NO_COLOR is set" {
	echo a >f
	run -0 at_terminal TERM=xterm NO_COLOR= tagrep a f
	assert_output --partial $'\e[01;31m'
	run -0 at_terminal TERM=xterm NO_COLOR=1 tagrep a f
	assert_output $'a\r'
}

@test "a tally does not count the colours of a prefix" {
	run -0 tagrep --tally --color=always -n a <<<a
	assert_output $'1\t1:a'
}

@test "--and and --not narrow what matches, and -v inverts the whole" {
	printf 'a b\na b c\nA B\na\nb\n' >f
	run -0 tagrep -i a --and b --not c f
	assert_output $'a b\nA B'
	run -0 tagrep -vn a --and b f
	assert_output $'3:A B\n4:a\n5:b'
	run -0 tagrep -W x a --not b f
	assert_output $'a b\na b c\nA B\nx\nb'
}

@test "newlines part the patterns of --and and --not" {
	printf 'a\nb\nc\n' >f
	assert_equal "$(tagrep . --not $'a\nb' f)" c
	assert_equal "$(tagrep -F '' --and $'a\nc' f)" $'a\nc'
	run -2 tagrep . --and $'a\nb(' f
	assert_line -n 1 '  b('
}

@test "--count-matches, with --first, -m and --where" {
	printf '1 2 3\nx\n4 5\n6\n' >f
	assert_equal "$(tagrep --count-matches '\d' f)" 6
	assert_equal "$(tagrep --count-matches --first '\d' f)" 3
	assert_equal "$(tagrep --count-matches -m2 '\d' f)" 5
	assert_equal "$(tagrep --count-matches --where '0>2' '\d' f)" 4
	assert_equal "$(tagrep --count-matches -v '\d' f)" 1
}

@test "--where selects a line by any of its matches" {
	printf '1 9\n2\n8\n' >f
	assert_equal "$(tagrep --where '0>5' '\d' f)" $'1 9\n8'
	assert_equal "$(tagrep --where '0>5' -v '\d' f)" 2
	assert_equal "$(tagrep --where '0>5' -on -m1 '\d' f)" 1:9
	assert_equal "$(tagrep --where '0>5' --first '\d' f)" 8
}

@test "only the selected lines that hold a NUL are withheld" {
	printf 'a1\n\0a2\na3\n\0a4\n' >f
	for option in -h -o; do
		run -0 --separate-stderr tagrep "$option" 'a.' f
		assert_output $'a1\na3'
		assert_equal "$stderr" 'tagrep: f: binary file matches'
	done
	assert_equal "$(tagrep -c a f 2>&1)" 4
	tagrep -a a f | cmp - f
	run -1 tagrep -I a f
	assert_output ''
}

@test "a record takes the place of a line" {
	printf 'preamble\n1 a\n  x\n2 b\n3 c\r\n  x\r\n4 d' >f
	records() { tagrep --record-start='^\d' "$@" f | tr '\r\n' '^|'; }
	assert_equal "$(records -n x)" '2:1 a|  x|5:3 c^|  x^|'
	assert_equal "$(records -vc x)" '3|'
	assert_equal "$(records -Ec .) $(records -Gc .) $(records -Fxc '2 b')" '5| 5| 1|'
	assert_equal "$(records -n -B1 -m1 ' b')" '2-1 a|  x|4:2 b|'
	assert_equal "$(records -c '^ ')" '0|'
	assert_equal "$(records -c '(?m)^ ')" '2|'
	assert_equal "$(records -p '${.line}' 'c\n +x$')" '5|'
	assert_equal "$(records --and x -o '^\d')" '1|3|'
	assert_equal "$(records --matching -W X a)" 'preXmble|1 X|  x|'
}

@test "-m leaves standard input after the last selected line" {
	seq 100000 >f
	assert_equal "$({ tagrep -m2 -A1 '0000$' >/dev/null && head -n1; } <f)" 20001
	assert_equal "$({ tagrep -m1 -p '$0' '^7$' && head -n1; } <f)" $'7\n8'
}

@test "the output is not searched as input" {
	echo a >f
	run -2 bash -c 'tagrep a f >>f'
	assert_output 'tagrep: f: input file is also the output'
	assert_equal "$(<f)" a
}

@test "a file name cannot upset the terminal in a message" {
	run -2 tagrep a $'x\e[2J'
	assert_output 'tagrep: x\x1B[2J: No such file or directory'
}

@test "patterns skip a BOM that starts a later line, unless one asks for it or -U is given" {
	printf '\357\273\277T a\n b\n' >f
	cat f f >g
	run -0 tagrep -b --and 'T.*' -x 'T a' g
	assert_output $'0:T a\n7:\xef\xbb\xbfT a'
	run -0 tagrep --record-start '^T' -p '$1' '^(\S+) a\n' g
	assert_output $'T\nT'
	run -0 tagrep -c -e '^T' -e 'x\x{FEFF}' g
	assert_output 1
	run -1 tagrep -U '^T' g
}

@test "the deepest pattern runs under a small stack limit" {
	deep=$(printf '(?!%.0s' {1..998})x$(printf ')%.0s' {1..998})
	seq 50000 >f
	echo x >>f
	run -0 bash -c 'ulimit -s 128 && exec tagrep -j2 -c "$1" f' - "^$deep"
	assert_output 1
}
