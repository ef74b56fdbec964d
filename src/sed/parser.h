/* parser.h: what parse.c, which reads commands, shares with operands.c, which reads their parts. */
#ifndef SED_PARSER_H
#define SED_PARSER_H

#include "sed/lexer.h"
#include "sed/script.h"

/* A { that has not been closed yet, and its place for the message if it never is. */
struct open_block {
	size_t command;
	struct sed_lexer place;
};

struct sed_parser {
	struct sed_lexer lexer;
	struct sed_script *script;
	struct buffer left, right; /* the operands of s and y; `left` also has a, i and c's text */
	bool text_continues;       /* the text of a, i or c goes on in the next -e or -f */
	ARRAY(struct open_block) blocks;
	struct sed_lexer empty_regex; /* the place of the last //; zeroed if there is none */
	enum sed_status failure;      /* the exit status, should there be a mistake */
};

/* All of these report a mistake and return false. */

bool parse_addresses(struct sed_parser *, struct sed_command *);
bool parse_substitution(struct sed_parser *, struct sed_command *);
bool parse_transliteration(struct sed_parser *, struct sed_command *);

/* Reads a file's name into `command->text`. With `names`, also sets `command->file`. */
bool parse_file_name(struct sed_parser *, struct sed_command *, struct intern_table *names);

bool parse_end_of_command(struct sed_parser *);

#endif
