/* library.c: definitions, read from `NAME pattern` lines and kept as text until used. */
#include "base/utf8.h"
#include "regex/syntax/grok/grok.h"

#include <stdlib.h>

struct rx_grok {
	ARRAY(struct grok_definition) definitions; /* in name order */
	struct arena texts;
};

size_t
grok_name_length(const char *at, const char *end)
{
	const char *start = at;

	while (at < end && (is_letter(*at) || is_digit(*at) || *at == '_'))
		at++;
	return (size_t)(at - start);
}

static char *
skip_blanks(char *at, const char *end)
{
	while (at < end && is_one_of(*at, " \t"))
		at++;
	return at;
}

/* Reads a line of the library's own copy of a file, and cuts it into strings. */
static enum rx_status
read_line(struct rx_grok *grok, const char *text, char *line, char *end, struct error *error)
{
	char *name = skip_blanks(line, end), *name_end = name + grok_name_length(name, end);
	char *pattern = skip_blanks(name_end, end);

	if (end > pattern && end[-1] == '\r')
		end--;
	if (name == end || *name == '#')
		return RX_OK;
	if (name_end == name || pattern == name_end) {
		refuse_at(
		    error, (size_t)(name_end - text),
		    "a grok definition is a name of letters, digits and _, a space and a pattern");
		return RX_REFUSED;
	}
	*name_end = *end = '\0';
	if (!ARRAY_PUSH(&grok->definitions,
	                (struct grok_definition){ name, pattern, (size_t)(end - pattern) }))
		return RX_NO_MEMORY;
	return RX_OK;
}

static int
compare_definitions(const void *left, const void *right)
{
	const struct grok_definition *a = left, *b = right;

	return strcmp(a->name, b->name);
}

/* Sorts the definitions, and keeps the latest of each name; mergesort(3) is stable. */
static bool
sort_definitions(struct rx_grok *grok)
{
	struct grok_definition *all = grok->definitions.at;
	size_t count = grok->definitions.count, kept = 0;

	if (count > 1 && mergesort(all, count, sizeof *all, compare_definitions) != 0)
		return false;
	for (size_t i = 0; i < count; i++)
		if (i + 1 == count || compare_definitions(&all[i], &all[i + 1]) != 0)
			all[kept++] = all[i];
	grok->definitions.count = kept;
	return true;
}

enum rx_status
rx_grok_load(struct rx_grok *grok, const char *text, size_t length, struct error *error)
{
	char *copy = arena_copy(&grok->texts, text, length), *line, *end;
	size_t count_before = grok->definitions.count;
	enum rx_status status = RX_OK;

	if (copy == NULL)
		return RX_NO_MEMORY;
	line = copy + (utf8_skip_bom(text, text + length) - text);
	for (; status == RX_OK && line < copy + length; line = end + 1) {
		if ((end = memchr(line, '\n', (size_t)(copy + length - line))) == NULL)
			end = copy + length;
		status = read_line(grok, copy, line, end, error);
	}
	if (status == RX_OK && grok->definitions.count == count_before)
		return RX_NONE;
	if (status == RX_OK && !sort_definitions(grok))
		status = RX_NO_MEMORY;
	if (status != RX_OK)
		grok->definitions.count = count_before;
	return status;
}

struct rx_grok *
rx_grok_new(void)
{
	struct rx_grok *grok = calloc(1, sizeof *grok);
	struct error error;

	if (grok != NULL &&
	    rx_grok_load(grok, grok_builtin, strlen(grok_builtin), &error) != RX_OK) {
		rx_grok_free(grok);
		return NULL;
	}
	return grok;
}

void
rx_grok_free(struct rx_grok *grok)
{
	if (grok == NULL)
		return;
	free(grok->definitions.at);
	arena_free(&grok->texts);
	free(grok);
}

bool
rx_grok_definition(const struct rx_grok *grok, size_t index, const char **name,
                   const char **pattern)
{
	if (index >= grok->definitions.count)
		return false;
	*name = grok->definitions.at[index].name;
	*pattern = grok->definitions.at[index].pattern;
	return true;
}

static int
compare_name(const void *key, const void *item)
{
	const struct rx_pattern *name = key;
	const struct grok_definition *definition = item;
	int order = strncmp(name->text, definition->name, name->length);

	return order != 0 ? order : -(definition->name[name->length] != '\0');
}

const struct grok_definition *
grok_find(const struct rx_grok *grok, const char *name, size_t length)
{
	struct rx_pattern key = { name, length };

	return bsearch(&key, grok->definitions.at, grok->definitions.count,
	               sizeof *grok->definitions.at, compare_name);
}
