#!/usr/bin/env bats
# The GNU parallel recipes of docs/scaling-out.md, as they stand there, against a single run.

load common

@test "the local recipes give what a single run gives" {
	parallel --version | grep -q '^GNU parallel' || skip 'no GNU parallel'
	# The last parts of the logs have no failure or timeout, so that some tasks exit with 1.
	awk 'BEGIN { for (i = 0; i < 30000; i++) {
		printf "10.0.0.%d - \"GET /%d HTTP/1.1\" %d 7\n", i % 250, i * i % 97,
			i < 900 && i % 7 == 0 ? 503 : 200 >"access.log"
		printf "2025-01-01 entry %d\n\tat one.place\n\tat %s\n\tat another.place\n", i,
			i < 25000 ? "Timeout" : "Rest" >"app.log"
	} }'
	awk '/^# Same as: / { name = "recipe" ++count; print substr($0, 12) >(name ".single") }
		/^```/ { name = "" }
		name != "" { print >(name ".sh") }' "$SOURCE/docs/scaling-out.md"
	recipes=(recipe*.sh)
	assert_equal "${#recipes[@]}" 4
	for recipe in "${recipes[@]}"; do
		bash "${recipe%.sh}.single" >expected
		HOME=$PWD PARALLEL=-j3 PARALLEL_SHELL=$BASH bash -eo pipefail "$recipe" >got
		cmp expected got
	done
}
