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
    "       tagrep --parse[=FORMAT] [OPTION]... [FILE]...       with no pattern\n"
    "       tagrep --sed [SED-OPTION]... SCRIPT [FILE]...       run a sed script\n"
    "\n"
    "Examples:\n"
    "  tagrep -in 'error|timeout' app.log app.log.1.gz\n"
    "  tagrep -p '$2 $1' 'user=(\\w+) ip=(\\S+)' auth.log\n"
    "  tagrep --parse --since 1h --where 'status in 5xx' -p '$time $path' access.log\n"
    "  tagrep --parse --group-by=path --calc=p95:bytes --tally=10 access.log\n"
    "  tagrep --every=5m -i error app.log\n"
    "  tagrep --kinds=20 '' /var/log/syslog\n"
    "  tagrep -W '$3-$2-$1' '(\\d\\d)/(\\d\\d)/(\\d{4})' --diff notes.txt\n";

static const char closing[] =
    "\n"
    "A TEMPLATE:\n"
    "  $0 $1 $name ${a.b} ${a[0]}  the match, a group, a field, one of its captures\n"
    "  ${.file} ${.line} ${.time}  of the line; also .text, .offset and .pattern\n"
    "  ${name:MODIFIER}            upper lower json csv shell unquote urldecode hash\n"
    "                              count start end join=, default=TEXT time=%H:%M\n"
    "\n"
    "A CONDITION:\n"
    "  FIELD = != < <= > >= VALUE  a number or text; for < and >, 1.5M, 250ms, a date\n"
    "  FIELD ~ !~ REGEX            the regex matches in the field, or does not\n"
    "  FIELD [not] in LIST         GET,POST  400..499  5xx  10.0.0.0/8  @FILE\n"
    "  A and B, A or B, ( )        'and' binds tighter\n"
    "\n"
    "A FIGURE is sum, min, max, mean, median, p95 or distinct, a colon and a field.\n"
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

/* Pads to the column of descriptions, on a new line if need be. Returns that line's start. */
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

/* The choices follow on the same line if all fit, and otherwise get lines of their own. */
static void
add_choices(struct buffer *text, size_t line_start, const char *const *choices)
{
	size_t width = 0;
	char before = ' ';

	for (size_t i = 0; choices[i] != NULL; i++)
		width += strlen(choices[i]) + 1;
	buffer_add_byte(text, ':');
	for (; *choices != NULL; choices++) {
		if (**choices == '\0')
			continue;
		if (text->length - line_start + (before == ' ' ? width : strlen(*choices) + 1) >=
		    PAGE_WIDTH)
			line_start = add_indent(text, line_start);
		else
			buffer_add_byte(text, before);
		buffer_add_string(text, *choices);
		before = '|';
	}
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
	input_list_containers(&text);
	buffer_printf(&text, "\nvector path: %s\n", rx_vector_path());
	sink_write(sink, text.data, text.length);
	buffer_free(&text);
}
