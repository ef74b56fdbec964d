libtagrep_a_SOURCES += \
	src/regex/match/heads.c src/regex/match/heads.h \
	src/regex/match/strings.c src/regex/match/strings.h \
	src/regex/match/trie.c src/regex/match/trie.h \
	src/regex/syntax/ast.c src/regex/syntax/ast.h \
	src/regex/syntax/charset.c src/regex/syntax/charset.h \
	src/regex/syntax/draft.c src/regex/syntax/draft.h \
	src/regex/syntax/grok.h src/regex/syntax/grok_expand.c src/regex/syntax/grok_library.c \
	src/regex/syntax/parser.c src/regex/syntax/parser.h \
	src/regex/syntax/perl.c src/regex/syntax/perl.h \
	src/regex/syntax/perl_class.c src/regex/syntax/perl_names.c \
	src/regex/syntax/posix.c src/regex/syntax/posix.h \
	src/regex/syntax/posix_bracket.c src/regex/syntax/sed_escapes.c \
	src/regex/syntax/syntax.c src/regex/syntax/syntax.h \
	src/regex/syntax/unicode.c src/regex/syntax/unicode.h src/regex/syntax/unicode_tables.h
nodist_libtagrep_a_SOURCES = grok_builtin.c
CLEANFILES += grok_builtin.c
EXTRA_DIST += src/regex/syntax/builtin.grok tools/unicode_tables.py

# The grok library as one C string, less its comments. A bare ? could start a trigraph.
grok_builtin.c: $(srcdir)/src/regex/syntax/builtin.grok
	$(AM_V_GEN){ echo 'const char grok_builtin[] =' && \
	    sed -e '/^[A-Z]/!d' -e 's/["?\\]/\\&/g' -e 's/.*/"&\\n"/' \
	        $(srcdir)/src/regex/syntax/builtin.grok && \
	    echo ';'; } >$@.new && mv $@.new $@

# The brute-force matcher, and what runs the engines against it.
check_LIBRARIES = tests/libtrial.a
tests_libtrial_a_SOURCES = \
	tests/unit/oracle.c tests/unit/oracle.h tests/unit/oracle_posix.c \
	tests/unit/sample.c tests/unit/sample.h \
	tests/unit/trial.c tests/unit/trial.h tests/unit/trial_oracle.c

check_PROGRAMS += tests/unit/engines_test tests/unit/strings_test tests/unit/syntax_test
tests_unit_engines_test_LDADD = tests/libtrial.a $(UNIT_LIBS)
tests_unit_strings_test_LDADD = tests/libtrial.a $(UNIT_LIBS)
tests_unit_syntax_test_LDADD = tests/libtrial.a $(UNIT_LIBS)
