#include "sed/replacement.h"

#include <stdlib.h>

#include "expr/expr.h"

/* Ends the part at the last literal, and starts the next in its place. */
static void
end_part(struct sed_replacement *replacement, struct replacement_part *part, int group)
{
	part->length = replacement->literals.length - part->offset;
	part->group = group;
	if (!ARRAY_PUSH(&replacement->parts, *part))
		out_of_memory();
	if (group != NO_GROUP)
		replacement->groups |= 1U << group;
	*part =
	    (struct replacement_part){ .offset = replacement->literals.length, .all = part->all };
}

static void
parse_escape(struct sed_replacement *replacement, struct replacement_part *part, char letter,
             bool posix)
{
	if (letter >= '0' && letter <= '9') {
		end_part(replacement, part, letter - '0');
		return;
	}

	bool changes_case = !posix && letter != '\0' && strchr("ULEul", letter) != NULL;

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

/* A pending \u or \l. Unless `after` is NOWHERE, it applies only if that field was empty. */
struct first_letter_case {
	char letter;
	size_t after;
};

static void
change_case(struct template *template, char all, struct first_letter_case initial)
{
	if (all != 0)
		template_add_modifier(template, all == 'U' ? MODIFY_UPPER : MODIFY_LOWER, NULL, 0);
	if (initial.letter == 0)
		return;

	struct modifier *modifier = template_add_modifier(
	    template, initial.letter == 'u' ? MODIFY_UPPER_FIRST : MODIFY_LOWER_FIRST, NULL, 0);

	if (initial.after != NOWHERE) {
		modifier->conditional = true;
		modifier->slot = initial.after;
	}
}

static void
add_literal(struct template *template, const char *text, size_t length, char all,
            struct first_letter_case initial)
{
	if (all == 0 && initial.letter == 0) {
		buffer_add(&template->literals, text, length);
		return;
	}
	template_add_value(template, PIECE_UNSET, (struct field){ 0 });
	template_add_modifier(template, MODIFY_DEFAULT, text, length);
	change_case(template, all, initial);
}

struct template *
replacement_compile(const struct sed_replacement *replacement,
                    const size_t fields[REPLACEMENT_GROUPS], bool bytes)
{
	struct template *template = template_new(NULL, bytes);
	struct first_letter_case handed_on = {
		0
	}; /* in \u\1\2, an empty \1 hands the \u on to \2 */

	for (size_t i = 0; i < replacement->parts.count; i++) {
		const struct replacement_part *part = &replacement->parts.at[i];
		size_t field = part->group == NO_GROUP ? NOWHERE : fields[part->group];
		struct first_letter_case initial =
		    part->first != 0 ? (struct first_letter_case){ part->first, NOWHERE }
		                     : handed_on;

		if (part->length > 0) {
			add_literal(template, replacement->literals.data + part->offset,
			            part->length, part->all, initial);
			initial.letter = 0;
		}
		handed_on.letter = 0;
		if (field == NOWHERE)
			continue;
		template_add_value(template, PIECE_FIELD, (struct field){ FIELD_IN_SLOT, field });
		change_case(template, part->all, initial);
		if (part->first != 0)
			handed_on = (struct first_letter_case){ initial.letter, field };
	}
	return template;
}

void
replacement_free(struct sed_replacement *replacement)
{
	free(replacement->parts.at);
	buffer_free(&replacement->literals);
}
