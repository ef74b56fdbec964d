#include "summary/aggregate.h"

#include <err.h>
#include <stdlib.h>

#include "base/nearest.h"
#include "expr/grammar.h"
#include "value/ascii.h"

static const struct {
	const char *name;
	enum aggregate_kind kind;
	int percent;
} functions[] = {
	{ "sum", AGGREGATE_SUM, 0 },
	{ "min", AGGREGATE_MIN, 0 },
	{ "max", AGGREGATE_MAX, 0 },
	{ "mean", AGGREGATE_MEAN, 0 },
	{ "median", AGGREGATE_PERCENTILE, 50 },
	{ "p95", AGGREGATE_PERCENTILE, 95 }, /* listed so that messages show a percentile */
	{ "distinct", AGGREGATE_DISTINCT, 0 },
};

static const char *const orders[] = {
	[SORT_COUNT] = "count",
	[SORT_KEY] = "key",
	[SORT_TIME] = "time",
};

/* `name` is a p and a digit, and more. */
static bool
read_percentile(struct aggregate *aggregate, struct span name, const char *option)
{
	struct number number;

	aggregate->kind = AGGREGATE_PERCENTILE;
	if (number_parse(&number, name.start + 1, name.end) &&
	    decimal_from_number(&aggregate->percent, &number, DECIMAL_ONES) == DECIMAL_EXACT &&
	    decimal_compare(aggregate->percent, (struct decimal){ 100, 0 }) <= 0)
		return true;
	warnx("%s: bad percentile '%.*s': it is from p0 to p100 with up to 9 places, as in p99.9",
	      option, field_shown(name), name.start);
	return false;
}

static bool
read_function(struct aggregate *aggregate, struct span name, const char *option)
{
	struct nearest nearest = nearest_to(name.start, span_length(name));

	if (span_length(name) > 1 && name.start[0] == 'p' && ascii_is_digit(name.start[1]))
		return read_percentile(aggregate, name, option);
	for (size_t i = 0; i < COUNT_OF(functions); i++) {
		if (span_is(name, functions[i].name)) {
			aggregate->kind = functions[i].kind;
			aggregate->percent.whole = functions[i].percent;
			return true;
		}
		nearest_offer(&nearest, functions[i].name, strlen(functions[i].name));
	}
	warnx("%s: unknown figure '%.*s'%s", option, field_shown(name), name.start,
	      span_is(name, "avg") || span_is(name, "average") ? "; did you mean 'mean'?"
	                                                       : nearest_advice(&nearest));
	return false;
}

static size_t
find_operand(struct summary_spec *spec, const char *field, const char *option)
{
	size_t i = 0;

	while (i < spec->operands.count && strcmp(spec->operands.at[i].field, field) != 0)
		i++;
	if (i == spec->operands.count)
		ARRAY_ADD(&spec->operands,
		          (struct aggregate_operand){ .field = field, .option = option });
	return i;
}

/* The index of the aggregate of that name, or the count of aggregates. */
static size_t
find_aggregate(const struct summary_spec *spec, const char *name)
{
	size_t i = 0;

	while (i < spec->aggregates.count && strcmp(spec->aggregates.at[i].name, name) != 0)
		i++;
	return i;
}

/* Reads FUNCTION:FIELD, and adds that aggregate unless it is there already. Gives its index. */
static bool
add_aggregate(struct summary_spec *spec, struct span text, const char *option, size_t *index)
{
	char *name = (char *)row_padded_name(&spec->names, text).start;
	char *colon = strchr(name, ':');
	struct aggregate aggregate = { .name = name };

	if (colon == NULL || colon[1] == '\0') {
		warnx("%s: '%s' is no figure; write one as FUNCTION:FIELD, such as sum:bytes%s",
		      option, name, strcmp(name, "count") == 0 ? " (each row has its count)" : "");
		return false;
	}
	if (!read_function(&aggregate, (struct span){ name, colon }, option))
		return false;
	*colon = '_';
	*index = find_aggregate(spec, name);
	aggregate.operand = find_operand(spec, colon + 1, option);
	spec->operands.at[aggregate.operand].as_number |= aggregate.kind != AGGREGATE_DISTINCT;
	spec->operands.at[aggregate.operand].as_text |= aggregate.kind == AGGREGATE_DISTINCT;
	spec->operands.at[aggregate.operand].ranked |= aggregate.kind == AGGREGATE_PERCENTILE;
	if (*index == spec->aggregates.count)
		ARRAY_ADD(&spec->aggregates, aggregate);
	return true;
}

bool
summary_spec_add_aggregates(struct summary_spec *spec, const char *list)
{
	while (list != NULL) {
		struct span text = grammar_take_name(&list);
		size_t index;

		if (!add_aggregate(spec, text, "--calc", &index))
			return false;
		if (index < spec->printed) {
			warnx("--calc: '%.*s' is asked for twice", field_shown(text), text.start);
			return false;
		}
		spec->printed++;
	}
	return true;
}

static bool
read_order(struct summary_spec *spec, const char *order)
{
	struct nearest nearest = nearest_to(order, strlen(order));

	for (enum sort_column column = 0; column < COUNT_OF(orders); column++) {
		spec->sort = column;
		if (strcmp(order, orders[column]) == 0)
			return true;
		nearest_offer(&nearest, orders[column], strlen(orders[column]));
	}
	spec->sort = SORT_AGGREGATE;
	spec->sort_aggregate = find_aggregate(spec, order);
	if (spec->sort_aggregate < spec->aggregates.count)
		return true;
	if (strchr(order, ':') != NULL)
		return add_aggregate(spec, span_of_string(order), "--sort", &spec->sort_aggregate);
	nearest_offer(&nearest, "FUNCTION:FIELD", strlen("FUNCTION:FIELD"));
	warnx("--sort: unknown order '%s'%s", order, nearest_advice(&nearest));
	return false;
}

bool
summary_spec_set_order(struct summary_spec *spec, const char *order)
{
	spec->sort = spec->every > 0 ? SORT_TIME : SORT_COUNT;
	if (order != NULL && !read_order(spec, order))
		return false;
	if (spec->sort != SORT_TIME || spec->every > 0)
		return true;
	warnx("--sort=time needs --every");
	return false;
}

void
summary_spec_free(struct summary_spec *spec)
{
	free(spec->aggregates.at);
	free(spec->operands.at);
	arena_free(&spec->names);
}

/* Long multiplication by the 11 decimal places of percent / 100, from the last to the first. */
uint64_t
aggregate_rank(struct decimal percent, uint64_t count)
{
	uint64_t digits = (uint64_t)(percent.whole * BILLION + percent.billionths);
	uint64_t carry = 0;
	bool inexact = false;

	for (int place = 0; place < 11; place++, digits /= 10) {
		uint64_t low = count % 10 * (digits % 10) + carry;

		inexact |= low % 10 != 0;
		carry = count / 10 * (digits % 10) + low / 10;
	}
	return MAX(digits * count + carry + inexact, 1);
}
