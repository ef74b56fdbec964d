/* syntax.c: builds templates, from text such as 'id=$1 ${tags:upper}\n' or piece by piece. */
#include <stdlib.h>

#include "expr/grammar.h"
#include "output/template/template.h"
#include "value/ascii.h"

struct piece *
template_add(struct template *template, struct expr value)
{
	struct piece piece = { template->tail, template->literals.length - template->tail,
		               .value = value };

	ARRAY_ADD(&template->pieces, piece);
	template->tail = template->literals.length;
	return &template->pieces.at[template->pieces.count - 1];
}

void
template_begin_with_prefix(struct template *template)
{
	ARRAY_MAKE_ROOM(&template->pieces, template->pieces.count + 1);
	memmove(template->pieces.at + 1, template->pieces.at,
	        template->pieces.count++ * sizeof *template->pieces.at);
	template->pieces.at[0] = (struct piece){ .is_prefix = true };
}

void
template_free(struct template *template)
{
	for (size_t i = 0; i < template->pieces.count; i++)
		expr_free(&template->pieces.at[i].value);
	free(template->pieces.at);
	buffer_free(&template->literals);
	*template = (struct template){ 0 };
}

void
template_list_free(template_list *list)
{
	for (size_t i = 0; i < list->count; i++)
		template_free(&list->at[i]);
	free(list->at);
}

static bool
read_item(struct expr_reader *reader, struct template *template)
{
	const char *start = reader->at;
	char second = (char)(reader->end - start > 1 ? start[1] : '\0');
	enum name_context context;

	if ((*start == '$' || *start == '\\') && ascii_is_digit(second))
		context = NAME_OF_DIGITS;
	else if (*start == '$' && (ascii_is_letter(second) || second == '_'))
		context = NAME_OF_WORD;
	else if (*start == '$' && second == '{')
		context = NAME_IN_BRACES;
	else
		return grammar_read_literal(reader, &template->literals);
	reader->at += context == NAME_IN_BRACES ? 2 : 1;
	return grammar_read_expr(reader, start, context,
	                         &template_add(template, (struct expr){ 0 })->value);
}

bool
template_parse(struct template *template, struct span text, struct schema *schema, bool bytes,
               struct error *error)
{
	struct expr_reader reader = { text.start, text.start, text.end, "template",
		                      schema,     bytes,      error };

	while (reader.at < reader.end)
		if (!read_item(&reader, template))
			return false;
	return true;
}
