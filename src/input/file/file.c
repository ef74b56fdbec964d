/*
 * file.c: reading with read and pread, never mmap: log rotation truncates files, and a mapping
 * then raises SIGBUS. A small regular file costs four calls: open, fstat, read and close.
 */
#include "input/file/file.h"

#include <assert.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <stdio.h>
#include <sys/socket.h>
#include <unistd.h>

#include "base/array.h"
#include "base/system.h"

enum {
	LARGE_PIPE = 512 << 10,    /* lets the writer run four blocks ahead */
	BUSY_READ = 32 << 10,      /* half of a pipe's usual capacity */
	DEVICE_RECORD = 128 << 10, /* room for the longest record that a device gives at once */

	/* In milliseconds: see file_wait_for. */
	FIRST_SLEEP = 8,
	LONGEST_SLEEP = 1000,
};

static int
open_in(int folder, const char *path, int flags)
{
	int descriptor;

	do
		descriptor = openat(folder, path, flags | O_CLOEXEC | O_NOCTTY);
	while (descriptor < 0 && errno == EINTR);
	if (folder != AT_FDCWD) {
		int cause = errno;

		close(folder);
		errno = cause;
	}
	return descriptor;
}

int
file_open_path(const char *path, int flags)
{
	int folder = AT_FDCWD;

	while (strnlen(path, PATH_MAX) == PATH_MAX) {
		char part[PATH_MAX];
		size_t length = PATH_MAX - 1;

		while (length > 0 && path[length] != '/')
			length--;
		if (length == 0)
			break;
		memcpy(part, path, length);
		part[length] = '\0';
		folder = open_in(folder, part, O_RDONLY | O_DIRECTORY);
		if (folder < 0)
			return -1;
		path += length + strspn(path + length, "/");
	}
	return open_in(folder, path, flags);
}

/*
 * Whether a read that gave `got` of `wanted` bytes, up to `position`, shows that the file ends
 * there, so that no further read is needed.
 */
static bool
reached_end(const struct file *file, size_t got, size_t wanted, uint64_t position)
{
	return got == 0 || (got < wanted && S_ISREG(file->status.st_mode) &&
	                    position == (uint64_t)file->status.st_size);
}

static void
fail(struct file *file)
{
	fault_set_errno(&file->report->fault);
	file->ended = true;
}

/*
 * Pipe sizes. A fast writer gains from a pipe that holds several blocks. But Linux charges every
 * pipe's capacity to a quota of its user, past which all that user's new pipes are tiny (pipe(7)).
 * So a pipe is enlarged only once a read finds it half full, and gets its size back after a second
 * without such a read, and at the end. A refusal of either is no error.
 */
#if HAVE_DECL_F_SETPIPE_SZ
static void
enlarge_pipe(struct file *file)
{
	file->last_busy = system_seconds();
	if (file->usual_capacity != 0)
		return;
	file->usual_capacity = fcntl(file->descriptor, F_GETPIPE_SZ);
	if (file->usual_capacity < 0 || file->usual_capacity >= LARGE_PIPE ||
	    fcntl(file->descriptor, F_SETPIPE_SZ, LARGE_PIPE) < 0)
		file->usual_capacity = -1;
}

static void
restore_pipe(struct file *file)
{
	if (fcntl(file->descriptor, F_SETPIPE_SZ, file->usual_capacity) >= 0)
		file->usual_capacity = 0;
}
#else
static void
enlarge_pipe(struct file *file)
{
	(void)file;
}

static void
restore_pipe(struct file *file)
{
	(void)file;
}
#endif

/* Whether a read would not wait, after sleeping up to `timeout` milliseconds for that. */
static bool
is_ready(struct file *file, int timeout)
{
	struct pollfd watched = { .fd = file->descriptor, .events = POLLIN };

	if (poll(&watched, 1, timeout) < 0 && errno != EINTR && errno != EAGAIN)
		fail(file);
	return watched.revents != 0;
}

/* Reads a socket's next message whole, since a shorter read would drop its rest. */
static ssize_t
read_message(struct file *file, struct buffer *output, size_t room)
{
	for (room = MAX(room, (size_t)PIPE_BUF);; room *= 2) {
		struct iovec space = { buffer_reserve(output, room), room };
		struct msghdr message = { .msg_iov = &space, .msg_iovlen = 1 };

		if (recvmsg(file->descriptor, &message, MSG_PEEK) < 0)
			return -1;
		if (!(message.msg_flags & MSG_TRUNC))
			return read(file->descriptor, space.iov_base, room);
	}
}

static ssize_t
read_some(struct file *file, struct buffer *output, size_t wanted)
{
	if (file->framing == FRAMING_MESSAGES)
		return read_message(file, output, wanted);
	if (file->framing == FRAMING_RECORDS)
		wanted = MAX(wanted, (size_t)DEVICE_RECORD);
	return read(file->descriptor, buffer_reserve(output, wanted), wanted);
}

static void
note_read(struct file *file, size_t got, size_t wanted)
{
	file->position += got;
	file->ended = reached_end(file, got, wanted, file->position);
	if (S_ISFIFO(file->status.st_mode) && got >= BUSY_READ)
		enlarge_pipe(file);
	else if (file->usual_capacity > 0 && system_seconds() > file->last_busy + 1)
		restore_pipe(file);

	/*
	 * A regular file that does not hold what its size says is made up as it is read, and may
	 * block, as /proc/kmsg does. Not all such files answer poll truly, so the stream reports a
	 * stall before each read.
	 */
	if (S_ISREG(file->status.st_mode) && (got < wanted || file->status.st_size == 0))
		file->may_block = file->stall_due = true;
}

static enum flow
file_pull(struct stream *stream, struct buffer *output, size_t wanted)
{
	struct file *file = (struct file *)stream;

	assert(wanted > 0);
	while (!file->ended && !file->abandoned) {
		if (file->stall_due || (file->may_block && !is_ready(file, 0))) {
			file->stall_due = false;
			return file->ended ? FLOW_END : FLOW_STALLED;
		}

		ssize_t got = read_some(file, output, wanted);

		if (got >= 0) {
			output->length += (size_t)got;
			note_read(file, (size_t)got, wanted);
			return got > 0 ? FLOW_DATA : FLOW_END;
		}
		if (errno == EAGAIN)
			return FLOW_STALLED;
		if (errno == EPIPE && file->framing == FRAMING_RECORDS) /* as /dev/kmsg does */
			snprintf(file->report->warning, sizeof file->report->warning,
			         "warning: some records were overwritten before they were read");
		else if (errno != EINTR)
			fail(file);
	}
	return FLOW_END;
}

bool
file_seek(struct file *file, uint64_t position)
{
	if (lseek(file->descriptor, (off_t)position, SEEK_SET) < 0)
		return false;
	file->position = position;
	return true;
}

size_t
file_read_at(const struct file *file, char *to, size_t size, uint64_t offset,
             struct input_fault *fault)
{
	size_t done = 0;

	while (done < size) {
		size_t wanted = size - done;
		ssize_t got = pread(file->descriptor, to + done, wanted, (off_t)(offset + done));

		if (got < 0 && errno == EINTR)
			continue;
		if (got < 0) {
			fault_set_errno(fault);
			break;
		}
		done += (size_t)got;
		if (reached_end(file, (size_t)got, wanted, offset + done))
			break;
	}
	return done;
}

static enum framing
find_framing(const struct file *file)
{
	int type = SOCK_STREAM;
	socklen_t size = sizeof type;

	if (S_ISCHR(file->status.st_mode) && !isatty(file->descriptor))
		return FRAMING_RECORDS;
	if (S_ISSOCK(file->status.st_mode) &&
	    getsockopt(file->descriptor, SOL_SOCKET, SO_TYPE, &type, &size) == 0 &&
	    type != SOCK_STREAM)
		return FRAMING_MESSAGES;
	return FRAMING_NONE;
}

static bool
prepare(struct file *file)
{
	if (file->descriptor < 0 || fstat(file->descriptor, &file->status) != 0)
		return false;
	if (S_ISREG(file->status.st_mode) && file->borrowed) {
		off_t start = lseek(file->descriptor, 0, SEEK_CUR);

		file->start = file->position = start > 0 ? (uint64_t)start : 0;
	}
	file->may_block = !S_ISREG(file->status.st_mode) || file->status.st_size == 0;
	file->framing = find_framing(file);
	return true;
}

bool
file_open(struct file *file, const char *path, struct report *report)
{
	*file = (struct file){
		.stream.pull = file_pull,
		.report = report,
		.descriptor = path != NULL ? file_open_path(path, O_RDONLY) : STDIN_FILENO,
		.borrowed = path == NULL,
	};
	if (prepare(file))
		return true;
	fail(file);
	file_close(file);
	return false;
}

void
file_close(struct file *file)
{
	if (file->usual_capacity > 0)
		restore_pipe(file);
	if (!file->borrowed && file->descriptor >= 0)
		close(file->descriptor);
}

/*
 * Being woken by file_abandon would take another descriptor, so this checks the flag between sleeps
 * that double in length. A file is abandoned because of its last block, so that nearly always
 * happens during the first, short sleeps.
 */
bool
file_wait_for(struct file *file, uint64_t milliseconds)
{
	double started = system_seconds(), left = (double)milliseconds;

	for (int span = FIRST_SLEEP; left > 0; span = MIN(2 * span, (int)LONGEST_SLEEP)) {
		if (file->abandoned || is_ready(file, left < span ? (int)left + 1 : span) ||
		    file->ended)
			return true;

		double now = system_seconds();

		if (file->usual_capacity > 0 && now > file->last_busy + 1)
			restore_pipe(file);
		left = (double)milliseconds - 1000 * (now - started);
	}
	return false;
}

void
file_wait(struct file *file)
{
	file_wait_for(file, UINT64_MAX);
}

void
file_abandon(struct file *file)
{
	file->abandoned = true;
}
