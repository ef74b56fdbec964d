#include "parse/level/header.h"

#include "base/text.h"
#include "base/utf8.h"
#include "parse/json/token.h"
#include "parse/level/cursor.h"

enum { MOST_WRAPPED = 512 }; /* bytes that are read of a line inside Docker's JSON */

/* The first word or letter counts. A level under a key may still replace it. */
static void
offer(struct header *header, enum level level, struct span text)
{
	if (level != LEVEL_NONE && header->found.level == LEVEL_NONE)
		header->found = (struct keyed_level){ .level = level, .text = text };
}

/* Tokens */

/* Whether " - USER [01/" comes next, as in an access log. */
static bool
precedes_user(const struct header *header, const char *at)
{
	const char *after = token_from(header, skip_blanks(header, MIN(at + 2, header->end))).end;

	return byte_at(header, after) == ' ' && byte_at(header, after + 1) == '[' &&
	       byte_at(header, after + 4) == '/' && after[-1] != '-';
}

/* Takes what starts with a digit. A clock is a stamp, and so are many digits at the start. */
static void
take_number(struct header *header)
{
	static const bool in_stamps[256] = {
		['-'] = 1, ['/'] = 1, ['.'] = 1, ['+'] = 1, ['T'] = 1
	};
	const char *start = header->at, *at = start;
	bool has_clock = false;

	for (; at < header->end; at++) {
		if (ascii_is_digit(*at) || in_stamps[(uint8_t)*at])
			continue;
		if ((*at != ':' && *at != ',') || !ascii_is_digit(byte_at(header, at + 1)))
			break;
		has_clock |= *at == ':' && ascii_is_digit(byte_at(header, at + 2));
	}
	if (at - start > 7 && header->tokens == 0) {
		header->has_stamp = true;
		/* An access log starts with an address, and then names whichever user was typed. */
		if (!has_clock && byte_at(header, at + 1) == '-' && memchr(start, '.', 4) != NULL)
			header->plain += precedes_user(header, at) ? MOST_PLAIN + 1 : 1;
	}
	/* A clock after words is merely mentioned, and one after a colon is a place in a file. */
	if (has_clock && header->plain < MOST_PLAIN && (header->has_stamp || header->mark != ':') &&
	    (header->has_stamp || !header->has_tag || header->depth > 0)) {
		header->has_stamp = true;
		header->has_tag = false;
		header->plain = header->numbers = 0;
	}
	header->numbers++;
	header->at = token_from(header, at).end;

	/* A level may be joined to a stamp, but 192.0.2.1/ERROR is a URL. */
	struct span part, rest = { at - 1, header->at };

	if (span_length(rest) > 3 && has_clock && !is_prose(header) &&
	    memchr(rest.start, '/', span_length(rest)) == NULL) {
		enum level level = token_find_joined_level((struct span){ start, rest.end }, &part);

		offer(header, level, part);
	}
}

/* The header's place is at the = or colon. */
static void
take_pair(struct header *header, const struct level_key *key)
{
	const char *at = header->at + 1;
	bool is_path = false;

	if (*header->at == ':')
		at = skip_blanks(header, at);

	struct span value = { at, at };

	if (is_among(byte_at(header, at), "\"'")) {
		value = (struct span){ at + 1, find_closing_quote(header, at) };
		at = MIN(value.end + 1, header->end);
	} else {
		for (; (uint8_t)byte_at(header, at) > ' '; value.end = ++at) {
			is_path |= *at == '/' || *at == '?';
			if (token_ends_at(*at) && ((header->depth > 0 && is_among(*at, "])>")) ||
			                           (!is_path && is_among(*at, ",;|"))))
				break;
		}
	}
	header->starts_with_pair |= header->tokens == 0 && !header->has_stamp && header->depth == 0;
	header->pairs++;
	header->at = at;
	/* Among other text, a number such as a battery's level=50 is too doubtful. */
	if (header->plain == 0 || header->starts_with_pair || !ascii_is_digit(*value.start))
		keyed_level_offer(&header->found, key, value);
}

/* Nothing in a path or URL is a level, but [main/INFO] and [INFO/main] name a thread and one. */
static void
take_path(struct header *header, struct span token)
{
	struct span first = { token.start, memchr(token.start, '/', span_length(token)) };
	struct span last = { token.end, token.end };

	while (last.start[-1] != '/')
		last.start--;
	if (*token.start != '/' && byte_at(header, token.end) == ']') {
		struct span part = token_is_in_capitals(last) ? last : first;

		offer(header, token_is_in_capitals(part) ? level_of_word(part) : LEVEL_NONE, part);
	}
	while ((uint8_t)byte_at(header, header->at) > ' ' && !is_among(*header->at, "\"|") &&
	       (header->depth == 0 || !is_among(*header->at, "])>")))
		header->at++;
	header->plain += *token.start == '/';
}

/* Whether a word is likely part of a stamp, as Mar, PM and CET are, or is CRI's "stdout F" or PHP.
 */
static bool
is_beside_stamp(const struct header *header, struct span word)
{
	size_t length = span_length(word);

	if (!header->has_stamp)
		return length == 3 && !is_small(*word.start) && is_small(word.end[-1]);
	if (span_is(word, "PHP"))
		return !is_small(byte_at(header, word.end + 1));
	if (length == 1)
		return *word.start == 'F' || *word.start == 'P';
	return header->numbers > 0 &&
	       (span_is(word, "stdout") || span_is(word, "stderr") || span_is(word, "UTC") ||
	        (length < 5 && token_is_in_capitals(word) && is_among(word.end[-1], "MT")));
}

static void
take_word(struct header *header, struct span token)
{
	struct span part = { token.start, token.start + 1 };
	enum level letter = level_of_letter(*token.start);

	if (letter != LEVEL_NONE && header_has_letter(header, token))
		offer(header, letter, part);
	else
		offer(header, header_judge_word(header, token), token);
	if (header->found.level != LEVEL_NONE)
		return;
	if (header->takes_likely && header->likely.start == NULL &&
	    header_judge_after_name(header, token) != LEVEL_NONE)
		header->likely = token;
	if (memchr(token.start, '/', span_length(token)) != NULL) {
		take_path(header, token);
		return;
	}

	unsigned weight = token_weight(token, byte_at(header, token.end));
	enum level joined = weight == 0 ? token_find_joined_level(token, &part) : LEVEL_NONE;

	offer(header, joined, part);
	if (header->plain < MOST_PLAIN && weight == 1 && is_among(byte_at(header, token.end), ":["))
		return; /* it is a program's name */
	if (weight != 1 || !is_beside_stamp(header, token))
		header->plain += weight;
}

/* Whether a token before a colon starts CEF:0|vendor|product|version|class|name|severity|... */
static bool
starts_cef(const struct header *header, struct span token)
{
	if (!span_is(token, "CEF"))
		return false;

	struct span version = token_from(header, skip_blanks(header, token.end + 1));

	return ascii_is_digit(byte_at(header, version.start)) &&
	       byte_at(header, version.end) == '|';
}

static void
take_cef(struct header *header)
{
	enum { COLUMNS_BEFORE_SEVERITY = 6 };
	const char *at = header->at;

	for (int bars = 0; bars < COLUMNS_BEFORE_SEVERITY && at < header->end; at++) {
		bars += *at == '|';
		at += *at == '\\' && at + 1 < header->end;
	}

	struct span severity = token_from(header, at);

	offer(header, level_of_cef(severity), severity);
	header->has_object = true;
	header->at = header->end;
}

static void
take_token(struct header *header)
{
	if (ascii_is_digit(*header->at)) {
		take_number(header);
		header->tokens++;
		header->mark = '\0';
		return;
	}

	struct span token = token_from(header, header->at);
	char next = byte_at(header, token.end);
	const struct level_key *key = next == '=' || next == ':' ? level_find_key(token) : NULL;

	header->at = token.end;
	if (span_is(token, "-") || span_is(token, "--")) {
		header->mark = '-';
		return;
	}
	if (next == ':' && starts_cef(header, token)) {
		take_cef(header);
		return;
	}
	if (next == '=' ? *token.start != '/' : key != NULL && !is_prose(header)) {
		take_pair(header, key);
	} else {
		if (!is_prose(header))
			take_word(header, token);
		header->tokens++;
	}
	header->numbers = 0;
	header->mark = '\0';
}

/* Punctuation */

/* Quoted text may be a key. It is a level only as a column of CSV, or right after the stamp. */
static void
take_quoted(struct header *header)
{
	struct span text = { header->at + 1, find_closing_quote(header, header->at) };

	header->at = MIN(text.end + 1, header->end);
	if (byte_at(header, header->at) == '=') {
		take_pair(header, level_find_key(text));
		return;
	}

	bool is_column = is_among(byte_at(header, header->at), ",;\t");
	bool follows_stamp = header->has_stamp && header->numbers > 0 && header->mark == '\0';

	if (!is_prose(header) && (is_column || follows_stamp))
		offer(header, level_of_word(text), text);
	header->plain += is_column ? 0 : MOST_PLAIN;
	header->numbers = 0;
	header->has_stamp |= header->tokens++ == 0 && ascii_is_digit(byte_at(header, text.start));
}

static void
take_mark(struct header *header)
{
	char mark = *header->at;

	if (mark == '"') {
		take_quoted(header);
		return;
	}
	if (mark == ESCAPE) {
		header->at = skip_colors(header, header->at);
		return;
	}
	header->mark = mark;
	header->at++;
	if (mark == '[' || mark == '(' || mark == '<') {
		if (header->depth++ == 0)
			header->plain_outside = header->plain;
	} else if (mark == ']' || mark == ')' || mark == '>') {
		if (header->depth > 0 && --header->depth == 0)
			header->plain = header->plain_outside;
	} else if (mark == '\n' && !header->starts_with_pair) {
		header->at = header->end; /* a record's header is in its first line */
	} else if (is_prose(header)) {
		return;
	} else if (mark == '{' && byte_at(header, skip_blanks(header, header->at)) == '"') {
		header->wrapped = keyed_level_offer_json(
		    &header->found, (struct span){ header->at - 1, header->end });
		header->has_object = header->tokens == 0;
		header->at = header->end;
	} else if (mark == '|' || mark == '\t' || (mark == ':' && header->plain < MOST_PLAIN)) {
		header->has_tag |= mark == ':' && header->depth == 0;
		header->plain = 0;
	}
}

/* The whole header */

/* A line of pairs is read to its end, since a better key may follow. */
static void
read_tokens(struct header *header)
{
	while (header->at < header->end) {
		if (*header->at == ' ') {
			header->at++;
			continue;
		}
		if (token_ends_at(*header->at))
			take_mark(header);
		else
			take_token(header);
		if (header->found.level != LEVEL_NONE ? !header->starts_with_pair
		    : header->depth == 0              ? is_prose(header) && header->pairs == 0
		                         : header->tokens > MOST_TOKENS && header->pairs == 0)
			return;
	}
}

/* Takes syslog's <PRI>, if the line starts with one. */
static enum level
take_priority(struct header *header)
{
	const char *at = header->at + 1;
	unsigned number = 0;

	if (byte_at(header, header->at) != '<')
		return LEVEL_NONE;
	for (; ascii_is_digit(byte_at(header, at)) && number < 100; at++)
		number = number * 10 + (unsigned)(*at - '0');
	if (at == header->at + 1 || byte_at(header, at) != '>' || number > 191)
		return LEVEL_NONE;
	header->at = at + 1;
	header->has_priority = true;
	return level_of_number(number % 8, SCALE_SYSLOG);
}

/* The level of a line that is the text of a JSON string. */
static enum level
read_wrapped(struct span text)
{
	char line[MOST_WRAPPED + 4 + TEXT_PADDING] = { 0 }, *to = line;

	for (const char *at = text.start; at < text.end && to < line + MOST_WRAPPED;) {
		const char *after = *at == '\\' ? json_read_escape(at, text.end, &to) : at;

		if (after == at)
			*to++ = *after++;
		at = after;
	}

	struct header header = { .at = line, .end = to };

	read_tokens(&header);
	return header.found.level;
}

struct span
header_unreadable_level(struct span line)
{
	struct header header = { .at = utf8_skip_lead(line.start, line.end), .end = line.end };

	take_priority(&header);
	read_tokens(&header);
	return header.found.level == LEVEL_NONE ? header.found.text : (struct span){ NULL, NULL };
}

struct line_level
header_read(struct span line)
{
	struct header header = { .at = utf8_skip_bom(line.start, line.end), .end = line.end };

	while (header.at < header.end && *header.at == '\0') /* a crash can leave those */
		header.at++;

	const char *start = header.at;
	/* One blank may pad a level to the width of the others. */
	bool is_indented = byte_at(&header, start + (byte_at(&header, start) == ' ')) == ' ' ||
	                   byte_at(&header, start) == '\t';
	enum level priority = take_priority(&header);

	read_tokens(&header);

	enum level level = header.found.level;

	if (level == LEVEL_NONE)
		level = header.wrapped.start != NULL ? read_wrapped(header.wrapped) : priority;
	if (is_indented && (level == LEVEL_NONE || !(header.has_stamp || header.has_object)))
		return (struct line_level){ LEVEL_NONE, ROLE_CONTINUES };
	if (header.has_stamp)
		return (struct line_level){ level, ROLE_STAMPED };
	if (header.found.text.start == start && span_is(header.found.text, "Error") &&
	    byte_at(&header, header.found.text.end) == ':')
		return (struct line_level){ level, ROLE_EXCEPTION };
	if (level != LEVEL_NONE || header.has_object || header.pairs + header.starts_with_pair > 2)
		return (struct line_level){ level, ROLE_STARTS };
	return (struct line_level){ LEVEL_NONE, ROLE_CONTINUES };
}

struct span
header_find_level(struct span message)
{
	struct header header = { message.start, message.end,       .tokens = 1,
		                 .numbers = 1,  .has_stamp = true, .takes_likely = true };

	read_tokens(&header);
	if (header.found.level == LEVEL_NONE)
		return header.likely;
	if (ascii_is_digit(*header.found.text.start))
		return (struct span){ NULL, NULL };
	return header.found.text;
}
