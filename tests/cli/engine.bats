#!/usr/bin/env bats
# The engine as the command shows it: its plan, its drawings, its stack, and BOMs.
# shellcheck disable=SC2016,SC2154 # templates are for tagrep to expand; run sets $stderr

load common

# engine_is NAME ARGUMENT...: both --explain and --stats say so, for a short input and a long one.
engine_is() {
	local name=$1 file
	shift
	run -0 tagrep --explain "$@"
	assert_line "engine: $name"
	for file in short long; do
		run --separate-stderr tagrep --stats "$@" "$file"
		assert_equal "$(grep '^engine:' <<<"$stderr")" "engine: $name"
	done
}

@test "--explain and --stats name the same engine" {
	echo 'id 7 wp-login' >short
	seq -f 'GET /page id %g' 20000 >long
	seq 100 >numbers
	engine_is runs -o '\d+'
	engine_is tdfa wp-login
	engine_is tdfa -p '$1' '^(\w+) '
	engine_is multipass -o '.{0,80}id.{0,80}'
	engine_is backtrack '(\d)\1'
	engine_is strings -Ff numbers
	engine_is tdfa -o '(<)?id(?(1)>)'
	for name in tdfa tdfa0 stadfa multipass nfa backtrack; do
		engine_is "$name" --engine="$name" -o '\d+'
	done
}

@test "--dot draws a TDFA with its register operations" {
	run -0 tagrep --dot=tdfa -p '$1' '^(a*)b'
	assert_equal "$(grep -e '->' -e label=.\\$ <<<"$output" | tr -d '\t')" "$(
		cat <<-'EOF'
			start -> 0 [label="^"];
			0 -> 2 [label="b / r2←p"];
			0 -> 3 [label="a / r2←p"];
			2 -> match [label="•, $ / r1←p", style=dashed];
			3 -> 2 [label="b"];
			3 -> 3 [label="a"];
			label="$0 = [r2, r1)    $1 = [r2, r1−1)";
		EOF
	)"
}

@test "--dot refuses what has no TDFA" {
	run -2 tagrep --dot=tdfa '(a)\1'
	assert_output --partial 'backtrack engine has no TDFA'
}

# nested OPEN CLOSE: an a inside 999 of each.
nested() {
	python3 -c 'import sys; print(sys.argv[1] * 999 + "a" + sys.argv[2] * 999)' "$@"
}

on_small_stack() (
	ulimit -s 128
	tagrep "$@"
)

@test "a stack of 128 KiB is enough for the deepest patterns" {
	yes a | head -n 200 >f
	for form in '( )' '(x| )*+' '(?=.? )' '(?<=.? )' '(?=(a?) )' '(?>x|a? )' '(?(?=a) )'; do
		nested "${form% *}" "${form#* }" >pattern
		TAGREP_BLOCK_SIZE=64 run -0 on_small_stack -j2 --count-matches -f pattern f
	done
	nested '(x|' ')+' >pattern
	for option in -E --engine={tdfa,tdfa0,stadfa,multipass,nfa,backtrack} --explain --dot; do
		run -0 on_small_stack "$option" -c -f pattern f
	done
	run -0 on_small_stack --sed -E "s/$(<pattern)/b/;q" f
	assert_output b
}

@test "patterns skip a BOM that starts a later line" {
	printf 'E one\n\357\273\277E two\n  more\n' >f
	seq -f 'E %g' 60 | cat - <(echo 'E two') >list
	assert_equal "$(tagrep -b -p '$1' '^(\S+) ' f)" $'0:E\n9:E'
	assert_equal "$(tagrep -xFf list f)" $'\357\273\277E two'
	assert_equal "$(tagrep -c --and '^E' o f)" 2
	assert_equal "$(tagrep -c --record-start '^E' '\AE' f)" 2
	assert_equal "$(tagrep -W '<$0>' '.+two' f | sed -n 2p)" $'\357\273\277<E two>'
}

@test "a BOM is a character for a pattern that asks for it, under -U and in sed" {
	printf 'E one\n\357\273\277E two\n' >f
	assert_equal "$(tagrep -c '^[^\0-\x7F]E' f)" 1
	assert_equal "$(tagrep -c --not '\x{FEFF}x' '^E' f)" 1
	assert_equal "$(tagrep -Uc '^E' f)" 1
	assert_equal "$(tagrep --sed -n '/^E/p' f)" 'E one'
}

@test "the engines that build ahead take a whole log format" {
	echo '10.0.0.1 - - [17/May/2015:10:05:03 +0000] "GET / HTTP/1.1" 200 7 "-" "curl"' >f
	for engine in tdfa0 stadfa; do
		run -0 tagrep -k -p '$clientip $agent' --engine=$engine '%{COMBINEDAPACHELOG}' f
		assert_output '10.0.0.1 "curl"'
	done
}
