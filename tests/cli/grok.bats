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

# prints PATTERN TEMPLATE [OPTION]...: each line of standard input is "LOG LINE => OUTPUT".
prints() {
	cat >cases
	run tagrep -k -p "$2" "${@:3}" "$1" < <(sed 's/ =>.*//' cases)
	assert_output "$(sed 's/.* => *//' cases)"
}

@test "no built-in definition needs backtracking" {
	tagrep --grok-list | awk '{ print "%{" $1 "}" }' >all
	assert [ "$(wc -l <all)" -gt 130 ]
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
	takes LOGLEVEL WARN Warning info ERR INF WAR CRI EROR eror
	run tagrep -k -o '%{LOGLEVEL}' <<<'shop.war/WEB-INF software cri-o [INF] INFO'
	assert_output $'INF\nINFO'
}

@test "ordinary words are no levels" {
	leaves LOGLEVEL inf Inf war War cri Cri
	for options in -k -ki; do
		run -0 tagrep "$options" -o '%{LOGLEVEL}' <<<'rate=inf max=+Inf war plugin=cri WARN [INF]'
		assert_output $'WARN\nINF'
	done
}

@test "addresses" {
	takes IP 192.0.2.255 :: ::1 fe80::1%eth0 2001:db8:: ::ffff:192.0.2.1 1:2:3:4:5:6:7:8
	leaves IP 192.0.2.256 192.0.2 12:34:56 1::2::3 12345:: 00:11:22:33:44:55
	takes HOSTPORT example.org:80 192.0.2.1:8080
	takes MAC 00:11:22:aa:BB:cc 00-11-22-33-44-55 0011.2233.4455
	run tagrep -k -o '%{IP}' <<<'std::vector from 192.0.2.100:22 and [2001:db8::ab]:22'
	assert_output $'192.0.2.100\n2001:db8::ab'
}

@test "an address ends where it ends, and a name that starts like one is whole" {
	prints 'by %{IPORHOST:h}' '$h' <<-'END'
		by 198.51.100.7. => 198.51.100.7
		by 198.51.100.7...failed => 198.51.100.7
		by 198.51.100.7-198.51.100.9 => 198.51.100.7
		by 198.51.100.7-lan => 198.51.100.7
		by 198.51.100.7.443 => 198.51.100.7
		by 7.100.51.198.in-addr.arpa. => 7.100.51.198.in-addr.arpa.
		by 198.51.100.7-dsl.example.org => 198.51.100.7-dsl.example.org
		by 198.51.100.7.0x.example.org => 198.51.100.7.0x.example.org
		by 1.2.3.4a => 1.2.3.4a
		by 1.2.3.999 => 1.2.3.999
		by cafe.example.org: => cafe.example.org
	END
	takes IPORHOST 198.51.100.7-lan
	takes HOSTPORT '[2001:470::1]:80'
}

@test "paths and times" {
	takes PATH /var/log/é.1 'C:\Program Files\a' '\\host\share'
	takes URI 'https://ann:pw@example.org:8443/a/b?c=1&d=[2]' file:///etc 'http://[::1]/'
	takes TIMESTAMP_ISO8601 2025-10-09T13:55:36.120Z '2025-10-09 13:55:36,120' 2025-10-09T13:55+02:00
	leaves TIMESTAMP_ISO8601 2025-13-09T13:55:36 2025-10-09T24:60:00
	takes SYSLOGTIMESTAMP 'Oct  9 23:59:60' 'Mär  1 00:00:00' 'Dez 31 00:00:00'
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

@test "an access log's user is never taken for the client" {
	local rest='[09/Oct/2025:13:55:36 +0000] "GET / HTTP/1.1" 200 1'

	prints '%{COMMONAPACHELOG}' '$clientip|$ident|$auth' <<-END
		192.0.2.1 - Ann Lee $rest => 192.0.2.1|-|Ann Lee
		pc.example.org - a b c  d [e] $rest => pc.example.org|-|a b c  d [e]
		192.0.2.1 - 192.0.2.66 - x $rest => 192.0.2.1|-|192.0.2.66 - x
		2001:db8::1 - a - b \"c\" $rest => 2001:db8::1|-|a - b \"c\"
		192.0.2.1 - "" $rest => 192.0.2.1|-|""
		example.org:80 192.0.2.1 - - $rest => 192.0.2.1|-|-
		example.org:80 192.0.2.1 - Ann B Lee $rest => 192.0.2.1|-|Ann B Lee
		12:00:00 - 192.0.2.1 - ann $rest => 192.0.2.1|-|ann
	END
}

@test "a bare quote in a request" {
	local head='192.0.2.1 - - [09/Oct/2025:13:55:36 +0000]' syntax

	for syntax in -P -E; do
		prints '%{COMBINEDAPACHELOG}' '$rawrequest|$response|$agent' $syntax <<-END
			$head "GET /a="b c" HTTP/1.1" 400 0 "-" "x" => GET /a="b c" HTTP/1.1|400|"x"
			$head "a b "c"" 400 0 "-" "x" => a b "c"|400|"x"
			$head "" 408 - "-" "-" 1 2 "r" "y" => |408|"-"
		END
	done
}

@test "Apache's error log in both versions" {
	local old='[Thu Oct 09 13:55:36 2025] [error]' new='[Thu Oct 09 13:55:36.5 2025] [a:b] [pid 7]'

	prints '%{HTTPD_ERRORLOG}' '$clientip|$clientport|$errorcode|$message' <<-END
		$old [client 2001:db8::1:80] gone => 2001:db8::1:80|||gone
		$old [client 192.0.2.1] (2)No file: [client x] a => 192.0.2.1|||(2)No file: [client x] a
		$new [client 2001:db8::1:80] AH01: gone => 2001:db8::1|80|AH01|gone
		$new [client ::1] gone => ::1|||gone
		$new (98)In use: AH02: bind => ||AH02|(98)In use: AH02: bind
		$new a.c(8): (OS 5)No: [client ::1:9] x => ::1|9||a.c(8): (OS 5)No: [client ::1:9] x
		$new [remote 192.0.2.1:80] AH03: x => ||AH03|[remote 192.0.2.1:80] AH03: x
	END
	gives HTTPD20_ERRORLOG "$old [client ::1] gone" 'timestamp=Thu Oct 09 13:55:36 2025' \
		loglevel=error clientip=::1 message=gone
	gives HTTPD24_ERRORLOG "$new a.c(8): (32)Broken pipe: [client ::1:9] AH04: gone" \
		'timestamp=Thu Oct 09 13:55:36.5 2025' module=a loglevel=b pid=7 proxy_errorcode=32 \
		'proxy_message=Broken pipe' clientip=::1 clientport=9 errorcode=AH04 message=gone
}

@test "nginx's contexts" {
	local head='2025/10/09 13:55:36 [error] 7#8: *9'

	prints '%{NGINXERRORLOG}' '$message|$clientip|$server|$request|$upstream' <<-END
		$head a, client: ::1, server: , request: "GET /"b" c", host: "h" => a|::1||GET /"b" c|
		$head a, client: ::1, server: ~^w{1,3} => a|::1|~^w{1,3}||
		$head a, client: unix: => a|unix:|||
		$head a, udp client: ::1, server: s, upstream: "u", bytes from/to client:1/0 => a|::1|s||u
		$head a, client: ::1 using starttls, server: s, login: "l", upstream: u:1 => a|::1|s||u:1
		$head "a, client: x, request: "" b, client: ::1, server: s, request: "c" => "a, client: x, request: "" b|::1|s|c|
	END
	run tagrep -k --record-start '^\d{4}/' -p '${message:json} $clientip' '%{NGINXERRORLOG}' <<-END
		$head stderr: "a
		b" while reading, client: 192.0.2.1, server: s
		$head c
		d
	END
	assert_output $'"stderr: \\"a\\nb\\" while reading" 192.0.2.1\n"c\\nd" '
}

@test "formats keep their groups' numbers" {
	prints '%{COMMONAPACHELOG}' '$1|$3|$9' <<-'END'
		::1 - a - b [09/Oct/2025:13:55:36 +0000] "-" 408 - => ::1|a - b|408
	END
	prints '%{HTTPD_ERRORLOG}' '$6|$8|$9' <<-'END'
		[Thu Oct 09 13:55:36 2025] [error] [client ::1] a => ::1||a
		[Thu Oct 09 13:55:36 2025] [core:notice] [pid 7] AH01: b => |AH01|b
	END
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

@test "syslog's odd hosts, processes and messages" {
	prints '%{SYSLOGLINE}' '$logsource|$program|$pid|$message' <<-'END'
		Oct  9 13:55:36 db_1.example.org a[7]: b => db_1.example.org|a|7|b
		Oct  9 13:55:36 (none) kernel[0]: b => (none)|kernel|0|b
		Oct  9 13:55:36 192.0.2.1-lan a: => 192.0.2.1-lan|a||
	END
	prints '%{SYSLOG5424LINE}' '$syslog5424_msgid|$syslog5424_sd|$syslog5424_msg' <<-'END'
		<1>1 - h_1 a - ID [a][] b => ID|[a][]|b
		<1>1 - h a - ID  b => ID||b
		<1>1 - h a - -ID -b => -ID||-b
		<1>1 - h a - - [a b="[c]"] d] => |[a b="[c]"]|d]
		<1>1 - h a - - - => ||
	END
}

@test "cron and PAM" {
	prints '%{CRONLOG}' '$user|$action|$message' <<-'END'
		Oct  9 13:55:36 web CRON[7]: (root) CMD (a (b)) => root|CMD|a (b)
		2025-10-09T13:55:36Z web cron[7]: (*system*) RELOAD (/etc/crontab) => *system*|RELOAD|/etc/crontab
	END
	run tagrep -k --record-start ^Oct -p '$message' '%{CRONLOG}' <<<$'Oct  9 13:55:36 a b: (c) CMD (d)\n(e)'
	assert_output d
	prints '%{SYSLOGPAMSESSION}' '$pam_module|$pam_caller|$pam_session_state|$username|$pam_by' <<-'END'
		Oct  9 13:55:36 web su: pam_unix(su:session): session opened for user ann(uid=9) by bob(uid=0) => pam_unix|su:session|opened|ann|bob(uid=0)
		Oct  9 13:55:36 web su: pam_unix(su:session): session closed for user ann => pam_unix|su:session|closed|ann|
	END
}

@test "Java and Tomcat" {
	prints '%{JAVASTACKTRACEPART}' '$class|$method|$file|$line' <<-'END'
		at shop.Cart$Item.<init>(Cart.java:12) => shop.Cart$Item|<init>|Cart.java|12
		at java.base@21/java.lang.Thread.run(Native Method) => java.lang.Thread|run|Native Method|
		at app//shop.Cart$$Lambda$1/0x01.run(Unknown Source) => shop.Cart$$Lambda$1/0x01|run|Unknown Source|
	END
	gives CATALINALOG 'Oct 9, 2025 1:55:36 PM shop.Cart is full' 'timestamp=Oct 9, 2025 1:55:36 PM' \
		class=shop.Cart 'logmessage=is full'
	gives TOMCATLOG '2025-10-09 13:55:36,120 +0200 | WARN | shop.Cart - is full' \
		'timestamp=2025-10-09 13:55:36,120 +0200' level=WARN class=shop.Cart 'logmessage=is full'
}

@test "sshd's hosts, prefixes and details" {
	local head='Oct  9 13:55:36 web_1 sshd[7]:'

	prints '%{SSHDLOG}' '$result|$user|$clientip|$port' <<-END
		$head Failed none for ann from face.example.org port 2 ssh2 => Failed|ann|face.example.org|2
		$head Invalid user  from fe80::1%eth0 port 2 => Invalid||fe80::1%eth0|2
		$head Partial publickey for ann from ::1 port 2 ssh2: ID a from 192.0.2.66 port 3 => Partial|ann|::1|2
		$head Failed rhosts for ann from 192.0.2.1 port 2 ruser from 192.0.2.66 => Failed|ann|192.0.2.1|2
		$head Failed none for invalid user a from b port 1 ssh2 from ::1 port 2 ssh2 => Failed|a from b port 1 ssh2|::1|2
		$head Failed none for illegal user a:b from 192.0.2.1 => Failed|a:b|192.0.2.1|
		$head message repeated 2 times: [ Invalid user ann from 192.0.2.1] => Invalid|ann|192.0.2.1|
		$head [ID 1 auth.info] Accepted none for ann from ::1 port 2 ssh2 => Accepted|ann|::1|2
	END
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

@test "a file without definitions gets a warning" {
	echo '# to come' >defs
	run -0 --separate-stderr tagrep --grok-file defs -o '%{INT}' <<<'a 1'
	assert_output 1
	# shellcheck disable=SC2154 # run sets it
	assert_regex "$stderr" 'defs: .*no grok definitions'
}

@test "an unknown name offers the nearest" {
	run -2 tagrep -k '%{GREDYDATA}' /dev/null
	assert_output --partial "did you mean 'GREEDYDATA'"
}

@test "a dot matches LF in a definition, and not in the user's pattern" {
	printf '%s\n' 'LINE (?-m:.*)' 'SECOND_LINE ^b$' >defs
	record() { tagrep --grok-file defs -z --first -p '${0:json}' "$1" < <(printf 'a\nb\nc') | tr -d '\0'; }
	assert_equal "$(record '%{GREEDYDATA}')" '"a\nb\nc"'
	assert_equal "$(record '%{WORD}.*')" '"a"'
	assert_equal "$(record '%{LINE}')" '"a"'
	assert_equal "$(record '%{SECOND_LINE}')" '"b"'
}

@test "in a rewrite, a definition's dot stops at the line's end" {
	printf '%s\n' 'REST .*' 'ALL (?m:.*)' >defs
	printf '1 key=a\n at b;\n2 c\n' >f
	for unit in '--record-start=^\d' -z; do
		for pattern in '%{GREEDYDATA}' '%{REST}' '%{DATA}(?m:$)'; do
			run -0 tagrep --grok-file defs "$unit" -W key=X "key=$pattern" f
			assert_output $'1 key=X\n at b;\n2 c'
		done
		run -0 tagrep -k "$unit" -W X 'key=%{DATA};' f
		assert_output "$(cat f)"
		run -0 tagrep -k "$unit" --and 'key%{DATA};' -W X key f
		assert_output "$(cat f)"
		cp f copy
		tagrep -k "$unit" --in-place -W key=X 'key=%{GREEDYDATA}' copy
		assert_equal "$(cat copy)" $'1 key=X\n at b;\n2 c'
	done
	for pattern in '(?s)key=%{GREEDYDATA}' 'key=%{ALL}'; do
		run -0 tagrep --grok-file defs --record-start='^\d' -W key=X "$pattern" f
		assert_output $'1 key=X\n2 c'
	done
	run -0 tagrep -k -E --record-start='^\d' -W X 'key=%{GREEDYDATA}' < <(printf '1 key=a\r\n at b\r\n')
	assert_output $'1 X\r\n at b\r'
}

@test "a rewrite of a whole format keeps the stack trace" {
	while read -r name line; do
		run -0 tagrep -k --record-start='^\S' -W X "%{$name}" <<<"$line"$'\n at a(b): c'
		assert_output $'X\n at a(b): c'
	done <<-'EOF'
		SYSLOGLINE Mar  1 12:00:00 web1 app[1]: boom
		SSHDLOG Mar  1 12:00:00 web1 sshd[1]: boom
		SSHDLOG Mar  1 12:00:00 web1 sshd[1]: Accepted password for ann from 192.0.2.1 port 22 ssh2
		SYSLOG5424LINE <34>1 2025-03-01T12:00:00Z web1 app 1 - - boom
		NGINXERRORLOG 2025/03/01 12:00:00 [error] 1#1: *2 boom
		NGINXERRORLOG 2025/03/01 12:00:00 [error] 1#1: *2 boom, client: 192.0.2.1, server: a
		HTTPD_ERRORLOG [Sat Mar 01 12:00:00 2025] [error] [client 192.0.2.1] boom
		HTTPD_ERRORLOG [Sat Mar 01 12:00:00.000001 2025] [core:error] [pid 1] (2)boom
	EOF
}

@test "fields and types as Logstash's users write them" {
	echo 'ALL %{INT:[a][b]?} %{INT:[a][c?]:long} %{INT:d:integer}' >defs
	run tagrep --grok-file defs --json \
		'%{ALL} %{NUMBER:e:double} (?<[f][g]>.)(?<@h.i-j>.)\k<[f][g]>' <<<'1 2 3 4.5 xyx'
	assert_output '{"a.b":"1","a.c":2,"d":"3","e":4.5,"f.g":"x","@h.i-j":"y"}'
	run -2 tagrep -k '%{INT:d:integer}' /dev/null
	run -2 tagrep -k '(?<.line>a)' /dev/null
	run -2 tagrep '(?<a.b>a)' /dev/null
}
