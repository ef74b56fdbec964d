#!/usr/bin/env bats
# --group-by, --calc, --every, --sort, --weight and --kinds; SIGINT and the live view.
# shellcheck disable=SC2016

load common

KV='(?<k>\S+) (?<v>\S+)'

# gives INPUT OUTPUT ARGUMENT...: both have \n for line ends, and the output | for tabs.
gives() {
	printf '%b\n' "$1" >f
	run -0 --separate-stderr tagrep "${@:3}" f
	assert_equal "${output//$'\t'/|}" "$(printf '%b' "$2")"
}

refused() {
	run -2 tagrep "${@:2}" "$KV" </dev/null
	assert_output --partial -- "$1"
}

@test "random summaries agree with Python's decimal" {
	python3 "$BATS_TEST_DIRNAME/summaries.py" "$(rounds 120)"
}

@test "figures agree with datamash" {
	command -v datamash >/dev/null || skip 'no datamash'
	awk 'BEGIN { srand(1); for (i = 0; i < 20000; i++)
		printf "k%d %d\n", rand() * 50, rand() * 2000 - 500 }' >f
	LC_ALL=C datamash -W -s -g 1 count 2 sum 2 min 2 max 2 countunique 2 <f >expected
	tagrep --group-by=k --calc=sum:v,min:v,max:v,distinct:v --sort=key "$KV" f |
		sed -E 's/(.*)\t(.*)/\2\t\1/' | cmp - expected
}

@test "only a mean is rounded, a half away from zero" {
	gives 'a 0\na 1e-6\nb 0\nb -1e-6\nc 0\nc -8e-7' '2|0.000001|a\n2|-0.000001|b\n2|0|c' \
		--group-by=k --calc=mean:v "$KV"
	gives 'a 999999999999999999.999999999\na 1e-9\na 9e17' '3|1900000000000000000' --calc=sum:v "$KV"
}

@test "values that cannot be held, or are none, are reported" {
	gives 'a fast\na slow' '2|-' --calc=p50:v "$KV"
	assert_regex "${stderr?}" "'v' was never a number.*'fast'"
	gives 'a fast\na 1' '2|1' --calc=p50:v "$KV"
	assert_regex "$stderr" "f:1: warning: --calc: 1 value of 'v' .*'fast'"
	gives 'a 1m\na 1M' '2|1048636' --calc=sum:v "$KV"
	assert_regex "$stderr" 'both sizes and durations'
	gives 'a 0.1234567891' '1|0.123456789' --calc=sum:v "$KV"
	assert_regex "$stderr" 'rounded to 9 places'
	run -2 tagrep --calc=sum:v "$KV" <<<$'a 1e18\na 2'
	assert_line --partial "(standard input): --calc: v is '1e18'"
	assert_line $'2\t2'
}

@test "a bad weight is an error, once for each file" {
	for bad in x -1 1.5 1K; do
		printf 'a 2\na %s\nb 0\na ?\n' "$bad" >f
		TAGREP_BLOCK_SIZE=4 run -2 --separate-stderr tagrep -j3 --weight=v -p '$k' "$KV" f
		assert_output $'2\ta'
		assert_equal "$stderr" \
			"tagrep: f: --weight: v is '$bad', which is no count; such matches are left out (2 such values, the first at f:2)"
	done
	yes 'a 999999999999999999' | head -10 >f
	run -2 tagrep --weight=v -p '$k' "$KV" f
	assert_output 'tagrep: --weight: a count has passed the limit of 2^63 - 1'
}

@test "without a key there is always a row" {
	run -1 tagrep --json --calc=sum:v,distinct:k "$KV" </dev/null
	assert_output '{"_count":0,"sum_v":null,"distinct_k":null}'
}

@test "keys of several fields stay apart, and sort by each" {
	gives 'a\tb,c\na,b\tc' '1|a|b\\tc\n1|a\\tb|c' --group-by=1,2 '(.*),(.*)'
	gives 'x,"] 10\nx,"] 9' '_count,k,v\n1,"x,""]",9\n1,"x,""]",10' --csv --sort=key "$KV"
	gives '":} 10\n":} 9' '{"_count":1,"k":"\\":}","v":"9"}' --json --sort=key --tally=1 "$KV"
}

@test "a figure can order the rows without being printed" {
	gives 'a 1\na 2\nb 7\nc -' '1|b\n2|a\n1|c' --group-by=k --sort=sum:v "$KV"
	gives 'a 1\nb 7' '1|7|b\n1|1|a' --group-by=k --calc=max:v --sort=max_v "$KV"
}

@test "a timeline counts lines, on the clock of the first stamp" {
	log='E above\n2025-03-01T23:30:00+01:00 E E\n\tE\n2025-03-01T23:30:00Z E'
	gives "$log" '2|2025-03-01T12:00:00\n1|2025-03-02T00:00:00' --every=12h E
	gives "$log" '3|2025-03-01T12:00:00|E\n1|2025-03-02T00:00:00|E' --every=12h -p '$0' E
}

@test "a timeline of files that are read at once keeps the clock of the first stamp" {
	{ yes 'no stamp' | head -n 300000 && echo '2025-03-01T23:30:00+01:00 E'; } | gzip -1 >a.gz
	echo '2025-03-01T23:30:00Z E' | tee b c >d
	run -0 tagrep -j4 --every=12h E a.gz b c d
	assert_output $'1\t2025-03-01T12:00:00\n3\t2025-03-02T00:00:00'
}

@test "a timeline refuses over a million empty intervals" {
	printf '1700000000 a\n1701000002 a\n' >f
	run -2 tagrep --every=1s a f
	assert_output --regexp '^tagrep: --every: .* 1000001 empty intervals'
	printf '1700000000 a\n1701000001 a\n' >f
	assert_equal "$(tagrep --every=1s --tally=1 a f | cut -f1)" 1
}

@test "kinds of lines, of other lines and of results, in any format" {
	log='disk 1, "sda" full\nup in 3 s\ndisk 22, "sda" full'
	gives "$log" '2|disk <*>, "sda" full\n1|up in <*> s' --kinds '.'
	gives "$log" '1|up in <*> s' --kinds -v disk
	gives "$log" '2|disk <*>' --kinds=1 -p '$1' '^(\w+ \w+)'
	gives "$log" '_count,_kind\n2,"disk <*>, ""sda"" full"' --kinds --csv disk
	gives "$log" '{"_count":2,"p99_1":22,"distinct_1":2,"_kind":"disk <*>, \\"sda\\" full"}' \
		--kinds --json --calc=p99:1,distinct:1 'disk (\d+)'
}

@test "kinds depend neither on threads nor on order, and a timeline has the same ones" {
	awk 'BEGIN { srand(2); split("ann bo cy di ed flo gus hal", users)
		for (i = 0; i < 3000; i++) printf "%d %s for %s\n", 1700000000 + i,
			i % 3 ? "login failed" : "session opened", users[1 + int(rand() * 8)] }' >f
	expected=$'2000\t<*> login failed for <*>\n1000\t<*> session opened for <*>'
	assert_equal "$(TAGREP_BLOCK_SIZE=512 tagrep -j3 --kinds '' f)" "$expected"
	assert_equal "$(sort -k5 f | tagrep --kinds '')" "$expected"
	assert_equal "$(tagrep --kinds --every=2s '' f |
		tagrep --weight=1 -p '$2' '^(\d+)\t.*\t(.*)')" "$expected"
}

@test "mistakes in a summary are named before any input is read" {
	refused "unknown figure 'maen'; did you mean 'mean'?" --calc=maen:v
	refused "'sum' is no figure" --calc=sum
	refused "bad percentile 'p101'" --calc=p101:v
	refused 'asked for twice' --calc=sum:v --calc=sum:v
	refused "--calc: no pattern has a group named 'x'" --calc=sum:x
	refused "--weight: no pattern has a group named 'x'" --weight=x
	refused '--group-by: ' --group-by=x
	refused "did you mean 'count'?" --sort=cuont
	refused '--sort=time needs --every' --sort=time
	refused '-v cannot be used with --calc' --kinds -v --calc=sum:v
	refused 'use --group-by' --json --fields=k --calc=sum:v
	refused "adds a field named 'sum_v'" --json --group-by=sum_v --calc=sum:v
}

@test "short of memory, no row is printed" {
	(ulimit -v 60000 && tagrep --version >/dev/null 2>&1) || skip 'a sanitizer needs more'
	seq 3000000 >f
	run -2 bash -c 'ulimit -v 60000; tagrep -j1 --csv --tally ".+" f'
	assert_output 'tagrep: out of memory'
}

@test "SIGINT prints what has been counted, and ends the program" {
	python3 - <<-'END'
		import signal, subprocess
		signal.signal(signal.SIGINT, signal.default_int_handler)
		run = subprocess.Popen(["tagrep", "-j1", "--csv", "--tally", "a"], stdin=-1, stdout=-1, stderr=-1)
		# The write returns only when far more than the first block has been read.
		run.stdin.write(b"a\na\n" + b"-\n" * 2**22)
		run.stdin.flush()
		run.send_signal(signal.SIGINT)
		assert run.wait() == -signal.SIGINT
		assert run.stdout.read() == b"_count,0\n2,a\n"
		assert b"partial" in run.stderr.read()
	END
}

@test "an ignored SIGINT stays ignored" {
	mkfifo pipe
	(trap '' INT && exec tagrep --tally a <pipe >out) &
	{ echo a; yes - | head -100000; kill -INT $!; echo a; } >pipe
	wait $!
	assert_equal "$(<out)" $'2\ta'
}

@test "a terminal gets a header, and bars for the sorted column" {
	printf 'a 1.5\na 1.5\nb 12\nc -\n' >f
	run -0 at_terminal NO_COLOR=1 tagrep --group-by=k --sort=sum:v "$KV" f
	assert_line --index 0 $'count  sum_v  k\r'
	assert_line --index 1 --regexp $'^    1     12  b  (█){62}\r$'
	assert_line --index 2 --regexp $'^    2      3  a  (█){15}▌\r$'
	assert_line --index 3 $'    1      -  c\r'
}

@test "a terminal says when figures do not fit" {
	echo 'a 123456789012345678' >f
	run -0 at_terminal NO_COLOR=1 tagrep --calc=sum:v,min:v,max:v,mean:v "$KV" f
	assert_line --index 0 --regexp '^count +sum_v +min_v +max_v  …'
	assert_line --index 2 --partial -- '--tsv shows all figures'
}

@test "the live view is redrawn in place, fits the window and survives Ctrl-C" {
	command -v tmux >/dev/null || skip 'no tmux'
	python3 "$BATS_TEST_DIRNAME/live_view.py"
}
