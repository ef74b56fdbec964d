#include "expr/condition/list.h"

#include <stdlib.h>

#include "base/intern.h"
#include "value/address.h"
#include "value/ascii.h"
#include "value/number/quantity.h"

struct number_range {
	struct number first, last;
};

struct condition_list {
	struct intern_table texts;
	ARRAY(struct number_range) numbers; /* see condition_list_finish */
	ARRAY(struct span) masks;           /* such as 5xx */
	struct ip_set addresses;
	struct arena copies; /* which the numbers and masks point into */
	bool has_plain_text;
};

enum list_item_kind { ITEM_TEXT, ITEM_NUMBERS, ITEM_MASK, ITEM_ADDRESSES, ITEM_BAD };

/* What an item means. A number or an address is a range of one. */
struct list_item {
	enum list_item_kind kind;
	bool is_single;
	struct number_range numbers;
	struct ip_range addresses;
	const char *fault;
};

/* Reading an item */

static bool
is_free_digit(char byte)
{
	return byte == 'x' || byte == 'X';
}

static bool
is_mask(struct span text)
{
	size_t digits = 0, free_digits = 0;

	for (const char *at = text.start; at < text.end; at++) {
		digits += ascii_is_digit(*at);
		free_digits += is_free_digit(*at);
	}
	return digits > 0 && free_digits > 0 && digits + free_digits == span_length(text);
}

static struct list_item
bad_item(const char *fault)
{
	return (struct list_item){ .kind = ITEM_BAD, .fault = fault };
}

static struct list_item
read_range(struct span first, struct span last)
{
	struct list_item item = { .kind = ITEM_TEXT };
	struct quantity unused;
	int order = 0;

	if (number_parse(&item.numbers.first, first.start, first.end) &&
	    number_parse(&item.numbers.last, last.start, last.end)) {
		item.kind = ITEM_NUMBERS;
		order = number_compare(&item.numbers.first, &item.numbers.last);
	} else if (ip_address_parse(&item.addresses.first, first.start, first.end) &&
	           ip_address_parse(&item.addresses.last, last.start, last.end)) {
		item.kind = ITEM_ADDRESSES;
		order = ip_address_compare(item.addresses.first, item.addresses.last);
	} else if (quantity_parse(&unused, first.start, first.end) != QUANTITY_NONE &&
	           quantity_parse(&unused, last.start, last.end) != QUANTITY_NONE) {
		return bad_item("a range takes no units; compare with >= and <=");
	}
	return order > 0 ? bad_item("this range ends before it starts") : item;
}

static struct list_item
read_item(struct span text)
{
	struct list_item item = { .kind = ITEM_TEXT };
	enum ip_network_status network = ip_network_parse(&item.addresses, text.start, text.end);

	if (network == IP_NETWORK_BAD_PREFIX)
		return bad_item("a network's prefix is at most 32 bits, or 128 for IPv6");
	if (network == IP_NETWORK_OK) {
		item.kind = ITEM_ADDRESSES;
		item.is_single = memchr(text.start, '/', span_length(text)) == NULL;
	} else if (number_parse(&item.numbers.first, text.start, text.end)) {
		item.kind = ITEM_NUMBERS;
		item.is_single = true;
		item.numbers.last = item.numbers.first;
	} else if (is_mask(text)) {
		item.kind = ITEM_MASK;
	} else {
		for (const char *at = text.start; at + 1 < text.end; at++)
			if (at[0] == '.' && at[1] == '.')
				return read_range((struct span){ text.start, at },
				                  (struct span){ at + 2, text.end });
	}
	return item;
}

bool
condition_list_is_pattern(struct span text)
{
	struct list_item item = read_item(text);

	return item.kind != ITEM_TEXT && item.kind != ITEM_BAD && !item.is_single;
}

/* Building */

struct condition_list *
condition_list_new(void)
{
	return must(calloc(1, sizeof(struct condition_list)));
}

void
condition_list_free(struct condition_list *list)
{
	intern_free(&list->texts);
	free(list->numbers.at);
	free(list->masks.at);
	ip_set_free(&list->addresses);
	arena_free(&list->copies);
	free(list);
}

static void
add_text(struct condition_list *list, struct span text)
{
	must_intern(&list->texts, text.start, span_length(text));
}

/* Takes the first word off a text that starts with one. */
static struct span
take_word(struct span *text)
{
	struct span word = { text->start, text->start };

	while (word.end < text->end && !condition_is_blank(*word.end))
		word.end++;
	text->start = word.end;
	while (text->start < text->end && condition_is_blank(*text->start))
		text->start++;
	return word;
}

static bool
has_plain_word(struct span text)
{
	while (text.start < text.end)
		if (read_item(take_word(&text)).kind == ITEM_TEXT)
			return true;
	return false;
}

static const char *
add_word(struct condition_list *list, struct span word)
{
	struct list_item item = read_item(word);

	if (item.kind == ITEM_ADDRESSES)
		ip_set_add(&list->addresses, item.addresses);
	if (item.kind == ITEM_NUMBERS)
		ARRAY_ADD(&list->numbers, item.numbers);
	if (item.kind == ITEM_MASK) {
		add_text(list, word); /* some logs say 5xx themselves */
		ARRAY_ADD(&list->masks, word);
	}
	return item.fault;
}

/* Published lists of networks have remarks: "192.0.2.0/24 ; spam". Other items are left whole. */
static struct span
drop_remark(struct span item)
{
	struct span rest = item, word = take_word(&rest);
	bool has_remark = rest.start < rest.end && (*rest.start == '#' || *rest.start == ';');

	return has_remark && read_item(word).kind == ITEM_ADDRESSES ? word : item;
}

const char *
condition_list_add(struct condition_list *list, struct span item)
{
	const char *copy, *fault = NULL;

	item = drop_remark(item);
	if (has_plain_word(item)) {
		add_text(list, item);
		add_text(list, condition_unquote(item));
		list->has_plain_text = true;
		return NULL;
	}
	copy = must(arena_copy(&list->copies, item.start, span_length(item)));
	item = (struct span){ copy, copy + span_length(item) };
	for (struct span rest = item; fault == NULL && rest.start < rest.end;) {
		struct span word = take_word(&rest);

		if (word.start == item.start && rest.start < rest.end)
			add_text(list, item);
		fault = add_word(list, word);
	}
	return fault;
}

static int
compare_ranges(const void *a, const void *b)
{
	return number_compare(&((const struct number_range *)a)->first,
	                      &((const struct number_range *)b)->first);
}

/*
 * The ranges are sorted by their starts, and each gets the greatest end up to it. Then a number is
 * in the list if it is in the last range that starts at or before it.
 */
void
condition_list_finish(struct condition_list *list)
{
	struct number_range *ranges = list->numbers.at;

	ip_set_finish(&list->addresses);
	if (list->numbers.count > 1)
		qsort(ranges, list->numbers.count, sizeof *ranges, compare_ranges);
	for (size_t i = 1; i < list->numbers.count; i++)
		if (number_compare(&ranges[i].last, &ranges[i - 1].last) < 0)
			ranges[i].last = ranges[i - 1].last;
}

bool
condition_list_is_numeric(const struct condition_list *list)
{
	return list->numbers.count + list->masks.count > 0 && !list->has_plain_text &&
	       list->addresses.ranges.count == 0;
}

/* Looking up */

static bool
fits_mask(struct span mask, struct span text)
{
	if (span_length(mask) != span_length(text))
		return false;
	for (; mask.start < mask.end; mask.start++, text.start++)
		if (is_free_digit(*mask.start) ? !ascii_is_digit(*text.start)
		                               : *text.start != *mask.start)
			return false;
	return true;
}

static bool
has_number(const struct condition_list *list, struct span text)
{
	size_t low = 0, high = list->numbers.count;
	struct number number;

	if (high == 0 || !number_parse(&number, text.start, text.end))
		return false;
	while (low < high) {
		size_t middle = low + (high - low) / 2;

		if (number_compare(&list->numbers.at[middle].first, &number) <= 0)
			low = middle + 1;
		else
			high = middle;
	}
	return low > 0 && number_compare(&number, &list->numbers.at[low - 1].last) <= 0;
}

bool
condition_list_has(const struct condition_list *list, struct span text)
{
	struct ip_address address;

	for (size_t i = 0; i < list->masks.count; i++)
		if (fits_mask(list->masks.at[i], text))
			return true;
	if (list->addresses.ranges.count > 0 && ip_address_parse(&address, text.start, text.end) &&
	    ip_set_has(&list->addresses, address))
		return true;
	return has_number(list, text) || intern_has(&list->texts, text.start, span_length(text));
}
