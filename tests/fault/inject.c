/*
 * inject.c: linked into tagrep with the linker's --wrap, it makes one call go wrong.
 *
 *	FAULT='read 3 5'	the third read fails with errno 5
 *	FAULT='write 1 short'	the first write takes only half of its bytes
 *	FAULT='fsync 2 -9'	the program gets signal 9 just before the second fsync
 *	FAULT_TRACE=FILE	the name of each call is added to the file, a line each
 *	FAULT_NO_TMPFILE=1	O_TMPFILE is not supported
 *
 * It sees the calls that tagrep's own code makes, not those inside libraries.
 */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <poll.h>
#include <pthread.h>
#include <signal.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum call_outcome { GOES_WELL, FAILS, FALLS_SHORT };

static struct {
	char call[32];
	long turn, effect; /* an errno, a negated signal, or 0 for short */
	atomic_long calls;
	int trace;
} plan = { .trace = -1 };

int __real_openat(int, const char *, int, ...);
ssize_t __real_write(int, const void *, size_t);

static void __attribute__((constructor)) read_plan(void)
{
	const char *fault = getenv("FAULT"), *trace = getenv("FAULT_TRACE");

	if (fault != NULL) {
		int length = (int)strcspn(fault, " ");
		char *rest;

		snprintf(plan.call, sizeof plan.call, "%.*s", length, fault);
		plan.turn = strtol(fault + length, &rest, 10);
		plan.effect = strtol(rest, NULL, 10);
	}
	if (trace != NULL)
		plan.trace = __real_openat(AT_FDCWD, trace, O_WRONLY | O_CREAT | O_APPEND, 0600);
}

static enum call_outcome
decide(const char *call)
{
	if (plan.trace >= 0) {
		char line[sizeof plan.call];

		__real_write(plan.trace, line, (size_t)snprintf(line, sizeof line, "%s\n", call));
	}
	if (strcmp(call, plan.call) != 0 || ++plan.calls != plan.turn)
		return GOES_WELL;
	if (plan.effect < 0) {
		raise((int)-plan.effect);
		return GOES_WELL;
	}
	errno = (int)plan.effect;
	return plan.effect > 0 ? FAILS : FALLS_SHORT;
}

/* NOLINTBEGIN(bugprone-macro-parentheses): types and lists of parameters */
#define WRAP(type, call, parameters, arguments, failure)                                           \
	type __real_##call parameters;                                                             \
	type __wrap_##call parameters;                                                             \
	type __wrap_##call parameters                                                              \
	{                                                                                          \
		enum call_outcome outcome = decide(#call);                                         \
                                                                                                   \
		return outcome == FAILS ? failure : __real_##call arguments;                       \
	}
/* NOLINTEND(bugprone-macro-parentheses) */

#define SOME(size) (outcome == FALLS_SHORT ? ((size) + 1) / 2 : (size))

/* clang-format off */
WRAP(void *, malloc, (size_t n), (n), NULL)
WRAP(void *, calloc, (size_t n, size_t size), (n, size), NULL)
WRAP(void *, realloc, (void *old, size_t n), (old, n), NULL)
WRAP(void *, reallocarray, (void *old, size_t n, size_t size), (old, n, size), NULL)
WRAP(void *, aligned_alloc, (size_t alignment, size_t n), (alignment, n), NULL)
WRAP(char *, strdup, (const char *s), (s), NULL)
WRAP(char *, strndup, (const char *s, size_t n), (s, n), NULL)
WRAP(ssize_t, readlink, (const char *path, char *to, size_t n), (path, to, n), -1)
WRAP(iconv_t, iconv_open, (const char *to, const char *from), (to, from),
     (iconv_t)-1) /* NOLINT(performance-no-int-to-ptr): that is how it fails */
WRAP(int, pthread_create, (pthread_t *t, const pthread_attr_t *a, void *(*f)(void *), void *p),
     (t, a, f, p), errno)

WRAP(ssize_t, read, (int fd, void *p, size_t n), (fd, p, SOME(n)), -1)
WRAP(ssize_t, pread, (int fd, void *p, size_t n, off_t at), (fd, p, SOME(n), at), -1)
WRAP(ssize_t, write, (int fd, const void *p, size_t n), (fd, p, SOME(n)), -1)
WRAP(int, poll, (struct pollfd *fds, nfds_t n, int timeout), (fds, n, timeout), -1)
WRAP(int, pipe, (int ends[2]), (ends), -1)
WRAP(int, close, (int fd), (fd), -1)
WRAP(DIR *, fdopendir, (int fd), (fd), NULL)
WRAP(struct dirent *, readdir, (DIR *listing), (listing), NULL)

WRAP(int, access, (const char *path, int mode), (path, mode), -1)
WRAP(int, stat, (const char *path, struct stat *s), (path, s), -1)
WRAP(int, fstat, (int fd, struct stat *s), (fd, s), -1)
WRAP(int, fstatat, (int fd, const char *path, struct stat *s, int flags), (fd, path, s, flags), -1)
WRAP(int, fchown, (int fd, uid_t user, gid_t group), (fd, user, group), -1)
WRAP(int, fchmod, (int fd, mode_t mode), (fd, mode), -1)
WRAP(int, fsync, (int fd), (fd), -1)
WRAP(int, linkat, (int a, const char *from, int b, const char *to, int flags),
     (a, from, b, to, flags), -1)
WRAP(int, renameat, (int a, const char *from, int b, const char *to), (a, from, b, to), -1)
WRAP(int, unlinkat, (int fd, const char *path, int flags), (fd, path, flags), -1)
#ifdef __linux__
WRAP(ssize_t, flistxattr, (int fd, char *names, size_t n), (fd, names, n), -1)
WRAP(ssize_t, fgetxattr, (int fd, const char *name, void *p, size_t n), (fd, name, p, n), -1)
WRAP(int, fsetxattr, (int fd, const char *name, const void *p, size_t n, int flags),
     (fd, name, p, n, flags), -1)
WRAP(int, fremovexattr, (int fd, const char *name), (fd, name), -1)
#endif
/* clang-format on */

int __wrap_openat(int, const char *, int, ...);

int
__wrap_openat(int folder, const char *path, int flags, ...)
{
	bool nameless = (flags & O_DIRECTORY) && (flags & O_WRONLY); /* that is O_TMPFILE */
	va_list arguments;

	va_start(arguments, flags);
	int mode = nameless || (flags & O_CREAT) ? va_arg(arguments, int) : 0;
	va_end(arguments);
	if (nameless && getenv("FAULT_NO_TMPFILE") != NULL) {
		errno = EOPNOTSUPP;
		return -1;
	}
	return decide("openat") == FAILS ? -1 : __real_openat(folder, path, flags, mode);
}
