#include "cli/lists.h"

#include <ctype.h>
#include <dirent.h>
#include <err.h>
#include <errno.h>
#include <stdlib.h>

#include "base/message.h"

/* Appends a file's lines, each ended by LF. As in any input, a BOM and CRLFs are removed. */
static bool
read_lines(const struct job *job, const char *name, struct buffer *lines)
{
	struct input_options options = { .terminator = '\n', .raw = job->input.raw };
	struct input *input = input_new(&options, NULL);
	struct block block = { 0 };

	if (input_open(input, strcmp(name, "-") != 0 ? name : NULL, &block.fault)) {
		do {
			input_read(input, &block);
			for (const char *at = block.text.begin; at < block.text.end;) {
				struct line line = text_line_from(&block.text, at);

				buffer_add(lines, at, (size_t)(line.end - at));
				buffer_add_byte(lines, '\n');
				at = line.next;
			}
			if (block.warning != NULL)
				message_warn("%s: %s", name, block.warning);
		} while (!block.last);
		input_close(input);
	}

	bool good = block.fault.message[0] == '\0';

	if (!good)
		message_warn("%s: %s", name, block.fault.message);
	block_free(&block);
	input_free(input);
	return good;
}

static bool
load_list(const void *job, const char *name, struct buffer *lines)
{
	return read_lines(job, name, lines);
}

/* The lines of a file, in memory that lasts as long as the job. NULL if it cannot be read. */
static char *
load(struct job *job, const char *name, size_t *length)
{
	struct buffer lines = { 0 };
	char *text = NULL;

	buffer_reserve(&lines, 1);
	if (read_lines(job, name, &lines))
		text = must(arena_copy(&job->texts, lines.data, lines.length));
	*length = lines.length;
	buffer_free(&lines);
	return text;
}

/* Adds a pattern for each line of the text. An empty text is one empty pattern. */
static void
add_patterns(pattern_list *patterns, const char *at, const char *end)
{
	for (;;) {
		const char *newline = memchr(at, '\n', (size_t)(end - at));
		struct rx_pattern pattern = { at,
			                      (size_t)((newline != NULL ? newline : end) - at) };

		ARRAY_ADD(patterns, pattern);
		if (newline == NULL)
			return;
		at = newline + 1;
	}
}

static void
add_line_filter(struct job *job, const char *patterns, bool wanted)
{
	struct line_test_patterns filter = { .wanted = wanted };

	add_patterns(&filter.patterns, patterns, patterns + strlen(patterns));
	ARRAY_ADD(&job->line_filters, filter);
}

static bool
add_pattern_file(struct job *job, const char *name)
{
	struct pattern_file file = { .name = name, .first = job->patterns.count };
	size_t length;
	const char *text = load(job, name, &length);

	if (text == NULL)
		return false;
	if (length > 0)
		add_patterns(&job->patterns, text, text + length - 1);
	file.count = job->patterns.count - file.first;
	ARRAY_ADD(&job->pattern_files, file);
	return true;
}

static bool
add_grok_file(struct job *job, const char *name)
{
	struct grok_file file = { .name = name };

	file.text = load(job, name, &file.length);
	if (file.text != NULL)
		ARRAY_ADD(&job->grok_files, file);
	return file.text != NULL;
}

static int
is_visible(const struct dirent *entry)
{
	return entry->d_name[0] != '.';
}

static bool
is_folder(const char *path)
{
	struct stat status;

	return strcmp(path, "-") != 0 && stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

/* Adds the folder's files in name order. As Logstash does, it skips hidden ones and folders. */
static bool
add_grok_folder(struct job *job, const char *folder)
{
	struct dirent **entries;
	struct buffer path = { 0 };
	size_t before = job->grok_files.count;
	int count = scandir(folder, &entries, is_visible, alphasort);
	bool good = true;

	if (count < 0) {
		message_warn("%s: %s", folder, strerror(errno));
		return false;
	}
	for (int i = 0; i < count; i++) {
		path.length = 0;
		buffer_printf(&path, "%s/%s", folder, entries[i]->d_name);
		if (good && !is_folder(path.data))
			good = add_grok_file(job,
			                     must(arena_copy(&job->texts, path.data, path.length)));
		free(entries[i]);
	}
	if (good && job->grok_files.count == before)
		warnx("%s: warning: it has no files of grok definitions", folder);
	free(entries);
	buffer_free(&path);
	return good;
}

static bool
add_glob(struct job *job, enum walk_glob_kind kind, const char *glob)
{
	ARRAY_ADD(&job->globs, (struct walk_glob){ kind, glob });
	job->walk.globs = job->globs.at;
	job->walk.glob_count = job->globs.count;
	return true;
}

/* As in grep, white space at the end of a line is no part of its glob. */
static bool
add_glob_file(struct job *job, const char *name)
{
	size_t length;
	char *text = load(job, name, &length);

	for (char *at = text, *end; text != NULL && at < text + length; at = end + 1) {
		char *stop = end = memchr(at, '\n', (size_t)(text + length - at));

		while (stop > at && isspace((unsigned char)stop[-1]))
			stop--;
		*stop = '\0';
		if (stop > at)
			add_glob(job, WALK_EXCLUDE, at);
	}
	return text != NULL;
}

static bool
gather(struct job *job, const struct argument *argument)
{
	const char *value = argument->value;

	switch (argument->id) {
	case OPT_REGEXP:
		add_patterns(&job->patterns, value, value + strlen(value));
		return true;
	case OPT_AND:
	case OPT_NOT:
		add_line_filter(job, value, argument->id == OPT_AND);
		return true;
	case OPT_FILE:
		return add_pattern_file(job, value);
	case OPT_GROK_FILE:
		return is_folder(value) ? add_grok_folder(job, value) : add_grok_file(job, value);
	case OPT_INCLUDE:
		return add_glob(job, WALK_INCLUDE, value);
	case OPT_EXCLUDE:
		return add_glob(job, WALK_EXCLUDE, value);
	case OPT_EXCLUDE_DIR:
		return add_glob(job, WALK_EXCLUDE_DIR, value);
	case OPT_EXCLUDE_FROM:
		return add_glob_file(job, value);
	default:
		return true;
	}
}

/* --level makes a pattern seem needless, so one that names a file was likely meant as that file. */
static bool
check_pattern_operand(const struct job *job, const struct command *command)
{
	const char *pattern = command->operands.at[0];
	bool may_be_folder = job->walk.folders == FOLDERS_RECURSE && command->operands.count == 1;
	struct buffer commands = { 0 };
	struct stat status;

	if (!command_has(command, OPT_LEVEL) || stat(pattern, &status) != 0 ||
	    (S_ISDIR(status.st_mode) && !may_be_folder))
		return true;
	command_write(command, "''", &commands);
	buffer_add_string(&commands, "\nor, to search for that text:\n  ");
	command_write(command, "-e", &commands);
	warnx("'%s' is a file, but stands where the pattern should. To read that file:\n  %.*s",
	      pattern, (int)commands.length, commands.data);
	buffer_free(&commands);
	return false;
}

bool
lists_gather(struct job *job, const struct command *command)
{
	size_t next = 0;

	job->load_list = load_list;
	for (size_t i = 0; i < command->options.count; i++)
		if (!gather(job, &command->options.at[i]))
			return false;
	if (!command_has(command, OPT_REGEXP) && !command_has(command, OPT_FILE) && !job->parse &&
	    job->action != ACTION_LIST_GROK) {
		if (command->operands.count == 0)
			return usage_error("no pattern was given");
		if (!check_pattern_operand(job, command))
			return false;

		const char *pattern = command->operands.at[next++];

		add_patterns(&job->patterns, pattern, pattern + strlen(pattern));
	}
	for (; next < command->operands.count; next++)
		ARRAY_ADD(&job->files, command->operands.at[next]);
	return true;
}
