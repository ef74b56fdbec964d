#!/usr/bin/env bats
# Threads, order, streams, memory and failing output.
# shellcheck disable=SC2016 # templates are for tagrep to expand

load common

# bats test_tags=threads
@test "results do not depend on blocks, threads or how the input arrives" {
	python3 "$BATS_TEST_DIRNAME/same_output.py" "$(rounds 80)"
}

# bats test_tags=threads
@test "many files come out in order, behind a large one" {
	mkdir d
	seq 300000 >d/0
	seq 1200 | split -l 2 -a 3 - d/1
	cat d/* >all
	tagrep -j4 -rh . d | cmp - all
}

# bats test_tags=threads
@test "files ahead of their turn wait when their output is large" {
	seq 200000 >f
	sed 's/.*/&&&&/' f f f >expected
	tagrep -j4 -p '$0$0$0$0' '.+' f f f | cmp - expected
	tagrep -j4 --in-place -W '$0$0$0$0' '.+' f
	cat f f f | cmp - expected
}

# bats test_tags=threads
@test "output is flushed before a read that would wait" {
	echo 'a file' >f
	mkfifo in out
	tagrep -hj2 a f - <in >out &
	exec 7>in 8<out
	read -r -t 20 -u 8 first
	echo 'a pipe' >&7
	read -r -t 20 -u 8 second
	exec 7>&-
	wait $!
	assert_equal "$first, $second" 'a file, a pipe'
}

# bats test_tags=threads
@test "-q, -l and -m do not wait for more input" {
	mkfifo pipe
	for option in -q -l -m1; do
		exec 7<>pipe
		printf 'b\nb\nb\na\n' >&7
		TAGREP_BLOCK_SIZE=2 run -0 timeout 20 tagrep -j3 "$option" a pipe
		exec 7>&-
	done
	{ seq 100000 && echo a; } >f
	run -0 timeout 20 tagrep -j3 -q a f pipe
}

@test "no thread is started for one block" {
	strace -o trace true || skip 'no strace'
	export ASAN_OPTIONS=detect_leaks=0
	echo a | strace -o trace tagrep -j4 a
	run -1 grep -E '^clone.*CLONE_THREAD' trace
}

@test "memory stays flat when the output is much larger than the input" {
	[[ -x /usr/bin/time ]] || skip 'no GNU time'
	! grep -qaE '__[at]san_init' "$BUILD/tagrep" || skip 'sanitizers take memory'
	seq 100000 >f
	/usr/bin/time -f %M -o peak tagrep -j2 -p "$(printf '%0200d' 0)" '\d' f f f >/dev/null
	assert [ "$(<peak)" -lt 16000 ]
}

@test "8 descriptors and a small stack are enough for many threads" {
	mkdir d
	seq 100000 >d/0
	for i in {1..30}; do cp d/0 "d/$i"; done
	scarce() { (exec 3>&- 4>&- && ulimit -n 8 -s 128 && exec tagrep "$@"); }
	assert_equal "$(scarce -j16 -r '^7$' d - < <(echo 7) | wc -l)" 32
	scarce -j16 -r --in-place -W seven '^7$' d
	assert_equal "$(scarce --sed -n /seven/p d/* | wc -l)" 31
}

@test "many threads are cut down to fit a limit on memory" {
	! grep -qaE '__[at]san_init' "$BUILD/tagrep" || skip 'sanitizers take memory'
	seq 1000000 >f
	run -0 bash -c 'ulimit -v 200000 && set -o pipefail && tagrep -j64 -p "\$1" "(\d+)7" f f f f | wc -l'
	assert_output $((4 * $(grep -c '.7' f)))
}

@test "offsets and line numbers go past 32 bits" {
	# The holes of a file in memory are read faster, as they fill no cache.
	run -0 python3 -c '
import os, subprocess, tempfile
f = open(os.memfd_create("f"), "w+b") if hasattr(os, "memfd_create") else tempfile.TemporaryFile()
for line in range(1, 4201):
    f.seek(line << 20)
    f.write(b"\n")
f.write(b"end\n")
f.seek(0)
subprocess.run(["tagrep", "-j2", "-nb", "end"], stdin=f, check=True)'
	assert_output "4201:$(((4200 << 20) + 1)):end"
}

# bats test_tags=threads
@test "a failed write is reported once, and ends the run" {
	[[ -w /dev/full ]] || skip 'no /dev/full'
	run -2 bash -c 'yes 2>&- | tagrep -j3 y - missing >/dev/full'
	assert_output 'tagrep: write error: No space left on device'
	run -2 bash -c 'tagrep --version >&-'
	run -0 bash -c 'echo a | tagrep -q a >&-'
}

@test "a closed pipe ends the run quietly" {
	seq 500000 >f
	run -0 bash -c 'env --default-signal=PIPE tagrep -j3 . f | head -n1; echo "${PIPESTATUS[0]}"'
	assert_output $'1\n141'
}

@test "a line that exhausts the backtracker is reported by its number" {
	{ seq 50000 && printf '%03001db\n00b\n' 0; } >f
	run -2 tagrep -j2 '^(0*)(0*)(0*)(0*)(0*)\5\4\3\2\1b' f
	assert_line --partial 'tagrep: f:50001: the backtracking engine gave up'
	assert_line 00b
}
