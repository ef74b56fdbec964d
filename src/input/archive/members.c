#include "input/archive/members.h"

#include <assert.h>

void
members_start(struct members *members, struct source *file)
{
	assert(members->depth == 0);
	members->file = file;
	members->begun = false;
}

struct source *
members_current(struct members *members)
{
	return members->depth > 0 ? &members->archives[members->depth - 1].member : members->file;
}

/*
 * ENTRY_TEXT if the current source is text to be read. If it is an archive, opens it and returns
 * ENTRY_NONE.
 */
static enum input_entry
examine(struct members *members, bool included, struct input_fault *fault)
{
	struct source *source = members_current(members);

	source_probe(source);
	if (source->archive == NULL)
		return included ? ENTRY_TEXT : ENTRY_NONE;
	if (members->depth == INPUT_MAX_NESTING) {
		fault_set(fault, "archives are nested past the limit of %d", INPUT_MAX_NESTING);
		return ENTRY_FAULT;
	}

	struct unpacker *unpacker = unpacker_new(source, &members->file->file, fault);

	if (unpacker == NULL)
		return ENTRY_FAULT;
	members->archives[members->depth++] = (struct open_archive){
		.unpacker = unpacker,
		.included = included,
		.name_length = members->name.length,
	};
	return ENTRY_NONE;
}

static void
close_member(struct open_archive *archive)
{
	if (archive->has_member)
		source_close(&archive->member);
	archive->has_member = false;
}

static void
leave_archive(struct members *members)
{
	struct open_archive *archive = &members->archives[--members->depth];

	close_member(archive);
	unpacker_free(archive->unpacker);
}

/*
 * Moves to the next member of the innermost archive. ENTRY_NONE if that gave nothing to read, so
 * that the caller must step again.
 */
static enum input_entry
step(struct members *members, const struct walk *walk, struct input_fault *fault)
{
	struct open_archive *archive = &members->archives[members->depth - 1];
	struct archive_member member;

	close_member(archive);
	members->name.length = archive->name_length;

	enum input_entry entry =
	    unpacker_next(archive->unpacker, &member, &archive->member.report, fault);

	if (entry == ENTRY_NONE)
		leave_archive(members);
	if (entry != ENTRY_TEXT)
		return entry;

	enum walk_choice choice = walk_choose_member(walk, member.name, archive->included);
	struct stat status = { .st_mode = S_IFREG, .st_size = member.size };

	if (choice == CHOICE_EXCLUDED)
		return ENTRY_NONE;
	status.st_mtime = member.modified;
	buffer_printf(&members->name, ":%s", member.name);
	source_open_member(&archive->member, member.stream, &status, members->file);
	archive->has_member = true;
	return examine(members, choice == CHOICE_INCLUDED, fault);
}

enum input_entry
members_next(struct members *members, const struct walk *walk, bool included,
             struct input_fault *fault)
{
	enum input_entry entry = ENTRY_NONE;

	*fault = (struct input_fault){ 0 };
	if (!members->begun) {
		members->begun = true;
		members->name.length = 0;
		entry = examine(members, included, fault);
	}
	while (entry == ENTRY_NONE && members->depth > 0)
		entry = step(members, walk, fault);
	*buffer_reserve(&members->name, 1) = '\0';
	return entry;
}

void
members_close(struct members *members)
{
	while (members->depth > 0)
		leave_archive(members);
}
