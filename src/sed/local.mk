libtagrep_a_SOURCES += \
	src/sed/feed.c src/sed/feed.h \
	src/sed/lexer.c src/sed/lexer.h \
	src/sed/machine.c src/sed/machine.h src/sed/matching.c \
	src/sed/options.c src/sed/options.h \
	src/sed/parallel.c src/sed/run.h \
	src/sed/parse.c src/sed/parser.h src/sed/operands.c \
	src/sed/reader.c src/sed/reader.h \
	src/sed/replacement.c src/sed/replacement.h \
	src/sed/script.c src/sed/script.h \
	src/sed/sed.c src/sed/sed.h \
	src/sed/session.c src/sed/session.h \
	src/sed/space.h \
	src/sed/strategy.c src/sed/strategy.h \
	src/sed/transliteration.c src/sed/transliteration.h

EXTRA_DIST += tests/real-client
