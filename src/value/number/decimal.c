/*
 * decimal.c: fixed-point values, and their sums in 192 bits. A value is at most 10^27 billionths,
 * below 2^90, so 2^64 of them need 155 bits with the sign. No type wider than 64 bits is used.
 */
#include "value/number/decimal.h"

#include <assert.h>

#include "base/array.h"
#include "base/digits.h"

enum {
	WHOLE_DIGITS = 18,
	PLACES = 9,

	/* No unit's factor lifts a digit this far behind the point into the places that count. */
	NEGLIGIBLE_PLACE = 30,
};

static const int64_t WHOLE_LIMIT = INT64_C(1000000000000000000);

bool
decimal_limit(struct decimal *value)
{
	bool negative = value->whole < 0;

	if ((negative ? decimal_negate(*value) : *value).whole < WHOLE_LIMIT)
		return false;
	*value = (struct decimal){ negative ? -WHOLE_LIMIT : WHOLE_LIMIT, 0 };
	return true;
}

/* Reading */

/* A number's digits from the first that is not 0, read across its point. */
struct significand {
	const char *whole, *fraction;
	int64_t whole_count, count;
	int64_t point; /* how many digits are worth 1 or more; it may be negative or above count */
};

static struct significand
significand_of(const struct number *number, int exponent)
{
	struct significand digits = { number->whole, number->fraction,
		                      number->whole_end - number->whole, 0, 0 };

	while (digits.whole_count == 0 && digits.fraction < number->fraction_end &&
	       *digits.fraction == '0')
		digits.fraction++;
	digits.count = digits.whole_count + (number->fraction_end - digits.fraction);
	if (digits.count > 0)
		digits.point = digits.whole_count - (digits.fraction - number->fraction) +
		               number->exponent + exponent;
	return digits;
}

static uint64_t
digit_at(const struct significand *digits, int64_t index)
{
	if (index < 0 || index >= digits->count)
		return 0;
	if (index < digits->whole_count)
		return (uint64_t)(digits->whole[index] - '0');
	return (uint64_t)(digits->fraction[index - digits->whole_count] - '0');
}

/* Long multiplication of what is behind the point, from its last digit to its first. */
static enum decimal_fit
scale_fraction(struct decimal *product, const struct significand *digits, uint64_t factor)
{
	static const int64_t worth[PLACES] = { 100000000, 10000000, 1000000, 100000, 10000,
		                               1000,      100,      10,      1 };
	enum decimal_fit fit = DECIMAL_EXACT;
	int64_t billionths = 0;
	uint64_t carry = 0;

	*product = (struct decimal){ 0, 0 };
	if (digits->point < -NEGLIGIBLE_PLACE)
		return DECIMAL_ROUNDED;
	for (int64_t place = digits->count - digits->point - 1; place >= 0; place--) {
		uint64_t column = digit_at(digits, digits->point + place) * factor + carry;
		int64_t digit = (int64_t)(column % 10);

		carry = column / 10;
		if (place < PLACES)
			billionths += digit * worth[place];
		else if (digit != 0)
			fit = DECIMAL_ROUNDED;
		if (place == PLACES && digit >= 5)
			billionths++;
	}
	*product = (struct decimal){ (int64_t)carry + billionths / BILLION, billionths % BILLION };
	return fit;
}

/* What is before the point, times the factor; at most WHOLE_LIMIT. */
static int64_t
scale_whole(const struct significand *digits, uint64_t factor)
{
	uint64_t whole = 0;

	if (digits->point > WHOLE_DIGITS)
		return WHOLE_LIMIT;
	for (int64_t i = 0; i < digits->point; i++)
		whole = whole * 10 + digit_at(digits, i);
	if (__builtin_mul_overflow(whole, factor, &whole))
		return WHOLE_LIMIT;
	return (int64_t)MIN(whole, (uint64_t)WHOLE_LIMIT);
}

enum decimal_fit
decimal_from_number(struct decimal *value, const struct number *number, struct decimal_unit unit)
{
	struct significand digits = significand_of(number, unit.exponent);
	enum decimal_fit fit;

	assert(unit.factor > 0 && unit.factor <= UINT64_C(1) << 56);
	fit = scale_fraction(value, &digits, unit.factor);
	value->whole += scale_whole(&digits, unit.factor);
	if (number->negative)
		*value = decimal_negate(*value);
	return decimal_limit(value) ? DECIMAL_TOO_LARGE : fit;
}

/* Integers of DECIMAL_SUM_LIMBS limbs */

enum { TOP_LIMB = DECIMAL_SUM_LIMBS - 1 };

/* Returns the low half of a * b + *carry, and leaves the high half in *carry. */
static inline uint64_t
multiply_limb(uint64_t a, uint64_t b, uint64_t *carry)
{
	uint64_t low = (a & UINT32_MAX) * (b & UINT32_MAX) + (*carry & UINT32_MAX);
	uint64_t cross = (a >> 32) * (b & UINT32_MAX) + (low >> 32) + (*carry >> 32);
	uint64_t middle = (a & UINT32_MAX) * (b >> 32) + (cross & UINT32_MAX);

	*carry = (a >> 32) * (b >> 32) + (cross >> 32) + (middle >> 32);
	return middle << 32 | (low & UINT32_MAX);
}

/* Divides *remainder * 2^64 + limb, where *remainder < divisor, and leaves the new remainder. */
static uint64_t
divide_limb(uint64_t limb, uint64_t divisor, uint64_t *remainder)
{
	if (*remainder == 0) {
		*remainder = limb % divisor;
		return limb / divisor;
	}
	/* Bit by bit. The quotient's bits enter the limb as its own leave it. */
	for (int i = 0; i < 64; i++) {
		bool carry = *remainder >> 63;

		*remainder = *remainder << 1 | limb >> 63;
		limb <<= 1;
		if (carry || *remainder >= divisor) {
			*remainder -= divisor;
			limb |= 1;
		}
	}
	return limb;
}

/* Returns the remainder. */
static uint64_t
divide_limbs(uint64_t *limbs, uint64_t divisor)
{
	uint64_t remainder = 0;

	for (int i = TOP_LIMB; i >= 0; i--)
		limbs[i] = divide_limb(limbs[i], divisor, &remainder);
	return remainder;
}

static inline void
add_limbs(uint64_t *limbs, const uint64_t *more)
{
	bool carry = false;

	for (int i = 0; i < DECIMAL_SUM_LIMBS; i++) {
		uint64_t sum = limbs[i] + more[i] + carry;

		carry = carry ? sum <= limbs[i] : sum < limbs[i];
		limbs[i] = sum;
	}
}

static void
negate_limbs(uint64_t *limbs)
{
	for (int i = 0; i < DECIMAL_SUM_LIMBS; i++)
		limbs[i] = ~limbs[i];
	add_limbs(limbs, (const uint64_t[DECIMAL_SUM_LIMBS]){ 1 });
}

/* Leaves the absolute value, and returns whether it was negative. */
static bool
take_sign(uint64_t *limbs)
{
	bool negative = limbs[TOP_LIMB] >> 63;

	if (negative)
		negate_limbs(limbs);
	return negative;
}

/* Sums */

bool
decimal_sum_add(struct decimal_sum *sum, struct decimal value, uint64_t weight)
{
	bool negative = value.whole < 0;
	struct decimal size = negative ? decimal_negate(value) : value;
	uint64_t term[DECIMAL_SUM_LIMBS] = { 0, (uint64_t)size.billionths, 0 };

	if (weight > UINT64_MAX - sum->count)
		return false;
	term[0] = multiply_limb((uint64_t)size.whole, BILLION, &term[1]);
	if (weight != 1) {
		term[0] = multiply_limb(term[0], weight, &term[2]);
		term[1] = multiply_limb(term[1], weight, &term[2]);
	}
	if (negative)
		negate_limbs(term);
	add_limbs(sum->limbs, term);
	sum->count += weight;
	return true;
}

bool
decimal_sum_merge(struct decimal_sum *sum, const struct decimal_sum *more)
{
	if (more->count > UINT64_MAX - sum->count)
		return false;
	add_limbs(sum->limbs, more->limbs);
	sum->count += more->count;
	return true;
}

int
decimal_sum_compare(const struct decimal_sum *a, const struct decimal_sum *b)
{
	if (a->limbs[TOP_LIMB] != b->limbs[TOP_LIMB])
		return (int64_t)a->limbs[TOP_LIMB] < (int64_t)b->limbs[TOP_LIMB] ? -1 : 1;
	for (int i = TOP_LIMB - 1; i >= 0; i--)
		if (a->limbs[i] != b->limbs[i])
			return a->limbs[i] < b->limbs[i] ? -1 : 1;
	return 0;
}

struct decimal
decimal_sum_mean(const struct decimal_sum *sum, int places)
{
	struct decimal_sum rest = *sum;
	bool negative = take_sign(rest.limbs);
	uint64_t step = places == 6 ? 1000 : 1; /* in billionths */
	struct decimal mean;

	assert(sum->count > 0 && (places == 6 || places == 9));

	uint64_t remainder = divide_limbs(rest.limbs, sum->count);
	uint64_t half = step > 1 ? step / 2 : remainder >= sum->count - remainder;

	add_limbs(rest.limbs, (const uint64_t[DECIMAL_SUM_LIMBS]){ half });
	mean.billionths = (int64_t)(divide_limbs(rest.limbs, BILLION) / step * step);
	mean.whole = (int64_t)rest.limbs[0];
	return negative ? decimal_negate(mean) : mean;
}

/* Writing */

static void
write_nine_digits(uint64_t digits, struct buffer *out)
{
	char *to = buffer_reserve(out, PLACES);

	for (int i = PLACES - 1; i >= 0; i--, digits /= 10)
		to[i] = (char)('0' + digits % 10);
	out->length += PLACES;
}

void
decimal_sum_write(const struct decimal_sum *sum, struct buffer *out)
{
	struct decimal_sum rest = *sum;
	uint64_t groups[2 * DECIMAL_SUM_LIMBS]; /* of nine digits, the lowest first */
	size_t count = 0;
	uint64_t billionths;

	if (take_sign(rest.limbs))
		buffer_add_byte(out, '-');
	billionths = divide_limbs(rest.limbs, BILLION);
	while (rest.limbs[1] != 0 || rest.limbs[2] != 0)
		groups[count++] = divide_limbs(rest.limbs, BILLION);
	buffer_add_decimal(out, rest.limbs[0]);
	while (count > 0)
		write_nine_digits(groups[--count], out);
	if (billionths == 0)
		return;
	buffer_add_byte(out, '.');
	write_nine_digits(billionths, out);
	while (out->data[out->length - 1] == '0')
		out->length--;
}

void
decimal_write(struct decimal value, struct buffer *out)
{
	struct decimal_sum sum = { 0 };

	decimal_sum_add(&sum, value, 1);
	decimal_sum_write(&sum, out);
}
