#!/usr/bin/env bats
# --in-place, --diff and sed's -i. See faults.bats for what happens when they are interrupted.
# shellcheck disable=SC2016 # templates hold a $
load common

# The diff for these arguments, applied to the file that they end in, gives what -W prints.
patch_applies() {
	tagrep "$@" >want
	tagrep --diff "$@" >changes
	patch --silent --binary --fuzz=0 -p0 <changes
	cmp want "${*: -1}"
}

python_or_skip() {
	python3 -c "import os, struct; $1" 2>/dev/null || skip 'not on this file system'
}

attributes() {
	stat -c %a "$@"
	python3 -c 'import os, sys
for path in sys.argv[1:]:
    print([(name, os.getxattr(path, name)) for name in sorted(os.listxattr(path))])' "$@"
}

# Runs a command as root without the capabilities named in $1, and so as bound by modes and owners.
without() {
	setpriv --clear-groups --inh-caps=-all --bounding-set="-${1//,/,-}" "${@:2}"
}

need_root() {
	touch probe
	chown 12345:54321 probe || skip 'not root'
	without chown true || skip 'no setpriv'
	rm probe
}

# Runs a script with mounts of its own.
with_mounts() {
	unshare --map-root-user --mount bash -ec "$1"
}

@test "a diff is what diff -u prints" {
	seq 60 >f
	tagrep -W x '^(1|2|9|17|30|31|60)$' f >new
	run -0 tagrep --diff -W x '^(1|2|9|17|30|31|60)$' f
	assert_output "$(diff -u --label f --label f f new)"
	run -0 tagrep --diff -W '$0' 1 f
	assert_output ''
}

@test "patch applies diffs of new lines, odd line ends and odd names" {
	{ seq 20 && printf 15; } >f && patch_applies -W 'x\ny' '^1?5$' f
	printf 'a\nb' >f && patch_applies -W '' b f
	printf 'a\nb' >f && patch_applies -W 'b\n' b f
	printf '\357\273\277a\r\nb\r\n' >f && patch_applies -W x '^a$' f
	printf 'a\rb\rc\r' >f && patch_applies -W x '^b$' f
	printf 'a\nb\nc\nd\n' >f && patch_applies -z -W + 'b\n' f
	printf 'R1\na\nR2\nb\nc\n' >f && patch_applies --record-start=R -W ' ' '\n' f
	for name in 'two words' $'tab\tand "quote"' é; do
		seq 3 >"$name" && patch_applies -W x 2 "$name"
	done
}

# bats test_tags=threads
@test "a hunk of several megabytes applies, with or without a temporary folder" {
	seq -f '%040g' 50000 >f
	TMPDIR=$PWD/absent tagrep --diff -W x '^0' f >in-memory
	patch_applies -j2 -W x '^0' f
	cmp changes in-memory
}

@test "a diff names a file so that patch finds it" {
	mkdir -p d/e
	ln -s d/f near
	ln -s ../f d/e/up
	ln -s "$PWD/near" absolute
	ln -s d/e deep
	ln -s "../${PWD##*/}/d" out
	for name in ./d/f near ./near d/e/up absolute d/e/../f deep/../f "../${PWD##*/}/d/f" out/f; do
		echo a >d/f
		patch_applies -W b a "$name"
		[[ -L near && -L d/e/up && -L absolute ]]
	done
	run -0 tagrep --diff -W c b near
	assert_line --index 0 -- '--- d/f'
}

@test "a diff has GNU diff's colours, by the rules of --color" {
	printf 'a\nb\nc' >f
	tagrep -W x '[ac]' f >new
	run -0 tagrep --diff --color=always -W x '[ac]' f
	assert_output "$(diff -u --color=always --label f --label f f new)"
	run at_terminal TERM=xterm NO_COLOR= tagrep --diff -W x a f
	assert_output --partial $'\e[32m+x'
	run at_terminal TERM=xterm NO_COLOR=1 tagrep --diff -W x a f
	refute_output --partial $'\e'
}

@test "a diff of transcoded input is refused" {
	echo text | iconv -t UTF-16 >f
	run -2 tagrep --diff -W x text f
	assert_output --regexp '^tagrep: f: .*UTF-16'
}

@test "an edit keeps every other byte, the mode and the symlink" {
	printf '\357\273\277a\r\n\0\351a' >f
	chmod 2751 f
	ln -s f link
	run -0 tagrep --in-place=.old -W b a link
	assert_output ''
	cmp f <(printf '\357\273\277b\r\n\0\351b')
	cmp link.old <(printf '\357\273\277a\r\n\0\351a')
	assert_equal "$(stat -c '%a' f) $(readlink link)" '2751 f'
}

@test "an edit keeps the owner" {
	echo a >f
	chown 12345:54321 f || skip 'not root'
	tagrep --in-place -W b a f
	assert_equal "$(stat -c '%u:%g' f) $(<f)" '12345:54321 b'
}

@test "an owner, group or set-ID bit that cannot be kept is named" {
	need_root
	mkdir d
	chgrp 54321 d
	chmod g+s d
	echo a | tee owned grouped >d/setgid
	chown 12345 owned
	chgrp 54321 grouped
	chmod 2755 d/setgid
	run -2 without chown,fsetid tagrep --in-place -W b a owned grouped d/setgid
	assert_line --partial 'owned: not edited: cannot keep its owner'
	assert_line --partial 'grouped: not edited: cannot keep its group'
	assert_line --partial 'setgid: not edited: cannot keep its setgid bit'
	assert_equal "$(cat owned grouped d/setgid)" $'a\na\na'
	chmod 4755 owned
	run -0 without chown,fsetid tagrep --sed -i s/a/b/ owned grouped d/setgid
	assert_output "tagrep: owned: warning: its setuid bit could not be kept
tagrep: d/setgid: warning: its setgid bit could not be kept"
	assert_equal "$(cat owned grouped d/setgid)" $'b\nb\nb'
}

@test "an edit that a sticky folder forbids leaves nothing there" {
	need_root
	mkdir -m 1777 d
	echo a >d/f
	chmod 666 d/f
	chown 12345 d d/f
	for capabilities in fowner,chown fowner; do
		run -4 without "$capabilities" tagrep --sed -i.old s/a/b/ d/f
		run -2 without "$capabilities" tagrep --in-place=.old -W b a d/f
		assert_equal "$(ls -A d) $(<d/f)" 'f a'
	done
}

@test "a file that is a mount point is left with its earlier backup" {
	echo a | tee f >source
	echo earlier >f.old
	with_mounts 'mount --bind source f' || skip 'no mounts'
	run -2 with_mounts 'mount --bind source f; tagrep --in-place=.old -W b a f'
	assert_output --partial 'cannot replace it'
	run -4 with_mounts 'mount --bind source f; tagrep --sed -i.old s/a/b/ f'
	assert_equal "$(cat source f.old && ls -A)" $'a\nearlier\nf\nf.old\nsource'
}

@test "a copy-up by overlayfs is no change" {
	mkdir lower top merged
	echo a | tee lower/f >lower/g
	ln lower/f lower/f2 # such a file gets a new inode number when it is copied up
	ln lower/g lower/g2
	overlay='mount -t tmpfs none top; mkdir top/upper top/work
		mount -t overlay -o lowerdir=lower,upperdir=top/upper,workdir=top/work none merged'
	with_mounts "$overlay" || skip 'no overlayfs'
	run -0 --separate-stderr with_mounts "$overlay; cd merged
		tagrep --in-place=.old -W b a f; tagrep --sed -i.old s/a/b/ g; cat f f.old g g.old"
	assert_output $'b\na\nb\na'
}

@test "a backup replaces neither a folder nor the file itself" {
	echo a | tee f >g.old
	mkdir f.old
	ln -s ./g.old g
	run -2 tagrep --in-place=.old -W b a f g
	assert_line --regexp '^tagrep: f: not edited: .*f.old: Is a directory'
	assert_line --regexp '^tagrep: g: not edited: .*backup'
	assert_equal "$(cat f g && ls -A)" $'a\na\nf\nf.old\ng\ng.old'
}

@test "an edit fits a small stack and few descriptors" {
	seq 90000 >f
	echo earlier >f.old
	(exec 3>&- 4>&- && ulimit -s 128 -n 8 && tagrep -j1 --in-place=.old -W x 89999 f)
	cmp f <(seq 90000 | sed s/89999/x/)
}

@test "an edit keeps extended attributes and an ACL, and inherits none" {
	grep -q '#define HAVE_SYS_XATTR_H' "$BUILD/config.h" || skip 'built without them'
	echo a | tee f >g
	python_or_skip 'os.setxattr("f", "user.note", b"kept")
entries = (1, 6, -1), (2, 4, 12345), (4, 4, -1), (16, 4, -1), (32, 0, -1)
acl = struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *entry) for entry in entries)
os.setxattr("f", "system.posix_acl_access", acl)
os.setxattr(".", "system.posix_acl_default", acl)'
	before=$(attributes f g)
	tagrep --in-place -W b a f g
	assert_equal "$(attributes f g)" "$before"
	assert_equal "$(cat f g)" $'b\nb'
}

@test "an edit keeps the encoding, its byte order and its BOM" {
	for form in UTF-16LE/ UTF-16BE/ UTF-16BE/UTF-16 UTF-32LE/ UTF-8/UTF-8 GB18030/GB18030; do
		named=${form#*/}
		printf '\357\273\277né=1\r\n' | iconv -f UTF-8 -t "${form%/*}" >f
		tagrep --in-place ${named:+"--encoding=$named"} -W 😀 1 f
		printf '\357\273\277né=😀\r\n' | iconv -f UTF-8 -t "${form%/*}" | cmp - f
	done
	echo 'name=1' | iconv -t UTF-16LE >f
	tagrep --in-place -W 2 1 f
	echo 'name=2' | iconv -t UTF-16LE | cmp - f
}

@test "text that its encoding would give back changed is not written" {
	for case in CP932:¥ EUC-JP:‾ CP932:¢ $'LATIN1:\U000E0041' $'CP1258:e\u0301' ASCII//TRANSLIT:é; do
		echo 'price old' >f
		run -2 tagrep --in-place --encoding="${case%:*}" -W "${case#*:}" old f
		assert_output --partial 'cannot hold the replacement'
		assert_equal "$(<f)" 'price old'
	done
	for case in CP932:円 ISO-2022-JP:円 UTF-7:円 CP1258:é; do
		seq -f '%g old' 30000 >f
		tagrep --in-place --encoding="${case%:*}" -W "${case#*:}" old f
		iconv -f "${case%:*}" -t UTF-8 f | cmp - <(seq -f "%g ${case#*:}" 30000)
	done
}

@test "a file that would not change is not touched" {
	seq 50000 >f
	before=$(stat -c '%i %y %z' f)
	tagrep --in-place=.old -W '$0' 1 f
	assert_equal "$(stat -c '%i %y %z' f)" "$before"
	assert_equal "$(ls -A)" f
}

# bats test_tags=threads
@test "a change only at the end, or one that only shortens the file, is made" {
	{ seq 90000 && printf end; } >f
	tagrep -j2 --in-place -W END end f
	cmp f <(seq 90000 && printf END)
	tagrep -j2 --in-place -W '' END f
	cmp f <(seq 90000)
}

@test "a file that cannot be edited is left as it was, and the others go on" {
	mkdir d
	printf 'a\201\n' >d/undecodable
	printf 'b\n' >d/unencodable
	echo a | gzip >d/compressed
	printf 'a\n%0100d\n' 0 >d/long
	cp -r d before
	echo a >good
	run -2 tagrep --in-place --encoding=CP1252 --max-line=50 -e a -W é -e b -W я d/* /dev/null good
	assert_line --regexp 'undecodable: .*not valid CP1252 at byte 1'
	assert_line --regexp 'unencodable: .*CP1252 cannot hold'
	assert_line --regexp 'compressed: .*gzip'
	assert_line --regexp 'long: .*max-line'
	assert_line --regexp 'null: .*not a regular file'
	diff -r before d
	cmp good <(printf '\351\n')
}

@test "no container is edited, damaged or not, whatever would match" {
	mkdir d
	yes host=alpha | head -300 >f
	tar cf d/tar f
	gzip <f >d/gzip
	python3 -c 'import bz2, lzma, zipfile
text = open("f", "rb").read()
with zipfile.ZipFile("d/zip", "w") as archive:
    archive.write("f")
flagged = bytearray(bz2.compress(text))
flagged[14] |= 128
for name, contents in {
    "bzip2-flagged": flagged,
    "lzma": lzma.compress(text, lzma.FORMAT_ALONE),
    "lz4": b"\x04\x22\x4d\x18\x60\x40\x82" + (len(text) | 1 << 31).to_bytes(4, "little") + text + bytes(4),
    "compress": b"\x1f\x9d\x90\x68\xde\xcc\xa1\xd3\x23\x0c\x1b" + text,
    "zip-after-a-script": b"#!/bin/sh\n" + text + open("d/zip", "rb").read(),
}.items():
    open("d/" + name, "wb").write(contents)'
	head -c 1000 d/tar >d/tar-cut
	head -c 1000 d/zip >d/zip-cut
	{ printf g && tail -c +2 d/tar; } >d/tar-with-a-wrong-checksum
	cp -r d before
	for file in d/*; do
		for options in -eabsent -e. '-a -e.' '-U -e.' '-z -e.' '--encoding=LATIN1 -e.'; do
			# shellcheck disable=SC2086 # several words
			run -2 timeout 60 tagrep --in-place -W omega $options "$file"
			assert_output --partial "$file"
		done
	done
	diff -r before d
}

@test "digits in UTF-16 are not taken for the numbers of a tar header" {
	seq 5000 | iconv -t UTF-16 >f
	tagrep --in-place -W x 7 f
	seq 5000 | tr 7 x | iconv -t UTF-16 | cmp - f
}

@test "-r passes over an archive without an error, unless -a" {
	mkdir d
	echo a >d/f
	tar cf d/f.tar d/f
	cp d/f.tar before
	run -0 tagrep -r --in-place -W bb a d
	assert_output ''
	run -2 tagrep -ra --in-place -W bb a d
	assert_output --regexp '^tagrep: d/f.tar: not edited: .*tar'
	cmp before d/f.tar
	assert_equal "$(<d/f)" bb
}

@test "a FIFO is refused without waiting for a writer" {
	mkfifo fifo
	ln -s fifo link
	echo a >f
	run -2 timeout 60 tagrep --in-place -W b a fifo link f
	assert_line 'tagrep: fifo: not edited: not a regular file'
	assert_line 'tagrep: link: not edited: not a regular file'
	assert_equal "$(<f)" b
	for script in s/b/c/ 's/b/c/;h'; do
		run -4 timeout 60 tagrep --sed -i "$script" fifo f
		assert_output 'tagrep: fifo: not edited: not a regular file'
	done
	assert_equal "$(<f)" b
}

@test "a file that several names lead to is taken once" {
	mkdir d
	echo port=80 >d/f
	ln -s f d/link
	tagrep --diff -W 8080 80 d/link d/f ./d/f | patch --silent --batch -p0
	assert_equal "$(<d/f)" port=8080
	tagrep -R --in-place -W 'http_$0' port d
	assert_equal "$(<d/f)" http_port=8080
}

@test "other hard links get a warning and keep the old contents" {
	echo a >f
	ln f g
	run -0 tagrep --in-place -W b a f
	assert_output 'tagrep: f: warning: 1 other hard link keeps the old contents'
	assert_equal "$(cat f g)" $'b\na'
}

@test "-r edits neither version control nor binary files" {
	mkdir -p d/{.git,.hg,.svn,sub}
	echo a | tee d/{.git,.hg,.svn}/f >d/sub/f
	printf 'a\n\0' >d/binary
	tagrep -r --in-place -W b a d
	assert_equal "$(grep -rl b d)" d/sub/f
	tagrep -ra --in-place -W b a d
	cmp d/binary <(printf 'b\n\0')
}

@test "-r does not edit the backup that it has just made" {
	mkdir d
	echo a | tee d/f >d/alone.old
	echo stale >d/f.old
	tagrep -r --in-place=.old -W b a d
	assert_equal "$(cat d/f d/f.old d/alone.old)" $'b\na\nb'
	[[ ! -e d/f.old.old ]]
}

@test "sed -i treats links and backups as GNU sed does" {
	sed --version | grep -q 'GNU sed' || skip 'no GNU sed'
	for options in -i -i.old '-iold/*' '-i*' '-iold/* --follow-symlinks' '-iabsent/*'; do
		for sed in sed 'tagrep --sed'; do
			mkdir -p d/old
			# shellcheck disable=SC2086 # several words
			(cd d && echo a | tee f target >hard && echo z >same && ln hard other &&
				ln -s target link && set -f && $sed $options s/a/b/ f link hard same 2>/dev/null) ||
				echo "exit $?" >d/status
			mv d "by ${sed% *}"
		done
		diff -r --no-dereference 'by sed' 'by tagrep'
		rm -r 'by sed' 'by tagrep'
	done
}
