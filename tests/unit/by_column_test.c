/* by_column_test.c: the loops that take many rows at once, against their twins that take one. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "base/digits.h"
#include "base/multiset.h"
#include "sample.h"
#include "stamp_twins.h"
#include "unit.h"
#include "value/number/quantity.h"
#include "value/time/calendar.h"
#include "value/time/stamp/spellings.h"

enum { LONGEST = 160 };

/* Texts for the rows of a batch. Each is followed by what earlier ones have left there. */
struct rows {
	char bytes[BATCH_ROWS + 1][LONGEST];
	struct span texts[BATCH_ROWS];
	row_index list[BATCH_ROWS];
};

static struct rows rows;

static void
set_row(size_t row, const char *text, size_t length)
{
	assert_true(length < LONGEST);
	memcpy(rows.bytes[row], text, length);
	rows.texts[row] = (struct span){ rows.bytes[row], rows.bytes[row] + length };
}

static struct selection
select_rows(uint64_t *seed)
{
	uint32_t rarity = random_below(seed, 4) == 0 ? 1 + random_below(seed, 100) : 1;
	size_t count = 0;

	for (size_t row = 0; row < BATCH_ROWS; row++)
		count = row_list_add_if(rows.list, count, row, random_below(seed, rarity) == 0);
	return (struct selection){ rows.list, count };
}

/* Keys */

/* Texts of many lengths, which differ in one byte at most. Some are unset. */
static void
make_keys(uint64_t *seed)
{
	for (size_t row = 0; row < BATCH_ROWS; row++) {
		char text[LONGEST] = "";
		size_t length = random_below(seed, random_below(seed, 2) == 0 ? 20 : 100);

		text[random_below(seed, length + 1)] = (char)random_below(seed, 2);
		set_row(row, text, length);
		if (random_below(seed, 50) == 0)
			rows.texts[row] = (struct span){ 0 };
	}
}

static void
a_multiset_counts_as_an_intern_table_does(void **state)
{
	uint64_t seed = 1, tags[BATCH_ROWS], counts[BATCH_ROWS], numbers[BATCH_ROWS];
	struct multiset set = { 0 };
	struct intern_table plain = { 0 };
	ARRAY(uint64_t) totals = { 0 };

	(void)state;
	for (unsigned round = 0; round < sample_rounds(600); round++) {
		struct selection some = select_rows(&seed);
		bool is_plain = round % 3 == 0;

		make_keys(&seed);
		for (size_t row = 0; row < BATCH_ROWS; row++) {
			tags[row] = is_plain ? 0 : random_below(&seed, 3);
			counts[row] = is_plain ? 1 : random_below(&seed, 5);
		}
		multiset_add_rows(&set,
		                  (struct multiset_columns){ rows.texts, 1, is_plain ? NULL : tags,
		                                             is_plain ? NULL : counts },
		                  some, numbers);
		for (size_t i = 0; i < some.count; i++) {
			size_t row = some.rows[i];
			const struct multiset_member *member = &set.members.at[numbers[row]];
			char pair[1 + LONGEST] = { (char)tags[row] };

			assert_true(span_equals(multiset_text(member), rows.texts[row]));
			assert_int_equal(member->tag, tags[row]);
			assert_int_equal(multiset_add(&set, rows.texts[row], tags[row], 0),
			                 numbers[row]);
			memcpy(pair + 1, multiset_text(member).start, span_length(rows.texts[row]));
			must_intern(&plain, pair, 1 + span_length(rows.texts[row]));
			while (totals.count <= numbers[row])
				ARRAY_ADD(&totals, 0);
			totals.at[numbers[row]] += counts[row];
		}
	}
	assert_int_equal(set.members.count, plain.keys.count);
	for (size_t i = 0; i < totals.count; i++)
		assert_int_equal(set.members.at[i].count, totals.at[i]);
	multiset_free(&set);
	intern_free(&plain);
	free(totals.at);
}

/* Quantities */

static size_t
add_digits(char *to, uint64_t *seed)
{
	size_t count = random_below(seed, random_below(seed, 3) == 0 ? 22 : 10);
	const char *digits = random_below(seed, 3) == 0 ? "0000599999" : "0123456789";

	for (size_t i = 0; i < count; i++)
		to[i] = digits[random_below(seed, 10)];
	return count;
}

static void
make_quantity(size_t row, uint64_t *seed)
{
	static const char *const endings[] = { "",  "",   "",   "",    "ms", "s", "m",    "h",
		                               "d", "ns", "us", "µs",  " s", "B", "K",    "TiB",
		                               "T", "kB", "TB", " MB", "e3", "-", "m30s", "." };
	char text[LONGEST];
	size_t length = add_digits(text, seed);

	if (random_below(seed, 2) == 0) {
		text[length++] = '.';
		length += add_digits(text + length, seed);
	}
	length =
	    (size_t)(stpcpy(text + length, endings[random_below(seed, COUNT_OF(endings))]) - text);
	if (random_below(seed, 10) == 0)
		text[random_below(seed, length + 1)] = (char)random_below(seed, 256);
	set_row(row, text, length);
}

static void
quantities_are_those_of_quantity_parse(void **state)
{
	static struct quantities read;
	uint64_t seed = 1;

	(void)state;
	for (unsigned round = 0; round < sample_rounds(1500); round++) {
		struct selection some = select_rows(&seed);

		for (size_t row = 0; row < BATCH_ROWS; row++)
			make_quantity(row, &seed);
		quantity_parse_rows(&read, rows.texts, 1, some);
		for (size_t i = 0; i < some.count; i++) {
			struct span text = rows.texts[some.rows[i]];
			struct quantity fast = read.values[some.rows[i]], plain;
			enum quantity_kind kind = quantity_parse(&plain, text.start, text.end);

			if (read.kinds[some.rows[i]] != kind ||
			    (kind != QUANTITY_NONE &&
			     (fast.fit != plain.fit ||
			      decimal_compare(fast.value, plain.value) != 0)))
				fail_msg("'%.*s' is read in two ways", (int)span_length(text),
				         text.start);
		}
	}
}

static void
small_sums_are_those_of_decimal_sum_add(void **state)
{
	struct decimal_sum fast = { 0 }, plain = { 0 };
	uint64_t seed = 1;

	(void)state;
	for (unsigned round = 0; round < 100000; round++) {
		int64_t whole = (int64_t)random_below(&seed, 1U << 31) << random_below(&seed, 6);
		struct decimal value = { random_below(&seed, 2) == 0 ? whole : -whole,
			                 random_below(&seed, BILLION) };

		if (!decimal_sum_add_small(&fast, value))
			decimal_sum_add(&fast, value, 1);
		decimal_sum_add(&plain, value, 1);
	}
	assert_memory_equal(&fast, &plain, sizeof fast);
}

static void
decimals_are_those_of_printf(void **state)
{
	uint64_t seed = 1;

	(void)state;
	for (uint64_t round = 0; round < 200000; round++) {
		uint32_t shift = random_below(&seed, 64);
		uint64_t number = round < 20000 ? round : seed >> shift;
		char fast[DECIMAL_LONGEST + 1], plain[sizeof fast];

		*write_decimal(fast, number) = '\0';
		snprintf(plain, sizeof plain, "%" PRIu64, number);
		assert_string_equal(fast, plain);
	}
}

/* Stamps */

/* clang-format off */
static const char *const formats[] = {
	"%Y-%m-%dT%H:%M:%S", "%Y-%m-%d %H:%M:%S,123", "%Y-%m-%dT%H:%M:%S.123456789%z",
	"%Y-%m-%d %H:%M:%S.1234567891 %Z", "%Y-%m-%d %H:%M:%S CST", "%d/%b/%Y:%H:%M:%S %z",
	"%b %e %H:%M:%S", "%b %e %k:%M:%S", "%a %b %e %H:%M:%S %Y", "%m/%d/%Y %I:%M:%S %p",
	"%d/%m/%Y %H:%M:%S", "%s", "%s.123", "%s123", "%s123456789", "%s123.5",
};

static const char *const prefixes[] = {
	"", "", "[", "\t", "INFO ", "expired at ", "<13>", "\xEF\xBB\xBF", "a:12:b ", "x 10:00:00 ",
	"192.0.2.1 - - [", "192.168.100.200 - - [", "{\"time\":\"", "due=", "1234567890 ", "Sat ",
};

static const char *const suffixes[] = {
	"", " a", "] a", "\",\"ts\":1740830400}", " PM", " UTC", " 2019", ".5", "7", ": a", " +0530",
};
/* clang-format on */

/* When summer time starts and ends, a day after the reference, and around a new year. */
static const time_t eventful[] = { 1743296400, 1761440400, 1748822400 + 3600, 1735689600 };

struct log_style {
	const char *prefix, *format, *suffix;
};

static struct log_style
choose_style(uint64_t *seed)
{
	return (struct log_style){
		prefixes[random_below(seed, COUNT_OF(prefixes))],
		random_below(seed, 4) == 0 ? spellings[random_below(seed, spelling_count)].sample
		                           : formats[random_below(seed, COUNT_OF(formats))],
		suffixes[random_below(seed, random_below(seed, 2) == 0 ? 3 : COUNT_OF(suffixes))],
	};
}

/* A few lines are in another style, and some have a byte changed. */
static void
make_stamped(size_t row, struct log_style style, time_t around, bool is_field, uint64_t *seed)
{
	const time_t reach = (time_t)2 * DAY_SECONDS;
	time_t instant = around - reach + (time_t)random_below(seed, 2 * (size_t)reach);
	struct timestamp time = { instant + zone_offset_at(instant),
		                  .offset = zone_offset_at(instant), .zone = TIMESTAMP_OF_TZ };
	struct buffer text = { 0 };

	if (random_below(seed, 10) == 0)
		style.prefix = choose_style(seed).prefix;
	if (random_below(seed, 10) == 0)
		style.suffix = choose_style(seed).suffix;
	if (random_below(seed, 20) == 0)
		style.format = choose_style(seed).format;
	buffer_add_string(&text, is_field ? "" : style.prefix);
	timestamp_format(&time, style.format, strlen(style.format), &text);
	buffer_add_string(&text, is_field ? "" : style.suffix);
	if (random_below(seed, 4) == 0)
		text.data[random_below(seed, text.length)] =
		    "0123456789069 :.a"[random_below(seed, 17)];
	buffer_add_byte(&text, '\n');
	set_row(row, text.data, text.length);
	rows.texts[row].end--;
	buffer_free(&text);
}

/* Returns how many rows were read by the column. */
static size_t
check_stamps(struct stamp_twins twins, struct selection some, bool are_fields)
{
	struct timestamp stamps[BATCH_ROWS];
	struct span values[BATCH_ROWS];
	struct line lines[BATCH_ROWS];
	row_index rest[BATCH_ROWS];

	for (size_t row = 0; row < BATCH_ROWS; row++) {
		values[row] = rows.texts[row];
		lines[row] =
		    (struct line){ values[row].start, values[row].end, values[row].end + 1 };
	}

	size_t count = are_fields ? line_stamp_read_fields(twins.fast, values, some, stamps, rest)
	                          : line_stamp_find_rows(twins.fast, lines, some, stamps, rest);

	for (size_t i = 0, next = 0; i < some.count; i++) {
		struct span text = rows.texts[some.rows[i]];
		struct line_stamp plain;
		bool agree;

		if (next < count && rest[next] == some.rows[i]) {
			agree = stamp_twins_agree(twins, text.start, text.end);
			next++;
		} else {
			agree = (are_fields ? line_stamp_read_field
			                    : line_stamp_find)(twins.plain, text, &plain) &&
			        same_stamp(&plain.stamp, &stamps[some.rows[i]]) &&
			        plain.stamp.unclear_zone[0] == '\0';
		}
		if (!agree)
			fail_msg("'%.*s' is read in two ways", (int)span_length(text), text.start);
	}
	return some.count - count;
}

/* The readers last for all rounds, as they do for all files, while the habits change. */
static void
stamps_are_those_of_the_table(void **state)
{
	struct stamp_twins twins = stamp_twins_new(NULL);
	uint64_t seed = 1;
	size_t read = 0;

	(void)state;
	for (unsigned round = 0; round < 20 + sample_rounds(150); round++) {
		struct log_style style = choose_style(&seed);
		time_t around = eventful[random_below(&seed, COUNT_OF(eventful))];
		bool are_fields = random_below(&seed, 3) == 0;

		for (int file = 0; file < 3; file++) {
			struct stamp_habits habits = {
				.reference =
				    1748736000 + 3600 - (random_below(&seed, 3) == 0) * 40000000,
				.day_order = (enum day_order)random_below(&seed, 3),
				.position = (enum stamp_position)random_below(&seed, 3),
			};

			stamp_reader_set_habits(twins.fast, &habits);
			stamp_reader_set_habits(twins.plain, &habits);
			for (size_t row = 0; row < BATCH_ROWS; row++)
				make_stamped(row, style, around, are_fields, &seed);
			read += check_stamps(twins, select_rows(&seed), are_fields);
		}
	}
	assert_true(read > 1000);
	stamp_twins_free(twins);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_multiset_counts_as_an_intern_table_does),
		cmocka_unit_test(quantities_are_those_of_quantity_parse),
		cmocka_unit_test(small_sums_are_those_of_decimal_sum_add),
		cmocka_unit_test(decimals_are_those_of_printf),
		cmocka_unit_test(stamps_are_those_of_the_table),
	};

	setenv("TZ", "CET-1CEST,M3.5.0,M10.5.0/3", 1);
	return cmocka_run_group_tests(tests, NULL, NULL);
}
