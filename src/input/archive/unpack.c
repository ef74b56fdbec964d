/*
 * unpack.c: libarchive gets bytes that are already decompressed, and knows only tar and zip here.
 *
 * An archive that is a plain regular file is read at offsets, so that unwanted members are skipped
 * and a zip's central directory is used. Any other is read front to back, a zip by the header
 * before each member. So is a zip whose directory is too large to hold, or is not where the zip's
 * end says, as after `cat a.zip b.zip`.
 */
#include "input/archive/unpack.h"

#ifdef LIBARCHIVE_SONAME
#include <archive.h>
#include <archive_entry.h>
#include <locale.h>
#include <stdlib.h>
#ifdef HAVE_XLOCALE_H
#include <xlocale.h>
#endif

#include "base/array.h"
#include "input/compress/shared_library.h"

/* clang-format off */
#define FUNCTIONS(F) \
	F(archive_entry_filetype) F(archive_entry_hardlink) F(archive_entry_is_encrypted) \
	F(archive_entry_mtime) F(archive_entry_pathname) F(archive_entry_size) \
	F(archive_error_string) F(archive_filter_bytes) F(archive_read_data_block) \
	F(archive_read_free) F(archive_read_new) F(archive_read_next_header) F(archive_read_open) \
	F(archive_read_set_options) F(archive_read_set_seek_callback) \
	F(archive_read_support_format_tar) F(archive_read_support_format_zip) \
	F(archive_read_header_position)
/* clang-format on */

SHARED_LOADED(api, libarchive, LIBARCHIVE_SONAME, FUNCTIONS);

#define ZIP_HEADER "PK\3\4"

enum {
	CHUNK = 64 << 10,
	TAR_BLOCK = 512,
	ZIP_SIGNATURE = 4,
	LARGEST_DIRECTORY = 4 << 20, /* libarchive takes about three times as much to hold it */
};

/* How far the current member has been read. Offsets are in the member. */
struct member_cursor {
	struct report *report;
	const char *data; /* what is left of the last piece from libarchive */
	size_t size;
	/* If `position` is behind `data_offset`, a sparse file has a hole between. */
	uint64_t data_offset, position;

	bool encrypted, ended;
};

struct unpacker {
	struct stream stream;
	struct member_cursor cursor;

	struct source *from;
	struct file *file;
	struct buffer chunk;
	bool seekable;
	bool by_headers; /* a seekable zip is read without its directory */
	/* Members that a zip's end record counts and that have not come; 0 after damage. */
	uint32_t missing;
	uint64_t delivered; /* how many bytes libarchive has been given */
	/* The offset in the file at which libarchive's view of the archive starts. */
	uint64_t start;

	struct archive *archive; /* NULL once the archive has ended */
	bool opened, in_damage;
	locale_t utf8; /* libarchive converts names to the locale's encoding */
};

/* The archive's bytes */

static la_ssize_t
read_chunk(struct archive *archive, void *context, const void **bytes)
{
	struct unpacker *self = context;
	struct file *file = self->file;

	(void)archive;
	self->chunk.length = 0;
	if (self->seekable) {
		self->chunk.length = file_read_at(file, buffer_reserve(&self->chunk, CHUNK), CHUNK,
		                                  file->position, &self->from->report.fault);
		file->position += self->chunk.length;
	} else {
		while (source_pull_archive(self->from, &self->chunk, CHUNK) == FLOW_STALLED)
			file_wait(file);
	}
	self->delivered += self->chunk.length;
	*bytes = self->chunk.data;
	return (la_ssize_t)self->chunk.length;
}

/* Never seeks past the file's end, which is how libarchive notices a truncated archive. */
static la_int64_t
seek(struct archive *archive, void *context, la_int64_t offset, int whence)
{
	struct unpacker *self = context;
	la_int64_t start = (la_int64_t)self->start, end = self->file->status.st_size;
	la_int64_t base = whence == SEEK_SET   ? start
	                  : whence == SEEK_END ? end
	                                       : (la_int64_t)self->file->position;

	(void)archive;
	if (offset < start - base)
		return ARCHIVE_FATAL;
	self->file->position = (uint64_t)(base + MIN(offset, MAX(end, base) - base));
	return (la_int64_t)self->file->position - start;
}

/* Records libarchive's error or, if reading the archive's bytes failed, that cause instead. */
static void
note_error(const struct unpacker *self, struct input_fault *fault, const char *what)
{
	const char *reason = api.archive_error_string(self->archive);

	if (fault->message[0] == '\0')
		*fault = self->from->report.fault;
	if (reason == NULL)
		reason = "it is cut short";
	fault_set(fault, "cannot read %s %s: %.*s", self->from->archive->name, what,
	          (int)strcspn(reason, "\n"), reason);
}

/* A member's bytes */

static void
fetch_piece(struct unpacker *self)
{
	struct member_cursor *cursor = &self->cursor;
	const void *data = NULL;
	size_t size = 0;
	la_int64_t offset = 0;
	int result = api.archive_read_data_block(self->archive, &data, &size, &offset);

	cursor->ended = result != ARCHIVE_OK;
	if (result != ARCHIVE_OK && result != ARCHIVE_EOF)
		note_error(self, &cursor->report->fault, "member");
	if (result == ARCHIVE_FATAL)
		return;

	/*
	 * libarchive reports a wrong checksum together with the last piece. At EOF, the offset is
	 * past any final hole.
	 */
	cursor->data = data;
	cursor->size = data != NULL && result != ARCHIVE_EOF ? size : 0;
	cursor->data_offset = (uint64_t)MAX(offset, (la_int64_t)0);
}

static enum flow
pull_member(struct stream *stream, struct buffer *output, size_t wanted)
{
	struct unpacker *self = (struct unpacker *)stream;
	struct member_cursor *cursor = &self->cursor;
	size_t size;

	if (cursor->encrypted) {
		fault_set(&cursor->report->fault, "cannot read an encrypted member");
		return FLOW_END;
	}
	while (cursor->size == 0 && cursor->position >= cursor->data_offset) {
		if (cursor->ended)
			return FLOW_END;
		fetch_piece(self);
	}
	if (cursor->position < cursor->data_offset) {
		size = (size_t)MIN((uint64_t)wanted, cursor->data_offset - cursor->position);
		memset(buffer_reserve(output, size), 0, size);
		output->length += size;
	} else {
		size = MIN(wanted, cursor->size);
		buffer_add(output, cursor->data, size);
		cursor->data += size;
		cursor->size -= size;
	}
	cursor->position += size;
	return FLOW_DATA;
}

/* Headers */

static int
open_archive(struct unpacker *self)
{
	struct archive *archive = self->archive;
	bool tar = self->from->archive == &tar_container;
	int result = tar ? api.archive_read_support_format_tar(archive)
	                 : api.archive_read_support_format_zip(archive);

	/* Without this option, the first end mark would hide the rest of `cat a.tar b.tar`. */
	if (result == ARCHIVE_OK && tar)
		result = api.archive_read_set_options(archive, "tar:read_concatenated_archives");
	if (result == ARCHIVE_OK && self->seekable) {
		self->file->position = self->start;
		if (!self->by_headers)
			result = api.archive_read_set_seek_callback(archive, seek);
	}
	if (result == ARCHIVE_OK)
		result = api.archive_read_open(archive, self, NULL, read_chunk, NULL);
	return result == ARCHIVE_OK ? ARCHIVE_OK : ARCHIVE_FATAL;
}

static int
read_header(struct unpacker *self, struct archive_entry **entry)
{
	if (!self->opened && open_archive(self) != ARCHIVE_OK)
		return ARCHIVE_FATAL;
	self->opened = true;
	return api.archive_read_next_header(self->archive, entry);
}

/* Moves `start` to the first header of a zip member from an offset on. False if there is none. */
static bool
find_zip_header(struct unpacker *self, uint64_t offset)
{
	char *room = buffer_reserve(&self->chunk, CHUNK);

	for (size_t got = CHUNK; got == CHUNK; offset += CHUNK - ZIP_SIGNATURE) {
		got = file_read_at(self->file, room, CHUNK, offset, &self->from->report.fault);

		const char *header = memmem(room, got, ZIP_HEADER, ZIP_SIGNATURE);

		if (header != NULL) {
			self->start = offset + (size_t)(header - room);
			return true;
		}
	}
	return false;
}

/*
 * Frees libarchive's reader, which has stopped. If the archive is a seekable zip, a new reader goes
 * on from the next member's header.
 */
static void
restart(struct unpacker *self)
{
	bool possible = self->seekable && self->from->archive == &zip_container;
	la_int64_t reached = self->opened ? api.archive_filter_bytes(self->archive, -1) : 0;

	api.archive_read_free(self->archive);
	self->archive = NULL;
	if (possible &&
	    find_zip_header(self, self->start + (uint64_t)MAX(reached, (la_int64_t)1))) {
		self->archive = must(api.archive_read_new());
		self->opened = false;
		self->by_headers = true;
	}
}

/* Whether the chunk's last bytes hold the header of a zip's member. */
static bool
has_zip_header(const struct unpacker *self, uint64_t last)
{
	size_t size = (size_t)MIN(last, (uint64_t)self->chunk.length);

	return self->from->archive == &zip_container && size > 0 &&
	       memmem(self->chunk.data + self->chunk.length - size, size, ZIP_HEADER,
	              ZIP_SIGNATURE) != NULL;
}

/* At a tar's end: whether no block of NULs follows its last member. libarchive lets that pass. */
static bool
lacks_end_mark(const struct unpacker *self)
{
	return self->from->archive == &tar_container &&
	       api.archive_filter_bytes(self->archive, 0) -
	               api.archive_read_header_position(self->archive) <
	           TAR_BLOCK;
}

/* Reads what follows the last member, for that is where gzip and the like keep their checksums. */
static enum input_entry
finish(struct unpacker *self, struct input_fault *fault)
{
	const void *bytes;
	bool unread = false, is_cut = lacks_end_mark(self);

	if (!self->seekable) {
		unread = has_zip_header(
		    self, self->delivered - (uint64_t)api.archive_filter_bytes(self->archive, -1));
		while (read_chunk(NULL, self, &bytes) > 0)
			unread |= has_zip_header(self, UINT64_MAX);
	}
	api.archive_read_free(self->archive);
	self->archive = NULL;
	*fault = self->from->report.fault;
	if (is_cut)
		fault_set(fault, "cannot read tar archive: it is cut short after a member");
	if (unread)
		fault_set(fault, "cannot read zip archive: more members follow its directory");
	if (self->missing > 0)
		fault_set(fault, "cannot read zip archive: it lacks members that its end counts");
	return fault->message[0] != '\0' ? ENTRY_FAULT : ENTRY_NONE;
}

/*
 * Fills in `member`. False for a folder, a device or a link, none of which has contents: those of a
 * hard link came under an earlier name.
 */
static bool
describe(struct unpacker *self, struct archive_entry *entry, struct archive_member *member)
{
	la_int64_t size = api.archive_entry_size(entry);
	const char *name = api.archive_entry_pathname(entry);

	*member = (struct archive_member){
		.name = name != NULL ? name : "(unreadable name)",
		.size = (off_t)size,
		/* On a 32-bit system the library's time_t may be narrower than ours. */
		.modified = (long)api.archive_entry_mtime(entry),
		.stream = &self->stream,
	};
	self->cursor.encrypted = api.archive_entry_is_encrypted(entry) > 0;
	if (api.archive_entry_hardlink(entry) != NULL)
		return size > 0;
	return api.archive_entry_filetype(entry) == AE_IFREG;
}

static enum input_entry
next_member(struct unpacker *self, struct archive_member *member, struct input_fault *fault)
{
	while (self->archive != NULL) {
		struct archive_entry *entry = NULL;
		int result = read_header(self, &entry);
		/* Libarchive retries a damaged tar at every 512 bytes. */
		bool told = self->in_damage;

		if (result == ARCHIVE_EOF && self->by_headers) {
			restart(self);
			if (self->archive != NULL)
				continue;
		}
		if (result == ARCHIVE_EOF)
			return finish(self, fault);
		self->in_damage = result != ARCHIVE_OK && result != ARCHIVE_WARN;
		self->missing = self->in_damage || self->missing == 0 ? 0 : self->missing - 1;
		if (!self->in_damage) {
			if (describe(self, entry, member))
				return ENTRY_TEXT;
			continue;
		}
		if (!told)
			note_error(self, fault, "archive");
		if (result == ARCHIVE_FATAL)
			restart(self);
		if (!told)
			return ENTRY_FAULT;
	}
	return ENTRY_NONE;
}

enum input_entry
unpacker_next(struct unpacker *self, struct archive_member *member, struct report *report,
              struct input_fault *fault)
{
	locale_t before = uselocale(self->utf8);

	self->cursor = (struct member_cursor){ .report = report };

	enum input_entry entry = next_member(self, member, fault);

	uselocale(before);
	return entry;
}

bool
unpacker_is_available(void)
{
	return shared_library_load(&libarchive);
}

struct unpacker *
unpacker_new(struct source *from, struct file *file, struct input_fault *fault)
{
	if (!unpacker_is_available()) {
		fault_set(fault,
		          "cannot read a %s archive without " LIBARCHIVE_SONAME
		          ", which could not be loaded",
		          from->archive->name);
		return NULL;
	}

	struct unpacker *self = must(malloc(sizeof *self));

	*self = (struct unpacker){
		.stream.pull = pull_member,
		.from = from,
		.file = file,
		.seekable = source_is_plain_file(from),
		.start = file->start,
		.archive = must(api.archive_read_new()),
		.utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL),
	};

	struct zip_end end;

	if (self->seekable && from->archive == &zip_container &&
	    container_read_zip_end(file, &end)) {
		bool has_prefix = from->form.container == NULL;

		self->missing = end.least_members;
		self->by_headers =
		    !has_prefix && (end.misplaced || end.directory_size > LARGEST_DIRECTORY);
	}
	return self;
}

void
unpacker_free(struct unpacker *self)
{
	api.archive_read_free(self->archive);
	if (self->utf8 != NULL)
		freelocale(self->utf8);
	buffer_free(&self->chunk);
	free(self);
}

#else /* No unpacker is ever made. */

bool
unpacker_is_available(void)
{
	return false;
}

struct unpacker *
unpacker_new(struct source *from, struct file *file, struct input_fault *fault)
{
	(void)file;
	fault_set_unsupported(fault, "this build cannot read a %s archive; unpack it first",
	                      from->archive->name);
	return NULL;
}

enum input_entry
unpacker_next(struct unpacker *self, struct archive_member *member, struct report *report,
              struct input_fault *fault)
{
	(void)self, (void)member, (void)report, (void)fault;
	return ENTRY_NONE;
}

void
unpacker_free(struct unpacker *self)
{
	(void)self;
}
#endif
