#include "sed/options.h"

#include <err.h>
#include <getopt.h>
#include <limits.h>
#include <stdlib.h>
#include <unistd.h>

#include "edit/symlink.h"
#include "output/sink.h"

enum { FOLLOW_SYMLINKS = CHAR_MAX + 1, POSIX, SANDBOX, DEBUG_MODE, BYTES, HELP, VERSION_LINE };
enum { DEFAULT_LINE_LENGTH = 70, MOST_THREADS = 1024 };

static const char SHORT_OPTIONS[] = "bEe:f:i::j:l:nPrsuz";

static const struct option LONG_OPTIONS[] = {
	{ "binary", no_argument, NULL, 'b' },
	{ "bytes", no_argument, NULL, BYTES },
	{ "debug", no_argument, NULL, DEBUG_MODE },
	{ "expression", required_argument, NULL, 'e' },
	{ "file", required_argument, NULL, 'f' },
	{ "follow-symlinks", no_argument, NULL, FOLLOW_SYMLINKS },
	{ "help", no_argument, NULL, HELP },
	{ "in-place", optional_argument, NULL, 'i' },
	{ "line-length", required_argument, NULL, 'l' },
	{ "null-data", no_argument, NULL, 'z' },
	{ "perl-regexp", no_argument, NULL, 'P' },
	{ "posix", no_argument, NULL, POSIX },
	{ "quiet", no_argument, NULL, 'n' },
	{ "regexp-extended", no_argument, NULL, 'E' },
	{ "sandbox", no_argument, NULL, SANDBOX },
	{ "separate", no_argument, NULL, 's' },
	{ "silent", no_argument, NULL, 'n' },
	{ "threads", required_argument, NULL, 'j' },
	{ "unbuffered", no_argument, NULL, 'u' },
	{ "version", no_argument, NULL, VERSION_LINE },
	{ "zero-terminated", no_argument, NULL, 'z' },
	{ 0 },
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

/* Prints all that is to be said. Returns the exit status. */
static int
say(int descriptor, const char *text, int status)
{
	struct sink sink = { .descriptor = descriptor };

	sink_write(&sink, text, strlen(text));
	return sink_close(&sink) ? status : SED_FAILURE;
}

static int
misused(void)
{
	return say(STDERR_FILENO, USAGE "Try 'tagrep --sed --help' for more.\n", SED_BAD_USAGE);
}

static void
add_part(struct sed_options *options, const char *argument, bool is_file)
{
	if (!ARRAY_PUSH(&options->parts,
	                (struct script_part){ argument, is_file, options->syntax }))
		out_of_memory();
}

/* Returns an exit status, or -1 to go on. */
static int
take_option(struct sed_options *options, int option)
{
	const char *problem = NULL;

	switch (option) {
	case 'e':
	case 'f':
		add_part(options, optarg, option == 'f');
		break;
	case 'E':
	case 'r':
	case 'P':
		options->syntax = option == 'P' ? RX_PERL : RX_EXTENDED;
		break;
	case 'i':
		options->in_place = options->separate = true;
		options->suffix = optarg;
		break;
	case 'j':
		options->threads = (size_t)strtonum(optarg, 1, MOST_THREADS, &problem);
		if (problem == NULL)
			break;
		warnx("the number of threads is %s: %s", problem, optarg);
		return SED_BAD_USAGE;
	case 'l':
		options->line_length = strtoul(optarg, NULL, 10);
		break;
	case 'n':
		options->quiet = true;
		break;
	case 's':
		options->separate = true;
		break;
	case 'u':
		options->unbuffered = true;
		break;
	case 'z':
		options->terminator = '\0';
		break;
	case 'b': /* files are always binary */
		break;
	case BYTES:
		options->bytes = true;
		break;
	case FOLLOW_SYMLINKS:
		options->follow_links = true;
		break;
	case POSIX:
		options->posix = options->posixly_correct = true;
		break;
	case SANDBOX:
		options->sandbox = true;
		break;
	case DEBUG_MODE:
		warnx("--debug is not supported");
		return SED_BAD_USAGE;
	case HELP:
		return say(STDOUT_FILENO, HELP_TEXT, SED_SUCCESS);
	case VERSION_LINE:
		return say(STDOUT_FILENO, PACKAGE_STRING ", standing in for GNU sed 4.9\n",
		           SED_SUCCESS);
	default:
		return misused();
	}
	return -1;
}

/* 0 if it is unset, or no number. */
static size_t
number_in_variable(const char *name)
{
	const char *value = getenv(name);

	return value != NULL ? (size_t)strtonum(value, 0, INT_MAX, NULL) : 0;
}

/* A link that leads nowhere is left for the run to report in its turn. */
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

static void
take_files(struct sed_options *options, char *const *operands, size_t count)
{
	options->file_count = MAX(count, 1);
	options->files = must(calloc(options->file_count, sizeof *options->files));
	for (size_t i = 0; i < options->file_count; i++)
		options->files[i] = name_file(options, count > 0 ? operands[i] : "-");
}

bool
sed_options_parse(struct sed_options *options, int argc, char **argv, int *status)
{
	static char name[] = PACKAGE_NAME;
	size_t columns = number_in_variable("COLS");
	int option;

	*options =
	    (struct sed_options){ .syntax = RX_BASIC,
		                  .terminator = '\n',
		                  .line_length = columns > 1 ? columns - 1 : DEFAULT_LINE_LENGTH,
		                  .block_size = number_in_variable("TAGREP_BLOCK_SIZE"),
		                  .posixly_correct = getenv("POSIXLY_CORRECT") != NULL };
	argv[0] = name; /* getopt_long's messages start with it */
	while ((option = getopt_long(argc, argv, SHORT_OPTIONS, LONG_OPTIONS, NULL)) != -1)
		if ((*status = take_option(options, option)) >= 0)
			return false;
	if (options->parts.count == 0 && optind == argc) {
		*status = misused();
		return false;
	}
	if (options->parts.count == 0)
		add_part(options, argv[optind++], false);
	if (options->in_place && optind == argc) {
		warnx("no input files");
		*status = SED_FAILURE;
		return false;
	}
	take_files(options, argv + optind, (size_t)(argc - optind));
	return true;
}

void
sed_options_free(struct sed_options *options)
{
	free(options->parts.at);
	for (size_t i = 0; i < options->file_count; i++)
		free(options->files[i]);
	free(options->files);
}
