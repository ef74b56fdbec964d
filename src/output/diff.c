/*
 * diff.c: the caller knows what changed, so nothing is searched for: pieces are regrouped into
 * lines, and lines into hunks. A hunk's header comes first and holds its length, so its body waits
 * in a spool, and memory stays flat even if every line of the file changes.
 */
#include "output/diff.h"

#include <stdint.h>
#include <stdlib.h>

#include "output/spool.h"

enum { CONTEXT = 3 };

struct lines {
	const char *begin, *end;
};

struct diff {
	const char *name;
	void (*write)(void *context, const char *bytes, size_t size);
	void *context;
	bool announced; /* the file's header is out */

	struct buffer old, new; /* the pieces since both sides last ended a line together */

	/* The lines since the last change; outside a hunk, only the last CONTEXT of them. */
	struct buffer kept;
	uint64_t kept_count;

	uint64_t old_line, new_line;   /* how many lines came before those */
	uint64_t old_start, new_start; /* and before the hunk */
	bool in_hunk;
	struct spool hunk, added; /* a run of added lines follows all those that it replaces */
};

static struct lines
lines_of(const struct buffer *buffer)
{
	return (struct lines){ buffer->data, buffer->data + buffer->length };
}

static size_t
size_of(struct lines lines)
{
	return (size_t)(lines.end - lines.begin);
}

static struct text
text_of(struct lines lines)
{
	return (struct text){ lines.begin, lines.end, '\n', CR_IS_TEXT };
}

/* How many LFs. */
static size_t
count_lines(struct lines lines)
{
	struct text text = text_of(lines);

	return text_count_line_ends(&text, lines.begin, lines.end);
}

static struct lines
take_first(struct lines *lines)
{
	struct text text = text_of(*lines);

	lines->begin = text_line_from(&text, text.begin).next;
	return (struct lines){ text.begin, lines->begin };
}

static struct lines
take_last(struct lines *lines)
{
	struct text text = text_of(*lines);

	if (size_of(*lines) > 0)
		lines->end = text_line_start(&text, text.begin, text.end - 1);
	return (struct lines){ lines->end, text.end };
}

static bool
are_equal(struct lines a, struct lines b)
{
	return size_of(a) == size_of(b) && memcmp(a.begin, b.begin, size_of(a)) == 0;
}

/* Returns how many it took: `most`, or fewer if they run out. */
static uint64_t
mark_lines(struct spool *spool, char mark, struct lines lines, uint64_t most)
{
	static const char unended[] = "\n\\ No newline at end of file\n";
	uint64_t count = 0;

	for (; count < most && size_of(lines) > 0; count++) {
		struct lines line = take_first(&lines);

		spool_add(spool, &mark, 1);
		spool_add(spool, line.begin, size_of(line));
		if (line.end[-1] != '\n')
			spool_add(spool, unended, strlen(unended));
	}
	return count;
}

/* Quoted as in C wherever patch would otherwise misread it. */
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
	buffer_add_string(header, plain ? "\n" : "\"\n");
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
	return mark_lines(&diff->hunk, ' ', lines_of(&diff->kept), most);
}

static void
write_hunk(struct diff *diff)
{
	uint64_t trailing = add_context(diff, CONTEXT);
	struct buffer header = { 0 };

	for (int side = 0; side < 2 && !diff->announced; side++) {
		buffer_add_string(&header, side == 0 ? "--- " : "+++ ");
		add_name(&header, diff->name);
	}
	buffer_add_string(&header, "@@");
	add_range(&header, '-', diff->old_start, diff->old_line + trailing - diff->old_start);
	add_range(&header, '+', diff->new_start, diff->new_line + trailing - diff->new_start);
	buffer_add_string(&header, " @@\n");
	diff->write(diff->context, header.data, header.length);
	spool_drain(&diff->hunk, diff->write, diff->context);
	buffer_free(&header);
	diff->announced = true;
	diff->in_hunk = false;
}

/* Forgets all but the last `count` of the kept lines. */
static void
pass_kept(struct diff *diff, uint64_t count)
{
	struct lines passed = lines_of(&diff->kept);

	if (diff->kept_count <= count)
		return;
	for (uint64_t i = 0; i < count; i++)
		take_last(&passed);
	diff->kept.length -= size_of(passed);
	memmove(diff->kept.data, passed.end, diff->kept.length);
	diff->old_line += diff->kept_count - count;
	diff->new_line += diff->kept_count - count;
	diff->kept_count = count;
}

static void
keep_lines(struct diff *diff, struct lines lines)
{
	if (size_of(lines) == 0)
		return;
	buffer_add(&diff->kept, lines.begin, size_of(lines));
	diff->kept_count += count_lines(lines) + (lines.end[-1] != '\n');
	if (diff->in_hunk && diff->kept_count > CONTEXT + CONTEXT)
		write_hunk(diff);
	if (!diff->in_hunk)
		pass_kept(diff, CONTEXT);
}

static void
change_lines(struct diff *diff, struct lines old, struct lines new)
{
	if (!diff->in_hunk) {
		diff->old_start = diff->old_line;
		diff->new_start = diff->new_line;
		diff->in_hunk = true;
	}
	if (diff->kept_count > 0)
		add_context(diff, UINT64_MAX);
	pass_kept(diff, 0);
	diff->old_line += mark_lines(&diff->hunk, '-', old, UINT64_MAX);
	diff->new_line += mark_lines(&diff->added, '+', new, UINT64_MAX);
}

/* Lines pair up while they are equal, or if none were added or removed; then from the back. */
static void
compare_sides(struct diff *diff)
{
	struct lines old = lines_of(&diff->old), new = lines_of(&diff->new);
	bool paired = count_lines(old) == count_lines(new);
	const char *end = old.end;

	while (size_of(old) > 0 && size_of(new) > 0) {
		struct lines old_rest = old, new_rest = new;
		struct lines old_line = take_first(&old_rest), new_line = take_first(&new_rest);

		if (are_equal(old_line, new_line))
			keep_lines(diff, old_line);
		else if (paired)
			change_lines(diff, old_line, new_line);
		else
			break;
		old = old_rest, new = new_rest;
	}
	while (size_of(old) > 0) {
		struct lines old_rest = old, new_rest = new;

		if (!are_equal(take_last(&old_rest), take_last(&new_rest)))
			break;
		old = old_rest, new = new_rest;
	}
	if (size_of(old) + size_of(new) > 0)
		change_lines(diff, old, new);
	keep_lines(diff, (struct lines){ old.end, end });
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
keep_piece(struct diff *diff, struct lines piece)
{
	diff_replace(diff, piece.begin, size_of(piece), piece.begin, size_of(piece));
}

void
diff_keep(struct diff *diff, const char *bytes, size_t size)
{
	if (size == 0)
		return;

	struct lines lines = { bytes, bytes + size }, unended = { lines.end, lines.end };

	keep_piece(diff, take_first(&lines));
	if (lines.end[-1] != '\n')
		unended = take_last(&lines);
	keep_lines(diff, lines);
	keep_piece(diff, unended);
}

struct diff *
diff_begin(const char *name, void (*write)(void *, const char *, size_t), void *context)
{
	struct diff *diff = must(malloc(sizeof *diff));

	*diff = (struct diff){ .name = name, .write = write, .context = context };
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
	free(diff);
}
