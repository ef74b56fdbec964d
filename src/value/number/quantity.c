#include "value/number/quantity.h"

#include <stdlib.h>

#include "base/array.h"
#include "base/padded.h"
#include "value/ascii.h"
#include "value/number/swar.h"

enum { SHORT_COUNT_DIGITS = 18 };

#define KIB UINT64_C(1024)

struct unit_name {
	char name[4];
	struct decimal_unit unit;
};

static const struct unit_name size_units[] = {
	{ "B", { 1, 0 } },           { "K", { KIB, 0 } },         { "M", { KIB << 10, 0 } },
	{ "G", { KIB << 20, 0 } },   { "T", { KIB << 30, 0 } },   { "KiB", { KIB, 0 } },
	{ "MiB", { KIB << 10, 0 } }, { "GiB", { KIB << 20, 0 } }, { "TiB", { KIB << 30, 0 } },
	{ "kB", { 1, 3 } },          { "KB", { 1, 3 } },          { "MB", { 1, 6 } },
	{ "GB", { 1, 9 } },          { "TB", { 1, 12 } },
};

static const struct unit_name duration_units[] = {
	{ "ms", { 1, -3 } },        { "s", { 1, 0 } },          { "m", { 60, 0 } },
	{ "h", { 3600, 0 } },       { "d", { 86400, 0 } },      { "ns", { 1, -9 } },
	{ "us", { 1, -6 } },        { "\xC2\xB5s", { 1, -6 } }, /* U+00B5, the micro sign */
	{ "\xB5s", { 1, -6 } },                                 /* the same in Latin-1 */
	{ "\xCE\xBCs", { 1, -6 } },                             /* U+03BC, the Greek letter */
};

/* The unit that [at, end) names, perhaps after a blank; or NULL. */
static const struct decimal_unit *
find_unit(const struct unit_name *units, size_t count, const char *at, const char *end)
{
	char name[sizeof units->name] = "";

	at += at < end && *at == ' ';

	size_t length = (size_t)(end - at);

	if (length == 0 || length >= sizeof name || end[-1] == '\0')
		return NULL;
	memcpy(name, at, length);
	for (size_t i = 0; i < count; i++)
		if (memcmp(units[i].name, name, sizeof name) == 0)
			return &units[i].unit;
	return NULL;
}

static bool
is_smaller_unit(const struct decimal_unit *a, const struct decimal_unit *b)
{
	return a->exponent != b->exponent ? a->exponent < b->exponent : a->factor < b->factor;
}

/* Adds up the parts of a duration. `part` is its first number, whose sign holds for all. */
static bool
parse_duration(struct quantity *quantity, struct number part, const char *end)
{
	const struct decimal_unit *previous = NULL;
	bool negative = part.negative;

	*quantity = (struct quantity){ { 0, 0 }, DECIMAL_EXACT };
	for (;;) {
		const char *at = part.end;
		const struct decimal_unit *unit;
		struct decimal seconds;
		enum decimal_fit fit;

		while (at < end && !ascii_is_digit(*at) && *at != '.')
			at++;
		unit = find_unit(duration_units, COUNT_OF(duration_units), part.end, at);
		if (unit == NULL || (previous != NULL && !is_smaller_unit(unit, previous)))
			return false;
		part.negative = negative;
		fit = decimal_from_number(&seconds, &part, *unit);
		quantity->value = decimal_add(quantity->value, seconds);
		if (decimal_limit(&quantity->value))
			fit = DECIMAL_TOO_LARGE;
		quantity->fit = MAX(quantity->fit, fit);
		if (at == end)
			return true;
		if (!number_scan(&part, at, end))
			return false;
		previous = unit;
	}
}

/* A shortcut for a text that has only digits. */
static bool
parse_short_count(struct quantity *quantity, const char *at, const char *end)
{
	int64_t count = 0;

	if (at == end || end - at > SHORT_COUNT_DIGITS)
		return false;
	for (; at < end; at++) {
		if (!ascii_is_digit(*at))
			return false;
		count = count * 10 + (*at - '0');
	}
	*quantity = (struct quantity){ { count, 0 }, DECIMAL_EXACT };
	return true;
}

enum quantity_kind
quantity_parse(struct quantity *quantity, const char *at, const char *end)
{
	const struct decimal_unit *unit;
	struct number number;

	if (parse_short_count(quantity, at, end))
		return QUANTITY_NUMBER;
	if (!number_scan(&number, at, end))
		return QUANTITY_NONE;
	if (number.end == end) {
		quantity->fit = decimal_from_number(&quantity->value, &number, DECIMAL_ONES);
		return QUANTITY_NUMBER;
	}
	if (parse_duration(quantity, number, end))
		return QUANTITY_DURATION;
	unit = find_unit(size_units, COUNT_OF(size_units), number.end, end);
	if (unit == NULL)
		return QUANTITY_NONE;
	quantity->fit = decimal_from_number(&quantity->value, &number, *unit);
	return QUANTITY_SIZE;
}

/* Columns */

/* Digits with a point among them, such as 0.125, as a whole number and a count of places. */
struct short_decimal {
	uint64_t digits;
	int count, places;
};

/* Appends the digits from `at` on, and returns their end. */
static inline const char *
take_digits(struct short_decimal *number, const char *at, const char *end)
{
	size_t run;

	do {
		uint64_t word = swar_load_digits(at);

		run = MIN(swar_digit_run(word), (size_t)(end - at));
		number->digits = number->digits * powers_of_ten[run] + swar_value(word, run);
		number->count += (int)run;
		at += run;
	} while (run == SWAR_DIGITS && number->count < POWERS_OF_TEN);
	return at;
}

/* False if that takes more than one word's arithmetic. */
static inline bool
scale_short(struct quantity *quantity, struct short_decimal number, struct decimal_unit unit)
{
	int exponent = 9 + unit.exponent - number.places;
	uint64_t billionths;

	quantity->fit = DECIMAL_EXACT;
	if (abs(exponent) >= POWERS_OF_TEN ||
	    __builtin_mul_overflow(number.digits, unit.factor, &billionths))
		return false;
	if (exponent < 0) {
		uint64_t divisor = powers_of_ten[-exponent], rest = billionths % divisor;

		billionths = billionths / divisor + (rest >= divisor / 2);
		quantity->fit = rest != 0 ? DECIMAL_ROUNDED : DECIMAL_EXACT;
	} else if (__builtin_mul_overflow(billionths, powers_of_ten[exponent], &billionths)) {
		return false;
	}
	quantity->value =
	    (struct decimal){ (int64_t)(billionths / BILLION), (int64_t)(billionths % BILLION) };
	return true;
}

/* As quantity_parse, with a shortcut for one unsigned number of up to 19 digits, and its unit. */
static inline enum quantity_kind
parse_padded(struct quantity *quantity, struct span text)
{
	struct short_decimal number = { 0 };
	const char *at = take_digits(&number, text.start, text.end);
	const struct decimal_unit *unit = &DECIMAL_ONES;
	enum quantity_kind kind = QUANTITY_NUMBER;

	if (at < text.end && *at == '.') {
		const char *fraction = at + 1;

		at = take_digits(&number, fraction, text.end);
		number.places = (int)(at - fraction);
	}
	if (at < text.end) {
		unit = find_unit(duration_units, COUNT_OF(duration_units), at, text.end);
		kind = unit != NULL ? QUANTITY_DURATION : QUANTITY_SIZE;
		if (unit == NULL)
			unit = find_unit(size_units, COUNT_OF(size_units), at, text.end);
	}
	if (unit != NULL && number.count > 0 && number.count < POWERS_OF_TEN &&
	    scale_short(quantity, number, *unit))
		return kind;
	return quantity_parse(quantity, text.start, text.end);
}

/* The first loop settles counts of up to eight digits, and texts such as a lone dash. */
void
quantity_parse_rows(struct quantities *quantities, const struct span *texts, size_t stride,
                    struct selection rows)
{
	row_index others[BATCH_ROWS];
	size_t count = 0;

	for (size_t i = 0; i < rows.count; i++) {
		size_t row = rows.rows[i];
		struct span text = texts[row * stride];
		size_t size = padded_length(text);
		uint64_t digits = swar_first(swar_load_digits(padded_start(text)), size);
		bool is_count = (size - 1 < SWAR_DIGITS) & (swar_non_digits(digits) == 0);

		quantities->values[row] =
		    (struct quantity){ { (int64_t)swar_combine(digits), 0 }, DECIMAL_EXACT };
		quantities->kinds[row] = is_count ? QUANTITY_NUMBER : QUANTITY_NONE;
		count = row_list_add_if(others, count, row, !is_count & (size > 1));
	}
	for (size_t i = 0; i < count; i++)
		quantities->kinds[others[i]] = (uint8_t)parse_padded(&quantities->values[others[i]],
		                                                     texts[others[i] * stride]);
}

bool
quantity_parse_duration(struct decimal *seconds, const char *string)
{
	struct quantity quantity;
	enum quantity_kind kind = quantity_parse(&quantity, string, strchr(string, '\0'));

	if (kind == QUANTITY_NONE || quantity.fit == DECIMAL_TOO_LARGE || quantity.value.whole < 0)
		return false;
	*seconds = quantity.value;
	return kind == QUANTITY_DURATION ||
	       (kind == QUANTITY_NUMBER && seconds->whole == 0 && seconds->billionths == 0);
}
