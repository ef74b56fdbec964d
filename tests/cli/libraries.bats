#!/usr/bin/env bats
# Libraries that the build loads on demand, but that the system lacks.
# shellcheck disable=SC2154 # run sets $stderr

load common

# hide NAME...: puts an empty file before each library, by its name in config.h.
hide() {
	[[ $(uname) == Linux ]] || skip 'the loader may go on to the real library'
	mkdir -p hidden logs
	for name; do
		soname=$(sed -n "s/^#define ${name}_SONAME \"\(.*\)\"/\1/p" "$BUILD/config.h")
		[[ $soname ]] || skip "the build does not load $name"
		: >"hidden/$soname"
	done
}

@test "zlib reads gzip where ISA-L cannot be loaded" {
	grep -q '^#define ZLIB_SONAME' "$BUILD/config.h" || skip 'built without zlib'
	hide ISAL
	{ echo one | gzip && echo two | gzip; } >logs/a.gz
	run -0 env LD_LIBRARY_PATH=hidden tagrep -rh o logs
	assert_output $'one\ntwo'
	run -0 env LD_LIBRARY_PATH=hidden tagrep --version
	assert_output --partial 'gzip (zlib)'
}

@test "a missing library is named in an error, under -r too" {
	hide ISAL ZLIB LIBARCHIVE
	echo one | gzip >logs/a.gz
	echo one >f
	tar cf logs/b.tar f
	run -2 env LD_LIBRARY_PATH=hidden tagrep -r one logs/ --include='*.gz'
	assert_output --regexp 'a.gz: cannot read gzip data without libisal[^ ]* or libz[^ ]*, which'
	rm logs/a.gz
	run -2 env LD_LIBRARY_PATH=hidden tagrep -r --archives one logs
	assert_output --partial 'b.tar: cannot read a tar archive without libarchive'
}
