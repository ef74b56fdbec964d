/* names.c: the names of groups, and backreferences by name or number. */
#include "regex/syntax/perl/perl.h"

#include <stdlib.h>

#include "regex/syntax/grok/grok.h"

/* With grok, a name may be that of a field: user.name, @timestamp, [source][ip]. */
static bool
is_in_name(const struct regex_parser *parser, uint32_t code)
{
	return charset_has(charset_word(parser->options->bytes), code) ||
	       (parser->options->grok != NULL && is_one_of(code < 0x80 ? (int)code : 0, ".-@[]"));
}

static const char *
take_name(struct regex_parser *parser)
{
	const char *start = parser->at, *end = start;

	while (end < parser->end && is_in_name(parser, syntax_character(parser)))
		end = parser->at;
	parser->at = end;
	if (end == start || is_digit(*start) || is_one_of(*start, ".-"))
		return syntax_refuse(parser, start, "a group's name must start with a letter or _");
	return grok_spell_field(parser, start, end);
}

const char *
perl_name(struct regex_parser *parser, const char *closer)
{
	const char *name =
	    parser->expansion != NULL ? grok_take_field(parser, closer) : take_name(parser);

	if (!syntax_takes(parser, closer))
		return syntax_refuse(parser, parser->at, "expected %s after the group's name",
		                     closer);
	return name;
}

/* As in Perl, \12 is an octal escape unless twelve groups have opened before it. */
bool
perl_sees_reference(struct regex_parser *parser)
{
	const char *start = parser->at;
	int first = syntax_peek(parser, 1);
	uint32_t number;

	if (!syntax_sees(parser, "\\"))
		return syntax_sees(parser, "(?P=");
	if (!is_digit(first) || first == '0')
		return is_one_of(first, "gk");
	parser->at++;
	syntax_number(parser, 10, SIZE_MAX, &number);
	parser->at = start;
	return number < 10 || first >= '8' || number <= parser->last_group;
}

/* The number of the group that opened `count` groups ago; 0 if there is none. */
static uint32_t
group_before(const struct regex_parser *parser, uint32_t count)
{
	return count > 0 && count <= parser->last_group ? parser->last_group + 1 - count : 0;
}

/* What follows \g: 1, -1, {1}, {-1} or {name}. */
static void
take_general_target(struct regex_parser *parser, struct group_reference *reference)
{
	bool braced = syntax_takes(parser, "{"), relative = syntax_takes(parser, "-");
	uint32_t *group = &reference->node->group;

	if (syntax_number(parser, 10, SIZE_MAX, group)) {
		if (braced && !syntax_takes(parser, "}"))
			syntax_refuse(parser, parser->at, "expected } after the group's number");
		if (relative)
			*group = group_before(parser, *group);
	} else if (braced && !relative) {
		reference->name = perl_name(parser, "}");
	} else if (!relative && is_one_of(syntax_peek(parser, 0), "<'")) {
		syntax_refuse(parser, reference->at, "recursion is not supported");
	} else {
		syntax_refuse(parser, reference->at, "\\g needs a group, as in \\g{1} or \\g{-1}");
	}
}

static void
take_target(struct regex_parser *parser, struct group_reference *reference)
{
	if (syntax_takes(parser, "(?P="))
		reference->name = perl_name(parser, ")");
	else if (syntax_takes(parser, "\\k<"))
		reference->name = perl_name(parser, ">");
	else if (syntax_takes(parser, "\\k'"))
		reference->name = perl_name(parser, "'");
	else if (syntax_takes(parser, "\\k{"))
		reference->name = perl_name(parser, "}");
	else if (syntax_takes(parser, "\\g"))
		take_general_target(parser, reference);
	else if (syntax_takes(parser, "\\k"))
		syntax_refuse(parser, reference->at, "\\k needs a name, as in \\k<name>");
	else if (syntax_takes(parser, "\\"))
		syntax_number(parser, 10, SIZE_MAX, &reference->node->group);
}

/* What follows the ( of a condition, if it is one of PCRE's that only serve recursion. */
static bool
sees_recursion_condition(const struct regex_parser *parser)
{
	size_t length = 1;

	while (is_digit(syntax_peek(parser, length)))
		length++;
	return syntax_sees(parser, "DEFINE)") ||
	       (syntax_sees(parser, "R") && is_one_of(syntax_peek(parser, length), ")&"));
}

/* Takes 1, -1 or +1: a group's number, or how many groups it lies back or ahead. */
static void
take_group_number(struct regex_parser *parser, uint32_t *group)
{
	bool back = syntax_takes(parser, "-"), ahead = !back && syntax_takes(parser, "+");

	syntax_number(parser, 10, SIZE_MAX, group);
	if (back)
		*group = group_before(parser, *group);
	else if (ahead && *group > 0)
		*group += parser->last_group;
}

/* Takes what follows the ( of (1), (-1), (<name>), ('name') or (name). */
static void
take_condition_target(struct regex_parser *parser, struct group_reference *reference)
{
	bool is_closed = false;

	if (sees_recursion_condition(parser))
		syntax_refuse(parser, reference->at,
		              "recursion and its conditions are not supported");
	else if (is_digit(syntax_peek(parser, is_one_of(syntax_peek(parser, 0), "+-"))))
		take_group_number(parser, &reference->node->group);
	else if (syntax_takes(parser, "<"))
		reference->name = perl_name(parser, ">");
	else if (syntax_takes(parser, "'"))
		reference->name = perl_name(parser, "'");
	else
		is_closed = (reference->name = perl_name(parser, ")")) != NULL;
	if (!is_closed && !syntax_takes(parser, ")"))
		syntax_refuse(parser, parser->at, "expected ) after the condition");
}

struct ast *
perl_reference(struct regex_parser *parser, const char *start, bool is_condition)
{
	struct group_reference reference = { .node = syntax_node(parser, AST_BACKREF, 0),
		                             .at = start,
		                             .expansion = parser->expansion };

	if (reference.node == NULL)
		return NULL;
	reference.node->ignore_case = parser->flags.ignore_case && !is_condition;
	(is_condition ? take_condition_target : take_target)(parser, &reference);
	if (reference.name == NULL && parser->expansion != NULL)
		syntax_refuse(parser, start, "a %s must name its group",
		              is_condition ? "condition" : "backreference");
	if (!ARRAY_PUSH(&parser->references, reference))
		syntax_no_memory(parser);
	return parser->status == RX_OK ? reference.node : NULL;
}

/* The groups of each name, as chains from the highest number down to 0. */
struct groups_by_name {
	struct intern_table names;
	ARRAY(uint32_t) highest; /* by the name's number */
	uint32_t *next;          /* by group */
	size_t uses;
};

/* The head of the name's chain, or NULL if memory is short. */
static uint32_t *
chain_of(struct groups_by_name *namesakes, const char *name)
{
	uint32_t number;

	if (!intern(&namesakes->names, name, strlen(name), &number) ||
	    (number == namesakes->highest.count && !ARRAY_PUSH(&namesakes->highest, 0)))
		return NULL;
	return &namesakes->highest.at[number];
}

static bool
chain_groups(struct groups_by_name *namesakes, const struct regex_parser *parser)
{
	namesakes->next = calloc((size_t)parser->last_group + 1, sizeof *namesakes->next);
	for (uint32_t group = 1; namesakes->next != NULL && group <= parser->last_group; group++) {
		const char *name = parser->groups.at[group].name;
		uint32_t *head;

		if (name == NULL)
			continue;
		if ((head = chain_of(namesakes, name)) == NULL)
			return false;
		namesakes->next[group] = *head;
		*head = group;
	}
	return namesakes->next != NULL;
}

/* A name on several groups becomes a choice of references, the later group first. */
static void
resolve_name(struct regex_parser *parser, struct groups_by_name *namesakes,
             const struct group_reference *reference)
{
	const uint32_t *head = chain_of(namesakes, reference->name);
	size_t base = parser->pending.count;
	struct ast *node;

	if (head == NULL) {
		syntax_no_memory(parser);
		return;
	}
	if (*head == 0)
		syntax_refuse(parser, reference->at, "no group has the name %.40s",
		              reference->name);
	for (uint32_t group = *head; group != 0; group = namesakes->next[group]) {
		if (++namesakes->uses > RX_MAX_POSITIONS)
			syntax_refuse(parser, reference->at, TOO_MANY_POSITIONS);
		if (!syntax_push(parser, node = syntax_node(parser, AST_BACKREF, 0)))
			break;
		node->group = group;
		node->ignore_case = reference->node->ignore_case;
	}
	if ((node = syntax_gather(parser, AST_CHOICE, base)) != NULL)
		*reference->node = *node;
}

void
perl_resolve_references(struct regex_parser *parser)
{
	struct groups_by_name namesakes = { 0 };

	if (parser->references.count > 0 && !chain_groups(&namesakes, parser))
		syntax_no_memory(parser);
	for (size_t i = 0; i < parser->references.count && parser->status == RX_OK; i++) {
		const struct group_reference *reference = &parser->references.at[i];

		parser->expansion = reference->expansion;
		if (reference->name != NULL)
			resolve_name(parser, &namesakes, reference);
		else if (reference->node->group == 0 || reference->node->group > parser->last_group)
			syntax_refuse(parser, reference->at,
			              "backreference to a group that does not exist");
	}
	parser->expansion = NULL;
	intern_free(&namesakes.names);
	free(namesakes.highest.at);
	free(namesakes.next);
}
