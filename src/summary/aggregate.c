#include "summary/aggregate.h"

#include <err.h>
#include <stdlib.h>

#include "base/nearest.h"
#include "batch/schema.h"
#include "value/ascii.h"

static const struct {
	const char *name;
	enum figure_kind kind;
	int percent;
} functions[] = {
	{ "sum", FIGURE_SUM, 0 },
	{ "min", FIGURE_MIN, 0 },
	{ "max", FIGURE_MAX, 0 },
	{ "mean", FIGURE_MEAN, 0 },
	{ "median", FIGURE_PERCENTILE, 50 },
	{ "p95", FIGURE_PERCENTILE, 95 }, /* listed so that messages show a percentile */
	{ "distinct", FIGURE_DISTINCT, 0 },
};

static const char *const orders[] = {
	[SORT_COUNT] = "count",
	[SORT_KEY] = "key",
	[SORT_TIME] = "time",
};

/* `name` is a p and a digit, and more. */
static bool
read_percentile(struct figure *figure, struct field_name name, const char *option)
{
	struct number number;

	figure->kind = FIGURE_PERCENTILE;
	if (number_parse(&number, name.text + 1, name.text + name.length) &&
	    decimal_from_number(&figure->percent, &number, DECIMAL_ONES) == DECIMAL_EXACT &&
	    decimal_compare(figure->percent, (struct decimal){ 100, 0 }) <= 0)
		return true;
	warnx("%s: bad percentile '%.*s': it is from p0 to p100 with up to 9 places, as in p99.9",
	      option, field_name_shown(name), name.text);
	return false;
}

static bool
read_function(struct figure *figure, struct field_name name, const char *option)
{
	struct nearest nearest = nearest_to(name.text, name.length);

	if (name.length > 1 && name.text[0] == 'p' && ascii_is_digit(name.text[1]))
		return read_percentile(figure, name, option);
	for (size_t i = 0; i < COUNT_OF(functions); i++) {
		if (field_name_is(name, functions[i].name)) {
			figure->kind = functions[i].kind;
			figure->percent.whole = functions[i].percent;
			return true;
		}
		nearest_offer(&nearest, functions[i].name, strlen(functions[i].name));
	}
	warnx("%s: unknown figure '%.*s'%s", option, field_name_shown(name), name.text,
	      field_name_is(name, "avg") || field_name_is(name, "average")
	          ? "; did you mean 'mean'?"
	          : nearest_advice(&nearest));
	return false;
}

static size_t
find_operand(struct summary_spec *spec, const char *field, const char *option)
{
	size_t i = 0;

	while (i < spec->operands.count && strcmp(spec->operands.at[i].field, field) != 0)
		i++;
	if (i == spec->operands.count &&
	    !ARRAY_PUSH(&spec->operands,
	                (struct figure_operand){ .field = field, .option = option }))
		out_of_memory();
	return i;
}

/* The index of the figure of that name, or the count of figures. */
static size_t
find_figure(const struct summary_spec *spec, const char *name)
{
	size_t i = 0;

	while (i < spec->figures.count && strcmp(spec->figures.at[i].name, name) != 0)
		i++;
	return i;
}

/* Reads FUNCTION:FIELD, and adds that figure unless it is there already. Gives its index. */
static bool
add_figure(struct summary_spec *spec, struct field_name text, const char *option, size_t *index)
{
	char *name = must(arena_copy(&spec->names, text.text, text.length));
	char *colon = strchr(name, ':');
	struct figure figure = { .name = name };

	if (colon == NULL || colon[1] == '\0') {
		warnx("%s: '%s' is no figure; write one as FUNCTION:FIELD, such as sum:bytes%s",
		      option, name, strcmp(name, "count") == 0 ? " (each row has its count)" : "");
		return false;
	}
	if (!read_function(&figure, (struct field_name){ name, (size_t)(colon - name) }, option))
		return false;
	*colon = '_';
	*index = find_figure(spec, name);
	figure.operand = find_operand(spec, colon + 1, option);
	spec->operands.at[figure.operand].as_number |= figure.kind != FIGURE_DISTINCT;
	spec->operands.at[figure.operand].ranked |= figure.kind == FIGURE_PERCENTILE;
	if (*index == spec->figures.count && !ARRAY_PUSH(&spec->figures, figure))
		out_of_memory();
	return true;
}

bool
summary_spec_add_figures(struct summary_spec *spec, const char *list)
{
	while (list != NULL) {
		struct field_name text = field_name_next(&list);
		size_t index;

		if (!add_figure(spec, text, "--calc", &index))
			return false;
		if (index < spec->printed) {
			warnx("--calc: '%.*s' is asked for twice", field_name_shown(text),
			      text.text);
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
	spec->sort = SORT_FIGURE;
	spec->sort_figure = find_figure(spec, order);
	if (spec->sort_figure < spec->figures.count)
		return true;
	if (strchr(order, ':') != NULL)
		return add_figure(spec, field_name_of(order), "--sort", &spec->sort_figure);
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
	free(spec->figures.at);
	free(spec->operands.at);
	arena_free(&spec->names);
}

/* Long multiplication by the 11 decimal places of percent / 100, from the last to the first. */
uint64_t
figure_rank(struct decimal percent, uint64_t count)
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
