/*
 * inplace.c: the new contents go to a draft, which replaces the file when all has gone well.
 *
 * The draft is only started at the first byte that differs from the file. Until then the output is
 * compared, not written, so a file that would not change is not touched and needs no free space.
 */
#include "edit/inplace.h"

#include <err.h>
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/array.h"
#include "base/encoder.h"
#include "edit/attributes.h"
#include "edit/symlink.h"
#include "edit/tempfile.h"

enum { GATHER_SIZE = 64 << 10 };

struct inplace {
	struct inplace_options options;
	struct inplace_source source;
	char *resolved;     /* where the path leads, if symlinks are followed */
	const char *target; /* the path that is replaced */

	struct encoder encoder;
	struct buffer gathered; /* output not yet stored */
	uint64_t same;          /* how many bytes were as in the file */
	bool drafting, failed;
	struct tempfile draft;
};

/* Reports the first failure, with errno if there is a `cause`. Gives false. */
static bool __attribute__((format(printf, 3, 4)))
fail(struct inplace *edit, int cause, const char *format, ...)
{
	char reason[4096];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(reason, sizeof reason, format, arguments);
	va_end(arguments);
	if (!edit->failed)
		warnx("%s: %s: %s%s%s", edit->source.path,
		      edit->draft.published ? "edited" : "not edited", reason,
		      cause != 0 ? ": " : "", cause != 0 ? strerror(cause) : "");
	edit->failed = true;
	return false;
}

static bool
cannot_write(struct inplace *edit)
{
	return fail(edit, errno, "cannot write the new contents");
}

static bool
cannot_encode(struct inplace *edit)
{
	return fail(edit, 0, "%s cannot hold the replacement", edit->source.encoding);
}

static bool
start_draft(struct inplace *edit)
{
	if (edit->drafting)
		return true;
	edit->drafting = true;
	if (!tempfile_create(&edit->draft, edit->target))
		return fail(edit, errno, "cannot create a file in its folder");
	return tempfile_copy(&edit->draft, edit->source.descriptor, edit->same) ||
	       cannot_write(edit);
}

/* Returns how many of the bytes are found to be the next ones of the file; it may stop early. */
static size_t
count_same(struct inplace *edit, const char *bytes, size_t size)
{
	char old[GATHER_SIZE];
	size_t done = 0;

	while (done < size && !edit->failed) {
		ssize_t got = pread(edit->source.descriptor, old, MIN(size - done, sizeof old),
		                    (off_t)(edit->same + done));

		if (got < 0 && errno != EINTR)
			fail(edit, errno, "cannot read it");
		if (got == 0 || (got > 0 && memcmp(old, bytes + done, (size_t)got) != 0))
			break;
		done += (size_t)MAX(got, 0);
	}
	return done;
}

static bool
store(struct inplace *edit, const char *bytes, size_t size)
{
	size_t same = edit->drafting ? 0 : count_same(edit, bytes, size);

	edit->same += same;
	if (edit->failed || same == size)
		return !edit->failed;
	return start_draft(edit) &&
	       (tempfile_write(&edit->draft, bytes + same, size - same) || cannot_write(edit));
}

static bool
store_gathered(struct inplace *edit)
{
	size_t size = edit->gathered.length;

	edit->gathered.length = 0;
	return store(edit, edit->gathered.data, size);
}

bool
inplace_write(struct inplace *edit, const char *bytes, size_t size)
{
	if (edit->failed)
		return false;
	if (edit->source.encoding != NULL) {
		if (!encoder_add(&edit->encoder, bytes, size, &edit->gathered))
			return cannot_encode(edit);
	} else if (size < GATHER_SIZE) {
		buffer_add(&edit->gathered, bytes, size);
	} else {
		return store_gathered(edit) && store(edit, bytes, size);
	}
	return edit->gathered.length < GATHER_SIZE || store_gathered(edit);
}

static bool
find_target(struct inplace *edit)
{
	if (edit->options.follow_links)
		edit->target = edit->resolved = symlink_follow(edit->source.path);
	return edit->target != NULL || fail(edit, errno, "cannot find it");
}

static bool
prepare(struct inplace *edit)
{
	static const char bom[] = u8"\uFEFF";
	const struct inplace_source *source = &edit->source;

	if (!S_ISREG(source->status->st_mode))
		return fail(edit, 0, "not a regular file");
	if (source->compression != NULL)
		return fail(edit, 0, "it is compressed with %s", source->compression);
	if (!find_target(edit) || (edit->options.like_sed && !start_draft(edit)))
		return false;
	if (source->encoding == NULL)
		return true;
	if (!encoder_open(&edit->encoder, source->encoding))
		return fail(edit, errno, "cannot convert to %s", source->encoding);
	return !source->bom || inplace_write(edit, bom, strlen(bom));
}

struct inplace *
inplace_begin(const struct inplace_options *options, const struct inplace_source *source)
{
	struct inplace *edit = must(malloc(sizeof *edit));

	*edit = (struct inplace){
		.options = *options,
		.source = *source,
		.target = source->path,
		.draft = TEMPFILE_NONE,
	};
	if (prepare(edit))
		return edit;
	inplace_cancel(edit);
	return NULL;
}

static bool
same_time(struct timespec a, struct timespec b)
{
	return a.tv_sec == b.tv_sec && a.tv_nsec == b.tv_nsec;
}

/* Making or replacing a hard link changes the ctime too, and is no reason to stop. */
static bool
is_as_read(struct inplace *edit, bool linked)
{
	const struct stat *then = edit->source.status;
	struct stat now;

	if (stat(edit->target, &now) != 0)
		return fail(edit, errno, "cannot find it any more");
	if (now.st_dev == then->st_dev && now.st_ino == then->st_ino &&
	    now.st_size == then->st_size && same_time(now.st_mtim, then->st_mtim) &&
	    now.st_mode == then->st_mode && now.st_uid == then->st_uid &&
	    now.st_gid == then->st_gid &&
	    (linked || now.st_nlink != then->st_nlink || same_time(now.st_ctim, then->st_ctim)))
		return true;
	return fail(edit, 0, "it changed while it was being read");
}

static bool
complete(struct inplace *edit, struct tempfile *draft)
{
	const char *lost = attributes_copy(edit->source.descriptor, edit->source.status,
	                                   draft->descriptor, edit->options.like_sed);

	if (lost != NULL)
		return fail(edit, errno, "cannot keep its %s", lost);
	return tempfile_sync(draft) || cannot_write(edit);
}

static void
name_backup(const struct inplace *edit, struct buffer *path)
{
	const char *suffix = edit->options.suffix;
	const char *name = edit->options.like_sed ? edit->target : edit->source.path;
	bool pattern = edit->options.like_sed && strchr(suffix, '*') != NULL;

	if (!pattern)
		buffer_add_string(path, name);
	for (; *suffix != '\0'; suffix++) {
		if (pattern && *suffix == '*')
			buffer_add_string(path, name);
		else
			buffer_add_byte(path, *suffix);
	}
	buffer_add_byte(path, '\0');
}

/* The original keeps its name meanwhile: the backup is a hard link, or where that fails a copy. */
static bool
back_up(struct inplace *edit)
{
	struct buffer path = { 0 };
	struct tempfile backup;

	if (edit->options.suffix == NULL || *edit->options.suffix == '\0')
		return true;
	name_backup(edit, &path);

	bool ready = tempfile_link(&backup, path.data, edit->target);

	if (!ready) {
		tempfile_end(&backup);
		ready = tempfile_create(&backup, path.data) &&
		        tempfile_copy(&backup, edit->source.descriptor, UINT64_MAX) &&
		        complete(edit, &backup);
	}
	if (!ready || !tempfile_publish(&backup))
		fail(edit, errno, "cannot keep the original as %s", path.data);
	tempfile_end(&backup);
	buffer_free(&path);
	return !edit->failed && is_as_read(edit, true);
}

static bool
replace(struct inplace *edit)
{
	uintmax_t others = edit->source.status->st_nlink - 1;

	if (!start_draft(edit) || !complete(edit, &edit->draft) || !is_as_read(edit, false) ||
	    !back_up(edit))
		return false;
	if (!tempfile_publish(&edit->draft))
		return fail(edit, errno, "cannot %s",
		            edit->draft.published ? "sync its folder" : "replace it");
	if (others > 0 && !edit->options.like_sed)
		warnx("%s: warning: %ju other hard link%s the old contents", edit->source.path,
		      others, others == 1 ? " keeps" : "s keep");
	return true;
}

bool
inplace_commit(struct inplace *edit)
{
	if (!edit->failed && edit->source.encoding != NULL &&
	    !encoder_finish(&edit->encoder, &edit->gathered))
		cannot_encode(edit);

	bool done = !edit->failed && store_gathered(edit);

	if (done && (edit->drafting || edit->same != (uint64_t)edit->source.status->st_size))
		done = replace(edit);
	inplace_cancel(edit);
	return done;
}

void
inplace_cancel(struct inplace *edit)
{
	tempfile_end(&edit->draft);
	encoder_close(&edit->encoder);
	buffer_free(&edit->gathered);
	free(edit->resolved);
	free(edit);
}
