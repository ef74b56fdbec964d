#!/usr/bin/env bats
# shellcheck disable=SC2016 # scripts are full of dollars
load common

need_gnu_sed() {
	[[ $(sed --version) == *'GNU sed) 4.9'* ]] || skip 'no GNU sed 4.9'
}

# Sets the variable $1 to what a run prints, its status, and its first message less the name.
outcome() {
	local status=0 printed message

	"${@:2}" <input >output 2>errors || status=$?
	IFS= read -rd '' printed <output || true
	read -r _ message <errors || true
	printf -v "$1" '%q, status %d, %s' "$printed" "$status" "$message"
}

as_gnu() {
	local ours theirs

	printf 'ab cd\nef\n\ngh' >input
	outcome ours tagrep --sed "$@"
	outcome theirs sed "$@"
	[[ $ours == "$theirs" ]] || assert_equal "$*: $ours" "$*: $theirs"
}

# bats test_tags=threads
@test "random scripts do as in GNU sed" {
	need_gnu_sed
	python3 "$BATS_TEST_DIRNAME/sed_scripts.py" "$(rounds 400)"
}

@test "odd corners of the syntax read as in GNU sed" {
	need_gnu_sed
	echo side >side
	for script in "a\\" "\$a\\" 'a\\tx' 'a \tx' "i x\\" $'a\np' '{:a};p' '{b};p' 'b a b;:a b' ':a#x' \
		's/[/]/x/' 's|a\|e|x|' 's.a\..x.' 's&a&\&&' 's1a1\11' 's\a\b'\\ 's/a/b/ g p' '/A/ I p' \
		'1 , 2 p' '1 ~ 2p' '1,~0p' '0r side' 's/a/\x26\d065\o101\cA\c\\\x\q/' 's/ab/\u\LFOO/' \
		's/\(\)\(\)a/\u\1\2x/' 'y/aa/bc/' 'l 1' q300 'v 4.2' '#n' '{!}' ':a;s/[a-e]/X/;ta' \
		':a;N;$!ba;s/\n/,/g' '1!G;h;$!d' 'w /dev/stderr' 's/[]/[:alpha:]]/x/2' $'s/a/b/\r\np'; do
		as_gnu "$script"
	done
	as_gnu -e "a\\" -e "one\\" -e two -e '1{' -e p -e '}'
	as_gnu -e 's/a+/x/' -E
	as_gnu '/^/s///p;2s//\9/'
	as_gnu --expr=p --quiet --line=3 -e l
	as_gnu -z 's/d.\|^e/x/M'
	as_gnu z input input
	as_gnu -n 'R /dev/stdin' side
	as_gnu --posix 's/a/\Ub\1/;N;N'
}

@test "a stray byte can be a delimiter, and never splits a character" {
	need_gnu_sed
	for script in $'s\247a\247b\247' $'y\377a\377b\377' $'\\\300a\300d' $'s\247a\247ç\247' \
		$'s\247ç\\|a\247x\247' $'s\303a\303b\303'; do
		as_gnu "$script"
	done
}

@test "an escape without its operand reads as in GNU sed" {
	need_gnu_sed
	for script in 'y/a/\c/' 'y/a/b\c/' 'y/\c//' 's/a/b\c/' 'a x\c' 'y/ab/\d\x/' 's/a/\o9/'; do
		as_gnu "$script"
	done
}

@test "looking ahead passes over a folder, and reading one is an error" {
	need_gnu_sed
	mkdir d
	for script in '$d' '$!N' 'N;N;N;N' 'n;n;n;n' '$p;$=' p; do
		as_gnu "$script" input d
		as_gnu "$script" input d d input
	done
	as_gnu '$p' d input
	as_gnu -s '$p' input d
}

@test "--follow-symlinks names a file by where its links lead" {
	need_gnu_sed
	mkdir d
	echo a >d/f
	ln -s f d/near
	ln -s d/near far
	ln -s loop loop
	as_gnu --follow-symlinks F far d/near "$PWD/far" -
	for script in p 'h;p'; do
		run -4 tagrep --sed --follow-symlinks -n "$script" far loop far
		assert_output --regexp $'^a\ntagrep: [^\n]*loop[^\n]*$'
	done
}

@test "a bad script gets GNU sed's words, place and status" {
	need_gnu_sed
	for script in a ':a}' 'y/ab/c/' 'y/a/b/g' 's/a/\1/' 0p 0,2p +1p 1,2q '1!!p' s/a/b/gg s/a/b/0 \
		s/a/b/1p2 s/a/b/x 's/[/x/' s/a/b /a /a/,p 1 'v 5.0' '1#x' 1:a : '{1}' //Ip w k 'p x' \
		's/a/\c\d/' séaébé bx 'w no/such'; do
		as_gnu -e p -e "$script"
	done
	for script in 'a x' "a\\" 1,2= s/a/b/I z 1~2p q5 0,/a/p; do
		as_gnu --posix "$script"
	done
	for option in -k -e --expr --quiet=1 --nothing --f=1 -5; do
		as_gnu p "$option"
	done
	as_gnu --sandbox 's/a/b/w f'
	as_gnu -f missing
	as_gnu -i p
	as_gnu p missing .
	as_gnu '=' missing .
	printf 'p\n\nk\n' >script
	as_gnu -f script
	run -1 tagrep --sed 's/\(/b/;p'
	assert_output --partial 'expression #1, char 8: '
}

@test "a class outside brackets has GNU sed's status" {
	run -4 tagrep --sed 's/[:space:]//' <<<a
	assert_line --index 0 --partial '[[:space:]], not [:space:]'
	run -1 tagrep --sed 's/[:space:]\(//' <<<a
	POSIXLY_CORRECT=1 run -0 tagrep --sed 's/[:space:]/x/g' <<<'a: b'
	assert_output 'xx b'
}

@test "a mistake is shown with a caret, before any input" {
	run -1 tagrep --sed 'p;/a/{p' missing
	assert_output $'tagrep: -e expression #1, char 6: unmatched `{\'\n  p;/a/{p\n       ^'
	run -1 tagrep --sed s//x/ missing
	assert_line --index 0 --partial 'no previous regular expression'
}

@test "it runs no commands" {
	run -1 tagrep --sed 'e touch made' <<<a
	assert_output --partial "\`e' command"
	run -1 tagrep --sed 's/a/touch made/e' <<<a
	assert_output --partial "\`e' flag"
	run -1 tagrep --sed --debug p <<<a
	assert_output --partial -- --debug
	[[ ! -e made ]]
}

@test "POSIX submatches, Perl syntax and --bytes" {
	assert_equal "$(tagrep --sed -E 's/(a|ab)(c|bcd)(d*)/\1,\2,\3/' <<<abcd)" ab,c,d
	assert_equal "$(tagrep --sed -P 's|(?<=\|)(\d+?)[\]/]|<\1>|' <<<'1/|22]')" '1/|<22>'
	assert_equal "$(tagrep --sed 's/./x/g' <<<$'é\xe9')" xx
	assert_equal "$(tagrep --sed --bytes 's/./x/g' <<<$'é\xe9')" xxx
}

@test "--help and --version" {
	run -0 tagrep --sed --help
	assert_line --index 0 --partial 'Usage: tagrep --sed'
	run -0 tagrep --sed --version
	assert_output --partial 'GNU sed 4.9'
	run -1 tagrep --sed
	assert_line --index 0 --partial Usage
}

@test "q and -u leave the rest of standard input" {
	seq 3 >f
	assert_equal "$({ tagrep --sed 's/^/x/;q' && cat; } <f)" $'x1\n2\n3'
	assert_equal "$(seq 3 | { tagrep --sed -u 's/^/x/;q' && cat; })" $'x1\n2\n3'
}

@test "a line is answered before the next arrives" {
	mkfifo in out
	for script in s/a/b/ 's/a/b/;h'; do
		tagrep --sed "$script" <in >out 3>&- &
		exec 5>in 6<out
		echo a >&5
		read -rt 60 line <&6
		exec 5>&- 6<&-
		wait $!
		assert_equal "$line" b
	done
}

@test "a failed write ends the run with status 4" {
	[[ -w /dev/full ]] || skip 'no /dev/full'
	for script in p 'h;p' ':a;p;ba' 'w /dev/full'; do
		run -4 sh -c 'echo a | tagrep --sed "$1" >/dev/full' sh "$script"
		assert_output --partial 'No space'
	done
}

@test "-i leaves the file alone if the script fails on the way" {
	seq 3 >f
	run -1 tagrep --sed -i '2s//x/;3{/a/d}' f
	assert_equal "$(cat f)" "$(seq 3)"
}

# bats test_tags=threads
@test "every way of running a script gives the serial one's output" {
	seq 30000 | head -c -1 >f
	for script in 's/1/&&/g;s/^2.*//;s/$/\n/' '/77/!d;s//x/' '/0/{y/0/o/;p}' 'y/1/2/;l 3' \
		"s/.*/$(printf '&%.0s' {1..30})/p"; do
		tagrep --sed -e "$script" -e h f f >expected
		tagrep --sed -j3 "$script" f f | cmp - expected
		TAGREP_BLOCK_SIZE=999 tagrep --sed -j3 "$script" f f | cmp - expected
		cp f edited
		TAGREP_BLOCK_SIZE=999 tagrep --sed -j3 -i "$script" edited
		tagrep --sed -e "$script" -e h f | cmp - edited
	done
}

@test "every abbreviation of an option that GNU sed takes is taken" {
	run -0 tagrep --sed --b --p --n --u p /dev/null
}
