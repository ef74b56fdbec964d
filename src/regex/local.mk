libtagrep_a_SOURCES += \
	src/base/bits.h \
	src/regex/automata/alphabet.c \
	src/regex/automata/alphabet.h \
	src/regex/automata/closure.c \
	src/regex/automata/closure.h \
	src/regex/automata/determinize.c \
	src/regex/automata/determinize.h \
	src/regex/automata/dfa.c \
	src/regex/automata/dfa.h \
	src/regex/automata/draw.c \
	src/regex/automata/draw.h \
	src/regex/automata/minimize.c \
	src/regex/automata/registers.c \
	src/regex/automata/tags.c \
	src/regex/automata/tags.h \
	src/regex/automata/tnfa.c \
	src/regex/automata/tnfa.h \
	src/regex/automata/tree.c \
	src/regex/automata/tree.h \
	src/regex/automata/whole.c \
	src/regex/automata/whole.h \
	src/regex/compile.c \
	src/regex/compiled.h \
	src/regex/explain.c \
	src/regex/match/attempt.h \
	src/regex/match/backtrack.c \
	src/regex/match/backtrack.h \
	src/regex/match/lazy.c \
	src/regex/match/lazy.h \
	src/regex/match/look.c \
	src/regex/match/look.h \
	src/regex/match/loops.c \
	src/regex/match/loops.h \
	src/regex/match/loops_avx2.c \
	src/regex/match/loops_narrow.c \
	src/regex/match/pike.c \
	src/regex/match/pike.h \
	src/regex/match/prefilter.c \
	src/regex/match/prefilter.h \
	src/regex/match/prefilter_loop.h \
	src/regex/match/search.c \
	src/regex/match/search.h \
	src/regex/match/subject.c \
	src/regex/match/subject.h \
	src/regex/match/table.c \
	src/regex/match/table.h \
	src/regex/match/table_loop.h \
	src/regex/match/tutor.c \
	src/regex/match/tutor.h \
	src/regex/match/window.c \
	src/regex/match/window.h \
	src/regex/matcher.c \
	src/regex/regex.c \
	src/regex/regex.h

check_PROGRAMS += tests/unit/papers_test tests/unit/search_test
tests_unit_papers_test_LDADD = tests/libtrial.a $(UNIT_LIBS)
tests_unit_search_test_LDADD = tests/libtrial.a $(UNIT_LIBS)

EXTRA_DIST += bench/chart.py bench/engines.py bench/logs.py bench/peers.py bench/race.py \
	bench/timing.py bench/workloads.toml

.PHONY: bench bench-engines
bench: tagrep$(EXEEXT)
	python3 -B $(srcdir)/bench/race.py ./tagrep$(EXEEXT) $(BENCH_FLAGS)
bench-engines: tagrep$(EXEEXT)
	python3 -B $(srcdir)/bench/engines.py ./tagrep$(EXEEXT) $(BENCH_FLAGS)
