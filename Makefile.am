AM_CPPFLAGS = -include config.h -I$(srcdir)/src $(BSD_CFLAGS)
AM_CFLAGS = $(WARNING_CFLAGS) -pthread
ARFLAGS = cr
LDADD = libtagrep.a $(BSD_LIBS)
UNIT_LIBS = $(LDADD) $(CMOCKA_LIBS)

bin_PROGRAMS =
noinst_LIBRARIES = libtagrep.a
check_PROGRAMS =
EXTRA_PROGRAMS =
BUILT_SOURCES =
CLEANFILES =
EXTRA_DIST = README.md docs examples tests/cli tests/run

libtagrep_a_SOURCES = \
	src/base/arena.c src/base/arena.h \
	src/base/array.c src/base/array.h \
	src/base/buffer.c src/base/buffer.h \
	src/base/hash.c src/base/hash.h \
	src/base/intern.c src/base/intern.h \
	src/base/text.c src/base/text.h \
	src/base/utf8.c src/base/utf8.h \
	src/base/vector.h

include src/regex/local.mk
include src/regex/syntax/local.mk
include src/input/local.mk
include src/output/local.mk
include src/run/local.mk
include src/sed/local.mk

check-local: $(bin_PROGRAMS) $(check_PROGRAMS)
	@$(srcdir)/tests/run $(check_PROGRAMS)
