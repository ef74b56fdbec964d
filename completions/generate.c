/*
 * generate.c: keeps the shell completions true to the table of options.
 *
 *	generate <FILE	copies FILE, with the lines from "# Generated: PART" to "# End" made anew
 *	generate list	prints every spelling of every option, for the test of the manual
 */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/array.h"
#include "cli/options.h"

#define START_MARK "# Generated: "
#define END_MARK "# End\n"

/* What an option's value is completed from. */
enum offer { OFFER_NOTHING, OFFER_CHOICES, OFFER_FILES, OFFER_FOLDERS, OFFER_ENCODINGS };

static enum offer
offer_for(const struct option_spec *spec)
{
	if (spec->choices != NULL)
		return OFFER_CHOICES;
	if (spec == &option_specs[OPT_EXCLUDE_DIR])
		return OFFER_FOLDERS;
	if (spec == &option_specs[OPT_ENCODING])
		return OFFER_ENCODINGS;
	return strcmp(spec->value, "FILE") == 0 ? OFFER_FILES : OFFER_NOTHING;
}

static bool
needs_value(const struct option_spec *spec)
{
	return spec->value != NULL && !(spec->traits & VALUE_OPTIONAL);
}

static void
print_choices(const struct option_spec *spec, const char *before, const char *after)
{
	for (const char *const *choice = spec->choices; *choice != NULL; choice++) {
		if (**choice != '\0') {
			printf("%s%s", before, *choice);
			before = " ";
		}
	}
	printf("%s", after);
}

/* All the option's spellings, with `between` them and `suffix` after the long ones. */
static void
print_spellings(const struct option_spec *spec, const char *between, const char *suffix)
{
	if (spec->letter != 0)
		printf("-%c%s", spec->letter, spec->name != NULL ? between : "");
	if (spec->name != NULL)
		printf("--%s%s", spec->name, suffix);
	if (spec->alias != NULL)
		printf("%s--%s%s", between, spec->alias, suffix);
}

/* Prints the help inside single quotes, with `quote` for a quote and a backslash before `special`.
 */
static void
print_help(const struct option_spec *spec, const char *quote, const char *special)
{
	for (const char *at = spec->help; *at != '\0'; at++) {
		if (*at == '\'')
			printf("%s", quote);
		else
			printf("%s%c", strchr(special, *at) != NULL ? "\\" : "", *at);
	}
}

/* The parts: each prints the lines for one option */

static void
print_bash_value(const struct option_spec *spec)
{
	static const char *const commands[] = {
		[OFFER_NOTHING] = "",
		[OFFER_FILES] = " compopt -o default",
		[OFFER_FOLDERS] = " compopt -o dirnames",
		[OFFER_ENCODINGS] = " _tagrep_encodings",
	};

	if (spec->value == NULL)
		return;
	printf("\t");
	print_spellings(spec, " | ", needs_value(spec) ? "" : "=");
	if (offer_for(spec) == OFFER_CHOICES)
		print_choices(spec, ") words='", "' ;;\n");
	else
		printf(")%s ;;\n", commands[offer_for(spec)]);
}

static void
print_bash_option(const struct option_spec *spec)
{
	printf("\t\t");
	print_spellings(spec, " ", needs_value(spec) ? "=" : "");
	printf("\n");
}

static void
print_zsh_spelling(const struct option_spec *spec, const char *dashes, const char *name,
                   const char *joint)
{
	static const char *const actions[] = {
		[OFFER_NOTHING] = " ",
		[OFFER_FILES] = "_files",
		[OFFER_FOLDERS] = "_files -/",
		[OFFER_ENCODINGS] = "_tagrep_encodings",
	};

	printf("\t'%s%s%s", spec->traits & REPEATS ? "*" : "", dashes, name);
	printf("%s[", spec->value != NULL ? joint : "");
	print_help(spec, "'\\''", "\\[]:");
	if (spec->value == NULL) {
		printf("]'\n");
		return;
	}
	printf("]%s%s:", needs_value(spec) ? ":" : "::", spec->value);
	if (offer_for(spec) == OFFER_CHOICES)
		print_choices(spec, "(", ")'\n");
	else
		printf("%s'\n", actions[offer_for(spec)]);
}

static void
print_zsh_option(const struct option_spec *spec)
{
	const char *joint = needs_value(spec) ? "=" : "=-";

	if (spec->letter != 0)
		print_zsh_spelling(spec, "-", (char[]){ spec->letter, '\0' }, "+");
	if (spec->name != NULL)
		print_zsh_spelling(spec, "--", spec->name, joint);
	if (spec->alias != NULL)
		print_zsh_spelling(spec, "--", spec->alias, joint);
}

static void
print_fish_value(const struct option_spec *spec)
{
	static const char *const arguments[] = {
		[OFFER_NOTHING] = "",
		[OFFER_FILES] = "",
		[OFFER_FOLDERS] = " -a '(__fish_complete_directories)'",
		[OFFER_ENCODINGS] = " -a '(__tagrep_encodings)'",
	};
	enum offer offer = offer_for(spec);

	printf(" %s", offer == OFFER_FILES ? "-r" : needs_value(spec) ? "-x" : "-f");
	if (offer == OFFER_CHOICES)
		print_choices(spec, " -a '", "'");
	else
		printf("%s", arguments[offer]);
}

static void
print_fish_option(const struct option_spec *spec)
{
	printf("complete -c tagrep -n 'not __tagrep_is_sed'");
	if (spec->letter != 0)
		printf(" -s %c", spec->letter);
	if (spec->name != NULL)
		printf(" -l %s", spec->name);
	if (spec->alias != NULL)
		printf(" -l %s", spec->alias);
	if (spec->value != NULL)
		print_fish_value(spec);
	printf(" -d '");
	print_help(spec, "\\'", "\\");
	printf("'\n");
}

static void
print_part(const char *name)
{
	static const struct {
		const char *name;
		void (*print)(const struct option_spec *);
	} parts[] = {
		{ "bash values\n", print_bash_value },
		{ "bash options\n", print_bash_option },
		{ "zsh options\n", print_zsh_option },
		{ "fish options\n", print_fish_option },
	};
	size_t part = 0;

	while (strcmp(name, parts[part].name) != 0)
		if (++part == COUNT_OF(parts))
			errx(2, "unknown part: %s", name);
	for (enum option_id id = 0; id < OPTION_COUNT; id++)
		if (!(option_specs[id].traits & HIDDEN))
			parts[part].print(&option_specs[id]);
}

static void
regenerate(void)
{
	char *line = NULL;
	size_t capacity = 0;
	bool in_part = false;

	while (getline(&line, &capacity, stdin) > 0) {
		const char *text = line + strspn(line, "\t");

		in_part &= strcmp(text, END_MARK) != 0;
		if (!in_part)
			printf("%s", line);
		if (strncmp(text, START_MARK, strlen(START_MARK)) == 0) {
			print_part(text + strlen(START_MARK));
			in_part = true;
		}
	}
	free(line);
	if (!feof(stdin))
		err(2, "read error");
}

static void
print_list(void)
{
	for (enum option_id id = 0; id < OPTION_COUNT; id++) {
		print_spellings(&option_specs[id], "\n", "");
		printf("\n");
	}
}

int
main(int argc, char **argv)
{
	if (argc == 1)
		regenerate();
	else if (argc == 2 && strcmp(argv[1], "list") == 0)
		print_list();
	else
		errx(2, "usage: generate <FILE, or generate list");
	if (ferror(stdout) || fclose(stdout) != 0)
		err(2, "write error");
	return 0;
}
