#include "expr/condition/resemble.h"

#include <strings.h>

#include "expr/condition/list.h"
#include "value/address.h"
#include "value/ascii.h"
#include "value/number/quantity.h"

/* Scanning */

static const char *
skip_while(const char *at, const char *end, bool (*is_wanted)(char))
{
	while (at < end && is_wanted(*at))
		at++;
	return at;
}

static bool
is_in_name(char byte)
{
	return ascii_is_alphanumeric(byte) || byte == '_' || byte == '.' || byte == '-' ||
	       byte == '@';
}

static bool
is_blank_or_opening(char byte)
{
	return condition_is_blank(byte) || byte == '(';
}

static bool
is_in_number(char byte)
{
	return ascii_is_digit(byte) || byte == '.';
}

/* What follows the word, in any case, if the text starts with it; else NULL. */
static const char *
skip_word(const char *at, const char *end, const char *word)
{
	size_t length = strlen(word);

	return (size_t)(end - at) >= length && strncasecmp(at, word, length) == 0 ? at + length
	                                                                          : NULL;
}

static bool
is_in_word(char byte)
{
	return ascii_is_alphanumeric(byte) || byte == '.';
}

static bool
is_one_of(char byte, const char *bytes)
{
	return byte != '\0' && strchr(bytes, byte) != NULL;
}

static size_t
count_of(struct span text, const char *bytes)
{
	size_t count = 0;

	for (const char *at = text.start; at < text.end; at++)
		count += is_one_of(*at, bytes);
	return count;
}

static bool
consists_of(struct span text, const char *bytes)
{
	return count_of(text, bytes) == span_length(text);
}

static const char *
find(struct span text, const char *part)
{
	return memmem(text.start, span_length(text), part, strlen(part));
}

static bool
is_quantity(struct span text)
{
	struct quantity unused;

	return quantity_parse(&unused, text.start, text.end) != QUANTITY_NONE;
}

static bool
is_quantity_or_mask(struct span text)
{
	return is_quantity(text) || condition_is_mask(text);
}

/* Names */

/* Whether the name's last word is one of these, as `ip` is of client_ip and clientIP, but not of
 * zip. */
static bool
ends_with_word(struct span name, const char *const *words)
{
	for (; *words != NULL; words++) {
		const char *at = name.end - MIN(strlen(*words), span_length(name));

		if (skip_word(at, name.end, *words) != NULL &&
		    (at == name.start || !ascii_is_letter(at[-1]) || (*at <= 'Z' && at[-1] >= 'a')))
			return true;
	}
	return false;
}

static bool
names_address(struct span name)
{
	static const char *const words[] = { "ip",       "ipv4",  "ipv6",  "addr", "address",
		                             "clientip", "srcip", "dstip", NULL };

	return ends_with_word(name, words);
}

static bool
names_status(struct span name)
{
	static const char *const words[] = { "status", "code", "response", NULL };

	return ends_with_word(name, words);
}

/* Several comparisons in one value */

/*
 * Past the quoted string that starts at `at`, or NULL if none does. A quote inside a word, as in
 * can't, neither starts nor ends one.
 */
static const char *
skip_quoted(struct span value, const char *at)
{
	if (!is_one_of(*at, "\"'") || (at > value.start && !is_one_of(at[-1], " \t,(=<>~")))
		return NULL;
	for (const char *close = at + 1; close < value.end; close++)
		if (*close == *at && (close + 1 == value.end || is_one_of(close[1], " \t,)&|")))
			return close + 1;
	return NULL;
}

/* A name of digits does not count in a regex, which may well seek SQL's OR 1=1. */
static bool
starts_comparison(const char *at, const char *end, bool is_regex)
{
	const char *name = skip_while(at, end, is_blank_or_opening);
	const char *name_end = skip_while(name, end, is_in_name);
	const char *sign = skip_while(name_end, end, condition_is_blank);

	if (name == name_end || sign == end ||
	    (is_regex && skip_while(name, end, ascii_is_digit) == name_end))
		return false;
	return is_one_of(*sign, "=<>~") || skip_word(sign, end, "!=") != NULL ||
	       skip_word(sign, end, "!~") != NULL || skip_word(sign, end, "in ") != NULL ||
	       skip_word(sign, end, "not in ") != NULL;
}

static bool
starts_joined_comparison(const char *at, const char *end, bool is_regex)
{
	static const char *const joiners[] = { " and ",     " or ",     "&&",     "||",
		                               " and not ", " or not ", " and !", " or !",
		                               "&& !",      "|| !",     " & ",    " | " };
	size_t count =
	    COUNT_OF(joiners) - is_regex; /* in a regex, a single bar parts alternatives */

	for (size_t i = 0; i < count; i++) {
		const char *after = skip_word(at, end, joiners[i]);

		if (after != NULL && starts_comparison(after, end, is_regex))
			return true;
	}
	return false;
}

bool
resembles_joined_comparisons(struct span value, bool is_regex)
{
	size_t open = 0; /* parentheses, inside which a regex may well have such words */

	for (const char *at = value.start; at < value.end;) {
		const char *past_quotes = skip_quoted(value, at);

		if (open == 0 && starts_joined_comparison(at, value.end, is_regex))
			return true;
		open += (size_t)((*at == '(') - (*at == ')' && open > 0));
		at = past_quotes != NULL ? past_quotes : at + 1;
	}
	return false;
}

/* After a word, as in 'msg=retry count=3', the text may well be meant. */
bool
resembles_unjoined_comparisons(struct span value)
{
	const char *past_quotes = skip_quoted(value, value.start);
	struct span first = { value.start, past_quotes != NULL
		                               ? past_quotes
		                               : skip_while(value.start, value.end, is_in_word) };
	const char *gap = first.end + (first.end < value.end && is_one_of(*first.end, ",;&"));
	const char *name = skip_while(gap, value.end, condition_is_blank);
	const char *sign = skip_while(name, value.end, is_in_name);

	return (past_quotes != NULL || is_quantity_or_mask(first)) && name > gap && sign > name &&
	       sign + 1 < value.end &&
	       (is_one_of(*sign, "=<>~") || (*sign == '!' && is_one_of(sign[1], "=~")));
}

/* Lists and ranges */

bool
resembles_alternatives(struct span value)
{
	for (const char *at = value.start; at != NULL;) {
		struct span word = { at, skip_while(at, value.end, is_in_word) };

		if (!is_quantity_or_mask(word))
			return false;
		if (word.end == value.end)
			return word.start > value.start;
		at = skip_word(word.end, value.end, " or ");
		if (at == NULL)
			at = skip_word(word.end, value.end, " || ");
	}
	return false;
}

bool
resembles_quantity(struct span value)
{
	const char *number_end = skip_while(value.start, value.end, is_in_number);
	const char *unit = skip_while(number_end, value.end, condition_is_blank);

	return number_end > value.start && unit < value.end &&
	       skip_while(unit, value.end, ascii_is_letter) == value.end;
}

/* Such as 500,503, which 1,200 may not be. */
static bool
is_list_of_numbers(struct span value)
{
	const char *comma = skip_while(value.start, value.end, ascii_is_digit);
	const char *second = skip_while(comma + (comma < value.end), value.end, condition_is_blank);

	return comma < value.end && *comma == ',' && comma - value.start > 2 &&
	       skip_while(second, value.end, ascii_is_digit) - second > 1;
}

/* Unlike 5xx, the masks 0x10, 1920x1080 and 10x are common as text. */
bool
resembles_list(struct span name, struct span value)
{
	struct span free_digits = { skip_while(value.start, value.end, ascii_is_digit), value.end };

	if (!condition_is_mask(value))
		return condition_list_is_pattern(value) || is_list_of_numbers(value);
	return consists_of(free_digits, "xX") &&
	       (span_length(free_digits) > 1 || names_status(name));
}

bool
resembles_set(struct span value)
{
	return *value.start == '{' && value.end[-1] == '}' && count_of(value, "{}\"'") == 2 &&
	       count_of(value, ",") > 0;
}

/* Other numbers with a dash are often text: 2025-03, or an age of 18-24. */
static bool
is_dashed_range_of_statuses(struct span name, struct span item)
{
	const char *first = item.start, *last = item.start + 4;

	return first[3] == '-' && count_of(item, "0123456789") == 6 && *first >= '1' &&
	       *last <= '5' && memcmp(first, last, 3) < 0 &&
	       (names_status(name) || memcmp(last + 1, "99", 2) == 0);
}

bool
resembles_range(struct span name, struct span item)
{
	const char *dots = find(item, "..");

	if (dots != NULL)
		return is_quantity_or_mask((struct span){ item.start, dots }) &&
		       is_quantity_or_mask((struct span){ dots + 2, item.end });
	return span_length(item) == strlen("500-599") && is_dashed_range_of_statuses(name, item);
}

/* Numbers */

bool
resembles_grouped_number(struct span value)
{
	return ascii_is_digit(*value.start) && ascii_is_digit(value.end[-1]) &&
	       consists_of(value, "0123456789.,") && count_of(value, ",") > 0;
}

bool
resembles_number_and_parenthesis(struct span text)
{
	struct span number = text;

	while (number.end > number.start && is_one_of(number.end[-1], ") "))
		number.end--;
	return text.end[-1] == ')' && is_quantity_or_mask(number);
}

/* Networks */

/* The text before a last slash and digits, or all of it. */
static struct span
without_prefix(struct span text)
{
	const char *at = text.end;

	while (at > text.start && (ascii_is_digit(at[-1]) || condition_is_blank(at[-1])))
		at--;
	if (at == text.start || at == text.end || at[-1] != '/')
		return text;
	for (at--; at > text.start && condition_is_blank(at[-1]);)
		at--;
	return (struct span){ text.start, at };
}

/* Four numbers of up to three digits. A version such as 120.0.6099.109 has more. */
static bool
is_dotted_quad(struct span text)
{
	for (const char *at = text.start; at < text.end; at++)
		if (skip_while(at, text.end, ascii_is_digit) - at > 3)
			return false;
	return count_of(text, ".") == 3;
}

static bool
resembles_ipv4(struct span name, struct span address, bool has_prefix)
{
	size_t dots = count_of(address, ".");

	if (!ascii_is_digit(*address.start) || !consists_of(address, "0123456789.*xX-"))
		return false;
	if (names_address(name))
		return has_prefix || dots > 0;
	return is_dotted_quad(address) || (has_prefix && dots > 1) ||
	       (dots > 0 && count_of(address, "*") > 0);
}

static bool
is_in_ipv6(char byte)
{
	return is_in_word(byte) || byte == ':' || byte == '*';
}

static bool
resembles_ipv6(struct span name, struct span address, bool has_prefix)
{
	bool is_hex = consists_of(address, "0123456789abcdefABCDEF:.*");
	bool has_gap = find(address, "::") != NULL;

	if (skip_while(address.start, address.end, is_in_ipv6) < address.end)
		return false;
	if (has_gap && (names_address(name) || (has_prefix && ascii_is_digit(*address.start))))
		return true;
	return is_hex && (has_prefix || (find(address, ":::") != NULL && *address.start != ':'));
}

bool
resembles_network(struct span name, struct span text)
{
	struct span address = without_prefix(text);
	bool has_prefix = address.end < text.end;
	struct ip_address unused;

	if (address.start == address.end ||
	    ip_address_parse_with_port(&unused, text.start, text.end))
		return false;
	return count_of(address, ":") > 1 ? resembles_ipv6(name, address, has_prefix)
	                                  : resembles_ipv4(name, address, has_prefix);
}
