#!/usr/bin/env bats
# A limit that is met is named, with status 2; and work up to a limit takes no undue time.
# shellcheck disable=SC2016,SC2154 # templates are for tagrep to expand; run sets $stderr

load common

nested() {
	python3 -c "n = $1 - 1; print('{\"a\":2,\"b\":' + '[' * n + ']' * n + '}')"
}

@test "JSON past its depth is an error, and the other lines are read" {
	{ echo '{"a":1}' && nested 10000 && nested 10001 && nested 10002 && echo '{"a":3}'; } >f
	for size in 1 0; do
		TAGREP_BLOCK_SIZE=$size run -2 --separate-stderr tagrep -j4 --parse=json -p '$a' f
		assert_output $'1\n2\n3'
		assert_equal "$(grep limit <<<"$stderr")" \
			'tagrep: f:3: JSON is nested deeper than the limit of 10000'
	done
	run -0 tagrep --parse -m2 -c f
	nested 10001 >f
	run -2 tagrep --parse -c f
	assert_output --partial 'f:1: JSON is nested deeper'
	run -2 tagrep --parse -vc f
	assert_output --partial 'f:1: JSON is nested deeper'
}

@test "a key for :hash has a limit" {
	head -c 1048576 /dev/zero >key
	run tagrep --hash-key-file=key -p '${0:hash}' a <<<a
	[[ $output != *libmd* ]] || skip 'built without libmd'
	assert_success
	run -2 tagrep --hash-key-file=/dev/zero -p '${0:hash}' a <<<a
	assert_output --partial 'longer than the limit of 1 MiB'
}

@test "a tar that is cut between members is reported" {
	[[ $(tagrep --version) == *'tar, zip'* ]] || skip 'built without libarchive'
	echo one >a
	echo two >b
	tar --format=ustar -cf whole a b
	for size in 1024 2048; do
		head -c $size whole >part
		run -2 tagrep --archives -h one part
		assert_output $'one\ntagrep: part: cannot read tar archive: it is cut short after a member'
		run -2 tagrep --archives --include=b -c absent < <(cat whole part)
	done
	head -c 2560 whole >part
	run -0 tagrep --archives -hc one whole part
}

@test "a format string of 1,000 values is read in good time" {
	yes "$(seq -s ' ' 1000)" | head -n 200 >f
	run -0 timeout 20 tagrep --parse="$(seq -s ' ' -f '$v%g' 1000)" --csv --stats f
	assert_line --index 200 "$(seq -s , 1000)"
	refute_output --partial 'fallback: nfa'
	run -2 tagrep --parse="$(seq -s ' ' -f '$v%g' 1001)" f
	assert_output --partial 'at most 1000 values'
}
