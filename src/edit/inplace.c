/*
 * inplace.c: the new contents go to a temporary file, which replaces the old one when all has gone
 * well.
 *
 * That file is only started at the first byte that differs from the old one. Until then the output
 * is compared, not written, so a file that would not change is not touched and needs no free space.
 */
#include "edit/inplace.h"

#include <assert.h>
#include <err.h>
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/array.h"
#include "base/encoder.h"
#include "base/message.h"
#include "base/system.h"
#include "base/utf8.h"
#include "edit/attributes.h"
#include "edit/symlink.h"
#include "edit/tempfile.h"

enum { GATHER_SIZE = 64 << 10 };

#ifndef HAVE_STRUCT_STAT_ST_MTIM /* macOS */
#define st_mtim st_mtimespec
#define st_ctim st_ctimespec
#endif

struct inplace {
	struct inplace_options options;
	struct inplace_file old;
	char *resolved;     /* where the path leads, if symlinks are followed */
	const char *target; /* the path that is replaced */

	struct encoder encoder;
	struct buffer gathered; /* output not yet stored */
	/* How many bytes of output equalled the old file's, before the first difference. */
	uint64_t same;
	struct buffer compared; /* room for the file's bytes */

	struct tempfile new_file;
	bool started, replaced, failed;
};

/* Reports a failure, unless one has been reported. `cause` is an errno, or 0. Returns false. */
static bool __attribute__((format(printf, 3, 4)))
fail(struct inplace *edit, int cause, const char *format, ...)
{
	char reason[4096];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(reason, sizeof reason, format, arguments);
	va_end(arguments);
	if (!edit->failed)
		message_warn("%s: %s: %s%s%s", edit->old.path,
		             edit->replaced ? "edited" : "not edited", reason,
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
	return fail(edit, 0, "%s cannot hold the replacement", edit->old.encoding);
}

static bool
start_new_file(struct inplace *edit)
{
	if (edit->started)
		return true;
	edit->started = true;
	if (!tempfile_create(&edit->new_file, edit->target))
		return fail(edit, errno, "cannot create a file in its folder");
	return tempfile_copy(&edit->new_file, edit->old.descriptor, edit->same) ||
	       cannot_write(edit);
}

/*
 * Returns how many of the bytes equal the next ones of the old file. It compares a piece at a time,
 * so the count may fall short of the first difference.
 */
static size_t
count_same(struct inplace *edit, const char *bytes, size_t size)
{
	char *piece = buffer_reserve(&edit->compared, GATHER_SIZE);
	size_t done = 0;

	while (done < size && !edit->failed) {
		ssize_t got = pread(edit->old.descriptor, piece, MIN(size - done, GATHER_SIZE),
		                    (off_t)(edit->same + done));

		if (got < 0 && errno != EINTR)
			fail(edit, errno, "cannot read it");
		if (got == 0 || (got > 0 && memcmp(piece, bytes + done, (size_t)got) != 0))
			break;
		done += (size_t)MAX(got, 0);
	}
	return done;
}

static bool
store(struct inplace *edit, const char *bytes, size_t size)
{
	size_t same = edit->started ? 0 : count_same(edit, bytes, size);

	edit->same += same;
	if (edit->failed || same == size)
		return !edit->failed;
	return start_new_file(edit) &&
	       (tempfile_write(&edit->new_file, bytes + same, size - same) || cannot_write(edit));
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
	if (edit->old.encoding != NULL) {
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
		edit->target = edit->resolved = symlink_follow(edit->old.path);
	return edit->target != NULL || fail(edit, errno, "cannot find it");
}

static bool
prepare(struct inplace *edit)
{
	const struct inplace_file *old = &edit->old;

	if (!S_ISREG(old->status->st_mode))
		return fail(edit, 0, "not a regular file");
	if (old->compression != NULL)
		return fail(edit, 0, "it is compressed with %s", old->compression);
	if (old->container != NULL)
		return fail(edit, 0, "it looks like %s data, not text", old->container);
	if (!find_target(edit) || (edit->options.like_sed && !start_new_file(edit)))
		return false;
	if (old->encoding == NULL)
		return true;
	if (!encoder_open_checked(&edit->encoder, old->encoding))
		return fail(edit, errno, "cannot convert to %s", old->encoding);
	return !old->bom || inplace_write(edit, UTF8_BOM, UTF8_BOM_SIZE);
}

struct inplace *
inplace_begin(const struct inplace_options *options, const struct inplace_file *old)
{
	struct inplace *edit = must(malloc(sizeof *edit));

	*edit = (struct inplace){
		.options = *options,
		.old = *old,
		.target = old->path,
		.new_file = TEMPFILE_NONE,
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

/*
 * Whether the target is still the open file, and that is as it was when opened.
 *
 * A new ctime counts as a change unless something harmless explains it: a hard link was made (by
 * us, if `linked`) or removed, or overlayfs copied the file up to its writable layer. A copy-up
 * can also give it another device and inode number, which the open descriptor then reports too.
 */
static bool
is_unchanged(struct inplace *edit, bool linked)
{
	const struct stat *then = edit->old.status;
	struct stat now, opened;

	if (stat(edit->target, &now) != 0 || fstat(edit->old.descriptor, &opened) != 0)
		return fail(edit, errno, "cannot find it any more");

	bool ctime_explained =
	    linked || now.st_nlink != then->st_nlink || !system_same_file(&now, then);

	if ((system_same_file(&now, &opened) || system_same_file(&now, then)) &&
	    now.st_size == then->st_size && same_time(now.st_mtim, then->st_mtim) &&
	    now.st_mode == then->st_mode && now.st_uid == then->st_uid &&
	    now.st_gid == then->st_gid &&
	    (ctime_explained || same_time(now.st_ctim, then->st_ctim)))
		return true;
	return fail(edit, 0, "it changed while it was being read");
}

/* Gives a written file the old one's attributes, and syncs it. */
static bool
complete(struct inplace *edit, struct tempfile *file, mode_t *mode)
{
	const char *lost = attributes_copy(edit->old.descriptor, edit->old.status, file->descriptor,
	                                   edit->options.like_sed, mode);

	if (lost != NULL)
		return fail(edit, errno, "cannot keep its %s", lost);
	return tempfile_sync(file) || cannot_write(edit);
}

static void
name_backup(const struct inplace *edit, struct buffer *path)
{
	const char *suffix = edit->options.suffix;
	const char *name = edit->options.like_sed ? edit->target : edit->old.path;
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

static bool
cannot_back_up(struct inplace *edit, const char *path)
{
	return fail(edit, errno, "cannot keep the original as %s", path);
}

/*
 * Makes the backup under a temporary name, as a hard link to the original or, if that fails, as a
 * copy. The original keeps its own name.
 */
static bool
prepare_backup(struct inplace *edit, struct tempfile *backup, const char *path)
{
	mode_t mode;

	if (!tempfile_link(backup, path, edit->target)) {
		tempfile_end(backup);
		if (!tempfile_create(backup, path) ||
		    !tempfile_copy(backup, edit->old.descriptor, UINT64_MAX) ||
		    !complete(edit, backup, &mode))
			return cannot_back_up(edit, path);
	}
	return is_unchanged(edit, true);
}

/* `backup_path` is NULL for none. */
static void
rename_into_place(struct inplace *edit, const char *backup_path)
{
	struct tempfile backup = TEMPFILE_NONE;

	if (backup_path == NULL || prepare_backup(edit, &backup, backup_path)) {
		enum tempfile_outcome outcome =
		    tempfile_commit(&edit->new_file, backup_path != NULL ? &backup : NULL);

		edit->replaced = outcome == TEMPFILE_DONE || outcome == TEMPFILE_SYNC_FAILED;
		if (outcome == TEMPFILE_BACKUP_FAILED)
			cannot_back_up(edit, backup_path);
		else if (outcome != TEMPFILE_DONE)
			fail(edit, errno, "cannot %s",
			     edit->replaced ? "sync its folder" : "replace it");
	}
	if (backup.displaced[0] != '\0')
		warnx("%s: cannot put the earlier backup back; it is in that folder as %s",
		      backup_path, backup.displaced);
	tempfile_end(&backup);
}

static void
warn_of_losses(const struct inplace *edit, mode_t mode)
{
	const struct inplace_file *old = &edit->old;
	const char *lost = attributes_lost_set_id(old->status->st_mode, mode);
	uintmax_t others = old->status->st_nlink - 1;

	assert(lost == NULL || edit->options.like_sed);
	if (lost != NULL)
		message_warn("%s: warning: its %s could not be kept", old->path, lost);
	if (others > 0 && !edit->options.like_sed)
		message_warn("%s: warning: %ju other hard link%s the old contents", old->path,
		             others, others == 1 ? " keeps" : "s keep");
}

static bool
replace(struct inplace *edit)
{
	struct buffer backup_path = { 0 };
	mode_t mode = 0;

	if (!start_new_file(edit) || !complete(edit, &edit->new_file, &mode) ||
	    !is_unchanged(edit, false))
		return false;
	if (edit->options.suffix != NULL && *edit->options.suffix != '\0')
		name_backup(edit, &backup_path);

	/* The backup's name may be the target's: sed -i'*' allows that, and then makes none. */
	if (backup_path.data == NULL || !tempfile_is_for(&edit->new_file, backup_path.data))
		rename_into_place(edit, backup_path.data);
	else if (edit->options.like_sed)
		rename_into_place(edit, NULL);
	else
		fail(edit, 0, "it is a link to %s, which is the name for its backup",
		     backup_path.data);
	buffer_free(&backup_path);
	if (edit->replaced)
		warn_of_losses(edit, mode);
	return !edit->failed;
}

bool
inplace_commit(struct inplace *edit)
{
	if (!edit->failed && edit->old.encoding != NULL &&
	    !encoder_finish(&edit->encoder, &edit->gathered))
		cannot_encode(edit);

	bool done = !edit->failed && store_gathered(edit);

	if (done && (edit->started || edit->same != (uint64_t)edit->old.status->st_size))
		done = replace(edit);
	inplace_cancel(edit);
	return done;
}

void
inplace_cancel(struct inplace *edit)
{
	tempfile_end(&edit->new_file);
	encoder_close(&edit->encoder);
	buffer_free(&edit->gathered);
	buffer_free(&edit->compared);
	free(edit->resolved);
	free(edit);
}
