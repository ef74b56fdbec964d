#include "output/terminal/palette.h"

#include <err.h>
#include <stdlib.h>
#include <unistd.h>

#define CODE_CHARACTERS "0123456789;"

static const struct {
	const char *name, *code;
} capabilities[COLOR_COUNT] = {
	[COLOR_SELECTED_MATCH] = { "ms", "01;31" },
	[COLOR_CONTEXT_MATCH] = { "mc", "01;31" },
	[COLOR_SELECTED_LINE] = { "sl", "" },
	[COLOR_CONTEXT_LINE] = { "cx", "" },
	[COLOR_FILE_NAME] = { "fn", "35" },
	[COLOR_LINE_NUMBER] = { "ln", "32" },
	[COLOR_OFFSET] = { "bn", "32" },
	[COLOR_SEPARATOR] = { "se", "36" },
	[COLOR_FIRST_GROUP] = { "g1", "01;32" },
	{ "g2", "01;33" },
	{ "g3", "01;34" },
	{ "g4", "01;35" },
	{ "g5", "01;36" },
};

static void
set_code(struct palette *palette, size_t color, const char *code)
{
	palette->codes[color] = (struct span){ code, code + strspn(code, CODE_CHARACTERS) };
}

/* `name` has two letters. `code` is NULL if no = follows them. */
static void
set_capability(struct palette *palette, const char *name, const char *code)
{
	bool both_matches = strncmp(name, "mt", 2) == 0;

	palette->reverse |= strncmp(name, "rv", 2) == 0;
	palette->no_erase |= strncmp(name, "ne", 2) == 0;
	for (size_t color = 0; code != NULL && color < COLOR_COUNT; color++)
		if (strncmp(both_matches ? "ms" : name, capabilities[color].name, 2) == 0)
			set_code(palette, color, code);
	if (both_matches)
		palette->codes[COLOR_CONTEXT_MATCH] = palette->codes[COLOR_SELECTED_MATCH];
}

/* As in grep, unknown names are passed over, and the list ends where it stops making sense. */
static void
read_capabilities(struct palette *palette, const char *list)
{
	for (;;) {
		size_t length = strcspn(list, ":=");
		const char *code = list[length] == '=' ? list + length + 1 : NULL;
		const char *end =
		    code != NULL ? code + strspn(code, CODE_CHARACTERS) : list + length;

		if ((*end != ':' && *end != '\0') || (code != NULL && length == 0))
			return;
		if (length == 2)
			set_capability(palette, list, code);
		if (*end == '\0')
			return;
		list = end + 1;
	}
}

void
palette_load(struct palette *palette)
{
	const char *old = getenv("GREP_COLOR"), *list = getenv("GREP_COLORS");

	*palette = (struct palette){ .enabled = true };
	for (size_t color = 0; color < COLOR_COUNT; color++)
		set_code(palette, color, capabilities[color].code);
	if (old != NULL && *old != '\0' && old[strspn(old, CODE_CHARACTERS)] == '\0')
		set_capability(palette, "mt", old);
	if (list != NULL)
		read_capabilities(palette, list);
	if (old != NULL && (palette->codes[COLOR_SELECTED_MATCH].start == old ||
	                    palette->codes[COLOR_CONTEXT_MATCH].start == old))
		warnx("warning: GREP_COLOR='%s' is deprecated; use GREP_COLORS='mt=%s'", old, old);
}

bool
palette_is_welcome(void)
{
	const char *terminal = getenv("TERM"), *forbidden = getenv("NO_COLOR");

	return terminal != NULL && strcmp(terminal, "dumb") != 0 &&
	       (forbidden == NULL || *forbidden == '\0') && isatty(STDOUT_FILENO);
}

static void
add_escape(const struct palette *palette, struct span code, struct buffer *out)
{
	buffer_add_string(out, "\033[");
	buffer_add_span(out, code);
	buffer_add_string(out, palette->no_erase ? "m" : "m\033[K");
}

void
palette_begin(const struct palette *palette, enum color color, struct buffer *out)
{
	if (palette_has(palette, color))
		add_escape(palette, palette->codes[color], out);
}

void
palette_end(const struct palette *palette, enum color color, struct buffer *out)
{
	if (palette_has(palette, color))
		add_escape(palette, (struct span){ 0 }, out);
}
