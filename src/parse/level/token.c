#include "parse/level/token.h"

#include "value/ascii.h"

enum { LONGEST_LISTED = 8, WEIGHT_OF_GRAMMAR = 100 };

/* Whether the word, in any case, is in a list of words that each have a blank on both sides. */
static bool
is_listed(struct span word, const char *list)
{
	char sought[LONGEST_LISTED + 3] = " ";
	size_t length = span_length(word);

	if (length > LONGEST_LISTED)
		return false;
	for (size_t i = 0; i < length; i++)
		sought[i + 1] = (char)(word.start[i] | 0x20);
	sought[length + 1] = ' ';
	return strstr(list, sought) != NULL;
}

bool
token_is_in_capitals(struct span token)
{
	while (token.start < token.end && (*token.start < 'a' || *token.start > 'z'))
		token.start++;
	return token.start == token.end;
}

bool
token_is_grammar(struct span token)
{
	return !token_is_in_capitals(token) &&
	       is_listed(token,
	                 " a about after an and are as at be because but by cannot during for"
	                 " from got has have if in into is no not of on or said says set than"
	                 " that the this to was were when while with without ");
}

bool
token_continues_phrase(struct span token)
{
	return !token_is_in_capitals(token) &&
	       is_listed(token, " budget code count detected found handler id level manager mode"
	                        " occurred rate reported ");
}

bool
token_ends_with(struct span token, const char *suffix)
{
	return span_length(token) > strlen(suffix) &&
	       memcmp(token.end - strlen(suffix), suffix, strlen(suffix)) == 0;
}

unsigned
token_weight(struct span token, char next)
{
	/* What follows the name of an exception is its message. */
	if (token_ends_with(token, "Exception") || token_ends_with(token, "Error"))
		return next == ':' ? WEIGHT_OF_GRAMMAR : 0;
	for (const char *at = token.start; at < token.end; at++)
		if (!ascii_is_letter(*at) && (unsigned char)*at < 0x80 && *at != '\'')
			return 0;
	if (token_is_grammar(token))
		return WEIGHT_OF_GRAMMAR;
	return token_ends_with(token, "ed") && next == ' ' ? 2 : 1; /* that is likely a verb */
}

static bool
is_facility(struct span name)
{
	return is_listed(name,
	                 " auth authpriv cron daemon ftp kern local0 local1 local2 local3 local4"
	                 " local5 local6 local7 lpr mail news syslog user uucp ");
}

/* Whether a part that is a level word is meant as one. WEB-INF and ERROR.log have none. */
static bool
is_meant(struct span token, struct span part)
{
	struct span before = { token.start, part.start - (part.start > token.start) };

	if (part.start > token.start && *before.end == '.' && part.end == token.end &&
	    is_facility(before))
		return true;
	return token_is_in_capitals(part) && (part.end == token.end || *part.end == '-') &&
	       (before.start == before.end || before.end[-1] < 'A' || before.end[-1] >= 'Z');
}

enum level
token_find_joined_level(struct span token, struct span *part)
{
	for (const char *at = token.start; at < token.end; at++) {
		part->start = at;
		while (at < token.end && (ascii_is_alphanumeric(*at) || *at == '_'))
			at++;
		part->end = at;
		if (*token.start == '%' && span_length(*part) == 1 && at < token.end &&
		    *at == '-' && ascii_is_digit(at[-1]))
			return level_of_value(*part, SCALE_SYSLOG); /* Cisco's */

		const struct level_word *word = level_find_word(*part);

		if (word != NULL && word->use != WORD_AS_LABEL && is_meant(token, *part))
			return word->level;
	}
	return LEVEL_NONE;
}
