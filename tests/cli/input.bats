#!/usr/bin/env bats
# Logs as they really are: compressed, in other encodings, with other line ends, or damaged.
# shellcheck disable=SC2016 # templates hold a $
load common

sample() {
	printf '%s\n' '10:01 user=rené status=200' '10:02 user=zoë status=404' '10:03 user=al status=500'
}

# The fields of the sample, from a file and from a pipe.
gives_the_fields() {
	local pattern='^(\S+) user=(\w+) status=(\d+)$'
	local fields='{"1":"10:01","2":"rené","3":"200"}
{"1":"10:02","2":"zoë","3":"404"}
{"1":"10:03","2":"al","3":"500"}'

	run -0 --separate-stderr tagrep --json "$@" "$pattern" log
	assert_output "$fields"
	run -0 --separate-stderr tagrep --json "$@" "$pattern" < <(dd if=log bs=1 status=none)
	assert_output "$fields"
}

reads() {
	tagrep --version | grep -qw "$1"
}

# Sets $formats to those that are built in.
find_formats() {
	formats=()
	for format in gzip zstd xz bzip2; do
		if reads "$format"; then formats+=("$format"); fi
	done
	((${#formats[@]} > 0)) || skip 'no compression library'
}

@test "every kind of line end gives the same fields" {
	sample >log && gives_the_fields
	sample | sed 's/$/\r/' >log && gives_the_fields
	sample | sed '2s/$/\r/' >log && gives_the_fields
	sample | tr '\n' '\r' >log && gives_the_fields
	sample | head -c -1 >log && gives_the_fields
	sample | tr '\n' '\0' >log && gives_the_fields -z
}

@test "every Unicode encoding gives the same fields, with a BOM or without" {
	for encoding in UTF-8 UTF-16LE UTF-16BE UTF-32LE UTF-32BE; do
		{ printf '\357\273\277' && sample; } | sed 's/$/\r/' | iconv -f UTF-8 -t "$encoding" >log
		gives_the_fields
		gives_the_fields --encoding="$encoding"
	done
	for encoding in UTF-16LE UTF-16BE UTF-32LE UTF-32BE; do
		sample | iconv -f UTF-8 -t "$encoding" >log
		gives_the_fields
	done
}

@test "UTF-16 is read alike wherever its runs of ASCII end" {
	for width in {1..300}; do printf '%*s😀Ā䄀é\n' "$width" x; done >plain
	for encoding in UTF-16LE UTF-16BE; do
		iconv -f UTF-8 -t "$encoding" plain >log
		tagrep --encoding="$encoding" '' log | cmp - plain
		tagrep --encoding="$encoding" --in-place -W y x log
		tr x y <plain | iconv -f UTF-8 -t "$encoding" | cmp - log
	done
}

@test "UTF-16 without a BOM is found and edited, whatever its first line" {
	for encoding in UTF-16LE UTF-16BE; do
		for first in '' 1 'Запуск службы' 服务上线; do
			{ echo "$first" && sample; } | iconv -f UTF-8 -t "$encoding" >log
			gives_the_fields
			tagrep --in-place -W alice 'al\b' log
			run -0 iconv -f "$encoding" -t UTF-8 log
			assert_line '10:03 user=alice status=500'
		done
	done
}

@test "what may be UTF-16 is edited only once its encoding is named" {
	printf ok | iconv -f UTF-8 -t UTF-16LE | tee before >log
	run -2 tagrep --in-place -W NO o log
	assert_output --regexp '^tagrep: log: it may be UTF-16 .* --encoding'
	cmp before log
	tagrep --in-place --encoding=UTF-16LE -W NO o log
	assert_equal "$(iconv -f UTF-16LE -t UTF-8 log)" NOk
}

@test "UTF-16 that was appended to a long file is edited only as bytes" {
	for encoding in UTF-16LE UTF-16BE UTF-32LE UTF-32BE; do
		for text in 'no disk\r\n' '\357\273\277no диск\n'; do
			[[ $encoding != UTF-32BE || $text == no* ]] || continue
			{ seq 50000 && printf %b "$text" | iconv -f UTF-8 -t "$encoding"; } | tee before >log
			for size in 7 131072; do
				TAGREP_BLOCK_SIZE=$size run -2 tagrep --in-place -W NO 'o|^1$' log
				assert_output --regexp '^tagrep: log: a part of it may be UTF-16 .* -U$'
				cmp before log
			done
		done
	done
	tagrep --in-place -U -W one '^1$' log
	assert_equal "$(head -1 log)" one
}

@test "files of UTF-16 in both byte orders can be joined by cat" {
	for encoding in UTF-16LE UTF-16BE UTF-16BE UTF-16LE; do
		{ printf '\357\273\277' && seq 100 && sample; } | iconv -f UTF-8 -t "$encoding"
	done >log
	run -0 tagrep -c 'user=zoë status=404$' log
	assert_output 4
}

@test "NULs after the BOM of UTF-16 do not make it UTF-32" {
	for nuls in '\0' '\0\0\0\0'; do
		{ printf '\357\273\277%b\n' "$nuls" && sample; } | iconv -f UTF-8 -t UTF-16LE >log
		gives_the_fields
	done
}

@test "legacy encodings give the same fields" {
	sample | iconv -f UTF-8 -t LATIN1 >log && gives_the_fields
	for encoding in CP850 MACINTOSH IBM037 GB18030; do
		sample | iconv -f UTF-8 -t "$encoding" >log
		gives_the_fields --encoding="$encoding"
	done
}

@test "a coloured log gives the same fields" {
	sample | sed 's/user=[^ ]*/\x1b[1;32m&\x1b[0m/; s/$/\x1b[K\r/' >log
	gives_the_fields --strip-ansi
}

@test "every compression gives the same fields, or says that it is not built in" {
	for format in gzip zstd xz bzip2; do
		sample | iconv -f UTF-8 -t UTF-16 >wide
		{ head -c 31 wide | "$format" && tail -c +32 wide | "$format"; } >log
		if reads "$format"; then
			gives_the_fields
		else
			run -2 tagrep user log
			assert_output "tagrep: log: this build cannot read $format data; decompress it first"
		fi
	done
}

@test "a cut archive gives what it holds, then an error, and the next file is read" {
	find_formats
	seq 200000 >plain
	for format in "${formats[@]}"; do
		"$format" -1 <plain >whole
		head -c "$(($(wc -c <whole) * 3 / 4))" whole >log
		run -2 bash -c 'tagrep -h "" log >got 2>err'
		assert_equal "$(<err)" "tagrep: log: $format data is cut short"
		assert [ "$(wc -l <got)" -gt 90000 ]
		cmp -n "$(($(wc -c <got) - 1))" got plain
		run -2 tagrep '^200000$' log plain
		assert_line plain:200000
	done
}

@test "a wrong checksum is an error, after all the lines" {
	find_formats
	declare -A from_end=([gzip]=6 [zstd]=2 [xz]=28 [bzip2]=2)
	for format in "${formats[@]}"; do
		seq 5000 | "$format" >log
		printf '\125' | dd of=log bs=1 seek="$(($(wc -c <log) - from_end[$format]))" \
			conv=notrunc status=none
		run -2 tagrep '^5000$' log
		assert_line 5000
		assert_line --partial "log: $format data is damaged"
	done
}

@test "a window past the limit is refused by name" {
	if ! reads zstd || ! reads xz; then skip 'not built in'; fi
	echo a | zstd --long=28 >fits
	echo a | zstd --long=29 >log
	run -0 tagrep a fits
	run -2 tagrep a log
	assert_output 'tagrep: log: zstd data needs a window past the limit of 256 MiB'
	# The header of a block with a dictionary of 512 MiB.
	printf '\xfd7zXZ\0\x00\x01\x69\x22\xde\x36\x02\x00\x21\x01\x22\x00\x00\x00\x82\x40\xac\xdc' >log
	run -2 tagrep a log
	assert_output 'tagrep: log: xz data needs a window past the limit of 256 MiB'
}

@test "bytes that do not decode get one warning, and the rest is read" {
	printf 'a\201b\nc\201d\n' >log
	run -0 tagrep --encoding=CP1252 . log
	assert_line 'a�b'
	assert_line 'c�d'
	assert_equal "$(grep -c 'log: warning: not valid CP1252 at byte 1' <<<"$output")" 1
	run -2 tagrep --encoding=klingon . log
	assert_output --partial klingon
}

@test "-U searches the bytes as they are" {
	printf '\357\273\277a\r\n' >log
	run -1 tagrep -U -e '^a' -e 'a$' log
	echo needle | gzip -n >log
	tagrep -U -W x 'no such text' log | cmp - log
}

@test "a line past --max-line ends that file with an error" {
	printf 'a\n%02000d\na\n' 0 >log
	run -2 tagrep --max-line=1K -n a log
	assert_line 1:a
	assert_line 'tagrep: log: a line is longer than the limit of 1 KiB; --max-line raises it'
	run -0 tagrep --max-line=2000 -c a log
	assert_output 2
}

@test "a line that memory cannot hold ends just that file, and the limit is named" {
	! grep -qaE '__[at]san_init' "$BUILD/tagrep" || skip 'sanitizers take memory'
	seq 50000 >log && truncate -s 200M log && echo 50000 >next
	run -2 bash -c 'ulimit -v 60000; cat log 2>&- | tagrep -j1 ^50000 log - next'
	fault='out of memory for a long line, before the --max-line limit of 1 GiB'
	assert_output "log:50000
tagrep: log: $fault
(standard input):50000
tagrep: (standard input): $fault
next:50000"
}

@test "a line on a pipe is answered before the next is written" {
	mkfifo in out
	tagrep -I -p '<$0>' '\w+' <in >out 3>&- &
	exec 5>in 6<out
	for word in B P x; do
		echo "$word" >&5
		read -r -t 60 answer <&6
		assert_equal "$answer" "<$word>"
	done
	exec 5>&-
	wait $!
}

@test "--record-timeout ends a record on a silent pipe, and later lines make their own" {
	mkfifo in out
	tagrep --record-start=^T --record-timeout=10ms -n -p '$1' '(?s)^.*?(\w+)$' <in >out 3>&- &
	exec 5>in 6<out
	cat <<<$'T one\n  at a' >&5 # in one write, unlike printf
	read -r -t 60 answer <&6
	assert_equal "$answer" 1:a
	printf '  at b\n' >&5
	read -r -t 60 answer <&6
	assert_equal "$answer" 3:b
	exec 5>&-
	wait $!
}

# bats test_tags=threads
@test "threads give the same output for long lines, records, archives and pipes" {
	{ seq -f 'R %g' 60000 && printf '%0400000d\r\n' 7 && seq 40000 && printf 'R 7'; } >log
	grep -nb 7 log >want
	tagrep -j3 -nb 7 log | cmp - want
	tagrep -j3 -nb 7 < <(cat log) | cmp - want
	if reads gzip; then gzip -1 <log | tagrep -j3 -nb 7 | cmp - want; fi
	run -0 tagrep -j3 --record-start='^R' -n -p '$1' '(?s)^R (\d+).*\n40000$' log
	assert_output 60000:60000
}
