#include "fields/where.h"

#include <stdlib.h>

#include "base/array.h"
#include "base/buffer.h"
#include "value/number.h"

/* An operator is the set of outcomes that it accepts. A regex that matches counts as EQUAL. */
enum comparison { LESS = 1 << 0, EQUAL = 1 << 1, GREATER = 1 << 2 };

static const char BLANKS[] = " \t";
static const char OPERATOR_BYTES[] = "=!<>~";

struct condition {
	struct field field;
	unsigned accepted;
	struct rx_pattern value;
	bool numeric;
	struct number number;
	struct rx *regex;
};

struct where {
	size_t count;
	struct condition conditions[];
};

struct where_tester {
	const struct where *where;
	struct buffer spelled, subject;
	struct rx_matcher *matchers[]; /* by condition; NULL where it has no regex */
};

/* The outcomes that the operator accepts, or 0 if it is none. */
static unsigned
find_operator(const char *text, size_t length)
{
	static const struct {
		const char *spelling;
		unsigned accepted;
	} operators[] = {
		{ "=", EQUAL },   { "!=", LESS | GREATER },  { "<", LESS },  { "<=", LESS | EQUAL },
		{ ">", GREATER }, { ">=", GREATER | EQUAL }, { "~", EQUAL }, { "!~", LESS },
	};

	for (size_t i = 0; i < COUNT_OF(operators); i++)
		if (strlen(operators[i].spelling) == length &&
		    memcmp(operators[i].spelling, text, length) == 0)
			return operators[i].accepted;
	return 0;
}

static bool
compile_regex(struct condition *condition, bool bytes, size_t offset, struct rx_error *error)
{
	struct rx_options options = { .bytes = bytes, .terminator = '\n', .one_subject = true };
	enum rx_status status = rx_parse(&condition->regex, &condition->value, 1, &options, error);

	if (status == RX_OK)
		status = rx_compile(condition->regex, error);
	if (status == RX_NO_MEMORY)
		out_of_memory();
	if (status != RX_OK)
		error->offset = offset + (error->offset == RX_NOWHERE ? 0 : error->offset);
	return status == RX_OK;
}

static bool
compile_condition(struct condition *condition, const char *text, struct field_source *source,
                  bool bytes, struct rx_error *error)
{
	size_t name = strspn(text, BLANKS);
	size_t name_length =
	    MIN(strcspn(text + name, BLANKS), strcspn(text + name, OPERATOR_BYTES));
	size_t sign = name + name_length + strspn(text + name + name_length, BLANKS);
	size_t tilde = text[sign] == '!' ? sign + 1 : sign;
	bool is_regex = text[tilde] == '~';
	/* All of "=>" is taken for the operator, so that it is refused, and not read as = ">". */
	size_t sign_end = is_regex ? tilde + 1 : sign + strspn(text + sign, OPERATOR_BYTES);
	size_t value = sign_end + strspn(text + sign_end, BLANKS);

	if (name_length == 0)
		return refuse_at(error, name, "expected a field, as in 'status>=500'");
	condition->accepted = find_operator(text + sign, sign_end - sign);
	if (condition->accepted == 0)
		return refuse_at(error, sign, "expected one of the operators = != < <= > >= ~ !~");
	if (!field_find(source, (struct field_name){ text + name, name_length }, RX_LAST_CAPTURE,
	                &condition->field, error, name))
		return false;
	condition->value = (struct rx_pattern){ text + value, strlen(text + value) };
	if (is_regex)
		return compile_regex(condition, bytes, value, error);
	condition->numeric = number_parse(&condition->number, text + value, strchr(text, '\0'));
	return true;
}

struct where *
where_compile(const char *const *conditions, size_t count, struct field_source *source, bool bytes,
              struct rx_error *error)
{
	struct where *where = must(calloc(1, sizeof *where + count * sizeof *where->conditions));

	where->count = count;
	for (size_t i = 0; i < count; i++) {
		if (!compile_condition(&where->conditions[i], conditions[i], source, bytes,
		                       error)) {
			error->pattern = i;
			where_free(where);
			return NULL;
		}
	}
	return where;
}

void
where_free(struct where *where)
{
	for (size_t i = 0; where != NULL && i < where->count; i++)
		rx_free(where->conditions[i].regex);
	free(where);
}

const struct rx *
where_regex(const struct where *where, size_t condition)
{
	return where->conditions[condition].regex;
}

struct where_tester *
where_tester_new(const struct where *where)
{
	struct where_tester *tester =
	    must(calloc(1, sizeof *tester + where->count * sizeof(struct rx_matcher *)));

	tester->where = where;
	for (size_t i = 0; i < where->count; i++)
		if (where->conditions[i].regex != NULL)
			tester->matchers[i] = must(rx_matcher_new(where->conditions[i].regex));
	return tester;
}

void
where_tester_free(struct where_tester *tester)
{
	if (tester == NULL)
		return;
	for (size_t i = 0; i < tester->where->count; i++)
		rx_matcher_free(tester->matchers[i]);
	buffer_free(&tester->spelled);
	buffer_free(&tester->subject);
	free(tester);
}

static enum rx_status
search(struct rx_matcher *matcher, struct rx_span field, struct buffer *copy)
{
	copy->length = 0;
	buffer_add(copy, field.start, (size_t)(field.end - field.start));
	buffer_add_byte(copy, '\n');
	rx_start(matcher,
	         &(struct text){ copy->data, copy->data + copy->length - 1, '\n', CR_IS_TEXT });
	return rx_next(matcher);
}

/* The outcome of comparing the field with the value; 0 if they cannot be compared. */
static unsigned
compare(const struct condition *condition, struct rx_span field)
{
	size_t length = (size_t)(field.end - field.start);
	struct number number;
	int order;

	if (!condition->numeric) {
		order = memcmp(field.start, condition->value.text,
		               MIN(length, condition->value.length));
		if (order == 0)
			order =
			    (length > condition->value.length) - (length < condition->value.length);
	} else if (number_parse(&number, field.start, field.end)) {
		order = number_compare(&number, &condition->number);
	} else {
		return 0;
	}
	return order < 0 ? LESS : order == 0 ? EQUAL : GREATER;
}

enum rx_status
where_test(struct where_tester *tester, const struct match *match)
{
	for (size_t i = 0; i < tester->where->count; i++) {
		const struct condition *condition = &tester->where->conditions[i];
		struct rx_span field = field_read(condition->field, match, &tester->spelled);
		unsigned outcome;

		if (field.start == NULL)
			field.start = field.end = "";
		if (condition->regex != NULL) {
			enum rx_status status =
			    search(tester->matchers[i], field, &tester->subject);

			if (status == RX_NO_MEMORY)
				out_of_memory();
			if (status == RX_GAVE_UP)
				return status;
			outcome = status == RX_OK ? EQUAL : LESS;
		} else {
			outcome = compare(condition, field);
		}
		if ((outcome & condition->accepted) == 0)
			return RX_NONE;
	}
	return RX_OK;
}
