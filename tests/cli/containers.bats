#!/usr/bin/env bats
# Layers of compression, formats that cannot be read, and archives.
load common

needs() {
	for format; do
		tagrep --version | grep -qw "$format" || skip "$format is not built in"
	done
}

bundle() {
	mkdir -p logs/old
	{ seq 300 && echo 'ERROR one'; } >logs/a.log
	echo 'ERROR two' | gzip >logs/old/b.log.gz
	echo 'ERROR three' | iconv -t UTF-16 >logs/é.txt
	ln -s a.log logs/link
	members=(logs/é.txt logs/a.log logs/old/b.log.gz)
}

# Flips the top bit of the byte at an offset, which may be a Python expression of the bytes `b`.
damage() {
	python3 -c "b = bytearray(open('$1', 'rb').read()); b[$2] ^= 128; open('$1', 'wb').write(b)"
}

@test "both lz4 formats are read, joined and among skippable frames" {
	needs lz4
	seq 50000 >plain
	skippable() { printf '\120\052\115\030\003\0\0\0abc'; }
	{ skippable && lz4 <plain && lz4 -l <plain && skippable && lz4 -l <plain && lz4 -BD -B4 <plain; } >log 2>/dev/null
	cat plain plain plain plain >expected
	tagrep '' log | cmp - expected
	dd if=log bs=7 status=none | tagrep '' | cmp - expected
	for format in -1 -l; do
		lz4 "$format" <plain | head -c -3 >log
		run -2 tagrep -c x log
		assert_line 'tagrep: log: lz4 data is cut short'
	done
}

@test "four layers are read, and a fifth is an error" {
	needs gzip lzma zstd bzip2
	echo text | gzip | xz -F lzma | zstd | bzip2 >log
	run -0 tagrep x log
	assert_output text
	gzip log
	run -2 tagrep x log.gz
	assert_output 'tagrep: log.gz: compressed more times than the limit of 4'
}

@test "a format that cannot be read is an error, and in a folder a warning" {
	mkdir d
	printf '7z\274\257\047\034\0\4text\n' >d/f
	run -2 tagrep text d/f
	assert_output 'tagrep: d/f: cannot read 7z data; unpack it first'
	run -1 tagrep -r text d
	assert_output 'tagrep: d/f: warning: cannot read 7z data; unpack it first'
	run -0 tagrep -Uc text d/f
	run -0 tagrep -r --in-place -W x text d
	assert_output ''
}

@test "a line that starts like a container does not wait on a pipe" {
	mkfifo pipe
	for line in 'BZh91AY&SY' PK LZIP ']' x; do
		exec 7<>pipe
		echo "$line" >&7
		run -0 timeout 20 tagrep --archives -m1 . pipe
		assert_output "$line"
		exec 7>&-
	done
}

@test "what may be a container is never edited" {
	seq 5000 >f
	tar --format=v7 -cf v7 f
	tar -cf bad-tar f && damage bad-tar 0
	zip -q0 z.zip f && cat f z.zip >prefixed
	bzip2 <f >flagged && damage flagged 14
	gzip <f >bad-gzip && damage bad-gzip 1
	for file in v7 bad-tar z.zip prefixed flagged bad-gzip; do
		cp "$file" before
		run -2 tagrep --in-place -W xx . "$file"
		run -2 tagrep -U --in-place -W xx . "$file"
		cmp "$file" before
	done
}

@test "without --archives one warning names the option" {
	bundle
	tar cf a.tar logs && zip -qr b.zip logs
	run -0 --separate-stderr tagrep -c ERROR a.tar b.zip
	# shellcheck disable=SC2154 # set by run
	assert_equal "$stderr" 'tagrep: a.tar: warning: searched as bytes; --archives reads the files in it'
}

@test "members are read like files, in stored order, from files and pipes" {
	needs tar gzip
	bundle
	for format in v7 ustar gnu pax; do
		tar --format=$format -cf $format.tar "${members[@]}" logs/link
	done
	gzip -k pax.tar
	zip -qy b.zip "${members[@]}" logs/link
	for archive in *.tar pax.tar.gz b.zip; do
		expected="$archive:logs/é.txt:1:ERROR three
$archive:logs/a.log:301:ERROR one
$archive:logs/old/b.log.gz:1:ERROR two"
		run -0 tagrep --archives -n ERROR "$archive"
		assert_output "$expected"
		run -0 tagrep --archives -n --label="$archive" ERROR < <(dd if="$archive" bs=99 status=none)
		assert_output "$expected"
	done
	cat logs/a.log b.zip >prefixed
	run -0 tagrep --archives -l two prefixed
	assert_output prefixed:logs/old/b.log.gz
	cat gnu.tar pax.tar >joined
	run -0 tagrep --archives -hm1 '^2' joined
	assert_output $'2\n2'
}

@test "rules choose members, and find them in archives that no rule names" {
	needs tar gzip
	bundle
	tar cf b.tar "${members[@]}"
	run -0 tagrep --archives -rh --include='*.log' ERROR .
	assert_output $'ERROR one\nERROR one'
	run -0 tagrep --archives -rh --include='*.tar' --exclude=a.log --exclude-dir=old ERROR .
	assert_output 'ERROR three'
	run -1 tagrep --archives --exclude='*.tar' ERROR b.tar
}

@test "archives nest four deep" {
	needs tar gzip
	echo text >a
	tar cf b a && zip -q - b | cat >c && tar czf d c && zip -q - d >e && tar cf f e a
	run -0 tagrep --archives text e
	assert_output e:d:c:b:a:text
	run -2 tagrep --archives text f
	assert_output $'tagrep: f:e:d:c:b: archives are nested past the limit of 4\nf:a:text'
}

@test "a sparse member has its holes" {
	needs tar
	echo start >f && truncate -s 1M f && echo end >>f && truncate -s 2M f
	tar -Scf s.tar f
	tagrep --archives -h -W '' 'no such text' s.tar | cmp - f
}

@test "a bad member is an error, and the others are read" {
	needs zip
	for name in a b c; do { echo "in $name" && seq 2000; } >$name; done
	zip -q secret.zip a && zip -q -P word secret.zip b && zip -q secret.zip c
	zip -q data.zip a b c && damage data.zip 'len(b) // 2'
	zip -q header.zip a b c && damage header.zip "b.index(b'PK\3\4', 1)"
	tar cf header.tar a b c && damage header.tar "b.index(b'b\0\0\0')"
	for archive in *.zip header.tar; do
		run -2 tagrep --archives '^in [ac]' "$archive"
		assert_line --index 0 "$archive:a:in a"
		assert_line --index 1 --regexp "^tagrep: $archive(:b)?: cannot read "
		assert_line --index 2 "$archive:c:in c"
	done
	tar cf - a b | head -c 12000 >short.tar
	run -2 tagrep --archives -l in short.tar
}

@test "members that a zip's directory leaves out are read, or else missed aloud" {
	needs zip
	for name in a b c; do echo "in $name" >$name; done
	zip -q first.zip a b && zip -q second.zip c && cat first.zip second.zip >joined.zip
	run -0 tagrep --archives -h in joined.zip
	assert_output "$(cat a b c)"
	run -2 tagrep --archives -h in < <(cat joined.zip)
	assert_line --index 2 --partial 'more members follow'
	cp first.zip size.zip && damage size.zip -10
	run -0 tagrep --archives -h in size.zip
	assert_output "$(cat a b)"
	damage first.zip "b.index(b'PK\1\2')"
	run -2 tagrep --archives in first.zip
}

# bats test_tags=threads
@test "members come out in order for any number of threads" {
	needs tar
	mkdir d
	seq 300000 >d/0
	seq 1400 | split -l 2 -a 3 - d/1
	tar cf d.tar d/*
	cat d/0 d/* d/* d/0 >all
	for threads in 1 2 8; do
		tagrep --archives -hj$threads . d/0 d.tar - d/0 < <(cat d.tar) | cmp - all
		run -0 tagrep --archives -qj$threads '^299999$' d.tar d.tar
	done
}
