libtagrep_a_SOURCES += \
	src/base/decimal.h \
	src/output/chart.c src/output/chart.h \
	src/output/escape.c src/output/escape.h \
	src/output/field.c src/output/field.h \
	src/output/format.c src/output/format.h \
	src/output/number.c src/output/number.h \
	src/output/piece.c src/output/piece.h \
	src/output/tally.c src/output/tally.h \
	src/output/template.c src/output/template.h \
	src/output/template_syntax.c \
	src/output/tree.c \
	src/output/where.c src/output/where.h

check_PROGRAMS += tests/unit/output_test
tests_unit_output_test_LDADD = $(UNIT_LIBS)
