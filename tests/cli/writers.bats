#!/usr/bin/env bats
# The known formats take what servers really write, and no field from a visitor's imitation.
# shellcheck disable=SC2016 # templates are for tagrep to expand

load common

# reads LINE FIELDS: by $format and $template, named and guessed.
reads() {
	for option in "--parse=$format" ${named_only:---parse}; do
		run -0 tagrep "$option" -p "$template" <<<"$1"
		assert_output "$2"
	done
}

@test "syslog's tags may hold brackets and colons" {
	local format=syslog template='$program|$pid|$message' head='Mar  1 12:00:00 box'
	reads "$head app[eu][7]: up" 'app[eu]|7|up'
	reads "$head [pool/0:1][7]: up" '[pool/0:1]|7|up'
	reads "$head a[b]c[7]: x[8]: up" 'a[b]c|7|x[8]: up'
	reads "$head bus-:1.2-org.shop[7]: up" 'bus-:1.2-org.shop|7|up'
	reads "$head sshd[7]:x[8]: up" 'sshd|7|x[8]: up'
	reads "$head kernel: [1.5] a[2]: up" 'kernel||[1.5] a[2]: up'
	reads "$head Web Helper[7]: up" 'Web Helper|7|up'
	reads "$head last message repeated 2 times" '||last message repeated 2 times'
	reads 'Mar  1 2025 12:00:00 box -- MARK --' '||-- MARK --'
	named_only=--parse=syslog reads "$head [7]: up" '|7|up'
}

@test "an access log's user may hold any blanks and brackets" {
	local format=access template='$user|$time|$status' time='01/Mar/2025:12:00:00 +0000'
	for user in 'a  b' ' a' 'a ' ' ' '' '""' '"a b"' 'a [1' 'a [b] c' 'a\" b' \
		'a [02/Feb/2020:00:00:00 +0000] \"GET / HTTP/1.1\" 500 1'; do
		reads "192.0.2.7 - $user [$time] \"GET / HTTP/1.1\" 200 5" "$user|$time|200"
	done
}

@test "Apache's error log in its layouts" {
	local format=apache-error template='$level|$pid|$client|$port|$message'
	local old='[Sat Mar 01 12:00:00 2025]'
	for time in '2025-03-01 12:00:00.123456' '2025-03-01 12:00:00 +0100' '2025-03-01T12:00:00Z'; do
		reads "[$time] [core:warn] [pid 7:tid 8] [client 192.0.2.7:80] m" 'warn|7|192.0.2.7|80|m'
	done
	reads "$old [error] [client 192.0.2.7:4711] m" 'error||192.0.2.7|4711|m'
	reads "$old [error] [client 2001:db8::1] m" 'error||2001:db8::1||m'
	reads "$old [error] [client 2001:db8::1:54321] m" 'error||2001:db8::1|54321|m'
	reads "$old [error] [pid 7] [client ::1:4711] m" 'error|7|::1|4711|m'
	template='$client'
	reads "$old [debug] mod_x.c(61): [client 192.0.2.7] m" 192.0.2.7
	reads "$old [ssl:info] [pid 7] io.c(9): (OS 54)Reset: [client 192.0.2.7:80] m" 192.0.2.7
	reads "$old [cgi:error] [pid 7] AH01215: no /a: [client 203.0.113.1:80] m" ''
	run -0 tagrep --parse -p '$message' <<<'[2025-03-01 12:00:00.123] [info] not Apache'
	assert_output '[info] not Apache'
}

@test "nginx's context is its own, whatever a visitor sends" {
	local format=nginx-error template='$client|$request|$host|$referrer'
	local head='2025/03/01 12:00:00 [error] 7#7: *1' own=', client: 192.0.2.7, server: s'
	local fake=', client: 203.0.113.1, server: s' get='GET / HTTP/1.1'
	for path in "/a$fake" "/a\"$fake" "/a$fake, request: \"$get\", referrer: \"" \
		"/a\"$fake, request: \"$get\", host: \"x" '/a"b'; do
		reads "$head open() \"$path\" failed$own, request: \"$get\", host: \"h\"" "192.0.2.7|$get|h|"
	done
	for message in 'limiting requests' 'open() "/a" failed'; do
		reads "$head $message$own, request: \"GET /a\"b HTTP/1.1\", host: \"h\"" \
			'192.0.2.7|GET /a"b HTTP/1.1|h|'
		reads "$head $message$own, request: \"$get\", referrer: \"x\"$fake, request: \"y\"" \
			"192.0.2.7|$get||x\"$fake, request: \"y"
		reads "$head $message$own, request: \"$get\", request_id: \"f0\"" "192.0.2.7|$get||"
		reads "$head $message$own, request: \"GET /cut" '192.0.2.7|||'
	done
	reads "$head bad request$own, request: \"a\"$fake, request: \"b\"" "192.0.2.7|a\"$fake, request: \"b||"
	reads "$head open() \"/a$fake, cut" '|||'
}

@test "CustomLog may hold the format" {
	for directive in 'CustomLog logs/a "%h \"%r\" %>s"' \
		'CustomLog "|rotate ${DIR}/a.%Y 60" "%h \"%r\" %>s" "expr=%{HTTPS} == '"'on'"'"' \
		'GlobalLog ${DIR}/a "%h \"%r\" %>s" env=!quiet'; do
		run -0 tagrep --parse="$directive" -p '$client $status' <<<'192.0.2.7 "GET / HTTP/1.1" 404'
		assert_output '192.0.2.7 404'
	done
	run -2 tagrep --parse='CustomLog logs/a combined' </dev/null
	assert_output --partial 'give the LogFormat'
}

@test "NULs before a line change none of its fields" {
	while read -r format line; do
		printf '%s\n' "$line" "$line" >clean
		printf '\0\0\0\0\0\0\0%s\n' "$line" "$line" >crashed
		for option in "--parse=$format" --parse; do
			run -0 tagrep "$option" --json crashed
			assert_output "$(tagrep "$option" --json clean)"
		done
	done <<-'END'
		json {"a":1,"b":[2]}
		logfmt a=1 b=2
		access 192.0.2.7 - - [01/Mar/2025:12:00:00 +0000] "GET / HTTP/1.1" 200 5
		$addr-$rest 192.0.2.7 - - [01/Mar/2025:12:00:00 +0000] "GET / HTTP/1.1" 200 5
		syslog Mar  1 12:00:00 box cron[7]: up
		apache-error [Sat Mar 01 12:00:00 2025] [error] up
		nginx-error 2025/03/01 12:00:00 [error] 7#7: up
		glog I0301 12:00:00.000001 7 a.go:1] up
		cri 2025-03-01T12:00:00Z stdout F up
		app [2025-03-01 12:00:00] INFO up
	END
}

@test "NULs after an access line leave its referrer and agent" {
	local line='192.0.2.7 - - [01/Mar/2025:12:00:00 +0000] "GET / HTTP/1.1" 200 5 "r" "a"'
	printf '%s\n%s\0\0\n' "$line" "$line" >f
	run -0 tagrep --parse -p '$referrer $agent' f
	assert_output $'r a\nr a'
}

@test "--tree gives the groups of a known format the numbers of release 1.1" {
	numbers() { tagrep --parse="$1" --tree <<<"$2" | grep -o '"group":[0-9]*' | cut -d: -f2 | xargs; }
	run -0 numbers syslog 'Mar  1 12:00:00 host sshd[12]: hello'
	assert_output '0 1 2 3 4 7'
	run -0 numbers apache-error '[Sat Mar 01 12:00:00 2025] [error] [client 10.0.0.1] lost'
	assert_output '0 1 12 13 14'
	run -0 numbers apache-error '[Sat Mar 01 12:00:00 2025] [core:info] [pid 1] [client ::1:5] a'
	assert_output '0 1 2 3 4 6 7 8'
	run -0 numbers nginx-error '2025/03/01 12:00:00 [error] 1#1: a, client: ::1, server: b, cut'
	assert_output '0 1 2 3 4 6 7 8'
}

@test "a syslog tag may have brackets inside brackets" {
	printf 'Mar  1 12:00:00 h %s: up\n' 'sssd[be[example.com]]' 'sssd[be[example.com]][77]' \
		'[sssd[ldap_child[123]]][123]' >f
	run -0 tagrep --parse -p '$program|$pid|$message' f
	assert_output $'sssd[be[example.com]]||up\nsssd[be[example.com]]|77|up\n[sssd[ldap_child[123]]]|123|up'
}

@test "Apache's client stands straight after an error of the system" {
	printf '[Sat Mar 01 12:00:00.1 2025] [proxy:error] [pid 7] %s [client 192.0.2.6:5] x\n' \
		'(2)No such file:' '(502)Unknown error: 502:' '(2)No such file: cannot open /x:' >f
	run -0 tagrep --parse -p '<$client>' f
	assert_output $'<192.0.2.6>\n<192.0.2.6>\n<>'
}

@test "nginx's context is read past a comma in a server's name and a quote in a request" {
	local start='2025/03/01 12:00:00 [error] 7#7: *1 open() "/a" failed, client: ::1, server:'

	printf '%s %s, host: "h"\n' "$start" '~^a{1,2}$, request: "GET / HTTP/1.1"' \
		"$start" 's, request: "GET /?x=" y HTTP/1.1"' >f
	run -0 tagrep --parse -p '$server|$request|$host' f
	assert_output $'~^a{1,2}$|GET / HTTP/1.1|h\ns|GET /?x=" y HTTP/1.1|h'
}
