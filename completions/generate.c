/*
 * generate.c: prints the completions for a shell, from the table of options.
 *
 *	generate bash|zsh|fish	what `make update-completions` saves, and a test compares
 *	generate list		every spelling of every option, for the test of the manual
 */
#include <err.h>
#include <stdio.h>
#include <string.h>

#include "cli/options.h"

#define NOTICE                                                                                     \
	"# Completions for tagrep. Do not edit: `make update-completions` writes this file.\n"
#define LIST_ENCODINGS "iconv -l 2>/dev/null | tr -s ' ,/' '[\\n*]'"

static bool
takes(const struct option_spec *spec, const char *value)
{
	return spec->value != NULL && strcmp(spec->value, value) == 0;
}

static bool
needs_value(const struct option_spec *spec)
{
	return spec->value != NULL && !(spec->traits & VALUE_OPTIONAL);
}

static void
for_each_shown(void (*print)(const struct option_spec *))
{
	for (enum option_id id = 0; id < OPTION_COUNT; id++)
		if (!(option_specs[id].traits & HIDDEN))
			print(&option_specs[id]);
}

static void
print_choices(const struct option_spec *spec)
{
	const char *space = "";

	for (const char *const *choice = spec->choices; *choice != NULL; choice++) {
		if (**choice != '\0') {
			printf("%s%s", space, *choice);
			space = " ";
		}
	}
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

/* bash */

static void
print_bash_case(const struct option_spec *spec)
{
	if (spec->value == NULL)
		return;
	printf("\t");
	print_spellings(spec, " | ", needs_value(spec) ? "" : "=");
	printf(") ");
	if (spec->choices != NULL) {
		printf("words='");
		print_choices(spec);
		printf("' ");
	} else if (takes(spec, "ENCODING")) {
		printf("words=$(%s) ", LIST_ENCODINGS);
	} else if (takes(spec, "FILE")) {
		printf("compopt -o default ");
	}
	printf(";;\n");
}

static void
print_bash_word(const struct option_spec *spec)
{
	printf("\t\t\t");
	print_spellings(spec, " ", needs_value(spec) ? "=" : "");
	printf("\n");
}

static void
print_bash(void)
{
	printf("# shellcheck shell=bash\n" NOTICE "\n"
	       "_tagrep() {\n"
	       "\tlocal word=$2 option=$3 words=\n"
	       "\n"
	       "\t# The shell makes three words of --name=value.\n"
	       "\tif [[ ${COMP_WORDS[COMP_CWORD]} == = ]]; then\n"
	       "\t\toption=$3=\n"
	       "\t\tword=\n"
	       "\telif [[ $3 == = ]]; then\n"
	       "\t\toption=${COMP_WORDS[COMP_CWORD - 2]}=\n"
	       "\tfi\n"
	       "\tif ((COMP_CWORD > 1)) && [[ ${COMP_WORDS[1]} == --sed ]]; then\n"
	       "\t\tcompopt -o default\n"
	       "\telif ! _tagrep_value \"$option\" && ! _tagrep_value \"${option%%=}\"; then\n"
	       "\t\t_tagrep_option\n"
	       "\tfi\n"
	       "\tmapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$word\")\n"
	       "\t[[ ${COMPREPLY[0]-} != *= ]] || compopt -o nospace\n"
	       "}\n"
	       "\n"
	       "_tagrep_value() {\n"
	       "\tcase $1 in\n");
	for_each_shown(print_bash_case);
	printf("\t*) return 1 ;;\n"
	       "\tesac\n"
	       "}\n"
	       "\n"
	       "_tagrep_option() {\n"
	       "\tif [[ $word == -* ]]; then\n"
	       "\t\twords='\n");
	for_each_shown(print_bash_word);
	printf("\t\t'\n"
	       "\telse\n"
	       "\t\tcompopt -o default\n"
	       "\tfi\n"
	       "}\n"
	       "\n"
	       "complete -F _tagrep tagrep\n");
}

/* zsh */

static void
print_zsh_spelling(const struct option_spec *spec, const char *dashes, const char *name,
                   const char *joint)
{
	printf("\t'%s%s%s%s[%s]", spec->traits & REPEATS ? "*" : "", dashes, name,
	       spec->value != NULL ? joint : "", spec->help);
	if (spec->value != NULL)
		printf("%s%s:", needs_value(spec) ? ":" : "::", spec->value);
	if (spec->choices != NULL) {
		printf("(");
		print_choices(spec);
		printf(")");
	} else if (spec->value != NULL) {
		printf("%s", takes(spec, "FILE")       ? "_files"
		             : takes(spec, "ENCODING") ? "_tagrep_encodings"
		                                       : " ");
	}
	printf("' \\\n");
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
print_zsh(void)
{
	printf("#compdef tagrep\n" NOTICE "\n"
	       "_tagrep_encodings() {\n"
	       "\tcompadd \"$@\" -M 'm:{a-z}={A-Z}' -- $(%s)\n"
	       "}\n"
	       "\n"
	       "if (( CURRENT > 2 )) && [[ $words[2] == --sed ]]; then\n"
	       "\t_files\n"
	       "\treturn\n"
	       "fi\n"
	       "\n"
	       "local -a operands=('*:file:_files')\n"
	       "(( $words[(I)(-[ef]*|--regexp*|--file|--file=*)] )) ||\n"
	       "\toperands+=('1: :_guard \"^-*\" pattern')\n"
	       "\n"
	       "_arguments -s -S \\\n",
	       LIST_ENCODINGS);
	for_each_shown(print_zsh_option);
	printf("\t$operands\n");
}

/* fish */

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
		printf(" %s", takes(spec, "FILE") ? "-r" : needs_value(spec) ? "-x" : "-f");
	if (spec->choices != NULL) {
		printf(" -a '");
		print_choices(spec);
		printf("'");
	} else if (takes(spec, "ENCODING")) {
		printf(" -a '(__tagrep_encodings)'");
	}
	printf(" -d '%s'\n", spec->help);
}

static void
print_fish(void)
{
	printf(NOTICE "\n"
	              "function __tagrep_is_sed\n"
	              "\tset -l words (commandline -opc)\n"
	              "\ttest \"$words[2]\" = --sed\n"
	              "end\n"
	              "\n"
	              "function __tagrep_encodings\n"
	              "\t%s\n"
	              "end\n"
	              "\n",
	       LIST_ENCODINGS);
	for_each_shown(print_fish_option);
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
	const char *what = argc == 2 ? argv[1] : "";

	if (strcmp(what, "bash") == 0)
		print_bash();
	else if (strcmp(what, "zsh") == 0)
		print_zsh();
	else if (strcmp(what, "fish") == 0)
		print_fish();
	else if (strcmp(what, "list") == 0)
		print_list();
	else
		errx(2, "usage: generate bash|zsh|fish|list");
	if (ferror(stdout) || fclose(stdout) != 0)
		err(2, "write error");
	return 0;
}
