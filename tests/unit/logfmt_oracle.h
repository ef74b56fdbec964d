/*
 * logfmt_oracle.h: the plain twin of logfmt.h, which finds the items a byte at a time, and a check
 * of the parser against it. It undoes no escapes: logfmt_test.c checks those by a round trip.
 */
#ifndef TESTS_LOGFMT_ORACLE_H
#define TESTS_LOGFMT_ORACLE_H

#include "keys_check.h"
#include "parse/logfmt.h"

struct logfmt_oracle {
	const char *at;
	size_t pairs, items;
	struct key_list list; /* with keys and places, each key once */
	bool has_odd_key;     /* one in quotes has an escape */
	bool has_inner_pairs; /* a value is in single quotes */
};

static const char *
oracle_word_end(const char *at, const char *end, const char *stops)
{
	while (at < end && (uint8_t)*at > ' ' && strchr(stops, *at) == NULL)
		at++;
	return at;
}

static void
oracle_keep(struct logfmt_oracle *oracle, struct span key, struct span place)
{
	struct key_entry entry = { key, place, { TYPE_STRING, place } };

	oracle->items++;
	for (size_t i = 0; i < oracle->list.entries.count; i++) {
		if (same_text(oracle->list.entries.at[i].key, key)) {
			oracle->list.entries.at[i] = entry;
			return;
		}
	}
	key_list_add(&oracle->list, &entry);
}

static const char *
oracle_closing_quote(const char *at, const char *end)
{
	while (at < end && *at != '"')
		at += *at == '\\' ? 2 : 1;
	return MIN(at, end);
}

/* For a value that starts with a single quote: the one that closes it, if it is such a value. */
static const char *
oracle_closing_single_quote(const char *start, const char *end)
{
	const char *stop = oracle_word_end(start, end, "\"");

	if (stop > start + 1 && stop[-1] == '\'' && (stop == end || *stop != '"'))
		return NULL;
	for (; stop < end; stop++)
		if (*stop == '\'' && (stop + 1 == end || (uint8_t)stop[1] <= ' '))
			return stop;
		else if (*stop == '\'' && stop[-1] == '=')
			return NULL;
	return NULL;
}

static bool
oracle_read_item(struct logfmt_oracle *oracle, const char *end)
{
	struct span key = { oracle->at, oracle_word_end(oracle->at, end, "=\"") };
	const char *sign = key.end, *closer;

	if (*key.start == '"') {
		key = (struct span){ key.start + 1, oracle_closing_quote(key.start + 1, end) };
		sign = key.end + 1;
		if (sign >= end || *sign != '=')
			return false;
		oracle->has_odd_key |= memchr(key.start, '\\', span_length(key)) != NULL;
	} else if (key.start == key.end) {
		return false;
	}

	struct span place = { sign, sign };

	oracle->at = sign;
	if (sign < end && *sign == '=') {
		oracle->pairs++;
		place.start = sign + 1;
		oracle->at = place.end = oracle_word_end(place.start, end, "\"");
		if (place.start < end && *place.start == '"') {
			place.end = oracle_closing_quote(++place.start, end);
			oracle->at = MIN(place.end + 1, end);
			if (place.end == end)
				return false;
		} else if (place.start < end && *place.start == '\'' &&
		           (closer = oracle_closing_single_quote(place.start, end)) != NULL) {
			place = (struct span){ place.start + 1, closer };
			oracle->at = closer + 1;
			oracle->has_inner_pairs = true;
		}
	}
	oracle_keep(oracle, key, place);
	return oracle->at == end || (uint8_t)*oracle->at <= ' ';
}

static bool
oracle_read_items(struct logfmt_oracle *oracle, const char *end)
{
	if (end - oracle->at >= 3 && memcmp(oracle->at, "\xEF\xBB\xBF", 3) == 0)
		oracle->at += 3;
	while (oracle->at < end) {
		if ((uint8_t)*oracle->at <= ' ')
			oracle->at++;
		else if (!oracle_read_item(oracle, end))
			return false;
	}
	return oracle->pairs > 0;
}

static void
check_logfmt_list(const struct key_list *list, const struct key_list *expected, struct span line)
{
	CHECK_LINE(list->entries.count == expected->entries.count, line);
	for (size_t i = 0; i < list->entries.count; i++) {
		const struct key_entry *entry = &list->entries.at[i];
		struct span place = expected->entries.at[i].detail.place;

		CHECK_LINE(same_text(entry->key, expected->entries.at[i].key), line);
		CHECK_LINE(memcmp(&entry->detail.place, &place, sizeof place) == 0, line);
		CHECK_LINE(same_text(entry->value, place) ||
		               memchr(place.start, '\\', (size_t)(place.end - place.start)),
		           line);
	}
}

/* Checks the line in every way, and returns whether it fits. */
static bool
check_logfmt(struct span line)
{
	static const char *const names[] = { "a", "b", "a.b", "c.c" };
	struct span spans[COUNT_OF(names)];
	struct value_detail details[COUNT_OF(names)];
	struct keyset keys = { 0 };
	struct key_list list = { 0 };
	struct logfmt_oracle oracle = { .at = line.start };
	bool fits = oracle_read_items(&oracle, line.end);

	for (size_t i = 0; i < COUNT_OF(names); i++)
		keyset_add(&keys, names[i], strlen(names[i]), i);

	struct key_values values = { &keys, spans, details, .text_size = span_length(line) };
	struct key_fault fault;

	CHECK_LINE(logfmt_parse(&values, line.start, line.end, &fault) == fits, line);
	CHECK_LINE(fits || line.start + fault.offset == oracle.at, line);
	CHECK_LINE(logfmt_is_likely(line.start, line.end) ==
	               (fits && oracle.pairs >= 2 && oracle.pairs == oracle.items),
	           line);
	if (fits) {
		logfmt_list(&list, line.start, line.end);
		if (!oracle.has_odd_key)
			check_logfmt_list(&list, &oracle.list, line);
	}
	for (size_t i = 0; fits && i < COUNT_OF(names); i++) {
		struct key_entry expected = { 0 };

		for (size_t k = 0; k < list.entries.count; k++)
			if (same_text(list.entries.at[k].key, span_of(names[i])))
				expected = list.entries.at[k];
		if (expected.value.start == NULL && oracle.has_inner_pairs)
			continue;
		CHECK_LINE(same_text(spans[i], expected.value), line);
		CHECK_LINE(details[i].type == expected.detail.type, line);
		CHECK_LINE(details[i].place.start == expected.detail.place.start, line);
	}
	buffer_free(&values.unescaped);
	key_list_free(&oracle.list);
	key_list_free(&list);
	keyset_free(&keys);
	return fits;
}

#endif
