#!/usr/bin/env bats
# Each call that a job makes goes wrong in turn: see tests/fault/sweep.py.
load common

sweep() {
	python3 "$SOURCE/tests/fault/sweep.py" "$BUILD/tests/fault/tagrep" "$1"
}

@test "a failed allocation gives the right answer or a message" {
	sweep memory
}

# bats test_tags=threads
@test "a failed read, write or thread gives the right answer or a message" {
	sweep io
}

@test "whichever call of an edit fails, the file is wholly old or wholly new" {
	sweep edit
}

@test "at whichever call an edit is killed, the file is wholly old or wholly new" {
	sweep kill
}

@test "even an abort leaves no temporary file" {
	mkdir d
	echo a >d/f
	ulimit -c 0
	FAULT_NO_TMPFILE=1 FAULT="fsync 1 -$(kill -l ABRT)" \
		run -134 "$BUILD/tests/fault/tagrep" --in-place -W b a d/f
	assert_equal "$(ls -A d) $(<d/f)" 'f a'
}

@test "a file that changes during an edit is left alone" {
	sweep meanwhile
}
