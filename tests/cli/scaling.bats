#!/usr/bin/env bats
# The GNU parallel recipes of docs/scaling-out.md, as they stand there, against a single run.

load common

setup() {
	cd "$BATS_TEST_TMPDIR" || return
	parallel --version | grep -q '^GNU parallel' || skip 'no GNU parallel'
	mkdir web1 web2 bin
	# The last parts of the logs have no failure or timeout, so that some tasks exit with 1.
	awk 'BEGIN { for (i = 0; i < 30000; i++) {
		line = sprintf("10.0.0.%d - - [01/Mar/2025:%02d:%02d:00 +0000] \"GET /%d HTTP/1.1\" %d %d",
			i % 250, i / 60 % 24, i % 60, i * i % 97, i < 900 && i % 7 == 0 ? 503 : 200,
			i * 7919 % 5003)
		print line >"access.log"
		print line >(i % 3 ? "web1/access.log" : "web2/access.log")
		printf "2025-01-01 entry %d\n\tat one.place\n\tat %s\n\tat another.place\n", i,
			i < 25000 ? "Timeout" : "Rest" >"app.log"
	} }'
	awk '/^# Same as: / { name = "recipe" ++count; print substr($0, 12) >(name ".single") }
		/^```/ { name = "" }
		name != "" { print >(name ".sh") }' "$SOURCE/docs/scaling-out.md"
}

teardown() {
	[[ -z ${sshd_pid-} ]] || { kill "$sshd_pid" && wait "$sshd_pid"; } || true
	[[ -z ${made_folder-} ]] || rmdir "$made_folder"
}

# check_recipes JOBS RECIPE..., with so many jobs for each host
check_recipes() {
	for recipe in "${@:2}"; do
		bash "${recipe%.sh}.single" >expected
		HOME=$PWD PARALLEL=-j$1 PARALLEL_SHELL=$BASH bash -eo pipefail "$recipe" >got
		cmp expected got
	done
}

# The hosts web1 and web2 are one sshd on 127.0.0.1. Each has a key of its own, which starts its
# commands in the folder of that name. The ssh on the PATH reads only this test's configuration.
start_sshd() {
	local port host
	port=$(python3 -c 'import socket; s = socket.socket(); s.bind(("127.0.0.1", 0))
print(s.getsockname()[1])')
	ssh-keygen -q -t ed25519 -N '' -f host_key
	echo "[127.0.0.1]:$port $(<host_key.pub)" >known_hosts
	cat >enter <<-END
		cd "$PWD/\$1" && HOME=\$PWD SHELL=$BASH PATH="$PATH" exec $BASH -c "\$SSH_ORIGINAL_COMMAND"
	END
	for host in web1 web2; do
		ssh-keygen -q -t ed25519 -N '' -f "$host.key"
		echo "restrict,command=\"sh '$PWD/enter' $host\" $(<"$host.key.pub")" >>authorized_keys
	done
	cat >sshd_config <<-END
		ListenAddress 127.0.0.1:$port
		HostKey "$PWD/host_key"
		AuthorizedKeysFile "$PWD/authorized_keys"
		AuthenticationMethods publickey
		PidFile none
		StrictModes no
	END
	cat >ssh_config <<-END
		HostName 127.0.0.1
		Port $port
		IdentityFile "$PWD/%n.key"
		IdentitiesOnly yes
		IdentityAgent none
		UserKnownHostsFile "$PWD/known_hosts"
		BatchMode yes
		KexAlgorithms curve25519-sha256
	END
	printf '#!/bin/sh\nexec "%s" -F "%s" "$@"\n' "$(command -v ssh)" "$PWD/ssh_config" >bin/ssh
	chmod +x bin/ssh
	PATH=$PWD/bin:$PATH

	# Run by root, sshd confines its unprivileged half to this empty folder, which its service makes.
	if ((EUID == 0)) && mkdir -m 755 /run/sshd 2>/dev/null; then
		made_folder=/run/sshd
	fi
	"$sshd" -t -f sshd_config 2>sshd.log || skip "sshd cannot start here: $(tr -d '\r' <sshd.log)"
	"$sshd" -D -e -f sshd_config 2>sshd.log 3>&- &
	sshd_pid=$!
	for _ in {1..200}; do
		! grep -q 'Server listening' sshd.log || return 0
		sleep 0.05
	done
	fail "$(<sshd.log)"
}

@test "the local recipes give what a single run gives" {
	mapfile -t recipes < <(grep -L -e --sshlogin recipe*.sh)
	assert_equal "${#recipes[@]}" 2
	check_recipes 3 "${recipes[@]}"
}

@test "so do those across hosts, percentiles included" {
	sshd=$(PATH=$PATH:/usr/sbin command -v sshd) && command -v ssh >/dev/null || skip 'no OpenSSH'
	start_sshd
	mapfile -t recipes < <(grep -l -e --sshlogin recipe*.sh)
	assert_equal "${#recipes[@]}" 3
	check_recipes 1 "${recipes[@]}"
}
