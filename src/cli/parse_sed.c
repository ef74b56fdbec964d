#include "cli/parse_sed.h"

#include <assert.h>
#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/message.h"
#include "cli/parse_options.h"
#include "edit/symlink.h"
#include "output/sink.h"
#include "sed/sed.h"

enum { DEFAULT_LINE_LENGTH = 70, MOST_THREADS = 1024, GO_ON = -1 };

enum sed_option_id {
	SED_OPT_BINARY,
	SED_OPT_BYTES,
	SED_OPT_DEBUG,
	SED_OPT_EXPRESSION,
	SED_OPT_FILE,
	SED_OPT_FOLLOW_SYMLINKS,
	SED_OPT_HELP,
	SED_OPT_IN_PLACE,
	SED_OPT_LINE_LENGTH,
	SED_OPT_NULL_DATA,
	SED_OPT_PERL_REGEXP,
	SED_OPT_POSIX,
	SED_OPT_QUIET,
	SED_OPT_REGEXP_EXTENDED,
	SED_OPT_SANDBOX,
	SED_OPT_SEPARATE,
	SED_OPT_SILENT,
	SED_OPT_THREADS,
	SED_OPT_UNBUFFERED,
	SED_OPT_VERSION,
	SED_OPT_ZERO_TERMINATED,
};

/* The aliases are abbreviations that GNU sed takes, and that our own options make ambiguous. */
static const struct option_spec sed_specs[] = {
	[SED_OPT_BINARY] = { 'b', .name = "binary", .alias = "b" },
	[SED_OPT_BYTES] = { .name = "bytes" },
	[SED_OPT_DEBUG] = { .name = "debug" },
	[SED_OPT_EXPRESSION] = { 'e', .name = "expression", .value = "SCRIPT" },
	[SED_OPT_FILE] = { 'f', .name = "file", .value = "SCRIPT-FILE" },
	[SED_OPT_FOLLOW_SYMLINKS] = { .name = "follow-symlinks" },
	[SED_OPT_HELP] = { .name = "help" },
	[SED_OPT_IN_PLACE] = { 'i', .name = "in-place", .value = "SUFFIX",
	                       .traits = VALUE_OPTIONAL },
	[SED_OPT_LINE_LENGTH] = { 'l', .name = "line-length", .value = "N" },
	[SED_OPT_NULL_DATA] = { 'z', .name = "null-data" },
	[SED_OPT_PERL_REGEXP] = { 'P', .name = "perl-regexp" },
	[SED_OPT_POSIX] = { .name = "posix", .alias = "p" },
	[SED_OPT_QUIET] = { 'n', .name = "quiet" },
	[SED_OPT_REGEXP_EXTENDED] = { 'E', .name = "regexp-extended" },
	[SED_OPT_SANDBOX] = { .name = "sandbox" },
	[SED_OPT_SEPARATE] = { 's', .name = "separate" },
	[SED_OPT_SILENT] = { .name = "silent" },
	[SED_OPT_THREADS] = { 'j', .name = "threads", .value = "N" },
	[SED_OPT_UNBUFFERED] = { 'u', .name = "unbuffered" },
	[SED_OPT_VERSION] = { .name = "version" },
	[SED_OPT_ZERO_TERMINATED] = { .name = "zero-terminated" },
};

static const struct option_table sed_table = {
	.specs = sed_specs,
	.count = COUNT_OF(sed_specs),
	.like_getopt = true,
	.synonym = { 'r', 'E' },
};

#define USAGE                                                                                      \
	"Usage: tagrep --sed [OPTION]... SCRIPT [FILE]...\n"                                       \
	"       tagrep --sed [OPTION]... {-e SCRIPT | -f SCRIPT-FILE}... [FILE]...\n"

static const char HELP_TEXT[] = USAGE
    "Run a sed script as GNU sed 4.9 would. No FILE, or -, is standard input.\n"
    "\n"
    "  -e, --expression=SCRIPT    add SCRIPT to the commands\n"
    "  -f, --file=SCRIPT-FILE     add the commands in SCRIPT-FILE\n"
    "  -n, --quiet, --silent      print only what the script prints\n"
    "  -E, -r, --regexp-extended  read regexes as POSIX extended ones\n"
    "  -P, --perl-regexp          read regexes in Perl style\n"
    "      --bytes                take each byte for a character, as LC_ALL=C does for sed\n"
    "  -i, --in-place[=SUFFIX]    write each FILE back, with a backup if SUFFIX is given\n"
    "      --follow-symlinks      take a link for the file that it points to\n"
    "  -s, --separate             give each FILE its own line numbers and last line\n"
    "  -z, --null-data            lines end in NUL\n"
    "  -u, --unbuffered           read no further than needed, and write each line at once\n"
    "  -l, --line-length=N        where the l command wraps; 0 for never\n"
    "  -j, --threads=N            use at most N threads (default: one per CPU)\n"
    "      --posix                turn off GNU's extensions\n"
    "      --sandbox              refuse the commands that read or write files\n"
    "      --help, --version      print this, or the version, and exit\n"
    "\n"
    "The e command, the e flag of s and --debug are not supported.\n"
    "Exit status: 0; 1 for a bad script; 2 if a FILE could not be opened; 4 for an I/O error.\n";

/* Writes the text and closes the descriptor. Returns `status`, unless that fails. */
static int
print_and_close(int descriptor, const char *text, int status)
{
	struct sink sink = { .descriptor = descriptor };

	sink_write(&sink, text, strlen(text));
	return sink_close(&sink) ? status : SED_FAILURE;
}

static int
usage_status(void)
{
	return print_and_close(STDERR_FILENO, USAGE "Try 'tagrep --sed --help' for more.\n",
	                       SED_BAD_USAGE);
}

static void
add_part(struct sed_options *options, const char *argument, bool is_file)
{
	ARRAY_ADD(&options->parts, (struct script_part){ argument, is_file, options->syntax });
}

/* Returns an exit status, or GO_ON. */
static int
take_option(struct sed_options *options, enum sed_option_id option, const char *value)
{
	const char *problem = NULL;

	switch (option) {
	case SED_OPT_EXPRESSION:
	case SED_OPT_FILE:
		add_part(options, value, option == SED_OPT_FILE);
		break;
	case SED_OPT_REGEXP_EXTENDED:
	case SED_OPT_PERL_REGEXP:
		options->syntax = option == SED_OPT_PERL_REGEXP ? RX_PERL : RX_EXTENDED;
		break;
	case SED_OPT_IN_PLACE:
		options->suffix = value;
		break;
	case SED_OPT_THREADS:
		options->threads = (size_t)strtonum(value, 1, MOST_THREADS, &problem);
		if (problem == NULL)
			break;
		message_warn("the number of threads is %s: %s", problem, value);
		return SED_BAD_USAGE;
	case SED_OPT_LINE_LENGTH:
		options->line_length = strtoul(value, NULL, 10);
		break;
	case SED_OPT_DEBUG:
		message_warn("--debug is not supported");
		return SED_BAD_USAGE;
	case SED_OPT_HELP:
		return print_and_close(STDOUT_FILENO, HELP_TEXT, SED_SUCCESS);
	case SED_OPT_VERSION:
		return print_and_close(
		    STDOUT_FILENO, PACKAGE_STRING ", standing in for GNU sed 4.9\n", SED_SUCCESS);
	default: /* see take_switches */
		break;
	}
	return GO_ON;
}

/* The options whose order does not matter. -b has no effect: files are always binary. */
static void
take_switches(struct sed_options *options, const bool given[COUNT_OF(sed_specs)])
{
	options->quiet = given[SED_OPT_QUIET] || given[SED_OPT_SILENT];
	options->in_place = given[SED_OPT_IN_PLACE];
	options->separate = given[SED_OPT_SEPARATE] || options->in_place;
	options->unbuffered = given[SED_OPT_UNBUFFERED];
	options->terminator =
	    given[SED_OPT_NULL_DATA] || given[SED_OPT_ZERO_TERMINATED] ? '\0' : '\n';
	options->bytes = given[SED_OPT_BYTES];
	options->follow_links = given[SED_OPT_FOLLOW_SYMLINKS];
	options->sandbox = given[SED_OPT_SANDBOX];
	options->posix = given[SED_OPT_POSIX];
	options->bare_class_is_set = getenv("POSIXLY_CORRECT") != NULL;
	options->posixly_correct = options->posix || options->bare_class_is_set;
}

/* The value of an environment variable; 0 if it is unset or not a number. */
static size_t
number_in_variable(const char *name)
{
	const char *value = getenv(name);

	return value != NULL ? (size_t)strtonum(value, 0, INT_MAX, NULL) : 0;
}

/* The path to open for an operand. A dangling link is kept, and reported when its turn comes. */
static char *
name_file(const struct sed_options *options, const char *operand)
{
	if (strcmp(operand, "-") == 0 && !options->in_place)
		return must(strdup(operand));

	char *followed = options->follow_links ? symlink_follow(operand) : NULL;
	const char *path = followed != NULL ? followed : operand;
	char *name = must(strdup(strcmp(path, "-") == 0 ? "./-" : path));

	free(followed);
	return name;
}

/* This and take_arguments return an exit status, or GO_ON. */
static int
take_operands(struct sed_options *options, const char *const *operands, size_t count)
{
	if (options->parts.count == 0) {
		if (count == 0)
			return usage_status();
		add_part(options, *operands++, false);
		count--;
	}
	if (options->in_place && count == 0) {
		message_warn("no input files");
		return SED_FAILURE;
	}
	options->file_count = MAX(count, 1);
	options->files = must(calloc(options->file_count, sizeof *options->files));
	for (size_t i = 0; i < options->file_count; i++)
		options->files[i] = name_file(options, count > 0 ? operands[i] : "-");
	return GO_ON;
}

static int
take_arguments(struct sed_options *options, char **words, size_t word_count)
{
	const char **operands = must(calloc(word_count + 1, sizeof *operands));
	struct option_parser parser = { .table = &sed_table, .words = words };
	struct argument parsed;
	enum parsed_kind kind;
	bool given[COUNT_OF(sed_specs)] = { 0 };
	size_t count = 0;
	int status = GO_ON;

	while (status == GO_ON && (kind = option_parser_next(&parser, &parsed)) != PARSED_END) {
		if (kind == PARSED_MISTAKE) {
			status = usage_status();
		} else if (kind == PARSED_OPTION) {
			given[parsed.id] = true;
			status = take_option(options, (enum sed_option_id)parsed.id, parsed.value);
		} else {
			operands[count++] = parsed.value;
		}
	}
	take_switches(options, given);
	if (status == GO_ON)
		status = take_operands(options, operands, count);
	free(operands);
	return status;
}

int
sed_main(int argc, char **argv)
{
	size_t columns = number_in_variable("COLS");
	struct sed_options options = {
		.syntax = RX_BASIC,
		.line_length = columns > 1 ? columns - 1 : DEFAULT_LINE_LENGTH,
		.block_size = number_in_variable("TAGREP_BLOCK_SIZE"),
	};

	assert(argc > 0);

	int status = take_arguments(&options, argv + 1, (size_t)argc - 1);

	if (status == GO_ON)
		status = sed_run(&options);
	free(options.parts.at);
	for (size_t i = 0; i < options.file_count; i++)
		free(options.files[i]);
	free(options.files);
	return status;
}
