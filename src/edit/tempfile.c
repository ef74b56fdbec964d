/*
 * tempfile.c: write beside the file, fsync, rename, fsync the folder.
 *
 * With O_TMPFILE a draft has no name while it is written, so even a power cut leaves nothing; it
 * has one only between link and rename. Elsewhere it has one all along. Such names are on a list
 * that exit and the fatal signals clear.
 */
#include "edit/tempfile.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/array.h"
#include "base/buffer.h"

enum { MOST_DRAFTS = 2, PRIVATE = 0600, NAME_ATTEMPTS = 100, COPY_SIZE = 64 << 10 };

static const int fatal_signals[] = { SIGABRT, SIGALRM, SIGBUS,    SIGFPE,  SIGHUP, SIGILL,  SIGINT,
	                             SIGPIPE, SIGPROF, SIGQUIT,   SIGSEGV, SIGSYS, SIGTERM, SIGTRAP,
	                             SIGUSR1, SIGUSR2, SIGVTALRM, SIGXCPU, SIGXFSZ };

/*
 * A handler may run on any thread, so a name is made or removed only together with its place on the
 * list: with the flag held, by a thread that takes no signal meanwhile.
 */
static atomic_flag list_held = ATOMIC_FLAG_INIT;
static struct tempfile *named[MOST_DRAFTS];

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

/* It keeps the list for good, so that no new name appears while the program dies. */
static void
remove_all_names(void)
{
	hold_list();
	for (size_t i = 0; i < MOST_DRAFTS; i++)
		if (named[i] != NULL)
			unlinkat(named[i]->folder, named[i]->temporary, 0);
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
	_exit(128 + number); /* a container's first process is deaf to that */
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

/* Gives the draft a fresh name: of a new file, or else as a link to `existing`. */
static bool
take_name(struct tempfile *draft, const char *existing, int link_flags)
{
	static pthread_once_t once = PTHREAD_ONCE_INIT;
	int result = -1;

	pthread_once(&once, install_cleanup);

	sigset_t before = hold_list();

	for (int i = 0; i < NAME_ATTEMPTS; i++) {
		snprintf(draft->temporary, sizeof draft->temporary, ".tagrep-%08x", arc4random());
		if (existing != NULL)
			result =
			    linkat(AT_FDCWD, existing, draft->folder, draft->temporary, link_flags);
		else
			result = draft->descriptor =
			    openat(draft->folder, draft->temporary,
			           O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, PRIVATE);
		if (result >= 0 || (errno != EEXIST && errno != EINTR))
			break;
	}
	if (result >= 0)
		named[named[0] != NULL] = draft;
	else
		draft->temporary[0] = '\0';
	release_list(&before);
	return result >= 0;
}

static bool
open_folder(struct tempfile *draft, const char *path)
{
	const char *slash = strrchr(path, '/');

	*draft = TEMPFILE_NONE;
	draft->name = slash != NULL ? slash + 1 : path;

	char *folder =
	    must(slash != NULL ? strndup(path, (size_t)(slash + 1 - path)) : strdup("."));

	draft->folder = openat(AT_FDCWD, folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

	int cause = errno;

	free(folder);
	errno = cause;
	return draft->folder >= 0;
}

bool
tempfile_create(struct tempfile *draft, const char *path)
{
	if (!open_folder(draft, path))
		return false;
#ifdef O_TMPFILE
	if (access("/proc/self/fd", X_OK) == 0) /* the only way to name it later */
		draft->descriptor =
		    openat(draft->folder, ".", O_WRONLY | O_TMPFILE | O_CLOEXEC, PRIVATE);
#endif
	return draft->descriptor >= 0 || take_name(draft, NULL, 0);
}

bool
tempfile_link(struct tempfile *draft, const char *path, const char *existing)
{
	return open_folder(draft, path) && take_name(draft, existing, 0);
}

bool
tempfile_write(struct tempfile *draft, const char *bytes, size_t size)
{
	for (size_t done = 0; done < size;) {
		ssize_t written = write(draft->descriptor, bytes + done, size - done);

		if (written == 0)
			errno = ENOSPC;
		if (written <= 0 && errno != EINTR)
			return false;
		done += (size_t)MAX(written, 0);
	}
	return true;
}

bool
tempfile_copy(struct tempfile *draft, int from, uint64_t size)
{
	char bytes[COPY_SIZE];

	for (uint64_t done = 0; done < size;) {
		ssize_t got =
		    pread(from, bytes, (size_t)MIN(size - done, sizeof bytes), (off_t)done);

		if (got == 0)
			break;
		if (got < 0 ? errno != EINTR : !tempfile_write(draft, bytes, (size_t)got))
			return false;
		done += (size_t)MAX(got, 0);
	}
	return true;
}

/* EINVAL says that the file system has no such thing. */
static bool
sync_descriptor(int descriptor)
{
	while (fsync(descriptor) != 0)
		if (errno != EINTR)
			return errno == EINVAL;
	return true;
}

bool
tempfile_sync(struct tempfile *draft)
{
	return sync_descriptor(draft->descriptor);
}

static bool
name_and_close(struct tempfile *draft)
{
	char path[32];

	snprintf(path, sizeof path, "/proc/self/fd/%d", draft->descriptor);
	if (draft->temporary[0] == '\0' && !take_name(draft, path, AT_SYMLINK_FOLLOW))
		return false;

	int result = close(draft->descriptor);

	draft->descriptor = -1;
	return result == 0 || errno == EINTR;
}

bool
tempfile_publish(struct tempfile *draft)
{
	if (draft->descriptor >= 0 && !name_and_close(draft))
		return false;
	draft->published =
	    renameat(draft->folder, draft->temporary, draft->folder, draft->name) == 0;
	return draft->published && sync_descriptor(draft->folder);
}

void
tempfile_end(struct tempfile *draft)
{
	if (draft->temporary[0] != '\0') {
		sigset_t before = hold_list();

		/* Even after a rename: between two links to one file, that does nothing. */
		unlinkat(draft->folder, draft->temporary, 0);
		named[named[0] != draft] = NULL;
		release_list(&before);
	}
	if (draft->descriptor >= 0)
		close(draft->descriptor);
	if (draft->folder >= 0)
		close(draft->folder);
	*draft = TEMPFILE_NONE;
}
