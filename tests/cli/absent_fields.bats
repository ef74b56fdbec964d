#!/usr/bin/env bats
# An edit is not made if its template names a field that no line of the file has.
# shellcheck disable=SC2016 # templates hold a $
load common

# refuses FIELD ARGUMENT...: --diff and --in-place both fail on f for that field, and f is as it was.
refuses() {
	cp f before
	for option in --diff --in-place=.old; do
		run -2 --separate-stderr tagrep "$option" "${@:2}" f
		assert_output ''
		# shellcheck disable=SC2154 # run sets it
		assert_regex "$stderr" "f: not edited: no line has the field '$1'"
	done
	cmp before f
	assert_equal "$(find . -name 'f.old' -o -name '.tagrep-*')" ''
}

# edits ARGUMENT...: --diff and --in-place both make of a copy of f what -W prints, which is not f.
edits() {
	tagrep "$@" f >want 2>/dev/null
	run -1 cmp -s want f
	cp f copy
	tagrep --diff "$@" copy >changes
	patch --silent --binary -p0 <changes
	cmp want copy
	cp f copy
	tagrep --in-place "$@" copy
	cmp want copy
}

@test "a mistyped key leaves the file, and one message offers the nearest" {
	printf '%s\n' '{"user":"ann","req":{"path":"/"}}' '{"user":"bob"}' >f
	refuses usr --parse -W '$usr'
	assert_equal "$stderr" "tagrep: f: not edited: no line has the field 'usr'; the nearest is \
'user'. If it may be absent, write \${usr:default=}"
	refuses req.pth --parse=json -W '${req.pth}'
	assert_regex "$stderr" "the nearest is 'req.path'"
	echo 'user=ann level=info' >f
	refuses usr --parse -W '$usr'
	assert_regex "$stderr" "the nearest is 'user'"
	refuses usr --parse=logfmt -W '$usr'
}

@test "each absent key is named once, in whatever form the template has it" {
	echo '{"user":"ann","tags":[1]}' >f
	for form in '$user $x' '${x}' '${x:upper}' '${x:json}' '${x[0]}' '${x:count}' '${x:join=,}' \
		'${x:start}' '${x:default=-} $x' '$x ${x:default=-}' '${y:default=-} $x'; do
		refuses x --parse -W "$form"
	done
	refuses 1 --parse -W '$1'
	refuses a --parse -W '$a $b $a'
	assert_equal "$(grep -o "field '.'" <<<"$stderr" | paste -sd,)" "field 'a',field 'b'"
}

@test "a default, the line's own facts and plain text need no key" {
	echo '{"user":"ann"}' >f
	for form in '${x:default=}' '${x:upper:default=-}' '${x:default=-:upper}' '${x[0]:default=}' \
		'${x:join=,:default=-}' '> $0' '${.line} ${.text}' '$$x' text; do
		edits --parse -W "$form"
	done
	edits --parse --where 'x!=a' -W '$user'
}

@test "a key counts if any line has it, even as null or empty" {
	printf '%s\n' '{"a":1}' 'no JSON' '{"null":null,"empty":"","list":[]}' '{"b":2}' >f
	for form in '$null' '$empty' '${list[3]}' '${list:join=,}' '$a $b'; do
		edits --parse -W "$form"
	done
	echo 'a=1 empty=' >f
	edits --parse=logfmt -W '$empty'
}

@test "a key counts in a line that is not selected" {
	printf '%s\n' '{"time":"2025-03-01T00:00:00Z","a":1}' '{"time":"2025-03-03T00:00:00Z","b":2}' >f
	for filter in --where=a=1 --not=b --and='"a"' -m1 --until=2025-03-02; do
		edits --parse "$filter" -W '$b'
		refuses c --parse "$filter" -W '$c'
	done
	edits --parse --since=2025-03-02 -W '$a'
}

@test "a key does not count in a line that does not fit, or inside a value" {
	printf '%s\n' '{"a":"\"x\":1","b":{"x":1}}' '{"x":1' >f
	refuses x --parse -W '$x'
}

@test "a file without a selected line is no error" {
	echo '{"a":1}' >f
	echo 'no JSON' >text
	: >empty
	run -0 tagrep --in-place --parse=json --where a=2 -W '$x' f text empty
	refute_output --partial 'not edited'
	assert_equal "$(cat f text empty)" $'{"a":1}\nno JSON'
}

@test "each file is judged alone, whatever the threads and blocks" {
	for threads in 1 4; do
		for size in 64 131072; do
			seq -f '{"n":%g}' 500 >without
			{ echo '{"user":"ann"}' && cat without; } >first
			{ cat without && echo '{"user":"ann"}'; } >last
			echo 'name=bob level=info' >pairs
			cp without f
			cp without g
			run -2 env TAGREP_BLOCK_SIZE=$size tagrep -j$threads --in-place --parse -W '$user' \
				f first g last pairs
			assert_equal "$(cut -d: -f2 <<<"$output" | paste -sd,)" ' f, g, pairs'
			cmp without f
			cmp without g
			assert_equal "$(cat pairs)" 'name=bob level=info'
			assert_equal "$(grep -hn . first last | paste -sd,)" 1:ann,501:ann
		done
	done
}

@test "the nearest key is the file's own, and may first appear late" {
	{ seq -f '{"n":%g}' 3000 && echo '{"user":1}'; } >f
	echo '{"usr":1}' >other
	run -2 env TAGREP_BLOCK_SIZE=256 tagrep -j4 --in-place --parse -W '$usr' other f
	assert_output --partial "f: not edited: no line has the field 'usr'; the nearest is 'user'"
	assert_equal "$(cat other)" 1
}

@test "records, NUL-ended lines, a BOM and UTF-16 are judged alike" {
	printf '{\n "a": 1\n}\n{\n "b": 2\n}\n' >f
	edits --parse=json --record-start='^\{' -W '$b'
	refuses x --parse=json --record-start='^\{' -W '$x'
	printf '{"a":1}\0{"b":2}\0' >f
	refuses x --parse=json -z -W '$x'
	tagrep --in-place --parse=json -z -W '$b' f
	printf '\xEF\xBB\xBF{"a":1}\r\n{"b":2}' >f
	edits --parse -W '$a$b'
	refuses x --parse -W '$x'
	printf '\xFF\xFE{\0}\0\n\0' | tee before >f
	run -2 tagrep --in-place --parse -W '$x' f
	assert_output --partial "no line has the field 'x'"
	cmp before f
}

@test "a format's field that every line leaves out is absent too" {
	echo '192.0.2.1 - - [01/Mar/2025:12:00:00 +0000] "GET / HTTP/1.1" 200 5' >f
	refuses agent --parse -W '$agent'
	edits --parse -W '$status ${agent:default=-}'
	echo '192.0.2.1 - - [01/Mar/2025:12:00:00 +0000] "GET / HTTP/1.1" 200 5 "-" "curl"' >>f
	edits --parse -W '$agent'
	edits --parse=access -W '${agent[0]} ${status:count}'
	echo '2025-03-01 12:00:00 started' >f
	refuses level --parse=app -W '$level'
	edits --parse=app -W '$message'
	edits --parse='$day $clock $word' -W '$word'
}

@test "a pattern's group need never take part" {
	echo 'a c' >f
	edits -W '[$1$b]' 'a(x)?(?<b>y)?'
	edits -k -W '[$n]' 'a%{INT:n}?'
}

@test "a rewrite to standard output only warns" {
	echo '{"user":"ann"}' >f
	run -0 tagrep --parse -W '$usr' f
	assert_output --partial "warning: no JSON line has the key 'usr'"
}

@test "an edit is not made if it names a level that no line has" {
	echo '{"msg":"a"}' >f
	run -2 tagrep --in-place --parse -W '${.level}' f
	assert_output --partial "not edited: no line has the field '.level'"
	assert_equal "$(<f)" '{"msg":"a"}'
	run -0 tagrep --in-place --parse -W '${.level:default=none}' f
	assert_equal "$(<f)" none
}
