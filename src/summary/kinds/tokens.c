#include "summary/kinds/tokens.h"

#include "summary/kinds/mask.h"
#include "value/ascii.h"

enum { LONGEST_REPEAT = 8 }; /* the most constants in one item of a list */

static bool
is_small(char byte)
{
	return byte >= 'a' && byte <= 'z';
}

static bool
is_quote(char byte)
{
	return byte == '"' || byte == '\'';
}

/* Whether the byte starts a character from U+3000 on, where the scripts without blanks are. */
static bool
leads_ideograph(char byte)
{
	return (uint8_t)byte >= 0xE3;
}

static bool
is_wildcard(const char *at, const char *end)
{
	return *at == '<' && end - at >= MASK_WILDCARD_LENGTH &&
	       memcmp(at, MASK_WILDCARD, MASK_WILDCARD_LENGTH) == 0;
}

static bool
is_word_byte(char byte)
{
	return ascii_is_alphanumeric(byte) || byte == '_' || (uint8_t)byte >= 0x80;
}

/* Whether this punctuation may stand inside a word. The dots of "wait...done" may not. */
static bool
is_inner_byte(const char *at, const char *end)
{
	if (end - at < 2)
		return false;
	if (*at == '\'')
		return ascii_is_letter(at[-1]) && ascii_is_letter(at[1]);
	return !mask_is_delimiter(*at) && *at != '\\' && (at[0] != '.' || at[1] != '.');
}

/* The end of the word at `at`, or `at` if none starts there. No punctuation begins or ends one. */
static const char *
word_end(const char *at, const char *end)
{
	const char *last = at;

	if (leads_ideograph(*at)) {
		while (at < end && (leads_ideograph(*at) || (*at & 0xC0) == 0x80))
			at++;
		return at;
	}
	for (const char *start = at; at < end && !leads_ideograph(*at);) {
		if (is_word_byte(*at))
			last = ++at;
		else if (is_wildcard(at, end))
			last = at += MASK_WILDCARD_LENGTH;
		else if (at > start && is_inner_byte(at, end))
			at++;
		else
			break;
	}
	return last;
}

static void
split_tokens(struct kind_reading *reading, const char *at, const char *end)
{
	reading->tokens.count = 0;
	ARRAY_MAKE_ROOM(&reading->tokens, (size_t)(end - at));
	while (at < end) {
		size_t length = (size_t)(word_end(at, end) - at);
		struct kind_token token = { at, 1, (uint8_t)*at, ROLE_PUNCTUATION, 0 };

		if (length > 0) {
			token.length = length;
			token.role = ROLE_CONSTANT;
			token.hash = kind_word_hash(at, length);
			token.traits = kind_word_traits(reading->lexicon, at, length, token.hash);
		}
		reading->tokens.at[reading->tokens.count++] = token;
		at += token.length;
	}
}

char
kind_closer(char opener)
{
	switch (opener) {
	case '(':
		return ')';
	case '[':
		return ']';
	case '{':
		return '}';
	case '"':
	case '\'':
		return opener;
	default:
		return 0;
	}
}

bool
kind_gap_varies(const struct kind_reading *reading, struct kind_span gap)
{
	for (size_t i = gap.first; i < gap.end; i++) {
		char byte = kind_punctuation(reading, i), next = kind_punctuation(reading, i + 1);

		if (reading->tokens.at[i].role == ROLE_VARIABLE ||
		    (next != 0 && next == kind_closer(byte)) ||
		    (byte == '=' && (next != 0 || i + 1 == reading->tokens.count)))
			return true;
	}
	return false;
}

const struct kind_token *
kind_key_of(const struct kind_reading *reading, size_t index)
{
	size_t at = index - 1;

	at -= kind_closer(kind_punctuation(reading, at)) != 0;
	at -= kind_punctuation(reading, at) == ' ';
	if (kind_punctuation(reading, at) != '=' && kind_punctuation(reading, at) != ':')
		return NULL;
	at--;
	at -= kind_punctuation(reading, at) == ' ';
	at -= is_quote(kind_punctuation(reading, at));
	if (at >= index || reading->tokens.at[at].role != ROLE_CONSTANT)
		return NULL;
	return &reading->tokens.at[at];
}

/* Whether an = follows the word at that index. */
static bool
is_assigned(const struct kind_reading *reading, size_t index)
{
	return kind_punctuation(reading,
	                        index + 1 + (kind_punctuation(reading, index + 1) == ' ')) == '=';
}

bool
kind_is_key(const struct kind_reading *reading, size_t index)
{
	index += is_quote(kind_punctuation(reading, index + 1));
	return kind_punctuation(reading, index + 1) == ':' || is_assigned(reading, index);
}

bool
kind_joins_variables(char punctuation)
{
	return punctuation != 0 && strchr("\"'()[]{}<>\n", punctuation) == NULL;
}

bool
kind_is_numeric(const struct kind_token *word)
{
	for (size_t i = 0; i < word->length; i++)
		if (ascii_is_digit(word->at[i]) || word->at[i] == '<')
			return word->role != ROLE_PUNCTUATION;
	return false;
}

bool
kind_is_camel_case(const struct kind_token *word)
{
	if (!is_small(word->at[0]))
		return false;
	for (size_t i = 1; i < word->length && ascii_is_letter(word->at[i]); i++)
		if (ascii_is_upper(word->at[i]))
			return true;
	return false;
}

/* Whether a numeric word is more a name from a program than an id: md5_update, setTimeout<*>. */
static bool
is_identifier(const struct kind_token *word)
{
	if (word->length < 8 || !ascii_is_letter(word->at[0]) ||
	    memchr(word->at, '-', word->length) != NULL)
		return false;
	return ascii_is_letter(word->at[word->length - 1]) ||
	       (word->length >= 12 && kind_is_camel_case(word));
}

/* Whether the word is hexadecimal that happens to have no digit, such as ff or deadbeef. */
static bool
is_hex(const struct kind_token *word)
{
	for (size_t i = 0; i < word->length; i++)
		if ((word->at[i] | 0x20) < 'a' || (word->at[i] | 0x20) > 'f')
			return false;
	return word->length % 2 == 0 || word->length > 6;
}

/* Whether it is a random id that happens to have no digit: mixed in case, and short of vowels. */
static bool
is_random(const struct kind_token *word)
{
	size_t humps = 0, vowels = 0;

	if (word->length < 12)
		return false;
	for (size_t i = 1; i < word->length; i++) {
		char small = (char)(word->at[i] | 0x20);

		humps += is_small(word->at[i - 1]) && ascii_is_upper(word->at[i]);
		vowels +=
		    small == 'a' || small == 'e' || small == 'i' || small == 'o' || small == 'u';
	}
	return humps * 6 >= word->length && vowels * 5 <= word->length;
}

/* Whether it names a host, a file or a package, and not a class or a method. */
static bool
is_dotted_name(const struct kind_reading *reading, size_t index)
{
	const struct kind_token *word = &reading->tokens.at[index];
	const char *end = word->at + word->length, *ending = end;
	size_t dots = 0;

	for (const char *at = word->at + 1; at < end; at++)
		if (*at == '.') {
			dots++;
			ending = at + 1;
		}
	if (dots == 0 || kind_punctuation(reading, index + 1) == '(')
		return false;

	size_t length = (size_t)(end - ending);
	unsigned traits =
	    kind_word_traits(reading->lexicon, ending, length, kind_word_hash(ending, length));

	if (traits & WORD_ENDING && (is_small(ending[0]) || ascii_is_upper(end[-1])))
		return true;
	for (const char *at = ending; at < end; at++)
		if (!is_small(*at))
			return false;
	return dots >= 2;
}

/* Whether the word stands where syslog puts the host: "<*> host program:" or "program[". */
static bool
is_syslog_host(const struct kind_reading *reading, size_t index)
{
	char after_program = kind_punctuation(reading, index + 3);

	return index == 2 && reading->tokens.at[0].role == ROLE_VARIABLE &&
	       kind_punctuation(reading, 1) == ' ' && kind_punctuation(reading, 3) == ' ' &&
	       (after_program == '[' || after_program == ':') && reading->tokens.at[2].traits == 0;
}

/* Whether the word stands as a value does: after "key=", alone in quotes, or after "for user". */
static bool
is_placed_as_value(const struct kind_reading *reading, size_t index)
{
	const struct kind_token *word = &reading->tokens.at[index];
	char before = kind_punctuation(reading, index - 1);
	char further = kind_punctuation(reading, index - 2), closer = kind_closer(before);
	bool enclosed = closer != 0 && kind_punctuation(reading, index + 1) == closer;
	bool spaced = before == ' ' && kind_punctuation(reading, index - 3) == ' '; /* key = word */
	bool assigned = before == '=' || (further == '=' && (enclosed || spaced));

	if (kind_traits_before(reading, index) & WORD_USER &&
	    kind_traits_before(reading, index - 2) & WORD_PREPOSITION)
		return true;
	if (word->traits & WORD_OUTCOME)
		return false;
	if (assigned || (enclosed && is_quote(before) && !kind_is_key(reading, index))) {
		const struct kind_token *key = kind_key_of(reading, index);

		return key != NULL ? !(key->traits & WORD_EVENT_KEY)
		                   : !(word->traits & WORD_ACTION);
	}
	return is_syslog_host(reading, index);
}

/* Whether the word at `index` is a value. The words before it must have their roles already. */
static bool
is_variable(const struct kind_reading *reading, size_t index)
{
	const struct kind_token *word = &reading->tokens.at[index];

	if (word->traits & WORD_VALUE || (kind_is_numeric(word) && !is_identifier(word)))
		return true;
	if (is_assigned(reading, index))
		return false;
	if (word->traits & WORD_UNIT && index >= 2 && kind_punctuation(reading, index - 1) == ' ' &&
	    word[-2].role == ROLE_VARIABLE)
		return true;
	if (kind_punctuation(reading, index + 1) == '-' &&
	    kind_punctuation(reading, index + 2) == '[')
		return true; /* a range of hosts: node-[1-8] */
	return is_hex(word) || is_random(word) || is_dotted_name(reading, index) ||
	       is_placed_as_value(reading, index);
}

/* Whether the punctuation there is a value: the path /, or a dash for one that is missing. */
static bool
is_lone_sign(const struct kind_reading *reading, size_t index)
{
	char sign = kind_punctuation(reading, index), before = kind_punctuation(reading, index - 1);

	if ((sign != '-' && sign != '/') || before != kind_punctuation(reading, index + 1))
		return false;
	if (before != ' ')
		return before == '"';
	return sign == '/' || (index >= 2 && reading->tokens.at[index - 2].role == ROLE_VARIABLE);
}

/*
 * Whether the last `period` constants repeat the `period` before them, as the items of a list do.
 */
static bool
ends_in_repeat(const struct kind_reading *reading, size_t period)
{
	const struct kind_token *tokens = reading->tokens.at;
	const size_t *item = &reading->constants[reading->constant_count - period];
	const size_t *earlier = item - period;

	for (size_t i = period; i-- > 0;)
		if (tokens[item[i]].hash != tokens[earlier[i]].hash)
			return false;
	for (size_t index = earlier[0]; index < item[0]; index++)
		if (tokens[index].role == ROLE_VARIABLE)
			return true;
	return false;
}

/* Makes variables of a list's items after the first, so that its length does not matter. */
static void
drop_repeat(struct kind_reading *reading)
{
	for (size_t period = 1; period <= MIN(LONGEST_REPEAT, reading->constant_count / 2);
	     period++)
		if (ends_in_repeat(reading, period)) {
			while (period-- > 0)
				reading->tokens.at[reading->constants[--reading->constant_count]]
				    .role = ROLE_VARIABLE;
			return;
		}
}

/* Makes one token of each run of variables. */
static void
join_variables(struct kind_reading *reading)
{
	struct kind_token *tokens = reading->tokens.at;
	struct kind_token *run = NULL; /* the last variable, while the next may join it */
	size_t count = 0, constants = 0;

	for (size_t index = 0; index < reading->tokens.count; index++) {
		struct kind_token token = tokens[index];

		if (token.role == ROLE_VARIABLE && run != NULL) {
			run->length = (size_t)(token.at - run->at) + token.length;
			count = (size_t)(run - tokens) + 1;
			continue;
		}
		if (token.role == ROLE_CONSTANT)
			reading->constants[constants++] = count;
		if (token.role == ROLE_VARIABLE) {
			token.traits = 0;
			run = &tokens[count];
		} else if (run != NULL &&
		           (token.role == ROLE_CONSTANT || !kind_joins_variables(*token.at))) {
			run = NULL;
		}
		tokens[count++] = token;
	}
	reading->tokens.count = count;
}

void
kind_read(struct kind_reading *reading, struct span text)
{
	split_tokens(reading, text.start, text.end);
	reading->constant_count = 0;
	for (size_t index = 0; index < reading->tokens.count; index++) {
		struct kind_token *token = &reading->tokens.at[index];

		if (token->role == ROLE_PUNCTUATION) {
			if (is_lone_sign(reading, index))
				token->role = ROLE_VARIABLE;
		} else if (reading->constant_count == KIND_MOST_CONSTANTS ||
		           is_variable(reading, index)) {
			token->role = ROLE_VARIABLE;
		} else {
			reading->constants[reading->constant_count++] = index;
			drop_repeat(reading);
		}
	}
	join_variables(reading);
}
