#include "sed/reader.h"

#include "base/message.h"

bool
reader_open(struct sed_reader *reader, const char *path)
{
	if (reader->input == NULL)
		reader->input = input_new(reader->options, NULL);
	reader->block = (struct block){ .storage = reader->block.storage };
	reader->at = NULL;
	if (!input_open(reader->input, path, &reader->block.fault))
		return false;
	reader->name = path != NULL ? path : "stdin";
	return true;
}

bool
reader_advance(struct sed_reader *reader)
{
	if (reader->name == NULL || reader->block.last)
		return false;
	input_read(reader->input, &reader->block);
	reader->at = reader->block.text.begin;
	return true;
}

bool
reader_failed(const struct sed_reader *reader)
{
	if (reader->name == NULL || reader->block.fault.message[0] == '\0')
		return false;
	message_warn("read error on %s: %s", reader->name, reader->block.fault.message);
	return true;
}

void
reader_close(struct sed_reader *reader)
{
	const struct block *block = &reader->block;

	if (reader->name == NULL)
		return;
	input_leave_at(reader->input,
	               block->offset + ((uintptr_t)reader->at - (uintptr_t)block->text.begin));
	input_close(reader->input);
	reader->at = block->text.end;
	reader->name = NULL;
}

void
reader_free(struct sed_reader *reader)
{
	reader_close(reader);
	input_free(reader->input);
	block_free(&reader->block);
}

bool
reader_load(const char *path, struct buffer *out)
{
	static const struct input_options raw = { .terminator = '\n', .raw = true };
	struct sed_reader reader = { .options = &raw };
	bool opened = reader_open(&reader, strcmp(path, "-") == 0 ? NULL : path);

	if (!opened)
		message_warn("couldn't open file %s: %s", path, reader.block.fault.message);
	for (; reader_advance(&reader); reader.at = reader.block.text.end)
		buffer_add(out, reader.at, (size_t)(reader.block.text.end - reader.at));

	bool loaded = opened && !reader_failed(&reader);

	reader_free(&reader);
	return loaded;
}
