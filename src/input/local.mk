libtagrep_a_SOURCES += \
	src/base/encoder.c src/base/encoder.h \
	src/input/codec.c src/input/codec.h \
	src/input/cutter.c src/input/cutter.h \
	src/input/decode.c \
	src/input/decompress.c \
	src/input/detect.c src/input/detect.h \
	src/input/file.c src/input/file.h \
	src/input/filters.h \
	src/input/input.c src/input/input.h \
	src/input/progress.c src/input/progress.h \
	src/input/ranges.c src/input/ranges.h \
	src/input/source.c src/input/source.h \
	src/input/stream.c src/input/stream.h \
	src/input/strip.c \
	src/input/walk.c src/input/walk.h \
	src/output/attributes.c src/output/attributes.h \
	src/output/diff.c src/output/diff.h \
	src/output/tempfile.c src/output/tempfile.h \
	src/output/inplace.c src/output/inplace.h \
	src/output/spool.c src/output/spool.h

check_PROGRAMS += tests/unit/diff_test tests/unit/input_test tests/unit/reader_test
tests_unit_diff_test_LDADD = $(UNIT_LIBS)
tests_unit_input_test_SOURCES = tests/unit/input_test.c tests/unit/reading.h
tests_unit_input_test_LDADD = $(UNIT_LIBS)
tests_unit_reader_test_LDADD = $(UNIT_LIBS)

# The program again, with the calls that tests/fault/inject.c can make go wrong.
check_PROGRAMS += tests/fault/tagrep
tests_fault_tagrep_SOURCES = src/main.c tests/fault/inject.c
tests_fault_tagrep_LDFLAGS = \
	`sed -n 's/^WRAP([^,]*, \([a-z_]*\),.*/-Wl,--wrap=\1/p' $(srcdir)/tests/fault/inject.c` \
	-Wl,--wrap=openat

EXTRA_DIST += bootstrap tests/arm tests/fault/sweep.py tests/fuzz

# make fuzz [FUZZ_SECONDS=N] [FUZZ_TARGETS='input ...']
FUZZ_SECONDS = 60
.PHONY: fuzz fuzzer
fuzz:
	+$(srcdir)/tests/fuzz/run $(FUZZ_SECONDS) $(FUZZ_TARGETS)

# One target of it, in the build that tests/fuzz/run configures.
fuzzer: libtagrep.a tests/libtrial.a
	$(AM_V_CCLD)$(COMPILE) -fsanitize=fuzzer $(LDFLAGS) -o fuzz-$(FUZZER) \
	    $(srcdir)/tests/fuzz/$(FUZZER).c tests/libtrial.a $(LDADD) $(LIBS)

.PHONY: check-arm
check-arm: $(nodist_libtagrep_a_SOURCES)
	@$(srcdir)/tests/arm/run $(libtagrep_a_SOURCES) $(nodist_libtagrep_a_SOURCES) \
	    $(tests_libtrial_a_SOURCES)

clean-local:
	rm -rf build-arm build-fuzz
