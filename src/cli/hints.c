#include "cli/hints.h"

#include <ctype.h>
#include <err.h>
#include <errno.h>
#include <unistd.h>

#include "output/terminal/caret.h"
#include "value/number/quantity.h"

enum { LONGEST_MENDED = 120 }; /* a longer pattern is not shown again */

struct evidence {
	const struct command *command;
	const struct job *job;
	const struct outcome *outcome; /* NULL before the run */
};

/* Each looks for one mistake, and writes the hint if it finds it. */
typedef void mistake_finder(const struct evidence *, struct buffer *hint);

static bool
starts_with(const char *at, const char *end, const char *prefix)
{
	return (size_t)(end - at) >= strlen(prefix) && memcmp(at, prefix, strlen(prefix)) == 0;
}

static bool
is_missing(const char *path)
{
	return strcmp(path, "-") != 0 && access(path, F_OK) != 0 && errno == ENOENT;
}

static bool
is_file(const char *path)
{
	struct stat status;

	return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

/* The operand that was taken as the pattern, or NULL if an option gave the patterns. */
static const char *
pattern_operand(const struct evidence *evidence)
{
	const string_list *operands = &evidence->command->operands;

	return operands->count > evidence->job->files.count ? operands->at[0] : NULL;
}

/* Operands */

static void
find_file_as_pattern(const struct evidence *evidence, struct buffer *hint)
{
	const struct job *job = evidence->job;
	const char *pattern = pattern_operand(evidence);

	if (pattern != NULL && job->files.count == 0 && job->walk.folders != FOLDERS_RECURSE &&
	    isatty(STDIN_FILENO) && is_file(pattern))
		buffer_printf(hint,
		              "'%s' is the pattern, and the terminal is being read; to search that "
		              "file: tagrep PATTERN %s",
		              pattern, pattern);
}

static void
find_blank_pattern(const struct evidence *evidence, struct buffer *hint)
{
	const struct job *job = evidence->job;

	for (size_t i = 0; i < job->pattern_files.count && !job->regex.whole_lines; i++) {
		const struct pattern_file *file = &job->pattern_files.at[i];

		for (size_t line = 0; line < file->count && hint->length == 0; line++)
			if (job->patterns.at[file->first + line].length == 0)
				buffer_printf(hint,
				              "%s:%zu is blank, so it matches every line; drop it, "
				              "as in -f <(tagrep . %s)",
				              file->name, line + 1, file->name);
	}
}

static bool
is_number(const char *word)
{
	return *word != '\0' && word[strspn(word, "0123456789")] == '\0';
}

/* Whether the word has $1 or ${name}. As a pattern, that could never match. */
static bool
is_template(const char *word)
{
	for (const char *at = word; (at = strchr(at, '$')) != NULL; at++)
		if ((at == word || at[-1] != '\\') && (isdigit((uint8_t)at[1]) || at[1] == '{'))
			return true;
	return false;
}

static bool
some_file_is_missing(const struct job *job)
{
	for (size_t i = 0; i < job->files.count; i++)
		if (is_missing(job->files.at[i]))
			return true;
	return false;
}

/* --tally 3, --color always: an optional value counts only after an equals sign. */
static void
find_detached_value(const struct evidence *evidence, struct buffer *hint)
{
	const struct command *command = evidence->command;

	for (size_t i = 0; i < command->options.count && hint->length == 0; i++) {
		const char *word = command->options.at[i].next_word;
		const struct option_spec *spec = &option_specs[command->options.at[i].id];

		if (word == NULL || word[0] == '-')
			continue;

		bool as_pattern = word == pattern_operand(evidence);
		bool fits = strcmp(spec->value, "N") == 0 ? is_number(word) : word[0] == '.';
		struct decimal unused;

		if (command->options.at[i].id == OPT_ASSUME_SORTED)
			fits = quantity_parse_duration(&unused, word);
		if (command->options.at[i].id == OPT_PARSE)
			fits = strpbrk(word, "$%") != NULL;
		for (size_t k = 0; spec->choices != NULL && spec->choices[k] != NULL; k++)
			fits |= strcmp(word, spec->choices[k]) == 0;
		if (fits && (as_pattern ? is_number(word) || some_file_is_missing(evidence->job)
		                        : is_missing(word)))
			buffer_printf(hint, "'%s' was taken as %s; write --%s=%s", word,
			              as_pattern ? "the pattern" : "a file", spec->name, word);
	}
}

/* ripgrep's -r '$1', pcre2grep's -o1, sd's second operand, or -c 3 for -C 3. */
static void
find_stray_operand(const struct evidence *evidence, struct buffer *hint)
{
	const struct job *job = evidence->job;
	const string_list *operands = &evidence->command->operands;

	for (size_t i = 0; i < operands->count && hint->length == 0; i++) {
		const char *word = operands->at[i];
		bool as_pattern = i == 0 && operands->count > job->files.count;
		const char *role = as_pattern ? "the pattern" : "a file";
		bool template = is_template(word) && job->regex.syntax != RX_FIXED;

		if (!as_pattern && !is_missing(word))
			continue;
		if (template && (!evidence->outcome->matched || some_file_is_missing(job)))
			buffer_printf(hint,
			              "'%s' was taken as %s; -p '%s' prints it for each match, and "
			              "-W '%s' replaces with it",
			              word, role, word, word);
		else if (is_number(word) && some_file_is_missing(job))
			buffer_printf(hint,
			              "'%s' was taken as %s; a count goes with its option, as in "
			              "-C %s, -m %s or --tally=%s",
			              word, role, word, word, word);
	}
}

/* --parse error app.log */
static void
find_pattern_as_file(const struct evidence *evidence, struct buffer *hint)
{
	const struct job *job = evidence->job;

	if (job->parse && job->files.count > 1 && is_missing(job->files.at[0]) &&
	    strchr(job->files.at[0], '/') == NULL && !is_missing(job->files.at[1]))
		buffer_printf(hint, "--parse takes no pattern; to narrow by one, write --and '%s'",
		              job->files.at[0]);
}

/* Patterns that matched nothing */

/* --kinds *.log */
static void
find_first_file_as_pattern(const struct evidence *evidence, struct buffer *hint)
{
	const char *pattern = pattern_operand(evidence);

	if (evidence->job->mode == MODE_SUMMARIZE && !evidence->outcome->matched &&
	    pattern != NULL && is_file(pattern))
		buffer_printf(hint,
		              "'%s' was taken as the pattern; for every line, put '' before it",
		              pattern);
}

/* Spells GNU's and ripgrep's escapes in Perl style. Returns the first that betrays a mistake. */
static const char *
respell_escapes(struct rx_pattern pattern, struct buffer *mended)
{
	static const struct {
		const char *theirs, *ours;
		bool telling;
	} escapes[] = {
		{ "\\|", "|", true },        { "\\(", "(", true },   { "\\)", ")", false },
		{ "\\<", "\\b", true },      { "\\>", "\\b", true }, { "\\b{start}", "\\b", true },
		{ "\\b{end}", "\\b", true }, { "]\\+", "]+", true }, { "\\\\", "\\\\", false },
	};
	const char *end = pattern.text + pattern.length, *first = NULL;

	for (const char *at = pattern.text; at < end;) {
		size_t i = 0;

		while (i < COUNT_OF(escapes) && !starts_with(at, end, escapes[i].theirs))
			i++;
		if (i == COUNT_OF(escapes)) {
			buffer_add_byte(mended, *at++);
			continue;
		}
		if (first == NULL && escapes[i].telling)
			first = escapes[i].theirs + (escapes[i].theirs[0] == ']');
		buffer_add_string(mended, escapes[i].ours);
		at += strlen(escapes[i].theirs);
	}
	return first;
}

static void
find_foreign_escape(const struct job *job, struct rx_pattern pattern, struct buffer *hint)
{
	struct buffer mended = { 0 };
	const char *escape =
	    job->regex.syntax == RX_PERL ? respell_escapes(pattern, &mended) : NULL;

	if (escape != NULL) {
		buffer_printf(hint, "in Perl style, %s is not special; ", escape);
		if (mended.length <= LONGEST_MENDED)
			buffer_printf(hint, "write '%.*s'", (int)mended.length, mended.data);
		else
			buffer_add_string(hint, "write |, ( ), + and \\b");
		if (escape[1] != 'b')
			buffer_add_string(hint, ", or add -G for grep's syntax");
	}
	buffer_free(&mended);
}

/* Whether it has a \n that is no part of a negated class. */
static bool
spells_newline(struct rx_pattern pattern)
{
	const char *end = pattern.text + pattern.length;
	bool negated = false;

	for (const char *at = pattern.text; at < end; at += *at == '\\' && at + 1 < end ? 2 : 1) {
		if (!negated && starts_with(at, end, "\\n"))
			return true;
		negated = starts_with(at, end, "[^") || (negated && *at != ']');
	}
	return false;
}

static bool
names_grok_pattern(struct rx_pattern pattern)
{
	const char *end = pattern.text + pattern.length;

	for (const char *at = pattern.text; end - at > 3; at++)
		if (starts_with(at, end, "%{") && isupper((uint8_t)at[2]))
			return true;
	return false;
}

/* s/old/new/g */
static bool
is_sed_command(struct rx_pattern pattern)
{
	size_t delimiters = 0;

	if (pattern.length < 4 || pattern.text[0] != 's' ||
	    (pattern.text[1] != '/' && pattern.text[1] != '#'))
		return false;
	for (size_t i = 1; i < pattern.length; i++)
		delimiters += pattern.text[i] == pattern.text[1] && pattern.text[i - 1] != '\\';
	return delimiters == 3;
}

static void
find_bad_pattern(const struct evidence *evidence, struct buffer *hint)
{
	const struct job *job = evidence->job;
	bool by_lines = job->record_start == NULL && job->regex.terminator == '\n';

	if (evidence->outcome->matched || evidence->outcome->status == EXIT_TROUBLE ||
	    job->invert || job->regex.syntax == RX_FIXED)
		return;
	for (size_t i = 0; i < job->patterns.count && hint->length == 0; i++) {
		struct rx_pattern pattern = job->patterns.at[i];

		if (is_sed_command(pattern))
			buffer_add_string(hint,
			                  "for a sed script, put --sed first; or use -W NEW OLD");
		else if (!job->grok && names_grok_pattern(pattern))
			buffer_add_string(hint, "%{NAME} is plain text unless you add -k");
		else if (by_lines && spells_newline(pattern))
			buffer_add_string(hint, "no line holds a \\n; to match across lines, use "
			                        "--record-start=PATTERN, or -z for a whole file");
		else
			find_foreign_escape(job, pattern, hint);
	}
}

/* Input */

static void
find_z_for_zip(const struct evidence *evidence, struct buffer *hint)
{
	if (evidence->outcome->compressed_without_nuls)
		buffer_add_string(hint, "-z means that NUL ends lines; leave it out, since "
		                        "compressed logs need no option");
}

static void
find_missed_window(const struct evidence *evidence, struct buffer *hint)
{
	const struct job *job = evidence->job;
	const struct outcome *outcome = evidence->outcome;
	bool bounded = job->time.since != NULL || job->time.until != NULL;

	if (outcome->matched || !outcome->times.any || !bounded ||
	    !(outcome->window_missed || job_matches_every_line(job)))
		return;
	buffer_printf(hint, "no line is within %s; %s from ",
	              job->time.since == NULL   ? "--until"
	              : job->time.until == NULL ? "--since"
	                                        : "--since and --until",
	              job->time.sorted ? "the part that was read runs" : "the input runs");
	timestamp_write(&outcome->times.earliest, hint);
	buffer_add_string(hint, " to ");
	timestamp_write(&outcome->times.latest, hint);
}

static void
find_bad_condition(const struct evidence *evidence, struct buffer *hint)
{
	if (evidence->outcome->condition != NULL && !evidence->outcome->matched)
		buffer_add_span(hint, condition_hint(evidence->outcome->condition));
}

static bool
give_first_hint(const struct evidence *evidence, mistake_finder *const *finders, size_t count)
{
	struct buffer hint = { 0 }, visible = { 0 };

	if (evidence->job->action != ACTION_RUN || !isatty(STDERR_FILENO))
		return false;
	for (size_t i = 0; i < count && hint.length == 0; i++)
		finders[i](evidence, &hint);

	bool found = hint.length > 0;

	if (found) {
		caret_add_visible(&visible, hint.data, hint.data + hint.length);
		warnx("hint: %.*s", (int)visible.length, visible.data);
	}
	buffer_free(&hint);
	buffer_free(&visible);
	return found;
}

bool
hint_before_run(const struct command *command, const struct job *job)
{
	static mistake_finder *const finders[] = { find_file_as_pattern, find_blank_pattern };

	return give_first_hint(&(struct evidence){ command, job, NULL }, finders,
	                       COUNT_OF(finders));
}

void
hint_after_run(const struct command *command, const struct job *job, const struct outcome *outcome)
{
	static mistake_finder *const finders[] = {
		find_detached_value, find_stray_operand,         find_pattern_as_file,
		find_z_for_zip,      find_missed_window,         find_bad_condition,
		find_bad_pattern,    find_first_file_as_pattern,
	};

	give_first_hint(&(struct evidence){ command, job, outcome }, finders, COUNT_OF(finders));
}
