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
	src/output/draft.c src/output/draft.h \
	src/output/inplace.c src/output/inplace.h \
	src/output/spool.c src/output/spool.h
