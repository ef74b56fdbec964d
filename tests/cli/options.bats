#!/usr/bin/env bats
# The command line: spelling, values, conflicts, and what is derived from the table of options.
# shellcheck disable=SC2016 # templates are for tagrep to expand

load common

# refused MESSAGE ARGUMENT...
refused() {
	run -2 tagrep "${@:2}" </dev/null
	assert_output --partial -- "$1"
}

@test "options may be bundled, follow operands, and end at --" {
	printf 'A\n-v\nc\n' >f
	run -0 tagrep a f -inA1
	assert_output $'1:A\n2--v'
	run -0 tagrep -- -v f
	assert_output -- -v
	POSIXLY_CORRECT=1 run -2 tagrep -h A f -n
	assert_line --partial -- '-n: No such file'
}

@test "only grep's long options can be abbreviated" {
	run -0 tagrep --cou --inv --max=5 --fixed a <<<b
	assert_output 1
	refused "unrecognized option '--jso'" --jso a
	refused "unrecognized option '--count-m'" --count-m a
	refused "'--co' is ambiguous; possibilities: '--count' '--context' '--color'" --co a
}

@test "the last syntax wins" {
	run -0 tagrep -F -E 'a+' <<<aa
	run -1 tagrep -E -F 'a+' <<<aa
	run -0 tagrep -X fgrep 'a+' <<<a+
}

@test "bad options and values are named" {
	refused 'no pattern'
	refused "invalid option -- 'K'" -K a
	refused "'-m' requires an argument" a -m
	refused "'--count' doesn't allow an argument" --count=1 a
	refused "'x' for -m" -mx a
	refused "'-1' for --after-context" --after=-1 a
	refused "'0' for -j" -j0 a
	refused "'1Kx' for --max-line" --max-line=1Kx a
	refused 'one of greedy, longest, posix' --policy= a
	refused 'one of auto, always, never' --color=blue a
	refused "unknown encoding 'nope'" --encoding=nope a
	refused 'missing: No such file' -f missing
	refused '2 templates for 3 patterns' -p a -p b -e 1 -e 2 -e 3
	refused '--sed must be the first' -n --sed p
}

@test "a conflict names both options" {
	for mode in -px -Wx --json --csv --tsv --tree --tally; do
		for other in -v -o -c -l -L -A1 -B1 -C1 --count-matches; do
			refused "${other%1} cannot be used with ${mode%x}" "$mode" "$other" a
		done
	done
	for edit in --in-place --diff; do
		for other in --matching --strip-ansi -H -n -b -q; do
			refused "$other cannot be used with $edit" -Wx "$edit" "$other" a f
		done
		refused "$edit needs --replace" "$edit" a f
	done
	refused '-p cannot be used with --json' -px --json a
	refused '--csv cannot be used with -W' --csv -Wx a
	refused '--tally cannot be used with -W' --tally -Wx a
	refused '-U cannot be used with --encoding' -U --encoding=latin1 a
	refused '--in-place needs files' --in-place -Wx a
	refused '--in-place needs files' --in-place -Wx a f -
}

@test "a bad pattern or template gets a caret" {
	run -2 tagrep $'é\t日[a'
	assert_line -n 1 '  é\t日[a'
	assert_line -n 2 '       ^'
	run -2 tagrep -p 'x $7' a
	assert_line -n 1 '  x $7'
	assert_line -n 2 --regexp '^ +\^$'
	printf 'a\nb(\n' >patterns
	refused 'patterns:2: ' -e x -f patterns
	refused '--not: ' --not '(' a
	run -2 tagrep $'\u202e['
	assert_line -n 1 '  \x{202E}['
}

@test "a line with a caret is cut to fit a terminal, and elsewhere only if it is huge" {
	run -2 tagrep "$(printf '%0400d[%0400d' 0 0)"
	assert_line -n 1 --regexp '^  0{400}\[0{400}$'
	run -2 tagrep "$(printf '%05000d[%05000d' 0 0)"
	assert_line -n 1 --regexp '^  \.\.\.0{600}\[0{299}\.\.\.$'
	run -0 at_terminal tagrep "$(printf '%0500d[%0500d' 0 0)"
	assert_line -n 1 --regexp '^  \.\.\.0{48}\[0{22}\.\.\..$'
	assert_line -n 2 --regexp '^ {53}\^.$'
}

@test "pattern files shed a BOM and CRLFs" {
	printf '\357\273\277a\r\nb' >patterns
	run -0 tagrep -xc -f patterns <<<$'a\nb\nc'
	assert_output 2
	run -0 tagrep -c -f - patterns <<<b
	assert_output 1
}

@test "--help opens with the usage lines and fits a terminal" {
	run -0 tagrep --help
	assert_line -n 0 --partial 'Usage: tagrep [OPTION]... PATTERN [FILE]...'
	assert_line -n 4 --partial 'tagrep --parse'
	assert_line -n 5 --partial 'tagrep --sed'
	assert_line -n 6 'Examples:'
	refute_line --regexp '.{81}'
}

@test "--version names the formats and the vector path" {
	run -0 tagrep -V
	assert_line -n 1 --regexp '^formats: .'
	assert_line -n 2 --regexp '^vector path: .'
}

@test "TAGREP_CPU caps the vector path, and changes no result" {
	seq -f 'GET /item/%g took 12 ms' 100000 >f
	TAGREP_CPU='' tagrep -p '$2 $1' '/(\d+) .* (\d+) ms' f >expected
	for path in scalar ssse3 neon avx2 AVX512; do
		TAGREP_CPU=$path tagrep -p '$2 $1' '/(\d+) .* (\d+) ms' f | cmp - expected
	done
	TAGREP_CPU=scalar run -0 tagrep --version
	assert_line 'vector path: scalar'
	TAGREP_CPU=scalar run -0 tagrep --stats -c ms f
	assert_line 'vectors: scalar'
	TAGREP_CPU=scalar run -0 tagrep --explain '^(\S+) (\d+)$'
	refute_output --partial 'columns:'
	if ! tagrep --version | grep -q 'vector path: scalar'; then
		run -0 tagrep --explain -p '$2' '^(\S+) (\d+)$'
		assert_line 'columns: 9 steps, if the input shows that they pay'
	fi
	TAGREP_CPU=sse9 run -2 tagrep --sed p f
	assert_output "tagrep: TAGREP_CPU: 'sse9' is not one of scalar, ssse3, neon, avx2 and avx512"
}

@test "the manual describes every option, and no other" {
	"$BUILD/completions/generate" list | sort >table
	sed -n '/^\.Sh OPTIONS/,/^\.Sh [^O]/p' "$SOURCE/man/tagrep.1" | grep '^\.It Fl' |
		grep -oE '(Fl|,) (-[a-z-]+|[A-Za-z]\b)' | sed 's/.* /-/; /^-y$/d' | sort -u >manual
	diff table manual
}

@test "the manual passes mandoc's lint" {
	command -v mandoc || skip 'no mandoc'
	run -0 --separate-stderr mandoc -Tlint -Wstyle "$SOURCE/man/tagrep.1"
	assert_output ''
}

@test "the completions are those that the table gives" {
	for file in "$SOURCE"/completions/{tagrep,_tagrep,tagrep.fish}; do
		"$BUILD/completions/generate" <"$file" >fresh
		diff fresh "$file"
		grep -q record-start fresh
	done
}

# Prints what bash offers after the words, split as readline splits them.
bash_offers() {
	bash -c 'source "$1"; compopt() { :; }; COMP_WORDS=(tagrep "${@:2}"); COMP_CWORD=$(($# - 1))
		_tagrep tagrep "${COMP_WORDS[-1]#=}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[*]}"' \
		bash "$SOURCE/completions/tagrep" "$@"
}

@test "bash completes options and their values" {
	assert_equal "$(bash_offers --max)" '--max-count= --max-line='
	assert_equal "$(bash_offers --engine = td)" 'tdfa tdfa0'
	assert_equal "$(bash_offers --engine=td)" 'tdfa tdfa0'
	assert_equal "$(bash_offers --color =)" 'auto always never'
	assert_equal "$(bash_offers --parse = a)" 'access apache-error app'
	assert_equal "$(bash_offers --color '')" ''
	assert_equal "$(bash_offers -d re)" 'read recurse'
	assert_equal "$(bash_offers -id re)" 'read recurse'
	assert_equal "$(bash_offers -ed re)" ''
	assert_equal "$(bash_offers --encoding = utf-16l)" utf-16le
	assert_equal "$(bash_offers -- a --max)" ''
	assert_equal "$(bash_offers --sed --reg)" --regexp-extended
}

@test "zsh can read its completions" {
	command -v zsh || skip 'no zsh'
	zsh -n "$SOURCE/completions/_tagrep"
}

@test "fish completes values" {
	command -v fish || skip 'no fish'
	HOME=$PWD run -0 fish --no-config -c 'source $argv[1]; complete -C "tagrep --policy=l"' \
		"$SOURCE/completions/tagrep.fish"
	assert_output --partial -- --policy=longest
}

@test "--grok-file takes a folder, whose files load in name order" {
	mkdir -p d/sub empty
	printf 'JOB job-%%{NO:no}\nNO x\n' >d/a
	echo 'NO \d+' >d/b
	echo 'NO y' >d/.hidden
	run -0 tagrep --grok-file d -p '$no' '%{JOB}' <<<job-12
	assert_output 12
	run -0 tagrep --grok-file empty a <<<a
	assert_line --partial 'empty: warning: it has no files of grok definitions'
}

@test "--record-timeout needs a duration, and records" {
	refused "'5' for --record-timeout" --record-start=a --record-timeout=5 a
	refused '--record-timeout needs --record-start' --record-timeout=5s a
}
