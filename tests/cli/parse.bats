#!/usr/bin/env bats
# shellcheck disable=SC2016 # templates and log formats are full of $
load common

ACCESS='192.0.2.7 - ann [01/Mar/2025:12:00:00 +0100]'

# reads FORMAT LINE FIELDS: the line's fields, parted by |, with ~ for one that is unset.
reads() {
	run -0 --separate-stderr tagrep --parse="$1" --json <<<"$2"
	run -0 python3 -c 'import json, sys
print("|".join("~" if v is None else str(v) for v in json.load(sys.stdin).values()))' <<<"$output"
	assert_output "$3"
}

# As reads, for a line that is also guessed to be in that format.
guesses() {
	reads "$@"
	assert_equal "$(tagrep --parse --json <<<"$2")" "$(tagrep --parse="$1" --json <<<"$2")"
}

misfits() {
	run -1 tagrep --parse="$1" -q <<<"$2"
}

# refuses COLUMN MESSAGE FORMAT
refuses() {
	run -2 tagrep --parse="$3" /dev/null
	assert_line --index 0 --partial "$2"
	assert_line --index 2 "$(printf '%*s' $(($1 + 2)) ^)"
}

@test "access: common, combined and longer lines" {
	local who='192.0.2.7|-|ann|01/Mar/2025:12:00:00 +0100'
	guesses access "$ACCESS"' "GET / HTTP/1.1" 200 -' "$who|GET|/|HTTP/1.1|200|-|~|~"
	guesses access "$ACCESS"' "GET /\"a HTTP/1.1" 200 5 "-" "b \"c\"" "x" 0.1' \
		"$who"'|GET|/\"a|HTTP/1.1|200|5|-|b \"c\"'
	guesses access "$ACCESS"' "\x16\x03" 400 0 "" "cut sho' "$who"'|~|\x16\x03|~|400|0|~|~'
	guesses access "$ACCESS"' "GET /a b HTTP/1.1" 400 0' "$who|~|GET /a b HTTP/1.1|~|400|0|~|~"
	guesses access "${ACCESS/ann/ann lee}"' "" 408 0' "${who/ann/ann lee}|~||~|408|0|~|~"
	misfits access "example.com:80 ${ACCESS/ann/-}"' "GET / HTTP/1.1" 200 5'
	misfits access "$ACCESS"' "GET / HTTP/1.1" 200 5x'
	run -0 tagrep --parse=access --json --fields=status,bytes <<<"$ACCESS"' "" 200 -'
	assert_output '{"status":200,"bytes":"-"}'
}

@test "a field does not depend on which others are used" {
	local field
	sed 's/"$/" more/; 2s/" more$//; 3s/ "-".*//' "$SOURCE/examples/access.log" >log
	for field in path bytes agent; do
		run -0 tagrep --parse --json --fields=$field log
		assert_output "$(tagrep --parse --json log | tagrep --parse --json --fields=$field)"
	done
}

@test "syslog: RFC 3164, ISO stamps and RFC 5424" {
	local bsd='Mar  1 12:00:00' iso=2025-03-01T12:00:00.5+01:00
	guesses syslog "$bsd web sshd[12]: a: b" "$bsd|web|sshd|12|a: b"
	guesses syslog "<34>$bsd ::1 postfix/smtpd:" "$bsd|::1|postfix/smtpd|~|"
	guesses syslog "$iso web kernel: [1.5] up" "$iso|web|kernel|~|[1.5] up"
	guesses syslog "<34>1 $iso web su - ID47 - "$'\xEF\xBB\xBF'hi "$iso|web|su|~|hi"
	guesses syslog '<165>1 - - app 7 - [a@1 k="x\] \"y"][b] hi' '~|~|app|7|hi'
	guesses syslog "<165>1 $iso web app 7 - -" "$iso|web|app|7|~"
	reads syslog "$bsd web last message repeated 2 times" "$bsd|web|~|~|last message repeated 2 times"
	reads syslog "$bsd sshd[12]: hi" "$bsd|~|sshd|12|hi"
	reads syslog "$bsd mac Some App[3]: hi" "$bsd|mac|Some App|3|hi"
}

@test "the error logs of Apache and nginx" {
	local time='Sat Mar 01 12:00:00.123456 2025'
	guesses apache-error "[$time] [error] [client ::1] gone" "$time|~|error|~|~|::1|~|gone"
	guesses apache-error "[$time] [core:warn] [pid 1:tid 2] [client ::1:80] AH1: x" \
		"$time|core|warn|1|2|::1|80|AH1: x"
	guesses apache-error "[$time] [:error] [pid 1] (13)Denied: [client 10.0.0.1:9] x" \
		"$time|~|error|1|~|10.0.0.1|9|(13)Denied: [client 10.0.0.1:9] x"
	time='2025/03/01 12:00:00'
	guesses nginx-error "$time [notice] 1#0: start" "$time|notice|1|0|~|start|~|~|~|~|~|~|~"
	local message='failed, client: ::1, server: a, request: "GET / HTTP/1.1", host: "b"'
	guesses nginx-error "$time [error] 1#2: *3 $message" \
		"$time|error|1|2|3|$message|::1|a|GET / HTTP/1.1|~|~|b|~"
}

@test "glog, cri and app" {
	guesses glog 'W0301 12:00:00.000001   17 a/b.go:42] hi' 'W|0301 12:00:00.000001|17|a/b.go|42|hi'
	guesses glog 'E20250301 12:00:00.1 7 b.cc:1] ' 'E|20250301 12:00:00.1|7|b.cc|1|'
	guesses cri '2025-03-01T12:00:00.1Z stderr P  a: b' '2025-03-01T12:00:00.1Z|stderr|P| a: b'
	guesses app '[2025-03-01 12:00:00,5]  [x] WARN error' '2025-03-01 12:00:00,5|WARN|[x] WARN error'
	guesses app '2025-03-01T12:00:00Z INFO main: up' '2025-03-01T12:00:00Z|INFO|INFO main: up'
	guesses app '[1740830400] no errors' '1740830400|~|no errors'
	misfits app 'at 2025-03-01 12:00:00 INFO'
	run -0 tagrep --parse --time-format='%d.%m.%Y %H:%M' -p '$time|$level' <<<'01.03.2025 12:00 info'
	assert_output '01.03.2025 12:00|info'
}

@test "a record's further lines go to its message" {
	local first
	for first in 'Mar  1 12:00:00 web app: a' '2025-03-01 12:00:00 a' 'I0301 12:00:00.1 7 b.cc:1] a'; do
		run -0 tagrep --parse --record-start='^\S' -p '<$message>' <<<"$first"$'\n Error\n'"$first"
		assert_output $'<a\n Error>\n<a>'
	done
	run -0 tagrep --parse --record-start='^\{' -p '$a' <<<$'{\n "a": 1\n}\n{"a":2}'
	assert_output $'1\n2'
}

@test "nginx's log_format" {
	reads '$time_local $upstream_addr $upstream_status ${status}s' \
		'01/Mar/2025:12:00:00 +0100 a:1, b:2 : c:3 502, 504 : 200 200s' \
		'01/Mar/2025:12:00:00 +0100|a:1, b:2 : c:3|502, 504 : 200|200'
	reads '$remote_addr:$remote_port $scheme://$host$uri$is_args$args' '::1:80 http://a/b?c=d' \
		'::1|80|http|a|/b|?|c=d'
	reads '$uri $args "$query_string"' '/a b c=d "e f"' '/a b|c=d|e f'
	reads '$http_user_agent $status\t$x' $'a 404 b 200\tc' 'a 404 b|200|c'
	reads '"$a" "$b"' '"x\x22" "y\" \"z"' 'x\x22|y\" \"z'
	reads $'log_format main \'$remote_addr [$msec] \' # why\n  "\\"$request\\"";' 'a [1.5] "b c"' 'a|1.5|b c'
	reads "log_format j escape=json '{\"a\":\"\$a\",' '\"n\":\$bytes_sent}';" '{"a":"\"","n":5}' '\"|5'
	reads "escape=none '\"\$a\" \$status'" '"a"b" 200' 'a"b|200'
	reads "'\$a\\t\$b';" $'x\ty' 'x|y'
	reads "'\$a' \$b" "'x' y" 'x|y'
	misfits '$remote_addr $status' 'a b 200'
	misfits '$remote_addr $status' 'a 200 more'
}

@test "Apache's LogFormat" {
	local time='01/Mar/2025:12:00:00 +0100'
	local format='LogFormat "%v:%p %h %l %u %t \"%r\" %>s %O \"%{Referer}i\"" vhost'
	local line="a:80 $ACCESS"' "GET / HTTP/1.1" 200 5 "-"'
	reads "$format" "$line" "a|80|192.0.2.7|-|ann|$time|GET|/|HTTP/1.1|200|5|-"
	run -0 tagrep --parse="$format" --csv <<<"$line"
	assert_line --index 0 vhost,port,client,ident,user,time,method,path,protocol,status,bytes,referrer
	run -0 tagrep --parse='%a %h %s %>s %O %b %!200,304{Status}o %{ms}T 5%% %U%q' --csv \
		<<<'a b 302 200 9 - - 4 5% /x?y'
	assert_output 'client_ip,client,original_status,status,bytes_sent,bytes,response_status,milliseconds,path,query
a,b,302,200,9,-,-,4,/x,?y'
	reads '[%{%d/%b/%Y %T}t.%{msec_frac}t %{%z}t] %{end:sec}t %400D' \
		'[01/Mar/2025 12:00:00.123 +0100] 17 -' '01/Mar/2025 12:00:00.123 +0100|17|-'
}

@test "a bad format or field is refused" {
	refuses 4 'without its }' '$a ${b'
	refuses 4 'unknown LogFormat directive' '%h %J'
	refuses 1 'needs a name' '%i'
	refuses 3 'nothing parts' '$a$b'
	refuses 14 'not closed' "log_format m '\$a"
	run -2 tagrep --parse=acess /dev/null
	assert_output --partial "did you mean 'access'"
	run -2 tagrep --parse=access -p '$referer' /dev/null
	assert_output --partial "did you mean 'referrer'"
}

@test "json agrees with Python's" {
	python3 "$BATS_TEST_DIRNAME/json_lines.py" "$(rounds 2000)"
}

@test "keys have their places, in templates and in the tree" {
	run -0 tagrep --parse -p '${a:start}-${a:end} ${b[1]:start} ${b:join=+}' <<<'{"a":"\n","b":[1,"\t"]}'
	assert_output $'6-8 18 1+\t'
	run -0 tagrep --parse=logfmt --tree <<<'a="\t"'
	assert_output '{"group":0,"start":0,"end":6,"text":"a=\"\\t\"","children":[{"group":1,"name":"a","start":3,"end":5,"text":"\t","children":[]}]}'
	run -0 tagrep --parse=app --tree <<<'1740830400 hi'
	assert_output --partial '{"group":3,"name":"message","start":11,"end":13,"text":"hi","children":[]}]}'
}

@test "--number reaches any key" {
	run -0 tagrep --parse --json --number=a,b.c,b.d <<<'{"a":"07","b":{"d":"x", "c":"+1", "e":"2"}}'
	assert_output '{"a":7,"b":{"d":"x","c":1,"e":"2"}}'
	run -0 tagrep --parse --json --number=n --fields=n,m <<<'n=1 m=2'
	assert_output '{"n":1,"m":"2"}'
}

@test "--fields takes any field, once" {
	run -0 tagrep --json --fields=.line,2 --fields=.time,a '(?<a>x)(y)' <<<'2025/03/01 12:00:00 xy'
	assert_output '{".line":1,"2":"y",".time":"2025-03-01T12:00:00","a":"x"}'
	run -2 tagrep --csv --fields=a,a '(?<a>x)' /dev/null
	assert_output --partial "'a' is named twice"
	run -2 tagrep --parse=json --csv -n --fields=_line /dev/null
	assert_output --partial "adds a field named '_line'"
	run -2 tagrep --parse --json -n <<<'{"_line":7}'
	assert_output --partial "'_line'"
	run -2 tagrep --parse=logfmt --tsv /dev/null
	assert_output --partial 'needs --fields'
}

@test "a key that no line has gets one warning, whatever the threads" {
	local threads
	{ seq -f '{"n%g":1,"levez":2}' 100000; echo '{"levea":1,"rare":null}'; } >log
	for threads in 1 4; do
		run -0 tagrep -j$threads --parse -c --where 'rare=' --where 'level=' log
		assert_output --partial "no JSON line has the key 'level'; the nearest is 'levea'"
		refute_output --partial rare
	done
}

@test "--strict points at the place in every kind of format" {
	local case
	for case in 'json|{"a":1,}|8' 'logfmt|a=1 b="x"y|10' 'app|[soon]|2' 'glog|I0301 12:x|10' '$status!|200?|4'; do
		IFS='|' read -r format line column <<<"$case"
		run -2 tagrep --parse="$format" --strict <<<"$line"
		assert_line --index 0 --partial ":1:$column:"
	done
}

@test "logs as other systems save them give the same fields" {
	local log copy
	printf '{"a":"é","b":%d}\n' 1 2 >json
	printf '%s "GET /é HTTP/1.1" 200 %d\n' "$ACCESS" 1 "$ACCESS" 2 >access
	for log in json access; do
		sed 's/$/\r/' $log >crlf
		sed 's/^/\xEF\xBB\xBF/' $log >boms
		iconv -f UTF-8 -t UTF-16 crlf >wide
		{ echo 'Log of 1 March'; cat $log; } >title
		{ echo; sed G $log; } >spaced
		for copy in crlf boms wide title spaced; do
			run -0 --separate-stderr tagrep --parse --json $copy
			assert_output "$(tagrep --parse=$log --json $log)"
			assert_equal "${#lines[@]}" 2
		done
	done
}

@test ":unquote, :urldecode and :time" {
	run -0 tagrep -p '${0:unquote}' '.+' <<<$'"a\\x22\\u00e9\\ud83d\\ude00\\q\\x4"\n\'b\'\n"\n"c\\\\'
	assert_output $'a"é😀\\q\\x4\nb\n"\n"c\\'
	run -0 tagrep -p '${0:urldecode}' '.+' <<<'a+%2541%c3%A9%zz%4'
	assert_output 'a+%41é%zz%4'
	run -0 tagrep -p '${0:time=%F %H:%M %z}' '.+' <<<$'01/Mar/2025:12:00:00 +0100\nsoon'
	assert_output $'2025-03-01 12:00 +0100\nsoon'
}

@test ":hash is HMAC-SHA-256, with one key for a run" {
	local size
	run tagrep -p '${0:hash}' x /dev/null
	[[ $output != *libmd* ]] || skip 'built without libmd'
	for size in 1 64 65 3000; do
		seq 3000 | head -c $size >key
		run -0 tagrep --hash-key-file=key -p '${0:hash}' '.+' <<<'ann'
		assert_output "$(python3 -c 'import hmac
print(hmac.new(open("key", "rb").read(), b"ann", "sha256").hexdigest()[:16])')"
	done
	seq -f 'ann %g' 200000 >log
	tagrep -j4 -p '${0:hash}' ann log | uniq >first
	assert_equal "$(wc -l <first)" 1
	assert_not_equal "$(tagrep -m1 -p '${0:hash}' ann log)" "$(<first)"
	run -2 tagrep --hash-key-file=missing -p '${0:hash}' ann log
	assert_output --partial missing
}
