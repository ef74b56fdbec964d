#include "parse/stamped.h"

#include <stdlib.h>

#include "batch/schema.h"
#include "fields/line_reader.h"
#include "fields/regular_source.h"
#include "formats/patterns.h"
#include "parse/pattern.h"
#include "value/time/stamp/reader.h"

enum app_slot { APP_LINE, APP_TIME, APP_LEVEL, APP_MESSAGE, APP_SLOTS };

static const char *const names[APP_SLOTS] = { "0", "time", "level", "message" };

struct app_source {
	struct field_source source;
	struct rx_options options;
	const struct time_format *time_format;
	bool tracks_level;
	struct rx_pattern level_pattern;
	struct rx *level; /* compiled only if the level is tracked */
	size_t level_field;
};

struct app_reader {
	struct line_reader lines;
	const struct app_source *source;
	struct span spans[APP_SLOTS];
	struct stamp_reader *stamps;
	struct rx_matcher *level; /* or NULL */
	struct key_list entries;
};

/* The source */

static const char *
column(struct field_source *source, size_t index)
{
	(void)source;
	return index + 1 < APP_SLOTS ? names[index + 1] : NULL;
}

static bool
track(struct field_source *source, struct field_name name, enum rx_detail detail, size_t *slot,
      struct error *error)
{
	(void)detail;
	for (*slot = 0; *slot < APP_SLOTS; ++*slot) {
		if (field_name_is(name, names[*slot])) {
			((struct app_source *)source)->tracks_level |= *slot == APP_LEVEL;
			return true;
		}
	}
	return format_refuse_field(source, "app", name, error);
}

static enum rx_status
compile(struct field_source *source, struct error *error)
{
	struct app_source *app = (struct app_source *)source;
	struct rx_options options = app->options;

	if (!app->tracks_level)
		return RX_OK;
	options.one_subject = true;
	app->level_pattern = (struct rx_pattern){ log_pattern_level, strlen(log_pattern_level) };

	enum rx_status status = rx_parse(&app->level, &app->level_pattern, 1, &options, error);

	if (status == RX_OK) {
		app->level_field = groups_track(app->level, 1);
		status = rx_compile(app->level, error);
	}
	error->pattern = error->offset = NOWHERE;
	return status;
}

static void
free_source(struct field_source *source)
{
	rx_free(((struct app_source *)source)->level);
	free(source);
}

/* The reader */

static struct field_reader *
new_reader(const struct field_source *source)
{
	struct app_reader *app = must(calloc(1, sizeof *app));

	app->source = (const struct app_source *)source;
	line_reader_init(&app->lines, source, app->spans, app->source->options.one_subject);
	app->stamps = stamp_reader_new(app->source->time_format);
	if (app->source->level != NULL)
		app->level = must(rx_matcher_new(app->source->level));
	return &app->lines.reader;
}

static void
free_reader(struct field_reader *reader)
{
	struct app_reader *app = (struct app_reader *)reader;

	if (app->level != NULL)
		rx_matcher_free(app->level);
	stamp_reader_free(app->stamps);
	key_list_free(&app->entries);
	free(app);
}

static const char *
start_of_stamp(struct line line)
{
	const char *at = key_skip_bom(line.start, line.end);

	return at + (at < line.end && *at == '[');
}

/* Sets the time and the message, if the line starts with a stamp. */
static bool
split_line(struct app_reader *app, struct line line)
{
	const char *at = start_of_stamp(line);
	bool bracketed = at > line.start && at[-1] == '[';
	struct span *time = &app->spans[APP_TIME];
	struct timestamp stamp;

	if (!stamp_find(app->stamps, at, line.end, &stamp, time) || time->start != at) {
		/* The bracket may be part of the time format. */
		if (!bracketed || app->source->time_format == NULL ||
		    !stamp_find(app->stamps, --at, line.end, &stamp, time) || time->start != at)
			return false;
		bracketed = false;
	}
	at = time->end + (bracketed && time->end < line.end && *time->end == ']');
	while (at < line.end && (*at == ' ' || *at == '\t'))
		at++;
	app->spans[APP_MESSAGE] = (struct span){ at, line.end };
	return true;
}

static enum rx_status
find_level(struct app_reader *app)
{
	struct text message = app->lines.text;

	message.begin = app->spans[APP_MESSAGE].start;
	message.end = app->spans[APP_MESSAGE].end;
	rx_start(app->level, &message);

	enum rx_status status = rx_next(app->level);

	app->spans[APP_LEVEL] = status == RX_OK
	                            ? rx_match(app->level)->spans[app->source->level_field]
	                            : (struct span){ NULL, NULL };
	return status == RX_NONE ? RX_OK : status;
}

static enum rx_status
next(struct field_reader *reader)
{
	struct app_reader *app = (struct app_reader *)reader;

	while (line_reader_has_more(&app->lines)) {
		line_reader_advance(&app->lines);
		if (split_line(app, app->lines.line)) {
			line_reader_accept(&app->lines);
			return app->level != NULL ? find_level(app) : RX_OK;
		}
	}
	return RX_NONE;
}

static const char *
furthest(struct field_reader *reader, struct line line)
{
	(void)reader;
	return start_of_stamp(line);
}

static const struct key_list *
entries(struct field_reader *reader)
{
	struct app_reader *app = (struct app_reader *)reader;

	key_list_reset(&app->entries, 0);
	for (size_t slot = APP_TIME; slot < APP_SLOTS; slot++) {
		struct span value = app->spans[slot];

		key_list_add(
		    &app->entries,
		    &(struct key_entry){ { names[slot], strchr(names[slot], '\0') },
		                         value,
		                         { value.start != NULL ? KEY_STRING : KEY_NULL, value } });
	}
	return &app->entries;
}

struct field_source *
app_source_new(const struct rx_options *options, const struct time_format *time_format)
{
	static const struct field_source_type type = {
		.has = format_has_field,
		.track = track,
		.column = column,
		.traits = line_reader_no_traits,
		.regex = line_reader_no_regex,
		.compile = compile,
		.free = free_source,
		.reader_new = new_reader,
		.reader_free = free_reader,
		.start = line_reader_start,
		.next = next,
		.line = line_reader_line,
		.skip_line = line_reader_skip_line,
		.captures = line_reader_captures,
		.furthest = furthest,
		.entries = entries,
		.matcher = line_reader_no_matcher,
	};
	struct app_source *app = must(malloc(sizeof *app));

	*app = (struct app_source){ .source.type = &type,
		                    .options = *options,
		                    .time_format = time_format };
	return &app->source;
}
