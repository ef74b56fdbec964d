libtagrep_a_SOURCES += \
	src/output/caret.c src/output/caret.h \
	src/output/sink.c src/output/sink.h
