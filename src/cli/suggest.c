#include "cli/suggest.h"

#include <stdio.h>
#include <string.h>

#include "base/array.h"
#include "cli/options.h"

/* Options of ripgrep, sed and sd. */
static const struct {
	const char *spellings[4];
	const char *advice;
} habits[] = {
	{ { "-S", "--smart-case" }, "; there is no smart case: use -i, or (?i) in the pattern" },
	{ { "-t", "--type" }, "; choose files by name, as in -r --include='*.log'" },
	{ { "--type-not" }, "; skip files by name, as in -r --exclude='*.log'" },
	{ { "-g", "--glob", "--iglob" }, "; use -r with --include=GLOB or --exclude=GLOB" },
	{ { "-N", "--no-line-number" }, "; line numbers are shown only with -n" },
	{ { "--hidden", "--no-ignore" }, "; -r reads hidden and ignored files by itself" },
	{ { "--search-zip", "--decompress" }, "; compressed files need no option" },
	{ { "--crlf" }, "; CRLF line ends need no option" },
	{ { "--pcre2" }, "; lookaround and backreferences need no option" },
	{ { "--passthru", "--passthrough" }, "; -W TEMPLATE copies every line" },
	{ { "--multiline" }, "; use --record-start=PATTERN, or -z for a whole file" },
	{ { "--follow" }, "; -R follows symlinks, and 'tail -F FILE | tagrep' a growing log" },
	{ { "--no-unicode" }, "; use --bytes" },
	{ { "--expression", "--regexp-extended" }, "; for sed's options, put --sed first" },
	{ { "--top" }, "; --tally=N shows the N commonest" },
	{ { "--preview" }, "; use --diff" },
	{ { "--string-mode" }, "; use -F and --literal-template" },
};

static const char *
find_habit(const char *option, size_t length)
{
	for (size_t i = 0; i < COUNT_OF(habits); i++)
		for (const char *const *word = habits[i].spellings; *word != NULL; word++)
			if (strlen(*word) == length && memcmp(*word, option, length) == 0)
				return habits[i].advice;
	return NULL;
}

const char *
suggest_option(const char *option, size_t length, struct nearest *nearest)
{
	const char *advice = find_habit(option, length);

	if (advice != NULL || option[1] != '-')
		return advice != NULL ? advice : "";
	*nearest = nearest_to(option, length);
	for (enum option_id id = 0; id < OPTION_COUNT; id++) {
		char name[NEAREST_LONGEST];

		if (option_specs[id].name == NULL || (option_specs[id].traits & HIDDEN))
			continue;
		snprintf(name, sizeof name, "--%s", option_specs[id].name);
		nearest_offer(nearest, name, strlen(name));
	}
	return nearest_advice(nearest);
}
