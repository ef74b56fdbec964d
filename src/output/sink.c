#include "output/sink.h"

#include <err.h>
#include <errno.h>
#include <poll.h>
#include <unistd.h>

#include "base/message.h"

enum {
	GATHER_SIZE = 64 << 10,
	DIRECT_SIZE = 16 << 10, /* from here on, a copy costs about as much as a system call */
};

static void
fail(struct sink *sink)
{
	if (sink->name != NULL)
		message_warn("%s: write error: %s", sink->name, strerror(errno));
	else
		warn("write error");
	sink->failed = true;
}

/* Another process may have made the descriptor non-blocking. */
static bool
await_room(int descriptor)
{
	struct pollfd room = { .fd = descriptor, .events = POLLOUT };

	return poll(&room, 1, -1) >= 0 || errno == EINTR;
}

static bool
write_all(struct sink *sink, const char *bytes, size_t size)
{
	while (size > 0 && !sink->failed) {
		ssize_t written = write(sink->descriptor, bytes, size);

		if (written > 0) {
			bytes += written;
			size -= (size_t)written;
		} else if (written == 0) {
			errno = ENOSPC;
			fail(sink);
		} else if (errno != EINTR && (errno != EAGAIN || !await_room(sink->descriptor))) {
			fail(sink);
		}
	}
	return !sink->failed;
}

bool
sink_flush(struct sink *sink)
{
	size_t size = sink->pending.length;

	sink->pending.length = 0;
	return write_all(sink, sink->pending.data, size);
}

bool
sink_write(struct sink *sink, const void *bytes, size_t size)
{
	if (size >= DIRECT_SIZE)
		return sink_flush(sink) && write_all(sink, bytes, size);
	buffer_add(&sink->pending, bytes, size);
	return sink->pending.length >= GATHER_SIZE ? sink_flush(sink) : !sink->failed;
}

bool
sink_close(struct sink *sink)
{
	if (sink_flush(sink) && close(sink->descriptor) != 0 && errno != EINTR)
		fail(sink);
	else if (sink->failed)
		close(sink->descriptor);
	buffer_free(&sink->pending);
	return !sink->failed;
}
