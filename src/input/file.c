/*
 * file.c: reading with read and pread, never mmap: log rotation truncates files, and a mapping
 * then raises SIGBUS. A small regular file costs four calls: open, fstat, read and close.
 */
#include "input/file.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <unistd.h>

/* The writer of a pipe can then run several blocks ahead; the usual 64 KiB is half of one. */
enum { PIPE_SIZE = 1 << 20 };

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
		char leg[PATH_MAX];
		size_t length = PATH_MAX - 1;

		while (length > 0 && path[length] != '/')
			length--;
		if (length == 0)
			break;
		memcpy(leg, path, length);
		leg[length] = '\0';
		folder = open_in(folder, leg, O_RDONLY | O_DIRECTORY);
		if (folder < 0)
			return -1;
		path += length + strspn(path + length, "/");
	}
	return open_in(folder, path, flags);
}

/* Whether a read that gave `got` of `wanted` bytes, up to `position`, needs no other to tell. */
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

/* Whether a read would not wait, after sleeping up to `timeout` for that. */
static bool
is_ready(struct file *file, int timeout)
{
	struct pollfd watched[] = {
		{ .fd = file->descriptor, .events = POLLIN },
		{ .fd = file->alarm[0], .events = POLLIN },
	};

	if (poll(watched, 2, timeout) < 0 && errno != EINTR && errno != EAGAIN)
		fail(file);
	return watched[0].revents != 0;
}

static enum flow
file_pull(struct stream *stream, struct buffer *output, size_t wanted)
{
	struct file *file = (struct file *)stream;

	while (!file->ended && !file->abandoned) {
		if (file->alarm[0] >= 0 && !is_ready(file, 0))
			return file->ended ? FLOW_END : FLOW_STALLED;

		ssize_t got = read(file->descriptor, buffer_reserve(output, wanted), wanted);

		if (got >= 0) {
			output->length += (size_t)got;
			file->position += (size_t)got;
			file->ended = reached_end(file, (size_t)got, wanted, file->position);
			return got > 0 ? FLOW_DATA : FLOW_END;
		}
		if (errno == EAGAIN)
			return FLOW_STALLED;
		if (errno != EINTR)
			fail(file);
	}
	return FLOW_END;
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

static bool
prepare(struct file *file)
{
	if (file->descriptor < 0 || fstat(file->descriptor, &file->status) != 0)
		return false;
	if (S_ISREG(file->status.st_mode)) {
		off_t start = file->borrowed ? lseek(file->descriptor, 0, SEEK_CUR) : 0;

		file->start = file->position = start > 0 ? (uint64_t)start : 0;
		return true;
	}
#ifdef F_SETPIPE_SZ
	if (S_ISFIFO(file->status.st_mode))
		fcntl(file->descriptor, F_SETPIPE_SZ, PIPE_SIZE); /* a refusal only costs speed */
#endif
	return pipe(file->alarm) == 0;
}

bool
file_open(struct file *file, const char *path, struct report *report)
{
	*file = (struct file){
		.stream.pull = file_pull,
		.report = report,
		.descriptor = path != NULL ? file_open_path(path, O_RDONLY) : STDIN_FILENO,
		.borrowed = path == NULL,
		.alarm = { -1, -1 },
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
	if (file->alarm[0] >= 0) {
		close(file->alarm[0]);
		close(file->alarm[1]);
	}
	if (!file->borrowed && file->descriptor >= 0)
		close(file->descriptor);
}

void
file_wait(struct file *file)
{
	is_ready(file, -1);
}

void
file_abandon(struct file *file)
{
	if (atomic_exchange(&file->abandoned, true) || file->alarm[1] < 0)
		return;
	while (write(file->alarm[1], "", 1) < 0 && errno == EINTR)
		continue;
}
