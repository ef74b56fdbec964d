bin_PROGRAMS += tagrep
tagrep_SOURCES = src/main.c

libtagrep_a_SOURCES += \
	src/cli/command.c src/cli/command.h \
	src/cli/help.c src/cli/help.h \
	src/cli/options.c src/cli/options.h \
	src/cli/settings.c src/cli/settings.h \
	src/cli/sources.c src/cli/sources.h \
	src/cli/values.c src/cli/values.h \
	src/output/caret.c src/output/caret.h \
	src/output/lines.c src/output/lines.h \
	src/output/palette.c src/output/palette.h \
	src/output/sink.c src/output/sink.h \
	src/run/context.c src/run/context.h \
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

dist_man_MANS = man/tagrep.1

bashcompletiondir = $(datadir)/bash-completion/completions
zshcompletiondir = $(datadir)/zsh/site-functions
fishcompletiondir = $(datadir)/fish/vendor_completions.d
dist_bashcompletion_DATA = completions/tagrep
dist_zshcompletion_DATA = completions/_tagrep
dist_fishcompletion_DATA = completions/tagrep.fish

check_PROGRAMS += completions/generate

.PHONY: update-completions
update-completions: completions/generate$(EXEEXT)
	completions/generate bash >$(srcdir)/completions/tagrep
	completions/generate zsh >$(srcdir)/completions/_tagrep
	completions/generate fish >$(srcdir)/completions/tagrep.fish
