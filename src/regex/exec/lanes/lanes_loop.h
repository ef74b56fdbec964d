/* lanes_loop.h: the loops of loops.h. They are compiled for AVX-512 and in plain C. */
#ifndef REGEX_EXEC_LANES_LANES_LOOP_H
#define REGEX_EXEC_LANES_LANES_LOOP_H

#include "base/inline.h"
#include "regex/exec/lanes/loops.h"
#include "regex/exec/lanes/vector.h"

enum { TILE = 16 }; /* bytes of each lane that are transposed at a time */

/* Classifies the two-byte characters in one vector of text, with a look-up for each lead. */
V64_TARGET static inline v64
classify_pairs(const struct lane_automaton *automaton, const char *text, v64 classes,
               uint64_t *carry)
{
	v64 bytes = v64_load(text), next = v64_load(text + 1);
	uint64_t leads = v64_below(v64_subtract(bytes, v64_splat(0xC2)), v64_splat(0xE0 - 0xC2)) &
	                 v64_below(v64_subtract(next, v64_splat(0x80)), v64_splat(0x40));

	classes = v64_select(leads << 1 | *carry, v64_splat(automaton->idle_class), classes);
	*carry = leads >> 63;
	while (leads != 0) {
		size_t lead = (uint8_t)text[__builtin_ctzll(leads)];
		uint64_t same = leads & v64_equal(bytes, v64_splat((unsigned)lead));

		classes = v64_select(
		    same, v64_lookup64(UINT64_MAX, automaton->class_of_pair + lead % 32 * 64, next),
		    classes);
		leads &= ~same;
	}
	return classes;
}

V64_TARGET static bool
classify(const struct lane_automaton *automaton, const char *text, size_t size, uint8_t *lane)
{
	uint8_t table[sizeof automaton->class_of_byte]; /* a copy, which no store can change */
	v64 decode = v64_splat(CLASS_DECODE), any = v64_splat(0);

	memcpy(table, automaton->class_of_byte, sizeof table);
	for (size_t i = 0; i < size; i += sizeof(v64)) {
		v64 bytes = v64_load(text + i);
		v64 classes =
		    v64_or(v64_lookup128(UINT64_MAX, table, bytes), v64_and(bytes, decode));

		v64_store(lane + i, classes);
		any = v64_or(any, classes);
	}
	if (v64_below(any, decode) == UINT64_MAX)
		return false;

	uint64_t carry = 0;

	for (size_t i = 0; automaton->class_of_pair != NULL && i < size; i += sizeof(v64))
		v64_store(lane + i,
		          classify_pairs(automaton, text + i, v64_load(lane + i), &carry));
	return true;
}

/* Transposes the four squares of 16 by 16 bytes that stand side by side in 16 vectors. */
V64_TARGET static ALWAYS_INLINE void
transpose(v64 tile[static TILE])
{
#pragma GCC unroll 4
	for (int round = 0; round < 4; round++) {
		v64 zipped[TILE];

#pragma GCC unroll 8
		for (size_t i = 0; i < TILE / 2; i++) {
			zipped[2 * i] = v64_zip_low(tile[i], tile[i + TILE / 2]);
			zipped[2 * i + 1] = v64_zip_high(tile[i], tile[i + TILE / 2]);
		}
#pragma GCC unroll 16
		for (size_t i = 0; i < TILE; i++)
			tile[i] = zipped[i];
	}
}

/*
 * One step of all lanes. The codes are looked up in every class's table, and each lane keeps the
 * answer of its own class. The masks do not depend on the codes, so the next step need not wait for
 * them.
 */
V64_TARGET static ALWAYS_INLINE v64
next_codes(const uint8_t *lookup, const uint8_t *end, size_t lookup_size, v64 codes, v64 classes)
{
	v64 within = v64_and(classes, v64_splat(CLASS_GROUP - 1)), next = codes;
	uint64_t is_member[CLASS_GROUP];

#pragma GCC unroll 4
	for (unsigned i = 0; i < CLASS_GROUP; i++)
		is_member[i] = v64_equal(within, v64_splat(i));
	do {
		v64 found = v64_splat(0);

#pragma GCC unroll 4
		for (unsigned i = 0; i < CLASS_GROUP; i++, lookup += lookup_size)
			found = v64_or(found, lookup_size == sizeof(v64)
			                          ? v64_lookup64(is_member[i], lookup, codes)
			                          : v64_lookup128(is_member[i], lookup, codes));
		next = v64_select(v64_below(classes, v64_splat(CLASS_GROUP)), found, next);
		classes = v64_subtract(classes, v64_splat(CLASS_GROUP));
	} while (lookup < end);
	return next;
}

/* `lookup_size` is a constant in each copy. */
V64_TARGET static ALWAYS_INLINE void
step_tiles(const struct lane_automaton *automaton, size_t lookup_size, uint8_t *lanes, size_t size)
{
	const uint8_t *lookups = automaton->lookups;
	const uint8_t *end = lookups + automaton->classes * lookup_size;
	v64 codes = v64_splat(0);

	for (uint8_t *at = lanes; at < lanes + size; at += TILE) {
		v64 tile[TILE];

#pragma GCC unroll 16
		for (size_t i = 0; i < TILE; i++)
			tile[i] =
			    v64_load_quarters(at + i * LANE_STRIDE, (size_t)TILE * LANE_STRIDE);
		transpose(tile);

		/* In turn, a quarter of the lanes fetch their next cache line. */
		const uint8_t *ahead = at + 64 + (size_t)(at - lanes) % 64 * LANE_STRIDE;

#pragma GCC unroll 16
		for (size_t i = 0; i < TILE; i++) {
			__builtin_prefetch(ahead + i * LANE_STRIDE);
			tile[i] = codes = next_codes(lookups, end, lookup_size, codes, tile[i]);
		}
		transpose(tile);
#pragma GCC unroll 16
		for (size_t i = 0; i < TILE; i++)
			v64_store_quarters(at + i * LANE_STRIDE, (size_t)TILE * LANE_STRIDE,
			                   tile[i]);
	}
}

V64_TARGET static void
step(const struct lane_automaton *automaton, uint8_t *lanes, size_t size)
{
	if (automaton->lookup_size == sizeof(v64))
		step_tiles(automaton, sizeof(v64), lanes, size);
	else
		step_tiles(automaton, 2 * sizeof(v64), lanes, size);
}

/* Bit i is set if event i of a vector of codes is overwritten by the next event. */
V64_TARGET static inline uint64_t
find_overwritten(const uint8_t *overwrites, v64 codes, uint64_t events)
{
	v64 numbers = v64_lookup128(v64_below(codes, v64_splat(128)), overwrites, codes);
	v64 own = v64_compress(events, numbers),
	    next = v64_compress(events & (events - 1), numbers);

	return v64_equal(own, next) & v64_below(v64_splat(0), own);
}

V64_TARGET static size_t
list_events(const uint8_t *lane, size_t size, uint8_t first_event, const uint8_t *overwrites,
            uint16_t *list)
{
	static const uint8_t offsets[sizeof(v64)] = {
		0,  1,  2,  3,  4,  5,  6,  7,  8,  9,  10, 11, 12, 13, 14, 15,
		16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31,
		32, 33, 34, 35, 36, 37, 38, 39, 40, 41, 42, 43, 44, 45, 46, 47,
		48, 49, 50, 51, 52, 53, 54, 55, 56, 57, 58, 59, 60, 61, 62, 63,
	};
	size_t total = 0;

	for (size_t i = 0; i < size; i += sizeof(v64)) {
		v64 codes = v64_load(lane + i);
		uint64_t events = ~v64_below(codes, v64_splat(first_event));

		if (size - i < sizeof(v64))
			events &= ((uint64_t)1 << (size - i)) - 1;

		v64 places = v64_compress(events, v64_load(offsets));
		size_t count = (size_t)__builtin_popcountll(events);

		if (overwrites != NULL) {
			uint64_t needless = find_overwritten(overwrites, codes, events);

			places = v64_compress(~needless, places);
			count -= (size_t)__builtin_popcountll(needless);
		}
		v64_store_words(list + total, places, count, i + 1);
		total += count;
	}
	return total;
}

/* The registers of a run of events, and where its next report goes. */
struct replay_run {
	v64 registers;
	struct lane_report *report;
};

/*
 * Replays one event without a branch: every event writes a report, which the next overwrites unless
 * the action does report.
 */
V64_TARGET static ALWAYS_INLINE void
replay_event(const struct lane_automaton *automaton, const uint16_t (*shuffles)[VECTOR_REGISTERS],
             const uint8_t *lane, uint16_t here, struct replay_run *run)
{
	size_t code = lane[here - 1];

	v64_store(run->report->registers, run->registers);
	run->report->registers[LANE_HERE] = here;
	run->report += automaton->actions[code].reports;
	run->registers = v64_shuffle_words(run->registers, shuffles[code], here);
}

/*
 * Each shuffle waits for the last, so two halves of the events go side by side. No register
 * outlives a report, so the second half can start with one.
 */
V64_TARGET static void
replay(const struct lane_automaton *automaton, const uint8_t *lane, const uint16_t *events,
       size_t count, struct lane_report *room, struct lane_reports halves[static 2])
{
	const uint16_t(*shuffles)[VECTOR_REGISTERS] = automaton->shuffles;
	size_t middle = count / 2, i = 0;

	while (middle < count && !automaton->actions[lane[events[middle] - 1]].reports)
		middle++;

	struct replay_run first = { v64_splat(0), room },
	                  second = { v64_splat(0), room + middle + 2 };
	size_t first_count = MIN(middle + 1, count);

	if (middle < count)
		second.registers = v64_shuffle_words(
		    second.registers, shuffles[lane[events[middle] - 1]], events[middle]);
	for (; first_count + i < count; i++) {
		replay_event(automaton, shuffles, lane, events[i], &first);
		replay_event(automaton, shuffles, lane, events[first_count + i], &second);
	}
	for (; i < first_count; i++)
		replay_event(automaton, shuffles, lane, events[i], &first);
	halves[0] = (struct lane_reports){ room, first.report };
	halves[1] = (struct lane_reports){ room + middle + 2, second.report };
}

V64_TARGET static struct span *
read_spans(const struct lane_automaton *automaton, const uint8_t *lane, const char *text,
           struct lane_reports *reports, struct span *spans)
{
	const struct lane_report *report = reports->next, *end = reports->end;
	const uint64_t *backs = automaton->backs;
	size_t fields = automaton->pattern.field_count;

	for (; report < end; report++, spans += fields) {
		const struct lane_action *action =
		    &automaton->actions[lane[report->registers[LANE_HERE] - 1]];
		const uint16_t *bounds = action->bounds;
		v64 registers = v64_load(report->registers);

		if (action->declines)
			break;
		for (size_t i = 0; i < fields; i += VECTOR_SPANS)
			v64_store_spans(spans + i, registers, bounds + 2 * i, text, backs + 2 * i);
	}
	reports->next = report;
	return spans;
}

#endif
