#include "cli/help.h"

#include "cli/options.h"
#include "input/input.h"
#include "regex/regex.h"

enum { HELP_COLUMN = 30, PAGE_WIDTH = 80 };

static const char opening[] =
    "Usage: tagrep [OPTION]... PATTERN [FILE]...                search\n"
    "       tagrep -p TEMPLATE PATTERN [FILE]...                extract as text\n"
    "       tagrep --json|--csv|--tsv|--tree PATTERN [FILE]...  extract as data\n"
    "       tagrep -W TEMPLATE PATTERN [FILE]...                rewrite\n"
    "       tagrep --sed [SED-OPTION]... SCRIPT [FILE]...       run a sed script\n"
    "\n"
    "Examples:\n"
    "  tagrep -in 'error|timeout' app.log app.log.1.gz\n"
    "  tagrep -p '$2 $1' 'user=(\\w+) ip=(\\S+)' auth.log\n"
    "  tagrep -k --json --where 'response>=500' '%{COMBINEDAPACHELOG}' access.log\n"
    "  tagrep --tally=10 -p '$1' '\"GET (\\S+)' access.log\n"
    "  tagrep -W '$3-$2-$1' '(\\d\\d)/(\\d\\d)/(\\d{4})' --diff notes.txt\n";

static const char closing[] =
    "\n"
    "In a TEMPLATE, $0 is the match, and $1, $name or ${name:upper} a group.\n"
    "No FILE, or -, is standard input; under -r, no FILE is the current folder.\n"
    "Exit status: 0 if something matched (or -W was given), 1 if not, 2 on an error.\n"
    "The whole manual: man tagrep\n";

static void
add_spellings(struct buffer *text, const struct option_spec *spec)
{
	if (spec->letter != 0)
		buffer_printf(text, "  -%c%s", spec->letter, spec->name != NULL ? ", " : "");
	else
		buffer_add_string(text, "      ");
	if (spec->name != NULL)
		buffer_printf(text, "--%s", spec->name);
	if (spec->value != NULL)
		buffer_printf(text, spec->traits & VALUE_OPTIONAL ? "[=%s]" : "=%s", spec->value);
}

/* Goes to the column of the descriptions, on a new line if this one is past it. */
static size_t
add_indent(struct buffer *text, size_t line_start)
{
	if (text->length - line_start >= HELP_COLUMN) {
		buffer_add_byte(text, '\n');
		line_start = text->length;
	}
	buffer_printf(text, "%*s", (int)(HELP_COLUMN - (text->length - line_start)), "");
	return line_start;
}

static void
add_choices(struct buffer *text, size_t line_start, const char *const *choices)
{
	struct buffer list = { 0 };

	for (; *choices != NULL; choices++)
		if (**choices != '\0')
			buffer_printf(&list, "%s%s", list.length > 0 ? "|" : "", *choices);
	buffer_add_byte(text, ':');
	if (text->length - line_start + 1 + list.length < PAGE_WIDTH)
		buffer_add_byte(text, ' ');
	else
		add_indent(text, line_start);
	buffer_add(text, list.data, list.length);
	buffer_free(&list);
}

static void
add_option(struct buffer *text, const struct option_spec *spec)
{
	if (spec->heading != NULL)
		buffer_printf(text, "\n%s:\n", spec->heading);

	size_t line_start = text->length;

	add_spellings(text, spec);
	line_start = add_indent(text, line_start);
	buffer_add_string(text, spec->help);
	if (spec->choices != NULL)
		add_choices(text, line_start, spec->choices);
	buffer_add_byte(text, '\n');
}

void
help_print(struct sink *sink)
{
	struct buffer text = { 0 };

	buffer_add_string(&text, opening);
	for (enum option_id id = 0; id < OPTION_COUNT; id++)
		if (!(option_specs[id].traits & HIDDEN))
			add_option(&text, &option_specs[id]);
	buffer_add_string(&text, closing);
	sink_write(sink, text.data, text.length);
	buffer_free(&text);
}

void
help_print_version(struct sink *sink)
{
	struct buffer text = { 0 };

	buffer_add_string(&text, PACKAGE_STRING "\nformats: ");
	input_list_formats(&text);
	buffer_printf(&text, "\nvector path: %s\n", rx_vector_path());
	sink_write(sink, text.data, text.length);
	buffer_free(&text);
}
