#!/usr/bin/env bats
# How the options that select and report work with extraction and rewriting.
# shellcheck disable=SC2016,SC2154 # templates are for tagrep to expand; run sets $stderr

load common

@test "extraction names files only with -H, and -b gives the match's offset" {
	printf 'x\na=1 b=2\n' >f
	run -0 tagrep -p '$1' '=(\d)' f f
	assert_output $'1\n2\n1\n2'
	run -0 tagrep -Hnb -p '$1' '=(\d)' f
	assert_output $'f:2:3:1\nf:2:7:2'
	run -0 tagrep --csv -Hn --first '=(\d)' f f
	assert_output $'_file,_line,1\nf,2,1\nf,2,1'
	assert_equal "$(printf 'a\0b\0' | tagrep -z -p '<$0>' . | tr '\0' '|')" '<a>|<b>|'
}

@test "-q prints nothing in any mode" {
	for mode in --csv --tally -px -Wx; do
		run -0 tagrep -q "$mode" a <<<a
		assert_output ''
	done
	run -1 tagrep -q --must-match -Wx b <<<a
}

@test "-m counts lines, in each file" {
	printf 'a a\nb\na\na\n' >f
	assert_equal "$(tagrep -m2 --tally a f f)" $'6\ta'
	TAGREP_BLOCK_SIZE=2 run -0 tagrep -m2 -Wx a f
	assert_output $'x x\nb\nx\na'
	tagrep -m0 -Wx a f | cmp - f
}

@test "a rewrite's prefixes mark the lines that matched" {
	run -0 tagrep -n -Wx a <<<$'a\nb\na a'
	assert_output $'1:x\n2-b\n3:x x'
}

@test "JSON warns of stray bytes once for each file" {
	printf 'a\351\nb\351\n' >f
	TAGREP_BLOCK_SIZE=1 run -0 --separate-stderr tagrep --json '.+' f f
	assert_equal "${#stderr_lines[@]}" 2
	assert_regex "$stderr" 'f: warning: .*--encoding'
}

@test "--strict shows ten lines of the whole run, and counts the rest" {
	printf 'n=1\nn=x\n# note\n%.0s' 1 2 3 4 5 6 >f
	run -2 --separate-stderr tagrep --strict --not '^#' -p '$1' '^n=(\d)' f f
	assert_equal "${#lines[@]}" 12
	assert_equal "${stderr_lines[0]}" 'tagrep: f:2:3: line does not match'
	assert_equal "${stderr_lines[1]}" '  n=x'
	assert_equal "${stderr_lines[2]}" '    ^'
	assert_equal "${stderr_lines[30]}" 'tagrep: 12 lines did not match, 2 more than shown'
}

@test "--strict points into a record, and stops with -m" {
	run -2 tagrep --strict --record-start='^\d' -p '$0' '^\d\n ab' <<<$'1\n ax'
	assert_line -n 0 --partial ':2:3: '
	run -0 tagrep --strict -m1 a <<<$'a\nb'
}

@test "--stats counts every match of each pattern" {
	run -0 --separate-stderr tagrep --stats -c -e a -e b <<<$'a a b\nc\na'
	assert_output 2
	assert_equal "${stderr_lines[*]:0:5}" \
		'bytes: 10 lines: 3 matches: 4 matches of pattern 1: 3 matches of pattern 2: 1'
	assert_regex "${stderr_lines[*]:5}" '^engine: [a-z]+.* time: [0-9.]+ s$'
}

@test "looking inside reads no input" {
	run -0 tagrep --explain -p '$1' '(a)b' missing
	assert_line --regexp '^states: [0-9]+ -> [0-9]+$'
	run -0 tagrep --dot=tnfa a missing
	assert_line -n 0 --partial digraph
	echo 'MINE x+' >library
	run -0 tagrep --grok-list --grok-file library
	assert_line 'MINE x+'
	assert_line --regexp '^IPV4 '
}

@test "a file is left as it was if its edit is in doubt" {
	printf 'a\n%0100d\n' 0 >long
	echo a >short
	cp long before
	run -2 tagrep --in-place --max-line=50 -Wx a long short
	cmp long before
	assert_equal "$(<short)" x
}

@test "--diff shows just the files that --in-place would change" {
	mkdir -p d/.git
	echo a | tee d/.git/f >d/text
	printf 'a\0' >d/binary
	run -0 tagrep -r --diff -Wx a d
	assert_equal "$(grep -c '^+++' <<<"$output")" 1
	tagrep -r --in-place -Wx a d
	assert_equal "$(tagrep -rl x d)" d/text
}

@test "--strict shows how far a pattern with a backreference came" {
	run -2 tagrep --strict -p '$1' '(\d\d):\1' <<<'xx 12:13:14 and so on'
	assert_line --partial ':1:12: line does not match'
}
