/*
 * input.c: any bytes must read the same in one block as in tiny ones on two threads, and be left as
 * they are unless they call for a filter. As an archive, they must give the same members
 * at any block size. The first two bytes choose the options.
 */
#include "../unit/reading.h"
#include "input/walk/walk.h"

enum { SETTINGS = 2, LONGEST_LINE = 1 << 16 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static struct input_options
choose_options(const uint8_t *settings)
{
	static const char *const encodings[8] = { [4] = "UTF-16", "CP932", "ISO-2022-JP", "UTF-8" };

	return (struct input_options){
		.terminator = settings[0] & 1 ? '\0' : '\n',
		.raw = settings[0] & 2,
		.strip_ansi = settings[0] & 4,
		.lossless = settings[0] & 8,
		.starts_record = settings[0] & 16 ? starts_with_r : NULL,
		.encoding = encodings[settings[0] >> 5],
		.max_line = settings[1] & 1 ? 20 : LONGEST_LINE,
		.skip_binary = settings[1] & 2,
	};
}

static void
compare(const struct input_options *options, const struct outcome *a, const struct outcome *b)
{
	bool failed = a->fault.message[0] != '\0';

	/* How much comes out before the damage is noticed is up to the library. */
	if ((failed || b->fault.message[0] != '\0') && (a->form.compression || options->lossless))
		return;
	/* UTF-16 without a BOM is read as bytes if its first bytes arrive as a line of ASCII. */
	if (a->form.encoding != NULL && b->form.encoding == NULL)
		return;
	REQUIRE(strcmp(a->fault.message, b->fault.message) == 0);
	REQUIRE(same_text(&a->text, b->text.data, b->text.length));
	REQUIRE(a->binary == b->binary && a->cr == b->cr && a->boms == b->boms);
	REQUIRE(failed || a->warnings == b->warnings);
}

/* Adds each entry's name and text. False if there was a fault, or more than a test can read. */
static bool
read_entries(const char *bytes, size_t size, size_t block_size, struct buffer *all)
{
	struct input_options options = { .terminator = '\n',
		                         .archives = true,
		                         .block_size = block_size,
		                         .max_line = LONGEST_LINE };
	struct walk_options no_rules = { 0 };
	struct walk *walk = walk_new(&no_rules, NULL, 0);
	struct input *input = input_new(&options, NULL);
	struct input_fault fault;
	struct block block = { 0 };
	bool whole = true;

	supply_file(bytes, size);
	REQUIRE(input_open(input, NULL, &fault));
	do {
		enum input_entry entry = input_next_entry(input, walk, true, &fault);

		REQUIRE((entry == ENTRY_FAULT) == (fault.message[0] != '\0'));
		whole &= entry != ENTRY_FAULT;
		buffer_printf(all, "%s\n", input_entry_name(input));
		for (bool more = entry == ENTRY_TEXT; more && all->length <= LONGEST_LINE;
		     more = !block.last) {
			input_read(input, &block);
			buffer_add(all, block.text.begin,
			           (size_t)(block.text.end - block.text.begin));
			whole &= block.fault.message[0] == '\0';
		}
	} while (input_in_archive(input) && all->length <= LONGEST_LINE);
	input_close(input);
	input_free(input);
	walk_free(walk);
	block_free(&block);
	return whole && all->length <= LONGEST_LINE;
}

static void
compare_entries(const char *bytes, size_t size, size_t block_size)
{
	struct buffer a = { 0 }, b = { 0 };

	if (read_entries(bytes, size, 0, &a) && read_entries(bytes, size, block_size, &b))
		REQUIRE(same_text(&a, b.data, b.length));
	buffer_free(&a);
	buffer_free(&b);
}

int
LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	if (size < SETTINGS)
		return 0;

	struct input_options options = choose_options(data);
	const char *bytes = (const char *)data + SETTINGS;
	struct outcome whole = read_bytes(bytes, size - SETTINGS, &options, (struct delivery){ 0 });

	if (whole.text.length <= LONGEST_LINE) { /* an archive may hold too much for tiny blocks */
		options.block_size = 1 + (data[1] >> 3);

		struct outcome pieces =
		    read_bytes(bytes, size - SETTINGS, &options,
		               (struct delivery){ .readers = data[1] >> 2 & 1 });

		compare(&options, &whole, &pieces);
		buffer_free(&pieces.text);
	}
	if (whole.form.container != NULL)
		compare_entries(bytes, size - SETTINGS, 1 + (data[1] >> 3));
	if (options.raw && !options.strip_ansi && !whole.binary && whole.fault.message[0] == '\0')
		REQUIRE(same_text(&whole.text, bytes, size - SETTINGS));
	buffer_free(&whole.text);
	return 0;
}
