AM_CPPFLAGS = -include config.h -I$(srcdir)/src $(BSD_CFLAGS)
AM_CFLAGS = $(WARNING_CFLAGS) -pthread
ARFLAGS = cr
program_libraries = libtagrep.a $(BSD_LIBS)

include $(srcdir)/sources.am

# Make builds what is listed here, and `bench` is a target too; so that folder goes file by file.
EXTRA_DIST = README.md bootstrap docs examples src/regex/syntax/grok/builtin.grok tests/arm \
	tests/cli tests/compare tests/fault/sweep.py tests/fuzz tests/real-client tests/run tools \
	bench/chart.py bench/engines.py bench/logs.py bench/peers.py bench/race.py \
	bench/firewall.txt bench/rules.py bench/timing.py bench/workloads.toml

## The program. All but main is a library, which the tests link too.

bin_PROGRAMS = tagrep
tagrep_SOURCES = src/main.c
tagrep_LDADD = $(program_libraries)
noinst_LIBRARIES = libtagrep.a

libtagrep_a_SOURCES = $(library_sources)
nodist_libtagrep_a_SOURCES = grok_builtin.c
CLEANFILES = grok_builtin.c

# The grok library as one C string, less its comments. A bare ? could start a trigraph.
grok_builtin.c: $(srcdir)/src/regex/syntax/grok/builtin.grok
	$(AM_V_GEN){ echo 'const char grok_builtin[] =' && \
	    sed -e '/^[A-Z]/!d' -e 's/["?\\]/\\&/g' -e 's/.*/"&\\n"/' \
	        $(srcdir)/src/regex/syntax/grok/builtin.grok && \
	    echo ';'; } >$@.new && mv $@.new $@

## The manual and the completions

dist_man_MANS = man/tagrep.1

bashcompletiondir = $(datadir)/bash-completion/completions
zshcompletiondir = $(datadir)/zsh/site-functions
fishcompletiondir = $(datadir)/fish/vendor_completions.d
dist_bashcompletion_DATA = completions/tagrep
dist_zshcompletion_DATA = completions/_tagrep
dist_fishcompletion_DATA = completions/tagrep.fish

update-completions: completions/generate$(EXEEXT)
	for name in tagrep _tagrep tagrep.fish; do \
	    file=$(srcdir)/completions/$$name; \
	    completions/generate <$$file >$$file.new && mv $$file.new $$file || exit; \
	done

## Tests

check_PROGRAMS = completions/generate tests/fault/tagrep $(unit_tests)
completions_generate_LDADD = $(program_libraries)

# What the unit tests share: the brute-force matcher, and what runs the engines against it.
check_LIBRARIES = tests/libtrial.a
tests_libtrial_a_SOURCES = $(test_library_sources)
LDADD = tests/libtrial.a $(program_libraries) $(CMOCKA_LIBS)

# The program again, with the calls that tests/fault/inject.c can make go wrong.
tests_fault_tagrep_SOURCES = src/main.c tests/fault/inject.c
tests_fault_tagrep_LDADD = $(program_libraries)
tests_fault_tagrep_LDFLAGS = \
	`sed -n 's/^WRAP([^,]*, \([a-z_]*\),.*/-Wl,--wrap=\1/p' $(srcdir)/tests/fault/inject.c` \
	-Wl,--wrap=openat

check-local: $(bin_PROGRAMS) $(check_PROGRAMS)
	@$(srcdir)/tests/run $(check_PROGRAMS)

check-arm: $(nodist_libtagrep_a_SOURCES)
	@$(srcdir)/tests/arm/run $(libtagrep_a_SOURCES) $(nodist_libtagrep_a_SOURCES) \
	    $(tests_libtrial_a_SOURCES)

# make check-releases [COMPARE_FLAGS='--rounds N --seed N']
check-releases: tagrep$(EXEEXT)
	+MAKE='$(MAKE)' $(srcdir)/tests/compare/releases ./tagrep$(EXEEXT) $(COMPARE_FLAGS)

# make fuzz [FUZZ_SECONDS=N] [FUZZ_TARGETS='input ...']
FUZZ_SECONDS = 60
fuzz:
	+$(srcdir)/tests/fuzz/run $(FUZZ_SECONDS) $(FUZZ_TARGETS)

# One target of it, in the build that tests/fuzz/run configures.
fuzzer: libtagrep.a tests/libtrial.a
	$(AM_V_CCLD)$(COMPILE) -fsanitize=fuzzer $(LDFLAGS) -o fuzz-$(FUZZER) \
	    $(srcdir)/tests/fuzz/$(FUZZER).c tests/libtrial.a $(program_libraries) $(LIBS)

clean-local:
	rm -rf build-arm build-fuzz build-releases

## Benchmarks

bench: tagrep$(EXEEXT)
	python3 -B $(srcdir)/bench/race.py ./tagrep$(EXEEXT) $(BENCH_FLAGS)

bench-engines: tagrep$(EXEEXT)
	python3 -B $(srcdir)/bench/engines.py ./tagrep$(EXEEXT) $(BENCH_FLAGS)

.PHONY: bench bench-engines check-arm check-releases fuzz fuzzer update-completions
