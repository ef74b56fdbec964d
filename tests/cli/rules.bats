#!/usr/bin/env bats
# Rule sets: whatever the options, they give what one automaton does.
load common

# Rules with literals, without, with lookaround and with counted repeats; and a log for them.
rule_set() {
	{
		seq -f '(?i)[\w.-]{0,9}?key%g ?= ?(\w+)' 30
		seq -f '\bunit%g\b.{0,40}?took (\d+)' 30
		printf '%s\n' '\b(\d{4})-\d\d\b' '(?<=user )(\w+)(?! ok)' '^(at) .*'
	} >rules
	for n in $(seq 300); do
		echo "my.KEY$((n % 40)) = v$n user u$n ok"
		echo "unit$((n % 35)) ran in $((n * 9))-17 and took $n"
		echo "at frame $n"
		echo 'nothing here'
	done >log
}

@test "a rule set gives what one automaton does, in every mode" {
	rule_set
	tagrep --explain -f rules | grep -qx 'engine: rules'
	while read -ra options; do
		tagrep --engine=multipass "${options[@]}" -f rules log >expected
		[ -s expected ]
		tagrep "${options[@]}" -f rules log | cmp - expected
	done <<-'EOF'
		-c
		-vn
		-ob
		-ow
		-xi
		--json
		--tree
		-p ${.pattern}:$1
		-W <$1>
		-o --policy=longest
		-o --not=KEY --and=took
		-o --record-start=^my
	EOF
}

@test "one huge alternation is a rule set, whose groups keep their numbers" {
	rule_set
	echo "(?:^| )($(paste -sd '|' rules))" >alternation
	tagrep --explain -f alternation | grep -qx 'engine: rules'
	tagrep --engine=multipass --json -f alternation log >expected
	tagrep --json -f alternation log | cmp - expected
}

@test "threads that compile the same rules at once agree" {
	rule_set
	for _ in $(seq 60); do cat log; done >large
	tagrep -j1 --json -f rules large >expected
	tagrep -j4 --json -f rules large large | cmp - <(cat expected expected)
}

@test "a bad rule is an error before any input is read" {
	rule_set
	echo 'never(?:x{2000}){2000}y' >>rules
	run -2 tagrep -f rules missing
	[[ $output == *'2 million positions'* && $output != *missing* ]]
}
