#!/usr/bin/env bats
# Help with mistakes: the nearest name, hints on a terminal, and warnings where input is in doubt.
# shellcheck disable=SC2016 # templates are for tagrep to expand

load common

# hinted TEXT ARGUMENT...: on a terminal there is one hint, with TEXT in it; in a script, none.
hinted() {
	run at_terminal tagrep "${@:2}"
	assert_equal "$(grep -c '^tagrep: hint:' <<<"$output")" 1
	assert_regex "$(grep '^tagrep: hint:' <<<"$output")" "$1"
	run tagrep "${@:2}" </dev/null
	refute_output --partial hint
}

not_hinted() {
	run at_terminal tagrep "$@"
	refute_output --partial hint
}

@test "an unknown name is answered with the nearest, or with all of a few" {
	run -2 tagrep --taly a
	assert_line --partial "did you mean '--tally'?"
	run -2 tagrep --xyzzy a
	assert_line "tagrep: unrecognized option '--xyzzy'"
	run -2 tagrep -p '$vlaue' '(?<key>a)=(?<value>1)'
	assert_line --partial "did you mean 'value'?"
	run -2 tagrep --where 'other=1' '(?<key>a)=(?<value>1)'
	assert_line --partial 'there are key, value'
	run -2 tagrep --json --number=Value '(?<key>a)=(?<value>1)'
	assert_line --partial "did you mean 'value'?"
	run -2 tagrep -p '${1:uper}' '(a)'
	assert_line --partial "did you mean 'upper'?"
}

@test "ripgrep's options name what to use instead" {
	for pair in '-S:use -i' '-t:--include' '-g:--include' '--glob=x:--include'; do
		run -2 tagrep "${pair%%:*}" a
		assert_line --partial -- "${pair#*:}"
	done
}

@test "a pattern in another tool's syntax gets a hint if nothing matched" {
	echo 'a cat' >f
	hinted "'dog[|]cat'.*-G" 'dog\|cat' f
	hinted "'[(]c[)]at'" -W x '\(c\)at' f
	hinted "'.bcat.b'" '\<cat\>' f
	hinted "'.bcat'" '\b{start}cat' f
	hinted 'add -k' '%{WORD}' f
	hinted '--record-start' 'cat\n' f
	hinted '--sed' 's/cat/dog/g' f
	not_hinted dog f
	not_hinted 'cat|\(' f
	not_hinted 'dog[^\n]' f
	not_hinted 'dog\\|cow' f
	not_hinted -G 'dog\|cow' f
}

@test "an operand that was meant for an option gets a hint" {
	echo 'a cat 3' >f
	hinted "-p '[$]1'" '(c)at' -r '$1' f
	hinted "-p '[$]1'" -o '$1' '(c)at' f
	hinted '--tally=3' --tally 3 cat f
	hinted '--tally=3' cat f --tally 3
	hinted '--color=always' --color always cat f
	hinted '-C 3' -c 3 cat f
	not_hinted 3 f
	not_hinted --color never f
	not_hinted cat missing
	not_hinted '\$1' f
}

@test "a blank pattern, -z on a compressed log and a forgotten pattern get hints" {
	printf 'cat\n\n' >patterns
	hinted 'patterns:2 is blank' -f patterns patterns
	not_hinted -x -f patterns patterns
	run timeout 20 python3 -c 'import pty; pty.spawn(["timeout", "--foreground", "1", "tagrep", "patterns"])' </dev/null
	assert_output --partial 'tagrep PATTERN patterns'

	[[ $(tagrep --version) == *gzip* ]] || return 0
	gzip <patterns >log.gz
	printf 'cat\0' | gzip >names.gz
	hinted 'leave it out' -z cat log.gz
	not_hinted -z cat names.gz
}

@test "a field cannot take the name of an added one" {
	for pair in -n:_line -H:_file -b:_offset --tally:_count; do
		run -2 tagrep --csv "${pair%:*}" "(?<${pair#*:}>a)" <<<a
		assert_output --partial "adds a field named '${pair#*:}'"
	done
	run -0 tagrep --json '(?<_line>a)' <<<a
	assert_output '{"_line":"a"}'
}

@test "a record start that never matches gets a warning, for each such file" {
	printf 'a\nb\n' >none
	printf 'a\nT b\n' >late
	: >empty
	TAGREP_BLOCK_SIZE=1 run -0 --separate-stderr tagrep --record-start '^T' -c b none late empty
	assert_output $'none:1\nlate:1\nempty:0'
	# shellcheck disable=SC2154 # run sets it
	assert_regex "$stderr" '^tagrep: none: warning: no line matches --record-start[^:]*$'
}

@test "--literal-template takes a template as plain text" {
	run -0 tagrep --literal-template -W '$5 \n ${x' 'a' <<<'-a-'
	assert_output '-$5 \n ${x-'
	run -0 tagrep --literal-template --tally a <<<a
	assert_output $'1\ta'
}

@test "a file is given up after ten lines that exhaust the backtracker" {
	python3 -c 'print(("a" * 3001 + "b\nb\n") * 40, end="")' >f
	echo b >g
	TAGREP_BLOCK_SIZE=9000 run -2 --separate-stderr \
		tagrep -j2 -c '^(a*)(a*)(a*)(a*)(a*)\5\4\3\2\1b' f g
	assert_output $'f:9\ng:1'
	assert_equal "$(grep -c 'million steps' <<<"$stderr")" 10
	assert_regex "$stderr" 'f:19: .*f: giving up on this file'
}

@test "a condition that may compare bytes by mistake gets a hint" {
	echo '10.0.0.1 - - [01/Mar/2025:12:00:00 +0000] "GET /a HTTP/1.1" 500 20' >f
	hinted "try 'path~/a'" --parse --where 'path~"/a"' f
	not_hinted --parse --where 'path=to be or not' f
	not_hinted --parse --where 'path>"1a"' f
	not_hinted --parse --where 'path!=1a and method>F' f
	not_hinted --parse --where '0~"GET.*"' f
}

@test "a pattern or a value that --parse or a summary took otherwise gets a hint" {
	echo '2025-03-01 12:00:00 up' >f
	cp f g
	hinted "--and 'error'" --parse error f
	hinted '--parse=%h %t' --parse '%h %t' f
	hinted '--assume-sorted=1h' --assume-sorted 1h up f
	hinted "put '' before" --kinds f g
	not_hinted f g
}

@test "no control character of a log or a file's name reaches a message" {
	local control name
	for control in $'\xc2\x9b' $'\x9b' $'\x1b'; do
		name=a${control}b
		printf 'x=1 user%s=%s\n' "${control/$'\x1b'/$'\x90'}" "$control" >f
		mkdir "$name.d"
		cp f "$name"
		ln "$name" "$name.link"
		{
			tagrep --parse -p '$user' f
			tagrep --parse --diff -W '$user' f
			tagrep --parse=json --strict "$name"
			tagrep --in-place -W 2 1 "$name"
			tagrep --sed p "$name.absent" "$name.d"
			tagrep --sed -i p "$name.d"
			tagrep -f "$name.absent" f
			echo '(' >"$name.patterns" && tagrep -f "$name.patterns" f
			tagrep --hash-key-file="$name.absent" -p '${0:hash}' x f
			tagrep "--$name" x f
		} >/dev/null 2>messages || true
		run -1 env LC_ALL=C grep -a $'[\x1b\x80-\x9f]' messages
		run -0 grep -c "the nearest is 'user.x" messages
		assert_output 2
	done
}

@test "a name is offered only where it is near" {
	for option in --marge --tip --lapse --no-such; do
		run -2 tagrep $option a
		refute_output --partial 'did you mean'
	done
	run -2 tagrep --top 3 a
	assert_line --partial -- --tally=N
	echo '{"ip":"a","ts":1,"http":{"status":2,"bar":3}}' >f
	for pair in time:ts status:http.status http.stauts:http.status IP:ip; do
		run -0 tagrep --parse -p "\${${pair%:*}}" f
		assert_output --partial "the nearest is '${pair#*:}'"
	done
	for name in user id http.foo; do
		run -0 tagrep --parse -p "\${$name}" f
		assert_output --regexp "has the key '$name'\$|the nearest is 'http'\$"
	done
}
