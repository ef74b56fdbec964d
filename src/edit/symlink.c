#include "edit/symlink.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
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

static bool
patch_accepts(const char *path)
{
	return *path != '/' && strncmp(path, "../", 3) != 0 && strstr(path, "/../") == NULL;
}

/* Whether a folder in the path is a link that goes up by `..`, which patch may refuse to follow. */
static bool
climbs_by_link(char *path)
{
	bool climbs = false;

	for (char *slash = path; !climbs && (slash = strchr(slash + 1, '/')) != NULL;) {
		*slash = '\0';

		char *folder = symlink_follow(path);

		*slash = '/';
		climbs = folder != NULL && *folder != '/' && !patch_accepts(folder);
		free(folder);
	}
	return climbs;
}

/* The file's real path from the current folder, or NULL if it does not lie below that. */
static char *
path_from_here(const char *path)
{
	char *here = realpath(".", NULL), *real = realpath(path, NULL), *relative = NULL;

	if (here != NULL && real != NULL) {
		size_t length = strcmp(here, "/") == 0 ? 0 : strlen(here);

		if (strncmp(real, here, length) == 0 && real[length] == '/')
			relative = must(strdup(real + length + 1));
	}
	free(here);
	free(real);
	return relative;
}

char *
symlink_name_for_patch(const char *path)
{
	char *target = symlink_follow(path);

	if (target == NULL)
		return must(strdup(path));

	bool stays = *path == '/' || (patch_accepts(target) && !climbs_by_link(target));
	char *direct = stays ? NULL : path_from_here(target);

	if (direct == NULL)
		return target;
	free(target);
	return direct;
}
