#include "expr/condition/list.h"

#include <stdlib.h>

#include "base/inline.h"
#include "base/intern.h"
#include "value/address.h"
#include "value/ascii.h"
#include "value/number/quantity.h"

enum { LONGEST_MASK = 256 };

struct number_range {
	struct number first, last;
};

struct condition_list {
	struct intern_table texts;
	ARRAY(struct number_range) numbers; /* see condition_list_finish */
	struct intern_table masks;          /* such as 5xx, with each x in lower case */
	struct intern_table shapes; /* of the masks: the same with a 0 for each fixed digit */
	struct ip_set addresses;
	struct arena copies; /* which the numbers and plain_items point into */
	bool has_plain_text;
	bool has_number_range;          /* such as 400..499 or 5xx */
	ARRAY(struct span) plain_items; /* those that are only text, as they were written */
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

bool
condition_is_mask(struct span text)
{
	size_t digits = 0, free_digits = 0;

	for (const char *at = text.start; at < text.end; at++) {
		digits += ascii_is_digit(*at);
		free_digits += is_free_digit(*at);
	}
	return digits > 0 && free_digits > 0 && digits + free_digits == span_length(text);
}

/* A mask such as 0x10 or 1920x1080 is most likely meant as the text that it also stands for. */
static bool
has_one_inner_x(struct span mask)
{
	size_t free_digits = 0;

	for (const char *at = mask.start; at < mask.end; at++)
		free_digits += is_free_digit(*at);
	return free_digits == 1 && !is_free_digit(*mask.start) && !is_free_digit(mask.end[-1]);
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
	} else if (condition_is_mask(text)) {
		if (span_length(text) > LONGEST_MASK)
			return bad_item("a number with free digits has at most 256 digits");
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
	free(list->plain_items.at);
	intern_free(&list->masks);
	intern_free(&list->shapes);
	ip_set_free(&list->addresses);
	arena_free(&list->copies);
	free(list);
}

static void
add_member(struct intern_table *set, struct span text)
{
	must_intern(set, text.start, span_length(text));
}

static void
add_text(struct condition_list *list, struct span text)
{
	add_member(&list->texts, text);
}

static void
add_mask(struct condition_list *list, struct span mask)
{
	char spelled[LONGEST_MASK], shape[LONGEST_MASK];
	size_t length = span_length(mask);

	for (size_t i = 0; i < length; i++) {
		spelled[i] = (char)(is_free_digit(mask.start[i]) ? 'x' : mask.start[i]);
		shape[i] = spelled[i] == 'x' ? 'x' : '0';
	}
	add_member(&list->masks, (struct span){ spelled, spelled + length });
	add_member(&list->shapes, (struct span){ shape, shape + length });
	add_text(list, mask); /* some logs say 5xx themselves */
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
	if (item.kind == ITEM_MASK)
		add_mask(list, word);
	if (item.kind == ITEM_MASK && has_one_inner_x(word))
		list->has_plain_text = true;
	else if (item.kind == ITEM_MASK || item.kind == ITEM_NUMBERS)
		list->has_number_range |= !item.is_single;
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
	copy = must(arena_copy(&list->copies, item.start, span_length(item)));
	item = (struct span){ copy, copy + span_length(item) };
	if (has_plain_word(item)) {
		add_text(list, item);
		add_text(list, condition_unquote(item));
		list->has_plain_text = true;
		ARRAY_ADD(&list->plain_items, item);
		return NULL;
	}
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

static bool
has_numbers(const struct condition_list *list)
{
	return list->numbers.count + list->masks.keys.count > 0;
}

const char *
condition_list_noun(const struct condition_list *list)
{
	if (list->addresses.ranges.count == 0)
		return "number";
	return has_numbers(list) ? "number or address" : "address";
}

bool
condition_list_has_only_numbers(const struct condition_list *list)
{
	return has_numbers(list) && !list->has_plain_text && list->addresses.ranges.count == 0;
}

struct span
condition_list_plain_item(const struct condition_list *list, size_t index)
{
	return index < list->plain_items.count ? list->plain_items.at[index] : (struct span){ 0 };
}

size_t
condition_list_count_plain(const struct condition_list *list)
{
	return has_numbers(list) || list->addresses.ranges.count > 0 ? 0 : list->plain_items.count;
}

/* Looking up */

/* Frees the digits of the text as each shape does, and looks for the result among the masks. */
static bool
has_mask(const struct condition_list *list, struct span text)
{
	size_t length = span_length(text);
	char masked[LONGEST_MASK];

	for (size_t k = 0; k < list->shapes.keys.count; k++) {
		const char *shape = list->shapes.keys.at[k].bytes;

		if (list->shapes.keys.at[k].size != length)
			continue;
		for (size_t i = 0; i < length; i++) {
			if (!ascii_is_digit(text.start[i]))
				return false;
			masked[i] = (char)(shape[i] == 'x' ? 'x' : text.start[i]);
		}
		if (intern_has(&list->masks, masked, length))
			return true;
	}
	return false;
}

static bool
has_number(const struct condition_list *list, const struct number *number)
{
	size_t low = 0, high = list->numbers.count;

	while (low < high) {
		size_t middle = low + (high - low) / 2;

		if (number_compare(&list->numbers.at[middle].first, number) <= 0)
			low = middle + 1;
		else
			high = middle;
	}
	return low > 0 && number_compare(number, &list->numbers.at[low - 1].last) <= 0;
}

/* Such as 1,200. Against a range, anything that starts with a digit may have been in it. */
static bool
resembles_number(const struct condition_list *list, struct span text)
{
	const char *at = text.start;

	if (at == text.end || !ascii_is_digit(*at))
		return false;
	while (at < text.end && (ascii_is_digit(*at) || *at == ',' || *at == '.'))
		at++;
	return list->has_number_range ||
	       (at == text.end && memchr(text.start, ',', span_length(text)) != NULL);
}

/* Such as "10.0.0.1, junk". */
static bool
has_address_among_parts(struct span text)
{
	struct ip_address address;

	for (const char *at = text.start, *start = at; at <= text.end; at++) {
		if (at < text.end && *at != ',' && !condition_is_blank(*at))
			continue;
		if (at - start < text.end - text.start &&
		    ip_address_parse_with_port(&address, start, at))
			return true;
		start = at + 1;
	}
	return false;
}

/* For a text that is neither in the list, nor one of the numbers or addresses that it deals in. */
static OUT_OF_LINE enum list_answer
judge_other_text(const struct condition_list *list, struct span text)
{
	if (list->masks.keys.count > 0 && condition_is_mask(text)) /* the log says 4xx itself */
		return LIST_LACKS;
	if (!list->has_plain_text || (has_numbers(list) && resembles_number(list, text)) ||
	    (list->addresses.ranges.count > 0 && has_address_among_parts(text)))
		return LIST_CANNOT_READ;
	return LIST_LACKS_WHOLE;
}

enum list_answer
condition_list_find(const struct condition_list *list, struct span text)
{
	bool has_addresses = list->addresses.ranges.count > 0;
	struct ip_address address;
	struct number number;
	bool is_address =
	    has_addresses && ip_address_parse_with_port(&address, text.start, text.end);
	bool is_number = has_numbers(list) && number_parse(&number, text.start, text.end);

	if ((is_address && ip_set_has(&list->addresses, address)) ||
	    (is_number && (has_mask(list, text) || has_number(list, &number))) ||
	    intern_has(&list->texts, text.start, span_length(text)))
		return LIST_HAS;
	return is_address || is_number || !(has_addresses || has_numbers(list))
	           ? LIST_LACKS
	           : judge_other_text(list, text);
}
