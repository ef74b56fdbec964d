#include "sed/replacement.h"

#include <stdlib.h>

#include "output/piece.h"

/* Ends the stretch at the last literal, and starts the next in its place. */
static void
end_stretch(struct replacement *replacement, struct stretch *stretch, int group)
{
	stretch->length = replacement->literals.length - stretch->offset;
	stretch->group = group;
	if (!ARRAY_PUSH(&replacement->stretches, *stretch))
		out_of_memory();
	if (group != NO_GROUP)
		replacement->groups |= 1U << group;
	*stretch = (struct stretch){ .offset = replacement->literals.length, .all = stretch->all };
}

static void
parse_escape(struct replacement *replacement, struct stretch *stretch, char letter, bool posix)
{
	if (letter >= '0' && letter <= '9') {
		end_stretch(replacement, stretch, letter - '0');
		return;
	}

	bool changes_case = !posix && letter != '\0' && strchr("ULEul", letter) != NULL;

	if (!changes_case)
		buffer_add_byte(&replacement->literals, letter);
	end_stretch(replacement, stretch, NO_GROUP);
	if (changes_case && (letter == 'u' || letter == 'l'))
		stretch->first = letter;
	else if (changes_case)
		stretch->all = (char)(letter == 'E' ? 0 : letter);
}

void
replacement_parse(struct replacement *replacement, const char *text, size_t length, bool posix)
{
	struct stretch stretch = { 0 };

	*replacement = (struct replacement){ .groups = 1 };
	buffer_reserve(&replacement->literals, length);
	for (size_t i = 0; i < length; i++) {
		if (text[i] == '&')
			end_stretch(replacement, &stretch, 0);
		else if (text[i] == '\\' && i + 1 < length)
			parse_escape(replacement, &stretch, text[++i], posix);
		else
			buffer_add_byte(&replacement->literals, text[i]);
	}
	end_stretch(replacement, &stretch, NO_GROUP);
}

size_t
replacement_highest_group(const struct replacement *replacement)
{
	size_t highest = 0;

	while (replacement->groups >> (highest + 1) != 0)
		highest++;
	return highest;
}

/* A \u or \l that is to apply: always, or only if the group in `after` was empty. */
struct initial {
	char letter;
	size_t after;
};

static void
change_case(struct template *template, char all, struct initial initial)
{
	if (all != 0)
		template_add_modifier(template, all == 'U' ? MODIFY_UPPER : MODIFY_LOWER, NULL, 0);
	if (initial.letter == 0)
		return;

	struct modifier *modifier = template_add_modifier(
	    template, initial.letter == 'u' ? MODIFY_UPPER_FIRST : MODIFY_LOWER_FIRST, NULL, 0);

	if (initial.after != RX_NOWHERE) {
		modifier->conditional = true;
		modifier->field = initial.after;
	}
}

static void
add_literal(struct template *template, const char *text, size_t length, char all,
            struct initial initial)
{
	if (all == 0 && initial.letter == 0) {
		buffer_add(&template->literals, text, length);
		return;
	}
	template_add_value(template, SOURCE_UNSET, 0);
	template_add_modifier(template, MODIFY_DEFAULT, text, length);
	change_case(template, all, initial);
}

struct template *
replacement_compile(const struct replacement *replacement, const size_t fields[REPLACEMENT_GROUPS],
                    bool bytes)
{
	struct template *template = template_new(NULL, bytes);
	struct initial handed_on = { 0 }; /* in \u\1\2, an empty \1 hands the \u on to \2 */

	for (size_t i = 0; i < replacement->stretches.count; i++) {
		const struct stretch *stretch = &replacement->stretches.at[i];
		size_t field = stretch->group == NO_GROUP ? RX_NOWHERE : fields[stretch->group];
		struct initial initial = stretch->first != 0
		                             ? (struct initial){ stretch->first, RX_NOWHERE }
		                             : handed_on;

		if (stretch->length > 0) {
			add_literal(template, replacement->literals.data + stretch->offset,
			            stretch->length, stretch->all, initial);
			initial.letter = 0;
		}
		handed_on.letter = 0;
		if (field == RX_NOWHERE)
			continue;
		template_add_value(template, SOURCE_GROUP, field);
		change_case(template, stretch->all, initial);
		if (stretch->first != 0)
			handed_on = (struct initial){ initial.letter, field };
	}
	return template;
}

void
replacement_free(struct replacement *replacement)
{
	free(replacement->stretches.at);
	buffer_free(&replacement->literals);
}
