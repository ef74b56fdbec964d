/* regular_source.c: the source of a pattern's groups does the work, and its readers serve as ours.
 */
#include "fields/regular_source.h"

#include <stdlib.h>

#include "base/nearest.h"
#include "batch/schema.h"
#include "parse/pattern.h"

struct format_field {
	const char *name;
	enum rx_detail detail;
};

struct regular_source {
	struct field_source source;
	struct field_source *groups;
	const char *name;
	const char *const *columns;
	struct rx_options options;
	ARRAY(struct format_field) tracked; /* in the order of asking, which decides their slots */
	struct arena texts;
	struct rx_pattern pattern, shorter;
};

/* NULL if the engine refuses. The user has not seen the pattern, so the error points nowhere. */
static struct field_source *
parse_groups(const struct rx_pattern *pattern, const struct rx_options *options,
             struct error *error)
{
	struct rx *rx;
	enum rx_status status = rx_parse(&rx, pattern, 1, options, error);

	if (status == RX_NO_MEMORY)
		out_of_memory();
	error->pattern = error->offset = NOWHERE;
	return status == RX_OK ? groups_source_new(rx) : NULL;
}

static struct field_source *
groups_of(const struct field_source *source)
{
	return ((const struct regular_source *)source)->groups;
}

bool
format_has_field(const struct field_source *source, struct field_name name)
{
	const char *known;

	for (size_t i = 0; (known = field_source_column((struct field_source *)source, i)) != NULL;
	     i++)
		if (field_name_is(name, known))
			return true;
	return field_name_is(name, "0");
}

bool
format_refuse_field(struct field_source *source, const char *format_name, struct field_name name,
                    struct error *error)
{
	struct nearest nearest = nearest_to(name.text, name.length);
	const char *known;

	for (size_t i = 0; (known = field_source_column(source, i)) != NULL; i++)
		nearest_offer(&nearest, known, strlen(known));
	return refuse_at(error, NOWHERE, "the format %s has no field named '%.*s'%s",
	                 format_name != NULL ? format_name : "string", field_name_shown(name),
	                 name.text, nearest_advice(&nearest));
}

static bool
track(struct field_source *source, struct field_name name, enum rx_detail detail, size_t *slot,
      struct error *error)
{
	struct regular_source *regular = (struct regular_source *)source;

	if (!format_has_field(source, name))
		return format_refuse_field(source, regular->name, name, error);

	const char *copy = must(arena_copy(&regular->texts, name.text, name.length));

	if (!ARRAY_PUSH(&regular->tracked, (struct format_field){ copy, detail }))
		out_of_memory();
	return regular->groups->type->track(regular->groups, name, detail, slot, error);
}

static const char *
column(struct field_source *source, size_t index)
{
	const char *const *columns = ((struct regular_source *)source)->columns;

	if (columns == NULL)
		return field_source_column(groups_of(source), index);
	for (; index > 0 && *columns != NULL; index--)
		columns++;
	return *columns;
}

static unsigned
traits(const struct field_source *source, struct field_name name)
{
	(void)source;
	return field_name_is(name, "status") || field_name_is(name, "bytes") ||
	               field_name_is(name, "pid")
	           ? FIELD_IS_NUMBER
	           : 0U;
}

static struct rx *
regex_of(const struct field_source *source)
{
	return field_source_regex(groups_of(source));
}

/* Changes to the shorter pattern, if that has every field in use. */
static void
try_shorter(struct regular_source *regular)
{
	struct error error;
	struct field_source *groups = parse_groups(&regular->shorter, &regular->options, &error);
	bool enough = groups != NULL;
	size_t slot;

	for (size_t i = 0; enough && i < regular->tracked.count; i++)
		enough = groups->type->track(groups, field_name_of(regular->tracked.at[i].name),
		                             regular->tracked.at[i].detail, &slot, &error);
	field_source_free(enough ? regular->groups : groups);
	if (enough)
		regular->groups = groups;
}

static enum rx_status
compile(struct field_source *source, struct error *error)
{
	struct regular_source *regular = (struct regular_source *)source;

	if (regular->shorter.text != NULL)
		try_shorter(regular);

	enum rx_status status = field_source_compile(groups_of(source), error);

	if (status == RX_REFUSED)
		error->pattern = error->offset = NOWHERE;
	return status;
}

static void
free_source(struct field_source *source)
{
	struct regular_source *regular = (struct regular_source *)source;

	field_source_free(regular->groups);
	free(regular->tracked.at);
	arena_free(&regular->texts);
	free(source);
}

static struct field_reader *
new_reader(const struct field_source *source)
{
	return field_reader_new(groups_of(source));
}

struct field_source *
regular_source_new(const char *name, const struct log_pattern *pattern,
                   const struct rx_options *options, struct error *error)
{
	static const struct field_source_type type = {
		.has = format_has_field,
		.track = track,
		.column = column,
		.traits = traits,
		.regex = regex_of,
		.compile = compile,
		.free = free_source,
		.reader_new = new_reader,
	};
	struct regular_source *regular = must(malloc(sizeof *regular));
	size_t length = strlen(pattern->text);

	*regular = (struct regular_source){
		.source.type = &type, .name = name, .columns = pattern->columns, .options = *options
	};
	regular->pattern =
	    (struct rx_pattern){ must(arena_copy(&regular->texts, pattern->text, length)), length };
	if (pattern->shorter != NULL)
		regular->shorter =
		    (struct rx_pattern){ pattern->shorter, strlen(pattern->shorter) };
	regular->groups = parse_groups(&regular->pattern, options, error);
	if (regular->groups != NULL)
		return &regular->source;
	free_source(&regular->source);
	return NULL;
}
