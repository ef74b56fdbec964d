#include "value/number/number.h"

#include "base/array.h"
#include "value/ascii.h"

/* Exponents saturate here, far from where adding a count of digits could overflow. */
static const int64_t LARGEST_EXPONENT = INT64_MAX / 16;

static const char *
skip_digits(const char *at, const char *end)
{
	while (at < end && ascii_is_digit(*at))
		at++;
	return at;
}

static const char *
skip_sign(const char *at, const char *end, bool *negative)
{
	*negative = at < end && *at == '-';
	return at < end && (*at == '-' || *at == '+') ? at + 1 : at;
}

/* Returns the end of the exponent at `start`, which is `start` if there is none. */
static const char *
scan_exponent(const char *start, const char *end, int64_t *exponent)
{
	const char *at;
	bool negative;

	*exponent = 0;
	if (start == end || (*start != 'e' && *start != 'E'))
		return start;
	at = skip_sign(start + 1, end, &negative);
	end = skip_digits(at, end);
	if (at == end)
		return start;
	for (; at < end; at++)
		*exponent = MIN(*exponent * 10 + (*at - '0'), LARGEST_EXPONENT);
	if (negative)
		*exponent = -*exponent;
	return end;
}

bool
number_scan(struct number *number, const char *at, const char *end)
{
	number->whole = skip_sign(at, end, &number->negative);
	number->whole_end = at = skip_digits(number->whole, end);
	number->fraction = at < end && *at == '.' ? at + 1 : at;
	number->fraction_end = at = skip_digits(number->fraction, end);
	if (number->whole == number->whole_end && number->fraction == number->fraction_end)
		return false;
	while (number->whole < number->whole_end && *number->whole == '0')
		number->whole++;
	number->end = scan_exponent(at, end, &number->exponent);
	return true;
}

bool
number_parse(struct number *number, const char *at, const char *end)
{
	return number_scan(number, at, end) && number->end == end;
}

/* A number as sign * 0.DIGITS * 10^scale, where the first digit is not 0. */
struct normal_form {
	int sign;
	int64_t scale;
	const char *digits, *end; /* the point may stand among them */
};

static struct normal_form
normalize(const struct number *number)
{
	struct normal_form form = { number->negative ? -1 : 1,
		                    number->exponent + (number->whole_end - number->whole),
		                    number->whole, number->fraction_end };

	if (number->whole == number->whole_end) {
		form.digits = number->fraction;
		for (; form.digits < form.end && *form.digits == '0'; form.digits++)
			form.scale--;
		if (form.digits == form.end)
			form.sign = 0;
	}
	return form;
}

static int
take_digit(struct normal_form *form)
{
	if (form->digits < form->end && *form->digits == '.')
		form->digits++;
	return form->digits < form->end ? *form->digits++ : '0';
}

int
number_compare(const struct number *first, const struct number *second)
{
	struct normal_form a = normalize(first);
	struct normal_form b = normalize(second);
	int order = 0;

	if (a.sign != b.sign)
		return a.sign - b.sign;
	if (a.scale != b.scale)
		return a.scale < b.scale ? -a.sign : a.sign;
	while (order == 0 && (a.digits < a.end || b.digits < b.end))
		order = take_digit(&a) - take_digit(&b);
	return order * a.sign;
}

void
number_write_json(const struct number *number, struct buffer *out)
{
	const char *rest =
	    number->fraction < number->fraction_end ? number->whole_end : number->fraction_end;

	if (number->negative)
		buffer_add_byte(out, '-');
	if (number->whole == number->whole_end)
		buffer_add_byte(out, '0');
	buffer_add_padded(out, number->whole, (size_t)(number->whole_end - number->whole));
	buffer_add_padded(out, rest, (size_t)(number->end - rest));
}
