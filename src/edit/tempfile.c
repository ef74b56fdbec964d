/*
 * tempfile.c: write beside the file, fsync, rename, fsync the folder.
 *
 * With O_TMPFILE the file has no name while it is written, so even a power cut leaves nothing; it
 * has a temporary name only between link and rename. Without O_TMPFILE it has one all along.
 * Temporary names are kept on a list, and are removed at exit and on a fatal signal.
 */
#include "edit/tempfile.h"

#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/array.h"
#include "base/buffer.h"
#include "base/system.h"

enum { MOST_FILES = 2, PRIVATE = 0600, NAME_ATTEMPTS = 100, COPY_SIZE = 64 << 10 };

static const int fatal_signals[] = { SIGABRT, SIGALRM, SIGBUS,    SIGFPE,  SIGHUP, SIGILL,  SIGINT,
	                             SIGPIPE, SIGPROF, SIGQUIT,   SIGSEGV, SIGSYS, SIGTERM, SIGTRAP,
	                             SIGUSR1, SIGUSR2, SIGVTALRM, SIGXCPU, SIGXFSZ };

/*
 * A signal handler may run on any thread, and must find the list true. So a temporary name is made
 * or removed, and the list updated, only by a thread that holds this flag and has blocked all
 * signals.
 */
static atomic_flag list_held = ATOMIC_FLAG_INIT;
static struct tempfile *named[MOST_FILES];

static sigset_t
hold_list(void)
{
	sigset_t all, before;

	sigfillset(&all);
	pthread_sigmask(SIG_BLOCK, &all, &before);
	while (atomic_flag_test_and_set(&list_held))
		continue;
	return before;
}

static void
release_list(const sigset_t *before)
{
	atomic_flag_clear(&list_held);
	pthread_sigmask(SIG_SETMASK, before, NULL);
}

/* In a sticky folder, a file that has been given to another owner must be taken back first. */
static void
remove_name(const struct tempfile *file)
{
	if (unlinkat(file->folder, file->temporary, 0) != 0 && errno == EPERM && !file->is_link &&
	    fchownat(file->folder, file->temporary, geteuid(), (gid_t)-1, AT_SYMLINK_NOFOLLOW) == 0)
		unlinkat(file->folder, file->temporary, 0);
}

/* Keeps the list held for good, so that no new name appears while the program dies. */
static void
remove_all_names(void)
{
	hold_list();
	for (size_t i = 0; i < MOST_FILES; i++)
		if (named[i] != NULL)
			remove_name(named[i]);
}

static void
die_cleanly(int number)
{
	sigset_t only;

	remove_all_names();
	signal(number, SIG_DFL);
	sigemptyset(&only);
	sigaddset(&only, number);
	pthread_sigmask(SIG_UNBLOCK, &only, NULL);
	raise(number);
	_exit(128 + number); /* the first process of a PID namespace survives the signal */
}

static void
install_cleanup(void)
{
	struct sigaction cleanup = { .sa_handler = die_cleanly }, current;

	sigfillset(&cleanup.sa_mask);
	for (size_t i = 0; i < COUNT_OF(fatal_signals); i++)
		if (sigaction(fatal_signals[i], NULL, &current) == 0 &&
		    current.sa_handler == SIG_DFL)
			sigaction(fatal_signals[i], &cleanup, NULL);
	if (atexit(remove_all_names) != 0)
		out_of_memory();
}

static void
invent_name(char name[TEMPFILE_NAME_SIZE])
{
	snprintf(name, TEMPFILE_NAME_SIZE, ".tagrep-%08x", arc4random());
}

/* Gives the file a temporary name: as a link to `existing`, or if that is NULL by creating it. */
static bool
take_name(struct tempfile *file, const char *existing, int link_flags)
{
	static pthread_once_t once = PTHREAD_ONCE_INIT;
	int result = -1;

	pthread_once(&once, install_cleanup);

	sigset_t before = hold_list();

	assert(named[0] == NULL || named[1] == NULL);
	for (int i = 0; i < NAME_ATTEMPTS; i++) {
		invent_name(file->temporary);
		if (existing != NULL)
			result =
			    linkat(AT_FDCWD, existing, file->folder, file->temporary, link_flags);
		else
			result = file->descriptor =
			    openat(file->folder, file->temporary,
			           O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, PRIVATE);
		if (result >= 0 || (errno != EEXIST && errno != EINTR))
			break;
	}
	if (result >= 0)
		named[named[0] != NULL] = file;
	else
		file->temporary[0] = '\0';
	release_list(&before);
	return result >= 0;
}

static bool
open_folder(struct tempfile *file, const char *path)
{
	const char *slash = strrchr(path, '/');

	*file = TEMPFILE_NONE;
	file->name = slash != NULL ? slash + 1 : path;

	char *folder =
	    must(slash != NULL ? strndup(path, (size_t)(slash + 1 - path)) : strdup("."));

	file->folder = openat(AT_FDCWD, folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

	int cause = errno;

	free(folder);
	errno = cause;
	return file->folder >= 0;
}

bool
tempfile_create(struct tempfile *file, const char *path)
{
	if (!open_folder(file, path))
		return false;
#if HAVE_DECL_O_TMPFILE
	if (access("/proc/self/fd", X_OK) == 0) /* needed to give the file a name later */
		file->descriptor =
		    openat(file->folder, ".", O_WRONLY | O_TMPFILE | O_CLOEXEC, PRIVATE);
#endif
	return file->descriptor >= 0 || take_name(file, NULL, 0);
}

/* In a sticky folder, only a file's owner or the folder's can remove or rename a link to it. */
static bool
could_remove_link(int folder, const struct stat *linked)
{
	struct stat status;

	if (fstat(folder, &status) != 0)
		return false;
	errno = EPERM;
	return !(status.st_mode & S_ISVTX) || status.st_uid == geteuid() ||
	       linked->st_uid == geteuid();
}

bool
tempfile_link(struct tempfile *file, const char *path, const char *existing)
{
	struct stat status;

	if (!open_folder(file, path))
		return false;
	file->is_link = true;
	return fstatat(AT_FDCWD, existing, &status, AT_SYMLINK_NOFOLLOW) == 0 &&
	       could_remove_link(file->folder, &status) && take_name(file, existing, 0);
}

bool
tempfile_is_for(const struct tempfile *file, const char *path)
{
	const char *slash = strrchr(path, '/');

	if (strcmp(slash != NULL ? slash + 1 : path, file->name) != 0)
		return false;

	struct tempfile other;
	struct stat ours, theirs;
	bool same = open_folder(&other, path) && fstat(file->folder, &ours) == 0 &&
	            fstat(other.folder, &theirs) == 0 && system_same_file(&ours, &theirs);

	tempfile_end(&other);
	return same;
}

bool
tempfile_write(struct tempfile *file, const char *bytes, size_t size)
{
	for (size_t done = 0; done < size;) {
		ssize_t written = write(file->descriptor, bytes + done, size - done);

		if (written == 0)
			errno = ENOSPC;
		if (written <= 0 && errno != EINTR)
			return false;
		done += (size_t)MAX(written, 0);
	}
	return true;
}

bool
tempfile_copy(struct tempfile *file, int from, uint64_t size)
{
	char *bytes = must(malloc(COPY_SIZE));
	bool copied = true;

	for (uint64_t done = 0; copied && done < size;) {
		ssize_t got = pread(from, bytes, (size_t)MIN(size - done, COPY_SIZE), (off_t)done);

		if (got == 0)
			break;
		copied = got < 0 ? errno == EINTR : tempfile_write(file, bytes, (size_t)got);
		done += (size_t)MAX(got, 0);
	}

	int cause = errno;

	free(bytes);
	errno = cause;
	return copied;
}

/* EINVAL means that the file system does not support fsync. */
static bool
sync_descriptor(int descriptor)
{
	while (fsync(descriptor) != 0)
		if (errno != EINTR)
			return errno == EINVAL;
	return true;
}

bool
tempfile_sync(struct tempfile *file)
{
	return sync_descriptor(file->descriptor);
}

static bool
name_and_close(struct tempfile *file)
{
	char path[32];

	if (file->descriptor < 0)
		return true;
	snprintf(path, sizeof path, "/proc/self/fd/%d", file->descriptor);
	if (file->temporary[0] == '\0' && !take_name(file, path, AT_SYMLINK_FOLLOW))
		return false;

	int result = close(file->descriptor);

	file->descriptor = -1;
	return result == 0 || errno == EINTR;
}

static bool
rename_within(const struct tempfile *file, const char *from, const char *to)
{
	return renameat(file->folder, from, file->folder, to) == 0;
}

/*
 * Keeps the file that has the backup's name, if there is one, under the name `displaced`: as a
 * second link where that is possible, so that the backup's name never stands empty.
 */
static bool
displace_earlier(struct tempfile *backup)
{
	struct stat status, other;
	char name[TEMPFILE_NAME_SIZE];

	if (fstatat(backup->folder, backup->name, &status, AT_SYMLINK_NOFOLLOW) != 0)
		return errno == ENOENT;
	if (S_ISDIR(status.st_mode)) {
		errno = EISDIR;
		return false;
	}
	do
		invent_name(name);
	while (fstatat(backup->folder, name, &other, AT_SYMLINK_NOFOLLOW) == 0);

	bool linked = could_remove_link(backup->folder, &status) &&
	              linkat(backup->folder, backup->name, backup->folder, name, 0) == 0;

	if (!linked && !rename_within(backup, backup->name, name))
		return false;
	memcpy(backup->displaced, name, sizeof name);
	return true;
}

static void
remove_displaced(struct tempfile *backup)
{
	if (backup->displaced[0] != '\0')
		unlinkat(backup->folder, backup->displaced, 0);
	backup->displaced[0] = '\0';
}

/* Gives the backup's name back to the earlier backup, or to no file if there was none. */
static void
restore_earlier(struct tempfile *backup, bool replaced)
{
	int cause = errno;

	if (backup->displaced[0] == '\0' && replaced)
		unlinkat(backup->folder, backup->name, 0);
	else if (backup->displaced[0] != '\0' &&
	         rename_within(backup, backup->displaced, backup->name))
		remove_displaced(backup); /* a rename between two links to one file leaves both */
	errno = cause;
}

/* The backup is on the disk before the file is replaced, so a crash cannot lose the original. */
static enum tempfile_outcome
rename_both(struct tempfile *file, struct tempfile *backup)
{
	if (!displace_earlier(backup))
		return TEMPFILE_BACKUP_FAILED;

	bool replaced = rename_within(backup, backup->temporary, backup->name);
	bool backed_up = replaced && sync_descriptor(backup->folder);

	if (backed_up && rename_within(file, file->temporary, file->name)) {
		remove_displaced(backup);
		return TEMPFILE_DONE;
	}
	restore_earlier(backup, replaced);
	return backed_up ? TEMPFILE_RENAME_FAILED : TEMPFILE_BACKUP_FAILED;
}

enum tempfile_outcome
tempfile_commit(struct tempfile *file, struct tempfile *backup)
{
	enum tempfile_outcome outcome = TEMPFILE_DONE;

	if (!name_and_close(file))
		return TEMPFILE_RENAME_FAILED;
	if (backup != NULL && !name_and_close(backup))
		return TEMPFILE_BACKUP_FAILED;

	sigset_t before = hold_list(); /* so that no signal comes between the renames */

	if (backup != NULL)
		outcome = rename_both(file, backup);
	else if (!rename_within(file, file->temporary, file->name))
		outcome = TEMPFILE_RENAME_FAILED;
	release_list(&before);
	return outcome != TEMPFILE_DONE || sync_descriptor(file->folder) ? outcome
	                                                                 : TEMPFILE_SYNC_FAILED;
}

void
tempfile_end(struct tempfile *file)
{
	if (file->temporary[0] != '\0') {
		sigset_t before = hold_list();

		remove_name(file); /* a rename between two links to one file leaves both */
		named[named[0] != file] = NULL;
		release_list(&before);
	}
	if (file->descriptor >= 0)
		close(file->descriptor);
	if (file->folder >= 0)
		close(file->folder);
	*file = TEMPFILE_NONE;
}
