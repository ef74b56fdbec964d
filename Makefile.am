AM_CPPFLAGS = -include config.h -I$(srcdir)/src $(BSD_CFLAGS)
AM_CFLAGS = $(WARNING_CFLAGS) -pthread
ARFLAGS = cr
LDADD = libtagrep.a $(BSD_LIBS)

# Make builds what is listed here, and `bench` is a target too; so that folder goes file by file.
EXTRA_DIST = README.md bootstrap docs examples src/regex/syntax/builtin.grok tests/arm \
	tests/cli tests/fault/sweep.py tests/fuzz tests/real-client tests/run tools \
	bench/chart.py bench/engines.py bench/logs.py bench/peers.py bench/race.py \
	bench/timing.py bench/workloads.toml

## The program. All but main is a library, which the tests link too.

bin_PROGRAMS = tagrep
tagrep_SOURCES = src/main.c
noinst_LIBRARIES = libtagrep.a

libtagrep_a_SOURCES = \
	src/base/arena.c src/base/arena.h \
	src/base/array.c src/base/array.h \
	src/base/bits.h \
	src/base/buffer.c src/base/buffer.h \
	src/base/decimal.h \
	src/base/encoder.c src/base/encoder.h \
	src/base/hash.c src/base/hash.h \
	src/base/inline.h \
	src/base/intern.c src/base/intern.h \
	src/base/system.c src/base/system.h \
	src/base/text.c src/base/text.h \
	src/base/utf8.c src/base/utf8.h \
	src/base/vector.h

libtagrep_a_SOURCES += \
	src/regex/compile.c \
	src/regex/compiled.h \
	src/regex/explain.c \
	src/regex/matcher.c \
	src/regex/regex.c src/regex/regex.h

libtagrep_a_SOURCES += \
	src/regex/syntax/ast.c src/regex/syntax/ast.h \
	src/regex/syntax/charset.c src/regex/syntax/charset.h \
	src/regex/syntax/draft.c src/regex/syntax/draft.h \
	src/regex/syntax/grok.h \
	src/regex/syntax/grok_expand.c \
	src/regex/syntax/grok_library.c \
	src/regex/syntax/parser.c src/regex/syntax/parser.h \
	src/regex/syntax/perl.c src/regex/syntax/perl.h \
	src/regex/syntax/perl_class.c \
	src/regex/syntax/perl_names.c \
	src/regex/syntax/posix.c src/regex/syntax/posix.h \
	src/regex/syntax/posix_bracket.c \
	src/regex/syntax/sed_escapes.c \
	src/regex/syntax/syntax.c src/regex/syntax/syntax.h \
	src/regex/syntax/unicode.c src/regex/syntax/unicode.h \
	src/regex/syntax/unicode_tables.h

libtagrep_a_SOURCES += \
	src/regex/automata/alphabet.c src/regex/automata/alphabet.h \
	src/regex/automata/atomic.c src/regex/automata/atomic.h \
	src/regex/automata/closure.c src/regex/automata/closure.h \
	src/regex/automata/determinize.c src/regex/automata/determinize.h \
	src/regex/automata/dfa.c src/regex/automata/dfa.h \
	src/regex/automata/draw.c src/regex/automata/draw.h \
	src/regex/automata/factor.c src/regex/automata/factor.h \
	src/regex/automata/minimize.c \
	src/regex/automata/node.c src/regex/automata/node.h \
	src/regex/automata/registers.c \
	src/regex/automata/tags.c src/regex/automata/tags.h \
	src/regex/automata/tnfa.c src/regex/automata/tnfa.h \
	src/regex/automata/tree.c src/regex/automata/tree.h \
	src/regex/automata/whole.c src/regex/automata/whole.h

libtagrep_a_SOURCES += \
	src/regex/match/attempt.h \
	src/regex/match/backtrack.c src/regex/match/backtrack.h \
	src/regex/match/guide.c src/regex/match/guide.h \
	src/regex/match/heads.c src/regex/match/heads.h \
	src/regex/match/lazy.c src/regex/match/lazy.h \
	src/regex/match/look.c src/regex/match/look.h \
	src/regex/match/loops.c src/regex/match/loops.h \
	src/regex/match/loops_avx2.c \
	src/regex/match/loops_narrow.c \
	src/regex/match/pike.c src/regex/match/pike.h \
	src/regex/match/prefilter.c src/regex/match/prefilter.h \
	src/regex/match/prefilter_loop.h \
	src/regex/match/route.c src/regex/match/route.h \
	src/regex/match/runs.c src/regex/match/runs.h src/regex/match/runs_loop.h \
	src/regex/match/search.c src/regex/match/search.h \
	src/regex/match/shortcut.c src/regex/match/shortcut.h \
	src/regex/match/sieve.h src/regex/match/sieve_loop.h \
	src/regex/match/spelling.c src/regex/match/spelling.h \
	src/regex/match/starts.c src/regex/match/starts.h src/regex/match/starts_loop.h \
	src/regex/match/strings.c src/regex/match/strings.h \
	src/regex/match/subject.c src/regex/match/subject.h \
	src/regex/match/table.c src/regex/match/table.h \
	src/regex/match/table_loop.h \
	src/regex/match/trie.c src/regex/match/trie.h \
	src/regex/match/tutor.c src/regex/match/tutor.h \
	src/regex/match/window.c src/regex/match/window.h

libtagrep_a_SOURCES += \
	src/input/codec.c src/input/codec.h \
	src/input/cutter.c src/input/cutter.h \
	src/input/decode.c \
	src/input/decompress.c \
	src/input/detect.c src/input/detect.h \
	src/input/file.c src/input/file.h \
	src/input/filters.h \
	src/input/input.c src/input/input.h \
	src/input/limit.c src/input/limit.h \
	src/input/progress.c src/input/progress.h \
	src/input/ranges.c src/input/ranges.h \
	src/input/source.c src/input/source.h \
	src/input/stream.c src/input/stream.h \
	src/input/strip.c \
	src/input/walk.c src/input/walk.h

libtagrep_a_SOURCES += \
	src/output/attributes.c src/output/attributes.h \
	src/output/caret.c src/output/caret.h \
	src/output/chart.c src/output/chart.h \
	src/output/diff.c src/output/diff.h \
	src/output/escape.c src/output/escape.h \
	src/output/field.c src/output/field.h \
	src/output/format.c src/output/format.h \
	src/output/inplace.c src/output/inplace.h \
	src/output/lines.c src/output/lines.h \
	src/output/number.c src/output/number.h \
	src/output/palette.c src/output/palette.h \
	src/output/piece.c src/output/piece.h \
	src/output/sink.c src/output/sink.h \
	src/output/spool.c src/output/spool.h \
	src/output/symlink.c src/output/symlink.h \
	src/output/tally.c src/output/tally.h \
	src/output/tempfile.c src/output/tempfile.h \
	src/output/template.c src/output/template.h \
	src/output/template_syntax.c \
	src/output/tree.c \
	src/output/where.c src/output/where.h

libtagrep_a_SOURCES += \
	src/run/context.c src/run/context.h \
	src/run/cpus.c src/run/cpus.h \
	src/run/edit.c src/run/edit.h \
	src/run/extract.c \
	src/run/inspect.c \
	src/run/job.h \
	src/run/monitor.c src/run/monitor.h \
	src/run/order.c \
	src/run/page.c src/run/page.h \
	src/run/pipeline.c src/run/pipeline.h \
	src/run/query.c src/run/query.h \
	src/run/rewrite.c \
	src/run/run.c src/run/run.h \
	src/run/scanner.c src/run/scanner.h \
	src/run/schedule.h \
	src/run/search.c \
	src/run/steps.c src/run/steps.h \
	src/run/worker.h

libtagrep_a_SOURCES += \
	src/sed/feed.c src/sed/feed.h \
	src/sed/lexer.c src/sed/lexer.h \
	src/sed/listing.c src/sed/listing.h \
	src/sed/machine.c src/sed/machine.h \
	src/sed/matching.c \
	src/sed/operands.c \
	src/sed/options.c src/sed/options.h \
	src/sed/parallel.c \
	src/sed/parse.c \
	src/sed/parser.h \
	src/sed/reader.c src/sed/reader.h \
	src/sed/replacement.c src/sed/replacement.h \
	src/sed/run.h \
	src/sed/script.c src/sed/script.h \
	src/sed/sed.c src/sed/sed.h \
	src/sed/session.c src/sed/session.h \
	src/sed/space.h \
	src/sed/strategy.c src/sed/strategy.h \
	src/sed/transliteration.c src/sed/transliteration.h

libtagrep_a_SOURCES += \
	src/cli/command.c src/cli/command.h \
	src/cli/help.c src/cli/help.h \
	src/cli/options.c src/cli/options.h \
	src/cli/settings.c src/cli/settings.h \
	src/cli/sources.c src/cli/sources.h \
	src/cli/values.c src/cli/values.h

nodist_libtagrep_a_SOURCES = grok_builtin.c
CLEANFILES = grok_builtin.c

# The grok library as one C string, less its comments. A bare ? could start a trigraph.
grok_builtin.c: $(srcdir)/src/regex/syntax/builtin.grok
	$(AM_V_GEN){ echo 'const char grok_builtin[] =' && \
	    sed -e '/^[A-Z]/!d' -e 's/["?\\]/\\&/g' -e 's/.*/"&\\n"/' \
	        $(srcdir)/src/regex/syntax/builtin.grok && \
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

check_PROGRAMS = \
	completions/generate \
	tests/fault/tagrep \
	tests/unit/diff_test \
	tests/unit/engines_test \
	tests/unit/input_test \
	tests/unit/output_test \
	tests/unit/papers_test \
	tests/unit/reader_test \
	tests/unit/search_test \
	tests/unit/strings_test \
	tests/unit/syntax_test

# The brute-force matcher, and what runs the engines against it.
check_LIBRARIES = tests/libtrial.a
tests_libtrial_a_SOURCES = \
	tests/unit/all_groups.h \
	tests/unit/oracle.c tests/unit/oracle.h \
	tests/unit/oracle_posix.c \
	tests/unit/reading.h \
	tests/unit/sample.c tests/unit/sample.h \
	tests/unit/trial.c tests/unit/trial.h \
	tests/unit/trial_oracle.c \
	tests/unit/unit.h

UNIT_LIBS = tests/libtrial.a $(LDADD) $(CMOCKA_LIBS)
tests_unit_diff_test_LDADD = $(UNIT_LIBS)
tests_unit_engines_test_LDADD = $(UNIT_LIBS)
tests_unit_input_test_LDADD = $(UNIT_LIBS)
tests_unit_output_test_LDADD = $(UNIT_LIBS)
tests_unit_papers_test_LDADD = $(UNIT_LIBS)
tests_unit_reader_test_LDADD = $(UNIT_LIBS)
tests_unit_search_test_LDADD = $(UNIT_LIBS)
tests_unit_strings_test_LDADD = $(UNIT_LIBS)
tests_unit_syntax_test_LDADD = $(UNIT_LIBS)

# The program again, with the calls that tests/fault/inject.c can make go wrong.
tests_fault_tagrep_SOURCES = src/main.c tests/fault/inject.c
tests_fault_tagrep_LDFLAGS = \
	`sed -n 's/^WRAP([^,]*, \([a-z_]*\),.*/-Wl,--wrap=\1/p' $(srcdir)/tests/fault/inject.c` \
	-Wl,--wrap=openat

check-local: $(bin_PROGRAMS) $(check_PROGRAMS)
	@$(srcdir)/tests/run $(check_PROGRAMS)

check-arm: $(nodist_libtagrep_a_SOURCES)
	@$(srcdir)/tests/arm/run $(libtagrep_a_SOURCES) $(nodist_libtagrep_a_SOURCES) \
	    $(tests_libtrial_a_SOURCES)

# make fuzz [FUZZ_SECONDS=N] [FUZZ_TARGETS='input ...']
FUZZ_SECONDS = 60
fuzz:
	+$(srcdir)/tests/fuzz/run $(FUZZ_SECONDS) $(FUZZ_TARGETS)

# One target of it, in the build that tests/fuzz/run configures.
fuzzer: libtagrep.a tests/libtrial.a
	$(AM_V_CCLD)$(COMPILE) -fsanitize=fuzzer $(LDFLAGS) -o fuzz-$(FUZZER) \
	    $(srcdir)/tests/fuzz/$(FUZZER).c tests/libtrial.a $(LDADD) $(LIBS)

clean-local:
	rm -rf build-arm build-fuzz

## Benchmarks

bench: tagrep$(EXEEXT)
	python3 -B $(srcdir)/bench/race.py ./tagrep$(EXEEXT) $(BENCH_FLAGS)

bench-engines: tagrep$(EXEEXT)
	python3 -B $(srcdir)/bench/engines.py ./tagrep$(EXEEXT) $(BENCH_FLAGS)

.PHONY: bench bench-engines check-arm fuzz fuzzer update-completions
