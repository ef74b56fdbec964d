#!/usr/bin/env bats
# shellcheck disable=SC2016 # templates are full of dollars
# Templates, the formats, --where and --tally.
load common

# gives INPUT EXPECTED ARGUMENT...
gives() {
	run -0 tagrep "${@:3}" <<<"$1"
	assert_output "$2"
}

# refuses COLUMN MESSAGE ARGUMENT...: the caret stands in that column of the text, from 1.
refuses() {
	run -2 tagrep "${@:3}" '(?<n>a)' missing
	assert_line --index 0 --partial "$2"
	assert_line --index 2 "$(printf '%*s' $(($1 + 2)) ^)"
	refute_output --partial missing
}

round_trip() {
	python3 "$BATS_TEST_DIRNAME/round_trip.py" "$1" "$(rounds 1500)"
}

@test "groups, escapes and lone dollars" {
	gives 'k=v' 'k=v k k v_x v.' -p '$0 \1 ${key} $2_x ${2}.' '(?<key>\w)=(\w)'
	gives a $'$1 $ $- \t\r A $ \\ $' -p '$$1 $ $- \t\r \x41 \$ \\ $' a
	gives abcdefghij 'j a0' -p '$10 ${1}0' '(.)(.)(.)(.)(.)(.)(.)(.)(.)(.)'
}

@test "places" {
	printf 'x\nab cd\n' >f
	run -0 tagrep -p '${.file} ${.line} ${.offset} ${.pattern} ${0:start}-${0:end} ${.text:upper}' \
		-e cd -e ab f
	assert_output $'f 2 2 2 0-2 AB CD\nf 2 2 1 3-5 AB CD'
}

@test "captures of a repeated group" {
	gives 'a,bb,c,;' 'a c bb [] [] 3' -p '${1[0]} ${1[-1]} ${1[-2]} [${1[3]}] [${1[-4]}] ${1:count}' \
		'(?:(\w+),)*;'
	gives ';' '0 none null' -p '${1:count} ${1:join=,:default=none} ${1:join=,:json}' '(?:(\w+),)*;'
	gives 'a,bb,' 'A:}BB "a" "bb" 0+2' -p '${1:join=\:\}:upper} ${1:json:join= } ${1:start:join=+}' \
		'(?:(\w+),)+'
}

@test "modifiers tell unset from empty" {
	gives x "null \"\" '' '' D D [] [1]" \
		-p '${1:json} ${2:json} ${1:shell} ${2:shell} ${1:default=d:upper} ${2:default=D} [${1:end}] [${2:end}]' \
		'x(y)?(z*)'
}

@test "case changes keep stray bytes, and under --bytes all but ASCII" {
	gives $'é\xe9ßⱥ' $'É\xe9ßȺ' -p '${0:upper}' '.+'
	gives 'éa' 'éA' --bytes -p '${0:upper}' '.+'
}

@test "a bad template is refused at its place, before any input" {
	refuses 3 'group 2' -p 'a $2'
	refuses 3 "named 'x'" -p '${x}'
	refuses 1 'group 99999999999999999999' -p '$99999999999999999999'
	refuses 2 'unknown escape \q' -p 'a\q'
	refuses 1 'two hexadecimal digits' -p '\x4'
	refuses 2 'trailing backslash' -p "a\\"
	refuses 2 'without its }' -p 'a${n:default=x'
	refuses 5 "unknown modifier 'big'" -p '${n:big}'
	refuses 9 'needs =TEXT' -p '${n:join}'
	refuses 10 'expected : or }' -p '${n:upper=1}'
	refuses 5 'expected an index' -p '${n[x]}'
	refuses 3 "did you mean '.file'" -p '${.fiel}'
	refuses 11 'directly follow' -p '${n:upper:start}'
	refuses 8 'directly follow' -p '${n[0]:count}'
	refuses 9 'all the captures' -p '${.text:join=,}'
}

@test "the fields of a format are the names, else the numbers, else the match" {
	gives ab '{"n":"b"}' --json '(a)(?<n>b)'
	gives ab $'1,2\na,b' --csv '(a)(b)'
	gives ab $'_line\t_offset\t0\n1\t1\tb' --tsv -nb b
	gives $'a\nb' $'{"x":"a","y":null}\n{"x":null,"y":"b"}' --json -e '(?<x>a)' -e '(?<y>b)'
	gives '' $'0\n""' --csv '^'
}

@test "--number respells, and checks its fields" {
	gives '007 +5 -.5 5. 1E+03 00.10 - 1e 0x1 18446744073709551617' \
		"$(printf '{"0":%s}\n' 7 5 -0.5 5 1E+03 0.10 '"-"' '"1e"' '"0x1"' 18446744073709551617)" \
		--json --number=0 '\S+'
	run -2 tagrep --json --number=n,m '(?<n>a)' /dev/null
	assert_output --partial "'m'"
}

@test "--history makes arrays of the groups in repeats" {
	gives $'1,x,;\n;' $'{"n":[1,"x"],"e":";"}\n{"n":[],"e":";"}' \
		--json --history --number=n '(?:(?<n>\w),)*(?<e>;)'
}

@test "--tree nests as deep as patterns do" {
	run -0 tagrep -n --tree "$(printf '(%.0s' {1..900})a$(printf ')%.0s' {1..900})" <<<a
	assert_output --regexp '^\{"_line":1,"group":0,.*"group":900,"start":0,"end":1,"text":"a","children":\[(]}){901}$'
}

@test "JSON reads back in Python" {
	round_trip json
	round_trip tree
}

@test "JSON reads back in jq" {
	command -v jq || skip 'no jq'
	round_trip jq
}

@test "CSV and TSV read back, and no cell is a formula" {
	round_trip csv
	round_trip tsv
}

@test "shell words read back in sh" {
	round_trip shell
}

@test "--where orders numbers as Python's decimals do" {
	round_trip where
}

@test "--where's operators" {
	kept() { tagrep --where "$1" -p '$0' '(\S+)' <<<'9 10 1e1 010.0 11 x -' | paste -sd' '; }
	assert_equal "$(kept '1=10')" '10 1e1 010.0'
	assert_equal "$(kept '1 != 10')" '9 11'
	assert_equal "$(kept '1<10')" 9
	assert_equal "$(kept '1>=10.5')" 11
	assert_equal "$(kept '1>1x')" '9 x'
	assert_equal "$(kept '0=-')" -
	assert_equal "$(kept '1~^1\d$')" '10 11'
	assert_equal "$(kept '1!~\d')" 'x -'
	gives '9007199254740992 9007199254740993' 9007199254740993 --where '0>9007199254740992' -o '\d+'
	gives $'a\nab' a --where 'n=' 'a(?<n>b)?'
	gives $'a\r\nb' 1 -c --where '0~\r' '.+'
}

@test "a bad condition is refused at its place, before any input" {
	refuses 1 "named 'm'" --where 'm=1'
	refuses 1 'expected a field' --where '=1'
	refuses 2 'operators' --where 'n=>1'
	refuses 2 'operators' --where 'n'
	refuses 4 '' --where 'n~a(b'
}

@test "--tally in each format" {
	gives 'b a,1 b' $'2\tb\n1\ta,1' --tally '\S+'
	gives 'b a,1 b' $'_count,k\n2,b\n1,"a,1"' --tally --csv '(?<k>\S+)'
	gives 'b a,1 b' $'_count\tk\n2\tb' --tally=1 --tsv '(?<k>\S+)'
	gives 'b a b' '{"_count":2,"_line":1,"0":"b"}' --tally=1 --json -n '\S+'
}

# bats test_tags=threads
@test "--tally on threads agrees with sort and uniq" {
	seq 40000 | awk '{ print $1 * $1 % 9973 % ($1 % 700 + 1) }' >f
	LC_ALL=C sort f | uniq -c | LC_ALL=C sort -s -k1,1nr | awk '{ print $1 "\t" $2 }' >all
	TAGREP_BLOCK_SIZE=4096 tagrep -j3 --tally '.+' f | cmp - all
	TAGREP_BLOCK_SIZE=4096 tagrep -j3 --tally=97 '.+' f | cmp - <(head -97 all)
}
