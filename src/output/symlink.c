#include "output/symlink.h"

#include <errno.h>
#include <limits.h>
#include <unistd.h>

#include "base/buffer.h"

enum { MOST_LINKS = 64 };

char *
symlink_follow(const char *path)
{
	struct buffer name = { 0 };
	int cause = ELOOP;

	buffer_add(&name, path, strlen(path) + 1);
	for (int i = 0; i <= MOST_LINKS; i++) {
		char target[PATH_MAX];
		ssize_t length = readlink(name.data, target, sizeof target);

		if (length < 0 && errno == EINVAL) /* it is no link */
			return name.data;
		if (length <= 0 || length == sizeof target) {
			cause = length < 0 ? errno : ENAMETOOLONG;
			break;
		}

		const char *slash = target[0] == '/' ? NULL : strrchr(name.data, '/');

		name.length = slash != NULL ? (size_t)(slash + 1 - name.data) : 0;
		buffer_add(&name, target, (size_t)length);
		buffer_add_byte(&name, '\0');
	}
	buffer_free(&name);
	errno = cause;
	return NULL;
}
