#include "sed/replacement.h"

#include <stdlib.h>

#include "value/ascii.h"

/* Ends the part after the literals so far, with `group` or NO_GROUP, and starts the next part. */
static void
end_part(struct sed_replacement *replacement, struct replacement_part *part, int group)
{
	part->length = replacement->literals.length - part->offset;
	part->group = group;
	ARRAY_ADD(&replacement->parts, *part);
	if (group != NO_GROUP)
		replacement->groups |= 1U << group;
	*part =
	    (struct replacement_part){ .offset = replacement->literals.length, .all = part->all };
}

static void
parse_escape(struct sed_replacement *replacement, struct replacement_part *part, char letter,
             bool posix)
{
	if (ascii_is_digit(letter)) {
		end_part(replacement, part, letter - '0');
		return;
	}

	bool changes_case = !posix && ascii_is_among(letter, "ULEul");

	if (!changes_case)
		buffer_add_byte(&replacement->literals, letter);
	end_part(replacement, part, NO_GROUP);
	if (changes_case && (letter == 'u' || letter == 'l'))
		part->first = letter;
	else if (changes_case)
		part->all = (char)(letter == 'E' ? 0 : letter);
}

void
replacement_parse(struct sed_replacement *replacement, const char *text, size_t length, bool posix)
{
	struct replacement_part part = { 0 };

	*replacement = (struct sed_replacement){ .groups = 1 };
	buffer_reserve(&replacement->literals, length);
	for (size_t i = 0; i < length; i++) {
		if (text[i] == '&')
			end_part(replacement, &part, 0);
		else if (text[i] == '\\' && i + 1 < length)
			parse_escape(replacement, &part, text[++i], posix);
		else
			buffer_add_byte(&replacement->literals, text[i]);
	}
	end_part(replacement, &part, NO_GROUP);
}

size_t
replacement_highest_group(const struct sed_replacement *replacement)
{
	size_t highest = 0;

	while (replacement->groups >> (highest + 1) != 0)
		highest++;
	return highest;
}

/* A pending \u or \l. Unless `after` is NOWHERE, it applies only if that column is empty. */
struct first_letter_case {
	char letter;
	size_t after;
};

static void
change_case(struct expr *value, char all, struct first_letter_case initial)
{
	if (all != 0)
		expr_add_modifier(value, all == 'U' ? MODIFY_UPPER : MODIFY_LOWER,
		                  (struct span){ 0 });
	if (initial.letter == 0)
		return;

	struct modifier *modifier = expr_add_modifier(
	    value, initial.letter == 'u' ? MODIFY_UPPER_FIRST : MODIFY_LOWER_FIRST,
	    (struct span){ 0 });

	modifier->is_conditional = initial.after != NOWHERE;
	modifier->column = initial.after;
}

static void
add_literal(struct template *template, struct span text, char all, struct first_letter_case initial,
            bool bytes)
{
	if (all == 0 && initial.letter == 0) {
		buffer_add_span(&template->literals, text);
		return;
	}

	struct expr *value =
	    &template_add(template, (struct expr){ EXPR_UNSET, .bytes = bytes })->value;

	expr_add_modifier(value, MODIFY_DEFAULT, text);
	change_case(value, all, initial);
}

/* In \u\1\2, an empty \1 hands the \u on to \2. */
void
replacement_compile(struct template *template, const struct sed_replacement *replacement,
                    const size_t columns[REPLACEMENT_GROUPS], bool bytes)
{
	struct first_letter_case handed_on = { 0 };

	for (size_t i = 0; i < replacement->parts.count; i++) {
		const struct replacement_part *part = &replacement->parts.at[i];
		const char *literal = replacement->literals.data + part->offset;
		size_t column = part->group == NO_GROUP ? NOWHERE : columns[part->group];
		struct first_letter_case initial =
		    part->first != 0 ? (struct first_letter_case){ part->first, NOWHERE }
		                     : handed_on;

		if (part->length > 0) {
			add_literal(template, (struct span){ literal, literal + part->length },
			            part->all, initial, bytes);
			initial.letter = 0;
		}
		handed_on.letter = 0;
		if (column == NOWHERE)
			continue;
		change_case(
		    &template_add(template, (struct expr){ .column = column, .bytes = bytes })
		         ->value,
		    part->all, initial);
		if (part->first != 0)
			handed_on = (struct first_letter_case){ initial.letter, column };
	}
}

void
replacement_free(struct sed_replacement *replacement)
{
	free(replacement->parts.at);
	buffer_free(&replacement->literals);
}
