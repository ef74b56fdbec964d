/* trial_oracle.c: the oracle's side of a trial: rules for lines, successive matches and fields. */
#include "parse_one.h"
#include "trial.h"

#include <stdlib.h>

#include "base/utf8.h"
#include "oracle.h"

struct oracle_pattern {
	struct parse_result parsed;
	struct oracle oracle;
};

struct oracle_trial {
	const struct trial *trial;
	struct buffer *transcript;
	struct oracle_pattern *patterns;
	unsigned fields; /* the tracked groups that some pattern has */

	struct text text;
	struct oracle_subject subject;
	const char *line_start;
	const char *places[ORACLE_LONGEST_SUBJECT + 1]; /* of each position */
};

/* `at` is the start of a line. */
static const char *
skip_bom(const struct oracle_trial *judge, const char *at)
{
	bool is_bom = judge->text.end - at >= 3 && memcmp(at, "\uFEFF", 3) == 0;

	return at + (is_bom && judge->trial->skips_boms ? 3 : 0);
}

/* Reads the subject that starts at `at`. Returns where the next starts; NULL if it is too long. */
static const char *
read_subject(struct oracle_trial *judge, const char *at)
{
	const struct text *text = &judge->text;
	struct oracle_subject *subject = &judge->subject;

	judge->line_start = at;
	at = skip_bom(judge, at);
	for (subject->length = 0; (judge->places[subject->length] = at) < text->end;) {
		size_t line_end = text_line_end_at(text, at);
		struct character character = utf8_decode(at, text->end);

		if (line_end > 0 && !judge->trial->options.one_subject)
			return at + line_end;
		if (line_end > 0)
			character =
			    (struct character){ (uint8_t)text->terminator, (uint32_t)line_end };
		else if (judge->trial->options.bytes)
			character = (struct character){ (uint8_t)*at, 1 };
		if (subject->length == ORACLE_LONGEST_SUBJECT)
			return NULL;
		subject->codes[subject->length++] = character.code;
		at = line_end > 0 ? skip_bom(judge, at + line_end) : at + character.width;
	}
	return at;
}

static bool
feeds_field(const struct parse_result *parsed, uint32_t group, size_t field)
{
	const char *name = parsed->groups[group].name;

	return field < TRIAL_GROUPS ? group == field
	                            : name != NULL && strcmp(name, TRIAL_NAME) == 0;
}

static struct span
span_of(const struct oracle_trial *judge, const trail *marks, size_t index)
{
	struct oracle_capture capture = trail_capture(marks, index);

	return (struct span){ judge->places[capture.start], judge->places[capture.end] };
}

static bool
closes_field(const struct oracle_pattern *pattern, size_t index, size_t field)
{
	struct oracle_mark mark = pattern->oracle.trail.at[index];

	return mark.kind == CLOSES && feeds_field(&pattern->parsed, mark.group, field);
}

/* Whether the field's last capture is the same text, and the field has not opened since. */
static bool
encloses_its_equal(const struct oracle_pattern *pattern, size_t index, size_t field)
{
	const trail *marks = &pattern->oracle.trail;
	struct oracle_capture outer = trail_capture(marks, index);

	for (size_t i = index; i-- > 0;) {
		if (closes_field(pattern, i, field))
			return trail_capture(marks, i).start == outer.start &&
			       marks->at[i].at == outer.end;
		if (marks->at[i].kind == OPENS &&
		    feeds_field(&pattern->parsed, marks->at[i].group, field))
			break;
	}
	return false;
}

static void
describe_field(const struct oracle_trial *judge, const struct oracle_pattern *pattern, size_t field)
{
	const trail *marks = &pattern->oracle.trail;
	struct span last = { 0 };

	for (size_t i = 0; i < marks->count; i++)
		if (feeds_field(&pattern->parsed, marks->at[i].group, field) &&
		    trail_keeps(marks, i))
			last = span_of(judge, marks, i);
	transcript_span(judge->transcript, " ", &judge->text, last);
	for (size_t i = 0; i < marks->count && (judge->trial->histories >> field & 1) != 0; i++)
		if (closes_field(pattern, i, field) && !encloses_its_equal(pattern, i, field))
			transcript_span(judge->transcript, "/", &judge->text,
			                span_of(judge, marks, i));
}

static void
describe_match(const struct oracle_trial *judge, const struct oracle_pattern *pattern)
{
	const trail *marks = &pattern->oracle.trail;

	buffer_printf(judge->transcript, " #%td", pattern - judge->patterns);
	for (size_t field = 0; field < TRIAL_FIELDS; field++)
		if (judge->fields >> field & 1)
			describe_field(judge, pattern, field);
	for (size_t i = 0; judge->trial->tree && i < marks->count; i++) {
		struct oracle_mark mark = marks->at[i];

		if (mark.group != 0 && mark.kind != FORGETS)
			transcript_event(judge->transcript, &judge->text,
			                 (struct rx_event){ judge->places[mark.at], mark.group,
			                                    mark.kind == CLOSES });
	}
}

/* Of the patterns that match at one place, the policy decides, and then the earlier one. */
static const struct oracle_pattern *
match_at(struct oracle_trial *judge, size_t start, size_t *end)
{
	const struct oracle_pattern *winner = NULL;

	for (size_t i = 0; i < judge->trial->pattern_count; i++) {
		size_t own_end;

		if (oracle_match(&judge->patterns[i].oracle, &judge->subject, start, &own_end) &&
		    (winner == NULL ||
		     (judge->trial->options.policy != RX_GREEDY && own_end > *end))) {
			winner = &judge->patterns[i];
			*end = own_end;
		}
	}
	return winner;
}

static void
describe_subject(struct oracle_trial *judge)
{
	struct span line = { judge->line_start, judge->places[judge->subject.length] };
	size_t last_end = NOWHERE, end = 0;

	for (size_t start = 0; start <= judge->subject.length; start = MAX(start + 1, end)) {
		const struct oracle_pattern *winner = match_at(judge, start, &end);

		if (winner == NULL || end == last_end)
			continue;
		last_end = end;
		transcript_span(judge->transcript, " line ", &judge->text, line);
		if (judge->trial->tracked != 0)
			describe_match(judge, winner);
		if (judge->trial->tracked == 0 || judge->trial->first_only)
			return;
	}
}

static bool
describe_text(struct oracle_trial *judge, struct rx_pattern bytes)
{
	bool forced =
	    judge->trial->options.one_subject; /* an empty text has no line, but is a subject */
	const char *at;

	judge->text = trial_text(bytes, &judge->trial->options, judge->trial->cr);
	for (at = judge->text.begin; at != NULL && (at < judge->text.end || forced); forced = false)
		if ((at = read_subject(judge, at)) != NULL)
			describe_subject(judge);
	buffer_add_byte(judge->transcript, ';');
	free((char *)judge->text.begin);
	return at != NULL;
}

static bool
add_pattern(struct oracle_trial *judge, struct arena *arena, size_t index)
{
	const struct trial *trial = judge->trial;
	struct oracle_pattern *pattern = &judge->patterns[index];
	struct error error;

	if (parse_one(&pattern->parsed, arena, trial->patterns[index], &trial->options, &error) !=
	    RX_OK)
		return false;
	oracle_init(&pattern->oracle, pattern->parsed.tree, trial->options.policy,
	            trial->options.bytes);
	for (uint32_t group = 0; group <= pattern->parsed.group_count; group++)
		for (size_t field = 0; field < TRIAL_FIELDS; field++)
			if (feeds_field(&pattern->parsed, group, field))
				judge->fields |= trial->tracked & 1U << field;
	return !pattern->oracle.abstains;
}

bool
trial_ask_oracle(const struct trial *trial, struct buffer *transcript)
{
	struct oracle_trial judge = { trial, transcript,
		                      .patterns = must(calloc(trial->pattern_count,
		                                              sizeof(struct oracle_pattern))) };
	struct arena arena = { 0 };
	bool sure = true;

	for (size_t i = 0; sure && i < trial->pattern_count; i++)
		sure = add_pattern(&judge, &arena, i);
	for (size_t i = 0; sure && i < trial->text_count; i++)
		sure = describe_text(&judge, trial->texts[i]);
	for (size_t i = 0; i < trial->pattern_count; i++) {
		sure &= !judge.patterns[i].oracle.abstains;
		oracle_free(&judge.patterns[i].oracle);
	}
	free(judge.patterns);
	arena_free(&arena);
	return sure;
}
