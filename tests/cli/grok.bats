#!/usr/bin/env bats
# The built-in grok library, and files of definitions.
# shellcheck disable=SC2016 # a $ in single quotes belongs to a template

load common

# takes NAME TEXT...: the definition matches all of each text.
takes() {
	local name=$1
	shift
	run tagrep -k -x "%{$name}" < <(printf '%s\n' "$@")
	assert_output "$(printf '%s\n' "$@")"
}

# leaves NAME TEXT...: it matches all of none.
leaves() {
	local name=$1
	shift
	run -1 tagrep -k -x "%{$name}" < <(printf '%s\n' "$@")
}

# fields NAME LINE: those that are set, one to a line.
fields() {
	tagrep -k --json "%{$1}" <<<"$2" | jq -r 'to_entries[] | select(.value) | "\(.key)=\(.value)"'
}

# gives NAME LINE FIELD=VALUE...
gives() {
	command -v jq >/dev/null || skip "no jq"
	run fields "$1" "$2"
	shift 2
	assert_output "$(printf '%s\n' "$@")"
}

@test "no built-in definition needs backtracking" {
	tagrep --grok-list | awk '{ print "%{" $1 "}" }' >all
	assert [ "$(wc -l <all)" -gt 90 ]
	run -1 tagrep -k --engine=nfa -f all /dev/null
}

@test "numbers, words and identifiers" {
	takes NUMBER 7 -1.5 +.5
	leaves NUMBER 1. 1.2.3 -
	takes POSINT 10
	leaves POSINT 0 07
	takes BASE16FLOAT 0x1F.8 -.a
	takes QS '"a \" b"' "''" '`c`'
	leaves QS '"a\"' '"a"b"'
	takes UUID 123e4567-e89b-12d3-a456-426614174000
	takes URN urn:example:a%2Fb
	takes EMAILADDRESS first.last+tag@example.org
	takes LOGLEVEL WARN Warning info ERR
}

@test "addresses" {
	takes IP 192.0.2.255 :: ::1 fe80::1%eth0 2001:db8:: ::ffff:192.0.2.1 1:2:3:4:5:6:7:8
	leaves IP 192.0.2.256 192.0.2 12:34:56 1::2::3 12345:: 00:11:22:33:44:55
	takes HOSTPORT example.org:80 192.0.2.1:8080
	takes MAC 00:11:22:aa:BB:cc 00-11-22-33-44-55 0011.2233.4455
	run tagrep -k -o '%{IP}' <<<'std::vector from 192.0.2.100:22 and [2001:db8::ab]:22'
	assert_output $'192.0.2.100\n2001:db8::ab'
}

@test "paths and times" {
	takes PATH /var/log/é.1 'C:\Program Files\a' '\\host\share'
	takes URI 'https://ann:pw@example.org:8443/a/b?c=1&d=[2]' file:///etc 'http://[::1]/'
	takes TIMESTAMP_ISO8601 2025-10-09T13:55:36.120Z '2025-10-09 13:55:36,120' 2025-10-09T13:55+02:00
	leaves TIMESTAMP_ISO8601 2025-13-09T13:55:36 2025-10-09T24:60:00
	takes SYSLOGTIMESTAMP 'Oct  9 23:59:60'
	takes DATESTAMP '10/31/2025 01:02:03' 31.10.25-01:02:03
	takes DATESTAMP_RFC2822 'Thu, 9 Oct 2025 13:55:36 +0200'
}

@test "access logs" {
	local head='2001:db8::1 - ann [09/Oct/2025:13:55:36 +0000]'
	local known=(clientip=2001:db8::1 ident=- auth=ann 'timestamp=09/Oct/2025:13:55:36 +0000')

	gives COMBINEDAPACHELOG "$head"' "GET /a?b HTTP/1.1" 200 12 "-" "a \"b\""' "${known[@]}" \
		verb=GET 'request=/a?b' httpversion=1.1 response=200 bytes=12 'referrer="-"' 'agent="a \"b\""'
	gives COMMONAPACHELOG "$head"' "\x16\x03" 400 -' "${known[@]}" 'rawrequest=\x16\x03' response=400
}

@test "error logs" {
	gives NGINXERRORLOG '2025/10/09 13:55:36 [error] 7#8: *9 no file, sorry, client: 192.0.2.1, server: _, request: "GET / HTTP/1.1", host: "example.org"' \
		'timestamp=2025/10/09 13:55:36' loglevel=error pid=7 tid=8 connection=9 \
		'message=no file, sorry' clientip=192.0.2.1 server=_ 'request=GET / HTTP/1.1' host=example.org
	gives HTTPD_ERRORLOG '[Thu Oct 09 13:55:36.5 2025] [core:error] [pid 7:tid 8] [client 192.0.2.1:99] AH00128: no file' \
		'timestamp=Thu Oct 09 13:55:36.5 2025' module=core loglevel=error pid=7 tid=8 \
		clientip=192.0.2.1 clientport=99 errorcode=AH00128 'message=no file'
}

@test "syslog" {
	gives SYSLOGLINE 'Oct  9 13:55:36 web postfix/smtpd[7]: lost: it' 'timestamp=Oct  9 13:55:36' \
		logsource=web program=postfix/smtpd pid=7 'message=lost: it'
	gives SYSLOG5424LINE '<34>1 2025-10-09T13:55:36Z web su - ID4 [a b="\]"] failed' \
		syslog5424_{pri=34,ver=1,ts=2025-10-09T13:55:36Z,host=web,app=su,msgid=ID4} \
		'syslog5424_sd=[a b="\]"]' syslog5424_msg=failed
}

@test "a user's name cannot pose as sshd's address" {
	run tagrep -k -p '$result|$method|$user|$clientip|$port' '%{SSHDLOG}' <<-END
		Oct  9 13:55:36 web sshd[7]: Accepted publickey for ann from 2001:db8::1 port 22 ssh2: RSA x
		Oct  9 13:55:36 web sshd[7]: Invalid user a from 192.0.2.1 from 192.0.2.2 port 23
		Oct  9 13:55:36 web sshd[7]: Failed password for invalid user bob from 192.0.2.3 port 24 ssh2
		Oct  9 13:55:36 web sshd[7]: Server listening
	END
	assert_output - <<-END
		Accepted|publickey|ann|2001:db8::1|22
		Invalid||a from 192.0.2.1|192.0.2.2|23
		Failed|password|bob|192.0.2.3|24
		||||
	END
}

@test "logfmt" {
	echo 'at=info msg="a \"b\" c=d" empty= n=7' >log
	run tagrep -k -p '$key:$value' '%{LOGFMTPAIR}' log
	assert_output $'at:info\nmsg:a \\"b\\" c=d\nempty:\nn:7'
	run tagrep -k -p '${key:join=,}' '%{LOGFMTLINE}' log
	assert_output at,msg,empty,n
}

@test "a file adds and overrides" {
	printf '%s\n' '# tickets' 'INT \d\d' 'TICKET [A-Z]+-%{INT:[ticket][no]:int}' 'UNUSED (' >defs
	run tagrep --grok-file defs --json '%{TICKET}' <<<'see AB-123'
	assert_output '{"ticket.no":12}'
}

@test "atomic groups and lookarounds in a file need no backtracking" {
	printf '%s\n' 'AMOUNT (?<![.\d])(?>-?\d+(?:\.\d+)?)' 'TEXT (?>"(?>\\.|[^\\"]+)+"|"")' >defs
	run tagrep --grok-file defs --engine=tdfa -p '$n $t' '%{AMOUNT:n}\S* %{TEXT:t}' <<<'1.25.3 "a\"b"'
	assert_output '1.25 "a\"b"'
}

@test "a bad line in a file is an error" {
	printf '%s\n' 'GOOD a' 'BAD-NAME b' >defs
	run -2 tagrep --grok-file defs a /dev/null
	assert_output --partial defs
	assert_output --partial 'a grok definition is a name'
}
