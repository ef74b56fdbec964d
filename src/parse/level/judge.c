/* judge.c: tells a level from the same word or letter in a sentence, by what stands around it. */
#include "parse/level/cursor.h"

/* Whether a bracket, or the border of a column, follows. */
static bool
is_closed(const struct header *header)
{
	const char *next = skip_blanks(header, header->at);
	char byte = byte_at(header, next);

	if (byte == '-' || byte == ',' || byte == ';')
		return (byte_at(header, next + 1) == ' ') == (byte == '-');
	return is_among(byte, "]>|\t") || (byte == ')' && header->plain == 0);
}

/* As in [warn], [core:warn] or "| warn |". */
static bool
is_set_apart(const struct header *header)
{
	return (is_among(header->mark, "[<(|\t,;-") ||
	        (header->mark == ':' && header->depth > 0)) &&
	       is_closed(header);
}

/* Whether a token starts a message of its own, as Lost and cart.c do, and goes on no sentence. */
static bool
starts_message(const struct header *header, struct span token)
{
	if (token.start == header->end || ascii_is_digit(*token.start))
		return false;
	return !is_small(*token.start) || token_weight(token, byte_at(header, token.end)) == 0 ||
	       (byte_at(header, token.end) == ':' && byte_at(header, token.end + 1) == ':');
}

/* For a word such as "error" that has no plain word before it. It may just start a sentence. */
static bool
stands_alone(const struct header *header, struct span word)
{
	const char *after = skip_colors(header, header->at), *next = skip_blanks(header, after);
	struct span following = token_from(header, next);

	if (byte_at(header, after) == ':' || next > after + 1 || is_closed(header))
		return true;
	if (header->has_priority || (next == after && next < header->end))
		return false;
	if (!header->has_stamp)
		return header->tokens == 0 && is_among(byte_at(header, next), "[0123456789");
	if (header->has_tag || header->depth > 0)
		return starts_message(header, following);
	return is_small(*word.start) ||
	       !(token_is_grammar(following) ||
	         (is_small(byte_at(header, next)) && token_continues_phrase(following)) ||
	         (is_small(byte_at(header, next)) && token_ends_with(following, "ing")));
}

/* For a word in capitals, as in "sshd[7]: Invalid user ERROR from" or "LOG: SELECT ERROR FROM". */
static bool
is_inside_message(const struct header *header)
{
	const char *next = skip_blanks(header, header->at);
	struct span following = token_from(header, next);

	return header->has_tag && header->plain > 0 && next == header->at + 1 &&
	       (span_is(following, "FROM") ||
	        (header->plain == MOST_PLAIN && span_is(following, "from")));
}

enum level
header_judge_word(const struct header *header, struct span token)
{
	bool has_grade = ascii_is_digit(token.end[-1]); /* as in DEBUG2 */
	const struct level_word *word =
	    level_find_word((struct span){ token.start, token.end - has_grade });
	bool is_label = byte_at(header, token.end) == ':', counts;

	if (word == NULL)
		return LEVEL_NONE;
	if (word->use == WORD_AS_LABEL)
		counts = span_is(token, word->text) && is_label &&
		         (header->tokens == 0 || token_is_in_capitals(token));
	else if (token_is_in_capitals(token))
		counts =
		    header->has_stamp ? !is_inside_message(header) : header->plain < MOST_PLAIN;
	else if (header->mark == ',' && token.start[-1] == ',' && header->has_stamp)
		counts = word->use == WORD_IN_ANY_CASE; /* in a list of topics: "dhcp,info" */
	else
		counts = is_set_apart(header) ||
		         (word->use == WORD_IN_ANY_CASE && (!has_grade || is_label) &&
		          header->plain == 0 && stands_alone(header, token));
	return counts ? word->level : LEVEL_NONE;
}

/* Whether a clock comes next, alone or after a date in digits. */
static bool
starts_stamp(const struct header *header, const char *at)
{
	struct span token = token_from(header, at);

	if (span_length(token) >= strlen("250301") && ascii_is_digit(*at) &&
	    byte_at(header, token.end) == ' ')
		token = token_from(header, token.end + 1);
	return span_length(token) > 1 && ascii_is_digit(*token.start) &&
	       byte_at(header, token.end) == ':';
}

enum level
header_judge_after_name(const struct header *header, struct span token)
{
	const struct level_word *word = level_find_word(token);
	struct span following = token_from(header, skip_blanks(header, token.end));

	if (word == NULL || word->use != WORD_IN_ANY_CASE || header->plain != 1 ||
	    header->has_tag || header->depth > 0 || header->mark != '\0')
		return LEVEL_NONE;
	if (byte_at(header, token.end) == ':')
		return word->level;
	return following.start == header->end || token_is_grammar(following) ||
	               token_continues_phrase(following)
	           ? LEVEL_NONE
	           : word->level;
}

bool
header_has_letter(const struct header *header, struct span token)
{
	const char *next = skip_blanks(header, token.end + (byte_at(header, token.end) == ','));
	size_t length = span_length(token);

	if (length > 3 && token.start[1] == '/') /* logcat's E/Tag( 123): */
		return header->plain == 0 && is_among(byte_at(header, next), "(:");
	if (length == 5 || length == 9) /* glog's E0301 12:00:00 */
		return ascii_is_digit(token.start[1]) && ascii_is_digit(token.end[-1]) &&
		       header->end - next > 2 && ascii_is_digit(*next) && next[2] == ':';
	if (length == 2 && *token.start == 'D' && ascii_is_digit(token.start[1])) /* MongoDB's D2 */
		return header->tokens == 1 && header->has_stamp && next > token.end &&
		       token_is_in_capitals(token_from(header, next));
	if (length > 1 || header->plain > 0)
		return false;
	if (byte_at(header, token.end) == '!') /* Telegraf's E! */
		return header->has_stamp && header->numbers > 0;
	if (is_set_apart(header))
		return header->has_stamp || header->tokens == 0;
	if (header->tokens == 0 && !header->has_stamp) { /* before the stamp */
		next += byte_at(header, next) == '[';
		return starts_stamp(header, next);
	}
	/* Right after the stamp, or after logcat's two numbers. */
	return header->has_stamp && next > token.end && next < header->end &&
	       (header->numbers > 2 || (header->numbers > 0 && !is_small(*next)));
}
