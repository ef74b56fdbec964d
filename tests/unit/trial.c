/* trial.c: the engine's side of a trial, and the report of a difference. */
#include "trial.h"

#include <stdio.h>
#include <stdlib.h>

struct text
trial_text(struct rx_pattern bytes, const struct rx_options *options, enum cr_rule cr)
{
	char *copy = must(malloc(bytes.length + TEXT_PADDING));
	struct text text = { copy, copy + bytes.length, options->terminator, cr };

	if (bytes.length > 0)
		memcpy(copy, bytes.text, bytes.length);
	memset(copy + bytes.length, 'a', TEXT_PADDING); /* something that patterns match */
	if (options->one_subject || bytes.length == 0 || text.end[-1] != text.terminator)
		copy[bytes.length] = text.terminator;
	return text;
}

static void
add_number(struct buffer *transcript, size_t number)
{
	if (number >= 10)
		add_number(transcript, number / 10);
	buffer_add_byte(transcript, (char)('0' + number % 10));
}

void
transcript_span(struct buffer *transcript, const char *label, const struct text *text,
                struct span span)
{
	buffer_add_string(transcript, label);
	if (span.start != NULL)
		add_number(transcript, (size_t)(span.start - text->begin));
	buffer_add_byte(transcript, '-');
	if (span.end != NULL)
		add_number(transcript, (size_t)(span.end - text->begin));
}

void
transcript_event(struct buffer *transcript, const struct text *text, struct rx_event event)
{
	buffer_add_string(transcript, event.closes ? " )" : " (");
	add_number(transcript, event.group);
	buffer_add_byte(transcript, '@');
	add_number(transcript, (size_t)(event.at - text->begin));
}

/* Sets `fields` to each group's field, or to NOWHERE. */
static enum rx_status
track(struct rx *rx, const struct trial *trial, size_t fields[static TRIAL_FIELDS])
{
	for (size_t i = 0; i < TRIAL_FIELDS; i++) {
		struct rx_group group = { .number = i };
		enum rx_status status = RX_NONE;

		if (i == TRIAL_GROUPS)
			group = (struct rx_group){ .name = TRIAL_NAME,
				                   .name_length = strlen(TRIAL_NAME) };
		if (trial->tracked >> i & 1)
			status =
			    rx_track(rx, group,
			             trial->histories >> i & 1 ? RX_EVERY_CAPTURE : RX_LAST_CAPTURE,
			             &fields[i]);
		if (status == RX_NONE)
			fields[i] = NOWHERE;
		else if (status != RX_OK)
			return status;
	}
	if (trial->tree)
		rx_track_tree(rx);
	return RX_OK;
}

static enum rx_status
describe_match(struct buffer *transcript, const struct trial *trial, struct rx_matcher *matcher,
               const struct text *text, const size_t *fields)
{
	const struct rx_match *match = rx_match(matcher);
	const struct rx_event *events;
	const struct span *captures;
	size_t count = 0;

	buffer_printf(transcript, " #%zu", match->pattern);
	for (size_t i = 0; i < TRIAL_FIELDS; i++) {
		enum rx_status status;

		if (fields[i] == NOWHERE)
			continue;
		transcript_span(transcript, " ", text, match->spans[fields[i]]);
		if ((trial->histories >> i & 1) == 0)
			continue;
		if ((status = rx_captures(matcher, fields[i], &captures, &count)) != RX_OK)
			return status;
		for (size_t k = 0; k < count; k++)
			transcript_span(transcript, "/", text, captures[k]);
	}
	events = trial->tree ? rx_events(matcher, &count) : NULL;
	for (size_t i = 0; events != NULL && i < count; i++)
		transcript_event(transcript, text, events[i]);
	return RX_OK;
}

static enum rx_status
describe_text(struct buffer *transcript, const struct trial *trial, struct rx_matcher *matcher,
              const struct text *text, const size_t *fields)
{
	size_t most =
	    (size_t)(text->end - text->begin) * 2 + 2; /* in case the engine goes in circles */
	enum rx_status status;

	rx_start(matcher, text);
	while ((status = rx_next(matcher)) == RX_OK && most-- > 0) {
		struct line line = rx_line(matcher);

		transcript_span(transcript, " line ", text, (struct span){ line.start, line.end });
		if (trial->tracked != 0 &&
		    (status = describe_match(transcript, trial, matcher, text, fields)) != RX_OK)
			break;
		if (trial->first_only)
			rx_skip_line(matcher);
	}
	buffer_add_byte(transcript, ';');
	return status == RX_NONE ? RX_OK : status;
}

enum rx_status
trial_ask_engine(const struct trial *trial, struct buffer *transcript)
{
	struct rx *rx = NULL;
	struct rx_matcher *matcher = NULL;
	struct error error;
	size_t fields[TRIAL_FIELDS];
	enum rx_status status =
	    rx_parse(&rx, trial->patterns, trial->pattern_count, &trial->options, &error);

	if (status != RX_OK)
		return status;
	if ((status = track(rx, trial, fields)) == RX_OK &&
	    (status = rx_compile(rx, &error)) == RX_OK) {
		if (trial->skips_boms)
			rx_skip_boms(rx);
		matcher = must(rx_matcher_new(rx));
	}
	for (size_t i = 0; status == RX_OK && i < trial->text_count; i++) {
		struct text text = trial_text(trial->texts[i], &trial->options, trial->cr);

		status = describe_text(transcript, trial, matcher, &text, fields);
		free((char *)text.begin);
	}
	if (matcher != NULL)
		rx_matcher_free(matcher);
	rx_free(rx);
	return status;
}

/* As a word for bash. */
static void
print_word(const char *label, struct rx_pattern word)
{
	fprintf(stderr, " %s $'", label);
	for (size_t i = 0; i < word.length; i++) {
		uint8_t byte = (uint8_t)word.text[i];

		if (byte < ' ' || byte > '~' || byte == '\'')
			fprintf(stderr, "\\x%02X", byte);
		else
			fprintf(stderr, byte == '\\' ? "%c\\" : "%c", byte);
	}
	fputc('\'', stderr);
}

static void
print_trial(const struct trial *trial)
{
	const struct rx_options *options = &trial->options;

	fprintf(stderr, "--engine=%s --policy=%s -%c%s%s%s%s%s%s%s%s",
	        rx_engine_names[options->engine], rx_policy_names[options->policy],
	        "PEGF"[options->syntax], options -> ignore_case ? "i" : "",
	        options->whole_words ? "w" : "", options->whole_lines ? "x" : "",
	        options->terminator == '\0' ? "z" : "", options->bytes ? " --bytes" : "",
	        trial->first_only ? " --first" : "", trial->tree ? " --tree" : "",
	        options->one_subject ? " one_subject" : "");
	fprintf(stderr, " without=%#x cr=%d boms=%d tracked=%#x histories=%#x", options->without,
	        trial->cr, trial->skips_boms, trial->tracked, trial->histories);
	for (size_t i = 0; i < trial->pattern_count; i++)
		print_word("-e", trial->patterns[i]);
	for (size_t i = 0; i < trial->text_count; i++)
		print_word("text", trial->texts[i]);
	fputc('\n', stderr);
}

bool
trial_compare(const struct trial *trial, const struct buffer *expected, const struct buffer *actual)
{
	if (actual->length == expected->length &&
	    (actual->length == 0 || memcmp(actual->data, expected->data, actual->length) == 0))
		return true;
	print_trial(trial);
	fprintf(stderr, "  expected%.*s\n  got     %.*s\n", (int)expected->length, expected->data,
	        (int)actual->length, actual->data);
	return false;
}

enum trial_verdict
trial_check(const struct trial *trial, const struct buffer *expected)
{
	struct buffer actual = { 0 };
	enum rx_status status = trial_ask_engine(trial, &actual);
	enum trial_verdict verdict = DECLINES;

	if (status != RX_OK)
		buffer_printf(&actual, " status %d", status);
	if (!(status == RX_REFUSED && trial->options.engine != RX_AUTO) &&
	    !(status == RX_GAVE_UP && trial->options.engine == RX_BACKTRACK))
		verdict = trial_compare(trial, expected, &actual) ? AGREES : DIFFERS;
	buffer_free(&actual);
	return verdict;
}
