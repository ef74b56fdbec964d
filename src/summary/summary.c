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

/* Names */

static bool
is_added_name(const struct summary *summary, const char *name)
{
	for (size_t i = 0; i < summary->spec.printed; i++)
		if (strcmp(name, summary->spec.figures.at[i].name) == 0)
			return true;
	return summary->spec.every > 0 && strcmp(name, SUMMARY_TIME) == 0;
}

static void
add_key_name(struct summary *summary, const char *name)
{
	if (!ARRAY_PUSH(&summary->style.key_names, name))
		out_of_memory();
}

bool
summary_name_key(struct summary *summary, const char *const *lists, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		for (const char *list = lists[i]; list != NULL;) {
			struct field_name field = field_name_next(&list);
			char *name =
			    must(arena_copy(&summary->spec.names, field.text, field.length));

			if (summary->style.format != FORMAT_NONE && is_added_name(summary, name)) {
				warnx("--group-by: the summary adds a field named '%s' too", name);
				return false;
			}
			add_key_name(summary, name);
		}
	}
	if (count == 0 && summary->spec.has_key)
		add_key_name(summary, summary->by_kind ? "kind" : "key");
	if (summary->by_kind)
		buffer_add_string(&summary->key_header, SUMMARY_KIND);
	summary->has_key_header = summary->by_kind || !summary->spec.has_key;
	return true;
}

bool
summary_set_key_header(struct summary *summary, const struct buffer *header)
{
	struct buffer *own = &summary->key_header;

	if (!summary->has_header)
		return true;

	/* The key's headings lie between the count's separator and the newline. */
	size_t start = MIN(strlen(SUMMARY_COUNT) + 1, header->length - 1);
	size_t length = header->length - 1 - start;

	if (!summary->has_key_header) {
		buffer_add(own, header->data + start, length);
		summary->has_key_header = true;
	}
	if (compare_bytes(own->data, own->length, header->data + start, length) == 0)
		return true;
	warnx("the logs have different fields, so no one header fits them; choose some with "
	      "--group-by");
	return false;
}

/* Showing */

/* The rows to show, which stay good until put_away. `*gaps` is how many intervals are empty. */
static struct summary_table *
finish_rows(const struct summary *summary, struct summary_table *total, uint64_t *gaps)
{
	struct summary_table *table = summary->by_kind ? summary_table_by_kind(total) : total;

	*gaps = 0;
	if (!summary->spec.has_key && summary->spec.every > 0)
		*gaps = summary_table_fill_gaps(table, MOST_EMPTY_INTERVALS);
	else if (!summary->spec.has_key)
		summary_table_count(table, summary_no_key(), 0, 0);
	summary_table_finish(table);
	return table;
}

static void
put_away(const struct summary *summary, struct summary_table *table)
{
	if (summary->by_kind)
		summary_table_free(table);
}

static bool
draw_frame(void *context, struct screen_size size, struct buffer *frame)
{
	struct summary *summary = context;
	struct summary_table *table = shards_collect(&summary->shards);
	double waited = system_seconds() - summary->drawn_at;
	uint64_t gaps;

	if (summary->by_kind &&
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
	else if (summary->has_header && summary->has_key_header)
		summary_write_header(&summary->spec, &summary->style, summary->key_header.data,
		                     summary->key_header.length, &text);
	sink_write(sink, text.data, text.length);
	if (!summary->is_chart)
		summary_write_rows(table, &summary->style, sink);
	sink_flush(sink);
	summary_warn_of_values(table);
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
	if (print(summary, total, &sink))
		warnx("interrupted: the counts are partial");
	buffer_free(&sink.pending);
}

void
summary_begin(struct summary *summary, bool to_terminal, bool live)
{
	summary->is_chart = to_terminal && summary->style.format == FORMAT_NONE &&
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
	free(summary->style.key_names.at);
	buffer_free(&summary->key_header);
}
