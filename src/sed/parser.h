/* parser.h: what parse.c, which reads commands, shares with operands.c, which reads their parts. */
#ifndef SED_PARSER_H
#define SED_PARSER_H

#include "sed/lexer.h"
#include "sed/script.h"

/* A command that may turn out wrong when the script has ended, and where it stood. */
struct mark {
	size_t command;
	struct lexer place;
};

struct parser {
	struct lexer lexer;
	struct script *script;
	struct buffer left, right; /* the operands of s and y; `left` also has a, i and c's text */
	bool text_continues;       /* in the next part of the script */
	ARRAY(struct mark) blocks; /* that are open */
	struct lexer empty_regex;  /* where the last one stood; zeroed if there is none */
};

/* All of these report a mistake and return false. */

bool parse_addresses(struct parser *, struct command *);
bool parse_substitution(struct parser *, struct command *);
bool parse_transliteration(struct parser *, struct command *);

/* Reads a file's name into `command->text`. With `names`, also sets `command->file`. */
bool parse_file_name(struct parser *, struct command *, struct intern_table *names);

bool parse_end_of_command(struct parser *);

#endif
