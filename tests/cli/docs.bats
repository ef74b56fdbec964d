#!/usr/bin/env bats
load common

@test "the commands in the README and in docs/ print what the pages show" {
	python3 "$BATS_TEST_DIRNAME/transcripts.py" "$SOURCE" "$SOURCE/README.md" "$SOURCE"/docs/*.md
}
