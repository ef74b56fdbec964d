/*
 * diff.c: the caller knows what changed, so nothing is searched for: pieces are regrouped into
 * lines, and lines into hunks. A hunk's header comes first and holds its length, so its body waits
 * in a spool, and memory stays flat even if every line of the file changes.
 */
#include "edit/diff.h"

#include <assert.h>
#include <stdint.h>
#include <stdlib.h>

#include "edit/spool.h"

enum { CONTEXT = 3 };

#define SGR_FILE "\033[1m"
#define SGR_HUNK "\033[36m"
#define SGR_REMOVED "\033[31m"
#define SGR_ADDED "\033[32m"
#define SGR_RESET "\033[0m"

struct diff {
	char *name;
	bool color;
	void (*write)(void *context, const char *bytes, size_t size);
	void *context;
	bool header_written;

	struct buffer old, new; /* the old and new text since both last ended a line together */

	/* The lines since the last change; outside a hunk, only the last CONTEXT of them. */
	struct buffer kept;
	uint64_t kept_count;

	uint64_t old_line, new_line;   /* how many old and new lines came before `kept` */
	uint64_t old_start, new_start; /* how many came before the hunk */
	bool in_hunk;
	/* The hunk's body so far, and added lines that wait for the removed ones to end. */
	struct spool hunk, added;
};

static struct text
text_of(struct span lines)
{
	return (struct text){ lines.start, lines.end, '\n', CR_IS_TEXT };
}

/* How many LFs. */
static size_t
count_lines(struct span lines)
{
	struct text text = text_of(lines);

	return text_count_line_ends(&text, lines.start, lines.end);
}

static struct span
take_first(struct span *lines)
{
	struct text text = text_of(*lines);

	lines->start = text_line_from(&text, text.begin).next;
	return (struct span){ text.begin, lines->start };
}

static struct span
take_last(struct span *lines)
{
	struct text text = text_of(*lines);

	if (span_length(*lines) > 0)
		lines->end = text_line_start(&text, text.begin, text.end - 1);
	return (struct span){ lines->end, text.end };
}

/* Adds up to `most` lines, each after the mark, and returns how many. */
static uint64_t
mark_lines(const struct diff *diff, struct spool *spool, char mark, struct span lines,
           uint64_t most)
{
	static const char unended[] = "\\ No newline at end of file\n";
	bool color = diff->color && mark != ' ';
	const char *sgr = mark == '-' ? SGR_REMOVED : SGR_ADDED;
	const char *line_end = color ? SGR_RESET "\n" : "\n";
	uint64_t count = 0;

	for (; count < most && span_length(lines) > 0; count++) {
		struct span line = take_first(&lines);
		bool ended = line.end[-1] == '\n';

		if (color)
			spool_add(spool, sgr, strlen(sgr));
		spool_add(spool, &mark, 1);
		spool_add(spool, line.start, span_length(line) - ended);
		spool_add(spool, line_end, strlen(line_end));
		if (!ended)
			spool_add(spool, unended, strlen(unended));
	}
	return count;
}

/* Adds a file's name, quoted as in C wherever patch would otherwise misread it. */
static void
add_name(struct buffer *header, const char *name)
{
	bool plain = true;

	for (const char *at = name; *at != '\0'; at++)
		plain = plain && (uint8_t)*at > ' ' && *at != '"' && *at != '\\' && *at != '\x7F';
	if (!plain)
		buffer_add_byte(header, '"');
	for (const char *at = name; *at != '\0'; at++) {
		if ((uint8_t)*at < ' ' || *at == '\x7F')
			buffer_printf(header, "\\%03o", *at);
		else
			buffer_printf(header, *at == '"' || *at == '\\' ? "\\%c" : "%c", *at);
	}
	if (!plain)
		buffer_add_byte(header, '"');
}

static void
add_range(struct buffer *header, char mark, uint64_t before, uint64_t count)
{
	buffer_printf(header, " %c%ju", mark, (uintmax_t)(before + (count > 0)));
	if (count != 1)
		buffer_printf(header, ",%ju", (uintmax_t)count);
}

static void
add_to_spool(void *spool, const char *bytes, size_t size)
{
	spool_add(spool, bytes, size);
}

/* Ends a run of changes with up to `most` of the kept lines, and returns how many. */
static uint64_t
add_context(struct diff *diff, uint64_t most)
{
	spool_drain(&diff->added, add_to_spool, &diff->hunk);
	return mark_lines(diff, &diff->hunk, ' ', buffer_span(&diff->kept), most);
}

static void
write_hunk(struct diff *diff)
{
	uint64_t trailing = add_context(diff, CONTEXT);
	const char *line_end = diff->color ? SGR_RESET "\n" : "\n";
	struct buffer header = { 0 };

	for (int side = 0; side < 2 && !diff->header_written; side++) {
		buffer_printf(&header, "%s%s ", diff->color ? SGR_FILE : "",
		              side == 0 ? "---" : "+++");
		add_name(&header, diff->name);
		buffer_add_string(&header, line_end);
	}
	buffer_printf(&header, "%s@@", diff->color ? SGR_HUNK : "");
	add_range(&header, '-', diff->old_start, diff->old_line + trailing - diff->old_start);
	add_range(&header, '+', diff->new_start, diff->new_line + trailing - diff->new_start);
	buffer_printf(&header, " @@%s", line_end);
	diff->write(diff->context, header.data, header.length);
	spool_drain(&diff->hunk, diff->write, diff->context);
	buffer_free(&header);
	diff->header_written = true;
	diff->in_hunk = false;
}

/* Forgets all but the last `count` of the kept lines. */
static void
pass_kept(struct diff *diff, uint64_t count)
{
	struct span passed = buffer_span(&diff->kept);

	if (diff->kept_count <= count)
		return;
	for (uint64_t i = 0; i < count; i++)
		take_last(&passed);
	buffer_drop_front(&diff->kept, span_length(passed));
	diff->old_line += diff->kept_count - count;
	diff->new_line += diff->kept_count - count;
	diff->kept_count = count;
}

static void
keep_lines(struct diff *diff, struct span lines)
{
	if (span_length(lines) == 0)
		return;
	buffer_add_span(&diff->kept, lines);
	diff->kept_count += count_lines(lines) + (lines.end[-1] != '\n');
	if (diff->in_hunk && diff->kept_count > CONTEXT + CONTEXT)
		write_hunk(diff);
	if (!diff->in_hunk)
		pass_kept(diff, CONTEXT);
}

static void
change_lines(struct diff *diff, struct span old, struct span new)
{
	assert(span_length(old) + span_length(new) > 0);
	if (!diff->in_hunk) {
		diff->old_start = diff->old_line;
		diff->new_start = diff->new_line;
		diff->in_hunk = true;
	}
	if (diff->kept_count > 0)
		add_context(diff, UINT64_MAX);
	pass_kept(diff, 0);
	diff->old_line += mark_lines(diff, &diff->hunk, '-', old, UINT64_MAX);
	diff->new_line += mark_lines(diff, &diff->added, '+', new, UINT64_MAX);
}

/*
 * Sorts the gathered lines into kept and changed ones. If both sides have as many lines, the nth is
 * compared with the nth. Otherwise equal lines at the front and the back are kept, and all between
 * them is one change.
 */
static void
compare_sides(struct diff *diff)
{
	struct span old = buffer_span(&diff->old), new = buffer_span(&diff->new);
	bool paired = count_lines(old) == count_lines(new);
	const char *end = old.end;

	while (span_length(old) > 0 && span_length(new) > 0) {
		struct span old_rest = old, new_rest = new;
		struct span old_line = take_first(&old_rest), new_line = take_first(&new_rest);

		if (span_equals(old_line, new_line))
			keep_lines(diff, old_line);
		else if (paired)
			change_lines(diff, old_line, new_line);
		else
			break;
		old = old_rest, new = new_rest;
	}
	while (span_length(old) > 0) {
		struct span old_rest = old, new_rest = new;

		if (!span_equals(take_last(&old_rest), take_last(&new_rest)))
			break;
		old = old_rest, new = new_rest;
	}
	if (span_length(old) + span_length(new) > 0)
		change_lines(diff, old, new);
	keep_lines(diff, (struct span){ old.end, end });
	diff->old.length = diff->new.length = 0;
}

static bool
ends_line(const struct buffer *side)
{
	return side->length == 0 || side->data[side->length - 1] == '\n';
}

void
diff_replace(struct diff *diff, const char *old, size_t old_size, const char *new, size_t new_size)
{
	buffer_add(&diff->old, old, old_size);
	buffer_add(&diff->new, new, new_size);
	if (ends_line(&diff->old) && ends_line(&diff->new))
		compare_sides(diff);
}

/* For bytes that may share a line with a replacement. */
static void
keep_piece(struct diff *diff, struct span piece)
{
	diff_replace(diff, piece.start, span_length(piece), piece.start, span_length(piece));
}

void
diff_keep(struct diff *diff, const char *bytes, size_t size)
{
	if (size == 0)
		return;

	struct span lines = { bytes, bytes + size }, unended = { lines.end, lines.end };

	keep_piece(diff, take_first(&lines));
	if (lines.end[-1] != '\n')
		unended = take_last(&lines);
	keep_lines(diff, lines);
	keep_piece(diff, unended);
}

struct diff *
diff_begin(const char *name, bool color, void (*write)(void *, const char *, size_t), void *context)
{
	struct diff *diff = must(malloc(sizeof *diff));

	*diff = (struct diff){
		.name = must(strdup(name)), .color = color, .write = write, .context = context
	};
	buffer_reserve(&diff->old, 0);
	buffer_reserve(&diff->new, 0);
	buffer_reserve(&diff->kept, 0);
	return diff;
}

void
diff_end(struct diff *diff)
{
	compare_sides(diff);
	if (diff->in_hunk)
		write_hunk(diff);
	diff_cancel(diff);
}

void
diff_cancel(struct diff *diff)
{
	buffer_free(&diff->old);
	buffer_free(&diff->new);
	buffer_free(&diff->kept);
	spool_free(&diff->hunk);
	spool_free(&diff->added);
	free(diff->name);
	free(diff);
}
