#!/usr/bin/env bats
# Which files are read: beside GNU grep, whose order is that of the folder.
load common

make_tree() {
	mkdir -p top/{b/deep,a,'c d',.git,empty}
	for file in top/{z.log,a.txt,.hidden,b/x.log,b/deep/y.txt,a/w.log,'c d/v.c',.git/u.log}; do
		echo needle >"$file"
	done
	ln -s z.log top/file-link
	ln -s ../a top/b/folder-link
	ln -s .. top/b/loop
	ln -s nowhere top/dangling
	ln -s /dev/null top/device-link
	ln -s top link
}

outcome() {
	{
		"$@" </dev/null 2>&1 && echo 0 || echo "exit $?"
	} | sed 's/^tagrep:/grep:/' | sort
}

same_as_grep() {
	assert_equal "$*: $(outcome tagrep -c needle "$@")" "$*: $(outcome grep -c needle "$@")"
}

need_grep() {
	grep --version | grep -q 'GNU grep) 3' || skip 'no GNU grep'
}

@test "-r goes in name order" {
	make_tree
	run -0 tagrep -rl needle top
	assert_output "$(printf 'top/%s\n' .git/u.log .hidden a/w.log a.txt b/deep/y.txt b/x.log \
		'c d/v.c' z.log)"
}

@test "folders, symlinks, loops and devices, as in grep" {
	need_grep
	make_tree
	for options in '' -r -R -Rs '-d skip' '-d recurse' '-D skip' '-R -D skip' '-r -D read'; do
		# shellcheck disable=SC2086 # several words
		same_as_grep $options top link/ top/file-link top/dangling /dev/null absent
	done
	same_as_grep -r top//
	same_as_grep -r top/z.log
	cd top
	same_as_grep -r
	same_as_grep -r .
	same_as_grep -r --exclude-dir=. --exclude-dir=b
}

@test "includes and excludes, as in grep" {
	need_grep
	make_tree
	printf '%s\n' '*.txt' 'w.*' >globs
	set -f
	for rules in '--include=*.log' '--exclude=*.log' '--include=*.log --exclude=x*' \
		'--exclude=x* --include=*.log' '--exclude=* --include=?.c' --exclude-from=globs \
		--exclude-dir=b --exclude-dir=deep/ '--exclude-dir=.* --include=*.log' \
		--exclude-dir=top --exclude=b/x.log '--exclude=top/*' --exclude=absent \
		'--exclude=dang*' '--exclude=\z.log' '--exclude=[a-x].*'; do
		# shellcheck disable=SC2086 # several words
		same_as_grep -R $rules top top/b/x.log ./top/b/deep absent
	done
}

@test "a ? in a glob is one character, in any locale" {
	echo needle | tee é.log >ab.log
	LC_ALL=C run -0 tagrep -rl --include='?.log' needle
	assert_output é.log
}

@test "a FIFO in a folder is passed over" {
	mkdir top && mkfifo top/fifo && echo needle >top/log
	run -0 timeout 60 tagrep -r needle top
	assert_output top/log:needle
}

@test "a path longer than the system's limit is still read" {
	name=$(printf '%0200d' 0)
	(for _ in {1..22}; do mkdir "$name" && cd "$name" || exit; done && echo needle >log)
	run -0 tagrep -rh needle .
	assert_output needle
}

@test "the output file is not read" {
	echo needle | tee log >out
	run -2 bash -c 'tagrep needle log out >>out'
	assert_output 'tagrep: out: input file is also the output'
	assert_equal "$(<out)" $'needle\nlog:needle'
}
