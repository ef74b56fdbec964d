#include "scan/clock.h"

#include "base/inline.h"
#include "value/time/line/survey.h"

void
clock_free(struct line_clock *clock)
{
	stamp_reader_free(clock->stamps);
	parser_cache_free(clock->cache);
}

static int64_t
reference_of(const struct input *input)
{
	const struct stat *status = input_status(input);

	return S_ISREG(status->st_mode) ? status->st_mtime : time_now().whole;
}

/* `times` may be NULL. A pipe's reference is the present, so it is taken anew for each block. */
static void
turn_to(struct line_clock *clock, const struct input *input, const struct file_times *times)
{
	struct stamp_habits habits = times != NULL ? times->habits : (struct stamp_habits){ 0 };

	habits.reference = reference_of(input);
	stamp_reader_set_habits(clock->stamps, &habits);
	clock->first_entry = times != NULL ? times->first_entry : 0;
	clock->from = clock->to = NULL;
}

void
clock_start(struct line_clock *clock, const struct block_view *view)
{
	turn_to(clock, view->task->file->input, view->file->has_times ? &view->file->times : NULL);
}

/* A line's own stamp */

/* The line's first match, as row 0. NULL if it has none. */
static struct batch *
parse_line(struct line_clock *clock, const struct text *text, struct line line)
{
	if (clock->cache == NULL)
		clock->cache = parser_cache_new(clock->parser, clock->schema);
	parser_start_line(clock->cache, text, line, false);
	clock->cache->batch.stamps = clock->stamps;
	return parser_scan(clock->cache, 1)->count > 0 ? &clock->cache->batch : NULL;
}

/* For a field that is meant to hold the time, and holds nothing like a stamp. */
static void
judge_other_value(struct span value, struct line_stamp *found)
{
	if (found->kind == LINE_UNSTAMPED && span_length(value) > 0 && !span_is(value, "-"))
		*found = (struct line_stamp){ .kind = LINE_UNREADABLE, .place = value };
}

/* The key `time` may hold a duration or a clock alone. Then only another time key can stand in. */
static bool
read_other_key(struct line_clock *clock, struct line line, struct line_stamp *found)
{
	struct line_stamp other;

	if (!line_stamp_find(clock->stamps, (struct span){ line.start, line.end }, &other) ||
	    !other.is_certain)
		return false;
	*found = other;
	return true;
}

static ALWAYS_INLINE bool
read_own_stamp(struct line_clock *clock, const struct text *text, struct line line,
               struct batch *batch, size_t row, struct line_stamp *found)
{
	const struct time_fields *fields = clock->fields;
	bool has_field = false;

	if (batch == NULL && fields->count > 0) {
		batch = parse_line(clock, text, line);
		row = 0;
	}
	found->kind = LINE_UNSTAMPED;
	for (size_t i = 0; batch != NULL && i < fields->count; i++) {
		struct span value = batch_text(batch, fields->columns[i], row);

		if (value.start == NULL)
			continue;
		if (line_stamp_read_field(clock->stamps, value, found)) {
			found->position =
			    clock->parser->has_keys ? STAMPS_UNDER_KEYS : STAMPS_IN_FRONT;
			return true;
		}
		judge_other_value(value, found);
		has_field = true;
	}
	if (has_field)
		return !fields->is_named && clock->parser->has_keys &&
		       read_other_key(clock, line, found);
	return !fields->is_named &&
	       line_stamp_find(clock->stamps, (struct span){ line.start, line.end }, found);
}

bool
clock_read(struct line_clock *clock, const struct text *text, struct line line,
           struct timestamp *stamp)
{
	struct line_stamp found;

	if (!read_own_stamp(clock, text, line, NULL, 0, &found))
		return false;
	*stamp = found.stamp;
	return true;
}

void
clock_survey(struct line_clock *clock, const struct input *input, const struct text *first,
             const struct time_window *window, struct file_times *times)
{
	struct stamp_survey survey = { 0 };
	struct line line = { .next = first->begin };
	bool has_entry = false;

	turn_to(clock, input, NULL);
	*times = (struct file_times){ .habits = *stamp_reader_habits(clock->stamps) };
	for (size_t count = 0; count < SURVEY_LINES && line.next < first->end; count++) {
		struct line_stamp found;

		line = text_line_from(first, line.next);
		if (line.start - first->begin >= INPUT_OPENING_BYTES)
			break;
		read_own_stamp(clock, first, line, NULL, 0, &found);
		if (stamp_survey_add(&survey, (struct span){ line.start, line.end }, &found) &&
		    !has_entry) {
			times->first_entry = (uint64_t)(line.start - first->begin);
			has_entry = true;
		}
	}
	stamp_survey_conclude(&survey, &times->habits);
	times->window = window_in_file(window, &times->habits);
	turn_to(clock, input, times);
}

/* The nearest stamp above */

/* A heading such as "Log opened at ..." is above all entries, so the date in it is its own. */
static ALWAYS_INLINE bool
has_own_time(struct line_clock *clock, const struct block_view *view, struct line line,
             struct batch *batch, size_t row, struct line_stamp *found)
{
	return read_own_stamp(clock, &view->text, line, batch, row, found) ||
	       (found->kind == LINE_MENTIONS && view_offset(view, line.start) < clock->first_entry);
}

/* Going up, the first unreadable stamp is the one to keep. */
static void
keep_unreadable(struct maybe_time *time, const struct line_stamp *found)
{
	if (found->kind == LINE_UNREADABLE && !time->unreadable.is_taken)
		sample_offer(&time->unreadable, found->place);
}

/* Reads a line of the block into the time, and returns whether the line has one of its own. */
static bool
read_line(struct line_clock *clock, const struct block_view *view, struct line line,
          struct maybe_time *time)
{
	struct line_stamp found;

	time->known = has_own_time(clock, view, line, NULL, 0, &found);
	if (time->known)
		time->stamp = found.stamp;
	keep_unreadable(time, &found);
	return time->known;
}

/* The start of the last line in [floor, at) that has a stamp, or NULL. */
static const char *
find_above(struct line_clock *clock, const struct block_view *view, const char *floor,
           const char *at, struct maybe_time *time)
{
	while (at > floor) {
		at = view_line_before(view, floor, at);
		if (read_line(clock, view, view_line_from(view, at), time))
			return at;
	}
	return NULL;
}

void
maybe_time_follow(struct maybe_time *time, const struct maybe_time *later)
{
	if (later->known)
		*time = *later;
	else if (later->unreadable.is_taken)
		time->unreadable = later->unreadable;
}

/* For a line without a time of its own. `found` is what it has instead. */
static OUT_OF_LINE void
inherit(struct line_clock *clock, struct block_view *view, const char *start,
        const struct line_stamp *found)
{
	bool follows = clock->to != NULL && clock->to <= start;
	struct maybe_time above = { false };

	keep_unreadable(&above, found);
	if (find_above(clock, view, follows ? clock->to : view->text.begin, start, &above) ==
	        NULL &&
	    !follows)
		clock->time = pipeline_await_turn(view->task) ? view->file->last_time
		                                              : (struct maybe_time){ false };
	maybe_time_follow(&clock->time, &above);
}

static void
take_own_stamp(struct line_clock *clock, const struct timestamp *stamp)
{
	clock->time.known = true;
	clock->time.stamp = *stamp;
	clock->time.unreadable.is_taken = false;
}

const struct timestamp *
clock_time_of(struct line_clock *clock, struct block_view *view, struct line line,
              struct batch *batch, size_t row)
{
	if (line.start != clock->from) {
		struct line_stamp found;

		if (has_own_time(clock, view, line, batch, row, &found))
			take_own_stamp(clock, &found.stamp);
		else
			inherit(clock, view, line.start, &found);
		clock->from = line.start;
		clock->to = line.next;
	}
	return clock->time.known ? &clock->time.stamp : NULL;
}

/* The column .time */

void
clock_note_doubts(const struct line_clock *clock, struct block_view *view, struct line line)
{
	const struct maybe_time *time = &clock->time;

	assert(line.start == clock->from);
	if (time->unreadable.is_taken)
		occurrences_add(&view->notes->borrowed_times, view_offset(view, line.start),
		                sample_text(&time->unreadable));
	else if (time->known && time->stamp.unclear_zone[0] != '\0')
		occurrences_add(&view->notes->unclear_zones, view_offset(view, line.start),
		                span_of_string(time->stamp.unclear_zone));
}

/* Gives each row the first of the time fields that it has set. */
static void
choose_time_fields(const struct time_fields *fields, struct batch *batch, struct selection rows,
                   struct span *values)
{
	row_index unset[BATCH_ROWS];

	for (size_t i = 0; fields->count == 0 && i < rows.count; i++)
		values[rows.rows[i]] = (struct span){ 0 };
	for (size_t k = 0; k < fields->count && rows.count > 0; k++) {
		struct column column = batch_column(batch, fields->columns[k]);
		size_t count = 0;

		for (size_t i = 0; i < rows.count; i++) {
			size_t row = rows.rows[i];

			values[row] = column_text(column, row);
			count = row_list_add_if(unset, count, row, values[row].start == NULL);
		}
		rows = (struct selection){ unset, count };
	}
}

/* Reads the rows that plainly have a stamp of their own. Lists the others, and counts them. */
static size_t
read_own_stamps(struct line_clock *clock, struct batch *batch, struct selection rows,
                row_index *rest)
{
	struct timestamp *stamps = batch_times(batch)->stamps;
	struct span values[BATCH_ROWS];

	if (clock->fields->count == 0 && !clock->fields->is_named)
		return line_stamp_find_rows(clock->stamps, batch->lines, rows, stamps, rest);
	choose_time_fields(clock->fields, batch, rows, values);
	return line_stamp_read_fields(clock->stamps, values, rows, stamps, rest);
}

/* Has the clock stand as if it had just been asked about a row that has a stamp of its own. */
static void
pass_row(struct line_clock *clock, struct batch *batch, size_t row)
{
	take_own_stamp(clock, &batch_times(batch)->stamps[row]);
	clock->from = batch->lines[row].start;
	clock->to = batch->lines[row].next;
}

static void
time_one_row(struct line_clock *clock, struct block_view *view, struct batch *batch, size_t row,
             struct doubt_handler doubts)
{
	struct line line = batch->lines[row];

	batch_set_time(batch, row,
	               clock_time_of(clock, view, line, batch->is_unparsed ? NULL : batch, row));
	if (clock->time.unreadable.is_taken || clock->time.stamp.unclear_zone[0] != '\0')
		doubts.handle(doubts.context, batch, line);
}

/* Each of the rows is the first of its line. */
static void
time_lines(struct line_clock *clock, struct block_view *view, struct batch *batch,
           struct selection rows, struct doubt_handler doubts)
{
	row_index rest[BATCH_ROWS];
	size_t count = read_own_stamps(clock, batch, rows, rest), next = 0;

	for (size_t i = 0; i < count; i++, next++) {
		size_t first = next;

		while (rows.rows[next] != rest[i])
			next++;
		if (next > first)
			pass_row(clock, batch, rows.rows[next - 1]);
		time_one_row(clock, view, batch, rest[i], doubts);
	}
	if (next < rows.count)
		pass_row(clock, batch, rows.rows[rows.count - 1]);
}

/* The first row may go on with a line of the batch before, whose time the clock still has. */
void
clock_add_times(struct line_clock *clock, struct block_view *view, struct batch *batch,
                struct doubt_handler doubts)
{
	const struct line *lines = batch_lines(batch);
	struct times *times = batch_times(batch);
	struct selection live = batch->live;
	row_index firsts[BATCH_ROWS];
	const char *previous = lines[live.rows[0]].start;
	size_t count = 0;

	memset(times->is_time, true, batch->count);
	time_one_row(clock, view, batch, live.rows[0], doubts);
	for (size_t i = 1; i < live.count; i++) {
		count = row_list_add_if(firsts, count, live.rows[i],
		                        lines[live.rows[i]].start != previous);
		previous = lines[live.rows[i]].start;
	}
	time_lines(clock, view, batch, (struct selection){ firsts, count }, doubts);
	for (size_t i = 1; count + 1 < live.count && i < live.count; i++) {
		size_t row = live.rows[i], above = live.rows[i - 1];

		if (lines[row].start == lines[above].start) {
			times->is_time[row] = times->is_time[above];
			times->stamps[row] = times->stamps[above];
		}
	}
}

void
clock_find_ends(struct line_clock *clock, struct block_view *view)
{
	struct maybe_time *first = &view->result->first_time, *last = &view->result->last_time;

	clock_start(clock, view);
	find_above(clock, view, view->text.begin, view->text.end, last);
	for (const char *at = view->text.begin; last->known && !first->known;) {
		struct line line = view_line_from(view, at);

		read_line(clock, view, line, first);
		at = line.next;
	}
}
