/*
 * scanner_spans.c: the scan under `only_tests`. Its checks need no match's line and no line can be
 * given up, so they can run over a block of matches as well as on one.
 */
#include "scan/scanner.h"

/* The usual match is the whole of the line after the last, which two bytes tell. */
static inline void
note_misses_before(struct scanner *scanner, struct span match)
{
	const struct text *text = &scanner->view->text;

	if (match.start == scanner->checked && match.end < text->end &&
	    *match.end == text->terminator)
		scanner->checked = match.end + 1;
	else if (match.start >= scanner->checked)
		scanner_note_misses(scanner, text_line_start(text, scanner->checked, match.start),
		                    text_line_from(text, match.end).next);
}

/* For the status that ends a scan in which no line can be given up. */
static bool
end_tests(struct scanner *scanner, enum rx_status status)
{
	if (status != RX_NONE)
		engine_failed(status);
	if (scanner->seeks_misses)
		scanner_note_misses(scanner, scanner->view->text.end, scanner->view->text.end);
	return false;
}

static bool
meets_conditions(struct scanner *scanner, const struct match *match)
{
	enum rx_status status = where_test(scanner->where, match);

	if (status != RX_OK && status != RX_NONE)
		engine_failed(status);
	return status == RX_OK;
}

bool
scanner_next_tested(struct scanner *scanner)
{
	enum rx_status status;

	while ((status = field_reader_next(scanner->match.reader)) == RX_OK) {
		if (scanner->seeks_misses)
			note_misses_before(scanner, scanner_span(scanner));
		if (scanner->where == NULL || meets_conditions(scanner, &scanner->match))
			return true;
	}
	return end_tests(scanner, status);
}

/* Blocks */

bool
scanner_has_blocks(const struct scanner *scanner)
{
	return scanner->only_tests && scanner->match.reader->type->next_block != NULL;
}

const struct template *
scanner_block_template(const struct scanner *scanner)
{
	const struct query *query = scanner->query;

	return scanner_has_blocks(scanner) && !scanner->view->has_prefix &&
	               query->templates.count == 1 && template_takes_blocks(query->templates.at[0])
	           ? query->templates.at[0]
	           : NULL;
}

/* Narrows a block to the matches that meet the conditions. */
static void
test_block(struct scanner *scanner, struct rx_block *block)
{
	struct rx_match values = *scanner->match.values;
	struct match match = scanner->match;
	size_t kept = 0;

	if (!ARRAY_RESERVE(&scanner->kept, block->count * block->stride))
		out_of_memory();
	match.values = &values;
	for (size_t i = 0; i < block->count; i++) {
		values.spans = &block->spans[i * block->stride];
		if (meets_conditions(scanner, &match))
			memcpy(&scanner->kept.at[kept++ * block->stride], values.spans,
			       block->stride * sizeof *values.spans);
	}
	block->spans = scanner->kept.at;
	block->count = kept;
}

bool
scanner_next_block(struct scanner *scanner, struct rx_block *block)
{
	struct field_reader *reader = scanner->match.reader;
	enum rx_status status;

	while ((status = reader->type->next_block(reader, block)) == RX_OK) {
		for (size_t i = 0; scanner->seeks_misses && i < block->count; i++)
			note_misses_before(scanner, block->spans[i * block->stride]);
		if (scanner->where != NULL)
			test_block(scanner, block);
		if (block->count > 0)
			return true;
	}
	return end_tests(scanner, status);
}
