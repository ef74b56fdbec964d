/*
 * progress.c: one line, redrawn in place a few times a second:
 *
 *	access.log: 41% of 12G, 1.9G/s, 4s left
 *
 * The cursor stays at its start, and the line is cut to the terminal's width, so it never wraps.
 */
#include "pipeline/progress.h"

#include <libutil.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "base/array.h"
#include "base/buffer.h"
#include "base/system.h"
#include "base/utf8.h"

#define CLEAR_LINE "\r\033[K"

static const double first_delay = 1, interval = 0.2; /* in seconds */

void
progress_start(struct progress *progress, bool prints)
{
	struct stat output;

	*progress = (struct progress){ 0 };
	if (!isatty(STDERR_FILENO) || fstat(STDOUT_FILENO, &output) != 0 ||
	    S_ISFIFO(output.st_mode) || S_ISSOCK(output.st_mode) ||
	    (prints && isatty(STDOUT_FILENO)))
		return;
	progress->enabled = true;
	progress->started = system_seconds();
	progress->due = progress->started + first_delay;
}

static void
add_size(struct buffer *line, double bytes)
{
	char size[6];

	humanize_number(size, sizeof size - 1, (int64_t)bytes, "", HN_AUTOSCALE,
	                HN_DECIMAL | HN_NOSPACE | HN_B);
	buffer_add_string(line, size);
}

static void
add_detail(struct buffer *line, double reached, double size, double speed)
{
	if (size >= reached && size > 0)
		buffer_printf(line, ": %d%% of ", (int)(100 * reached / size));
	else
		buffer_add_string(line, ": ");
	add_size(line, MAX(size, reached));
	buffer_add_string(line, ", ");
	add_size(line, speed);
	buffer_add_string(line, "/s");
	if (size > reached && speed > 0) {
		long left = (long)((size - reached) / speed) + 1;

		buffer_printf(line, left < 120 ? ", %lds left" : ", %ldmin left",
		              left < 120 ? left : left / 60);
	}
}

/* Adds as much of the name's end as surely fits: no character is wider than its bytes. */
static void
add_name(struct buffer *line, const char *name, size_t room)
{
	const char *end = name + strlen(name);

	if ((size_t)(end - name) > room) {
		buffer_add(line, "...", MIN(room, (size_t)3));
		name = end - (room - MIN(room, (size_t)3));
	}
	while (name < end) {
		struct character character = utf8_decode(name, end);

		if (character.width > 1 ? character.code >= 0xA0 : *name >= ' ' && *name <= '~')
			buffer_add(line, name, character.width);
		else
			buffer_add_byte(line, '?');
		name += character.width;
	}
}

static void
draw(const char *name, const struct buffer *detail)
{
	struct buffer line = { 0 };
	size_t width = system_width(STDERR_FILENO);
	size_t room = width > 0 ? width - 1 : 0; /* some terminals wrap at the last column */
	size_t shown = MIN(detail->length, room);

	buffer_add_string(&line, CLEAR_LINE);
	add_name(&line, name, room - shown);
	buffer_add(&line, detail->data, shown);
	buffer_add_byte(&line, '\r');
	fwrite(line.data, 1, line.length, stderr);
	buffer_free(&line);
}

/* A job in the background must not write over the shell's prompt. */
static bool
is_in_foreground(void)
{
	pid_t group = tcgetpgrp(STDERR_FILENO);

	return group < 0 || group == getpgrp();
}

void
progress_update(struct progress *progress, const char *name, const struct stat *status,
                uint64_t reached, bool last)
{
	bool unreadable = status->st_mode == 0 || S_ISDIR(status->st_mode);

	if (!progress->enabled || unreadable)
		return;

	double time = system_seconds();

	if (!S_ISREG(status->st_mode)) { /* waiting for a pipe is not work */
		progress_clear(progress);
		progress->finished = 0;
		progress->started = time;
		progress->due = time + first_delay;
		return;
	}
	if (time >= progress->due && is_in_foreground()) {
		struct buffer detail = { 0 };

		add_detail(&detail, (double)reached, (double)status->st_size,
		           (double)(progress->finished + reached) / (time - progress->started));
		draw(name, &detail);
		buffer_free(&detail);
		progress->showing = true;
		progress->due = time + interval;
	}
	if (last)
		progress->finished += reached;
}

void
progress_clear(struct progress *progress)
{
	if (progress->showing)
		fputs(CLEAR_LINE, stderr);
	progress->showing = false;
}
