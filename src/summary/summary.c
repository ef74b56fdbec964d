#include "summary/summary.h"

#include <err.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/system.h"

enum {
	MOST_EMPTY_INTERVALS = 1000000,

	/*
	 * Finding kinds takes about 10 µs for each distinct masked line. The live view lets a
	 * second pass for every so many, so that it takes a fifth of the time at most, from its
	 * first frame.
	 */
	KIND_LINES_PER_SECOND = 25000,
};

/* Whether the keys are masked lines, which merge into kinds before they are shown. */
static bool
is_by_kind(const struct summary *summary)
{
	return summary->spec.key.form == KEY_KIND;
}

/* The rows to show, which stay good until put_away. `*gaps` is how many intervals are empty. */
static struct summary_table *
finish_rows(const struct summary *summary, struct summary_table *total, uint64_t *gaps)
{
	struct summary_table *table = is_by_kind(summary) ? summary_table_by_kind(total) : total;

	*gaps = 0;
	if (summary->spec.key.form == KEY_NONE && summary->spec.every > 0)
		*gaps = summary_table_fill_gaps(table, MOST_EMPTY_INTERVALS);
	else if (summary->spec.key.form == KEY_NONE)
		summary_table_count(table, (struct span){ 0 }, 0, 0);
	summary_table_finish(table);
	return table;
}

static void
put_away(const struct summary *summary, struct summary_table *table)
{
	if (is_by_kind(summary))
		summary_table_free(table);
}

static bool
draw_frame(void *context, struct screen_size size, struct buffer *frame)
{
	struct summary *summary = context;
	struct summary_table *table = shards_collect(&summary->shards);
	double waited = system_seconds() - summary->drawn_at;
	uint64_t gaps;

	if (is_by_kind(summary) &&
	    (double)summary_table_size(table) > MAX(waited, 1) * KIND_LINES_PER_SECOND)
		return false;
	table = finish_rows(summary, table, &gaps);
	summary_draw(table, &summary->style, size.width, size.lines, frame);
	put_away(summary, table);
	summary->drawn_at = system_seconds();
	return true;
}

/* False, after a message, if the rows are refused. */
static bool
print(struct summary *summary, struct summary_table *total, struct sink *sink)
{
	uint64_t gaps;
	struct summary_table *table = finish_rows(summary, total, &gaps);
	struct buffer text = { 0 };

	if (gaps > MOST_EMPTY_INTERVALS) {
		warnx("--every: the timeline would have %" PRIu64 " empty intervals, and the limit "
		      "is a million; choose a longer interval, or use --since and --until",
		      gaps);
		return false;
	}
	if (summary->is_chart)
		summary_draw(table, &summary->style, screen_size().width, SIZE_MAX, &text);
	else if (summary->has_header)
		summary_write_header(&summary->spec, &summary->style, &text);
	sink_write(sink, text.data, text.length);
	if (!summary->is_chart)
		summary_write_rows(table, &summary->style, sink);
	sink_flush(sink);

	put_away(summary, table);
	buffer_free(&text);
	return true;
}

/* The run's own sink is for the threads that still read, and has nothing of ours in it. */
static void
print_partial(void *context)
{
	static const char clear_line[] = "\r\033[K"; /* of the echoed ^C, or the progress */
	struct summary *summary = context;
	struct sink sink = { .descriptor = STDOUT_FILENO };
	struct summary_table *total = shards_collect(&summary->shards);

	summary->shards.closed = true;
	if (isatty(STDERR_FILENO))
		fputs(clear_line, stderr);
	if (print(summary, total, &sink)) {
		summary->warn(summary->context);
		warnx("interrupted: the counts are partial");
	}
	buffer_free(&sink.pending);
}

void
summary_begin(struct summary *summary, bool to_terminal, bool live)
{
	summary->is_chart = to_terminal && summary->spec.key.rows == ROWS_PLAIN &&
	                    summary->style.terminator == '\n';
	summary->shards.spec = &summary->spec;
	summary->drawn_at = system_seconds();
	summary->watcher.context = summary;
	summary->watcher.interrupted = print_partial;
	summary->watcher.draw =
	    summary->is_chart && live && screen_can_redraw() ? draw_frame : NULL;
	watcher_start(&summary->watcher);
}

void
summary_end(struct summary *summary, struct sink *sink)
{
	watcher_stop(&summary->watcher);
	if (!print(summary, shards_collect(&summary->shards), sink))
		exit(2);
}

void
summary_free(struct summary *summary)
{
	shards_free(&summary->shards);
	summary_spec_free(&summary->spec);
}
