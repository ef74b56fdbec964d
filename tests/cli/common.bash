# Loaded by every test file: each test runs in an empty folder, with the built tagrep on the PATH.
bats_require_minimum_version 1.5.0
bats_load_library bats-support
bats_load_library bats-assert

export SOURCE=$BATS_TEST_DIRNAME/../..
export BUILD=${BUILD:-$SOURCE}
export PATH=$BUILD:$PATH LC_ALL=C.UTF-8

setup() {
	cd "$BATS_TEST_TMPDIR" || return
}

# How many rounds a test is to make, given the usual number.
rounds() {
	awk "BEGIN { print int($1 * ${TEST_ROUNDS:-1}) }"
}

# Runs a command, after any NAME=VALUE, with a terminal for its output.
at_terminal() {
	python3 -c 'import pty, sys; pty.spawn(sys.argv[1:])' env "$@" </dev/null
}
