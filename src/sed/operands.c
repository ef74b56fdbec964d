/* operands.c: addresses, regexes, file names, and the operands of s and y. */
#include "sed/parser.h"

#include <ctype.h>

struct sed_regex_flags {
	bool ignore_case, multiline;
};

static struct rx_options
regex_options(const struct sed_lexer *lexer, struct sed_regex_flags flags)
{
	return (struct rx_options){ .syntax = lexer->part->syntax,
		                    .ignore_case = flags.ignore_case,
		                    .bytes = lexer->options->bytes,
		                    .terminator = lexer->options->terminator,
		                    .one_subject = true,
		                    .multiline = flags.multiline,
		                    .sed = true,
		                    .strict_posix = lexer->options->posix,
		                    .bare_class_is_set = lexer->options->bare_class_is_set };
}

/* Whether a refused regex has no mistake but [:alpha:] for [[:alpha:]]. GNU sed then exits 4. */
static bool
is_only_a_bare_class(const struct rx_pattern *pattern, struct rx_options options)
{
	struct rx *rx = NULL;
	struct error error;

	options.bare_class_is_set = true;

	bool is_accepted = engine_accepts(rx_parse(&rx, pattern, 1, &options, &error));

	rx_free(rx);
	return is_accepted;
}

/* Adds the regex that is in `parser->left` to the script. */
static bool
add_regex(struct sed_parser *parser, struct sed_regex_flags flags, bool in_address, size_t *index)
{
	struct sed_lexer *lexer = &parser->lexer;
	struct sed_script *script = parser->script;
	struct sed_regex regex = { .options = regex_options(lexer, flags),
		                   .in_address = in_address };
	struct error error;

	*index = LAST_REGEX;
	if (parser->left.length == 0) {
		parser->empty_regex = *lexer;
		return !(flags.ignore_case || flags.multiline) ||
		       lexer_fail(lexer, "cannot specify modifiers on empty regexp");
	}

	/* The rx may keep the pattern's address, so that is in the arena too. */
	struct rx_pattern *pattern = must(arena_alloc(&script->arena, 1, sizeof *pattern));

	pattern->text = must(arena_copy(&script->arena, parser->left.data, parser->left.length));
	pattern->length = parser->left.length;
	regex.pattern = *pattern;
	if (!engine_accepts(rx_parse(&regex.rx, pattern, 1, &regex.options, &error))) {
		if (is_only_a_bare_class(pattern, regex.options))
			parser->failure = SED_FAILURE;
		return lexer_fail_in(lexer, regex.pattern, error.offset, error.message);
	}
	ARRAY_ADD(&script->regexes, regex);
	*index = script->regexes.count - 1;
	return true;
}

/* As in GNU sed, a delimiter is any byte that cannot start a multibyte character. */
static bool
take_delimiter(struct sed_lexer *lexer, int *delimiter)
{
	*delimiter = lexer_next(lexer);
	return *delimiter < 0xC2 || *delimiter > 0xFD || lexer->options->bytes ||
	       lexer_fail(lexer, "delimiter character is not a single-byte character");
}

static bool
parse_regex_address(struct sed_parser *parser, struct sed_address *address)
{
	struct sed_lexer *lexer = &parser->lexer;
	struct sed_regex_flags flags = { 0 };
	int delimiter = lexer_next(lexer);

	if (delimiter == '\\' && !take_delimiter(lexer, &delimiter))
		return false;
	if (!lexer_delimited(lexer, delimiter, QUOTED_REGEX, &parser->left))
		return lexer_fail(lexer, "unterminated address regex");
	lexer_peek_past_blanks(lexer);
	while (!lexer->options->posix) {
		if (lexer_take(lexer, 'I'))
			flags.ignore_case = true;
		else if (lexer_take(lexer, 'M'))
			flags.multiline = true;
		else
			break;
	}
	address->kind = ADDRESS_REGEX;
	return add_regex(parser, flags, true, &address->regex);
}

/* If no address is next, the kind stays ADDRESS_NONE. */
static bool
parse_address(struct sed_parser *parser, struct sed_address *address)
{
	struct sed_lexer *lexer = &parser->lexer;
	int first = lexer_peek_past_blanks(lexer);
	bool extended = !lexer->options->posix;

	if (first == '/' || first == '\\')
		return parse_regex_address(parser, address);
	if (isdigit(first)) {
		address->line = lexer_number(lexer);
		if (extended && lexer_take(lexer, '~'))
			address->step = lexer_number(lexer);
		address->kind = address->step > 0 ? ADDRESS_STEP : ADDRESS_LINE;
	} else if (extended && (lexer_take(lexer, '+') || lexer_take(lexer, '~'))) {
		address->step = lexer_number(lexer);
		address->kind =
		    first == '+' || address->step == 0 ? ADDRESS_FURTHER : ADDRESS_MULTIPLE;
	} else if (lexer_take(lexer, '$')) {
		address->kind = ADDRESS_LAST;
	}
	return true;
}

/* Line 0 may start a range that ends at a regex, and 0r reads a file before line 1. */
static bool
check_line_zero(struct sed_lexer *lexer, struct sed_command *command)
{
	if (command->from.kind != ADDRESS_LINE || command->from.line != 0)
		return true;
	command->prepends =
	    command->to.kind == ADDRESS_NONE && lexer_peek_past_blanks(lexer) == 'r';
	if (command->prepends)
		command->from.line = 1;
	if (!lexer->options->posix && (command->prepends || command->to.kind == ADDRESS_REGEX))
		return true;
	lexer_peek_past_blanks(lexer);
	lexer_next(lexer);
	return lexer_fail(lexer, "invalid usage of line address 0");
}

bool
parse_addresses(struct sed_parser *parser, struct sed_command *command)
{
	struct sed_lexer *lexer = &parser->lexer;

	if (!parse_address(parser, &command->from))
		return false;
	if (command->from.kind == ADDRESS_FURTHER || command->from.kind == ADDRESS_MULTIPLE)
		return lexer_fail(lexer, "invalid usage of +N or ~N as first address");
	if (command->from.kind != ADDRESS_NONE && lexer_take(lexer, ',')) {
		if (!parse_address(parser, &command->to))
			return false;
		if (command->to.kind == ADDRESS_NONE) {
			lexer_next(lexer);
			return lexer_fail(lexer, "unexpected `,'");
		}
	}
	if (!check_line_zero(lexer, command))
		return false;
	command->negated = lexer_take(lexer, '!');
	return !(command->negated && lexer_take(lexer, '!')) || lexer_fail(lexer, "multiple `!'s");
}

/* Skips what ends a command, if that is next. A } or a comment is left to be read. */
static bool
take_end_of_command(struct sed_lexer *lexer)
{
	int next = lexer_peek_past_blanks(lexer);

	return next == EOF || next == '}' || next == '#' || lexer_take(lexer, '\n') ||
	       lexer_take(lexer, ';');
}

bool
parse_end_of_command(struct sed_parser *parser)
{
	if (take_end_of_command(&parser->lexer))
		return true;
	lexer_next(&parser->lexer);
	return lexer_fail(&parser->lexer, "extra characters after command");
}

bool
parse_file_name(struct sed_parser *parser, struct sed_command *command, struct intern_table *names)
{
	struct sed_lexer *lexer = &parser->lexer;

	if (lexer->options->sandbox)
		return lexer_fail(lexer, "e/r/w commands disabled in sandbox mode");

	struct rx_pattern name = lexer_rest_of_line(lexer);

	lexer_next(lexer);
	if (name.length == 0)
		return lexer_fail(lexer, "missing filename in r/R/w/W commands");
	command->text = must(arena_copy(&parser->script->arena, name.text, name.length));
	if (names != NULL)
		command->file = must_intern(names, name.text, name.length);
	return true;
}

/* Reads /left/right/ into the parser's two buffers. */
static bool
parse_pair(struct sed_parser *parser, char name, enum quoted left, enum quoted right)
{
	struct sed_lexer *lexer = &parser->lexer;
	int delimiter;

	if (!take_delimiter(lexer, &delimiter))
		return false;
	if (!lexer_delimited(lexer, delimiter, left, &parser->left) ||
	    !lexer_delimited(lexer, delimiter, right, &parser->right))
		return lexer_fail(lexer, "unterminated `%c' command", name);
	return lexer_decode(lexer, right, &parser->right);
}

static bool
parse_occurrence(struct sed_lexer *lexer, struct sed_substitution *substitution)
{
	if (substitution->occurrence != 0) {
		lexer_next(lexer);
		return lexer_fail(lexer, "multiple number options to `s' command");
	}
	substitution->occurrence = lexer_number(lexer);
	return substitution->occurrence != 0 ||
	       lexer_fail(lexer, "number option to `s' command may not be zero");
}

static bool
parse_flag(struct sed_lexer *lexer, struct sed_substitution *substitution,
           struct sed_regex_flags *flags)
{
	if (isdigit(lexer_peek(lexer)))
		return parse_occurrence(lexer, substitution);

	int flag = lexer_next(lexer);
	bool extended = !lexer->options->posix;

	if (flag == 'g' || flag == 'p') {
		bool *set = flag == 'g' ? &substitution->global : &substitution->print;

		if (*set)
			return lexer_fail(lexer, "multiple `%c' options to `s' command", flag);
		*set = true;
	} else if (extended && tolower(flag) == 'i') {
		flags->ignore_case = true;
	} else if (extended && tolower(flag) == 'm') {
		flags->multiline = true;
	} else if (flag == 'e') {
		return lexer_fail(lexer, "the `e' flag is not supported: tagrep runs no commands");
	} else if (flag != '\r' || lexer_peek(lexer) != '\n') {
		return lexer_fail(lexer, "unknown option to `s'");
	}
	return true;
}

static bool
parse_flags(struct sed_parser *parser, struct sed_command *command, struct sed_regex_flags *flags)
{
	while (!take_end_of_command(&parser->lexer)) {
		if (lexer_take(&parser->lexer, 'w'))
			return parse_file_name(parser, command, &parser->script->written);
		if (!parse_flag(&parser->lexer, command->substitution, flags))
			return false;
	}
	return true;
}

bool
parse_substitution(struct sed_parser *parser, struct sed_command *command)
{
	const struct sed_options *options = parser->lexer.options;
	struct sed_script *script = parser->script;
	struct sed_substitution *substitution =
	    must(arena_alloc(&script->arena, 1, sizeof *substitution));
	struct sed_regex_flags flags = { 0 };

	command->substitution = substitution;
	if (!parse_pair(parser, 's', QUOTED_REGEX, QUOTED_REPLACEMENT) ||
	    !parse_flags(parser, command, &flags) ||
	    !add_regex(parser, flags, false, &substitution->regex))
		return false;
	substitution->occurrence = MAX(substitution->occurrence, 1);
	replacement_parse(&substitution->replacement, parser->right.data, parser->right.length,
	                  options->posix);

	size_t highest = replacement_highest_group(&substitution->replacement);

	if (substitution->regex == LAST_REGEX || options->posixly_correct ||
	    highest <= rx_group_count(script->regexes.at[substitution->regex].rx))
		return true;
	return lexer_fail(&parser->lexer, INVALID_REFERENCE, highest);
}

bool
parse_transliteration(struct sed_parser *parser, struct sed_command *command)
{
	struct sed_lexer *lexer = &parser->lexer;

	if (!parse_pair(parser, 'y', QUOTED_TEXT, QUOTED_TEXT) ||
	    !lexer_decode(lexer, QUOTED_TEXT, &parser->left))
		return false;
	command->transliteration = transliteration_new(&parser->script->arena, &parser->left,
	                                               &parser->right, lexer->options->bytes);
	if (command->transliteration == NULL)
		return lexer_fail(lexer, "strings for `y' command are different lengths");
	return parse_end_of_command(parser);
}
