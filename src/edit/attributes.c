/*
 * attributes.c: the order matters. A new owner clears the set-ID bits and capabilities; user
 * attributes need the write permission that an ACL or the mode may take away; and until the mode is
 * set, it masks any ACL inherited from the folder.
 */
#include "edit/attributes.h"

#include <errno.h>
#include <sys/types.h>
#include <unistd.h>

#include "base/buffer.h"

/*
 * Each system spells the calls for extended attributes in its own way, so each has three wrappers:
 * list the names, get a value, set a value. Given no room, the first two return the size needed.
 */
#if defined(HAVE_SYS_EXTATTR_H) /* FreeBSD and NetBSD. Only root sees the other namespace. */
#include <sys/extattr.h>

/* Each name comes after a byte with its length, which is turned into a NUL after the name. */
static ssize_t
list_names(int file, char *names, size_t room)
{
	ssize_t size = extattr_list_fd(file, EXTATTR_NAMESPACE_USER, names, room);

	for (ssize_t at = 0; names != NULL && at < size;) {
		ssize_t length = (unsigned char)names[at];

		if (length >= size - at) {
			errno = ERANGE;
			return -1;
		}
		memmove(names + at, names + at + 1, (size_t)length);
		names[at + length] = '\0';
		at += length + 1;
	}
	return size;
}

#define get_value(file, name, value, room)                                                         \
	extattr_get_fd(file, EXTATTR_NAMESPACE_USER, name, value, room)
#define set_value(file, name, value, size)                                                         \
	extattr_set_fd(file, EXTATTR_NAMESPACE_USER, name, value, size)

#elif defined(HAVE_SYS_XATTR_H) && defined(__APPLE__)
#include <sys/xattr.h>

#define list_names(file, names, room) flistxattr(file, names, room, 0)
#define get_value(file, name, value, room) fgetxattr(file, name, value, room, 0, 0)
#define set_value(file, name, value, size) fsetxattr(file, name, value, size, 0, 0)

#elif defined(HAVE_SYS_XATTR_H) /* Linux */
#include <sys/xattr.h>

#define list_names flistxattr
#define get_value fgetxattr
#define set_value(file, name, value, size) fsetxattr(file, name, value, size, 0)
#define ACL_NAME "system.posix_acl_access"

#else /* No file has any. */
#define list_names(file, names, room) ((void)(file), 0)
#define get_value(file, name, value, room) ((void)(file), 0)
#define set_value(file, name, value, size) ((void)(file), 0)
#endif

#ifndef ENOATTR
#define ENOATTR ENODATA
#endif

/* Whether errno only means that the user or the file system may not set something. */
static bool
is_not_permitted(void)
{
	return errno == EPERM || errno == EACCES || errno == ENOTSUP || errno == EINVAL;
}

static bool
is_absent(void)
{
	int cause = errno == EOPNOTSUPP ? ENOTSUP : errno; /* they differ on macOS */

	return cause == ENOATTR || cause == ENOTSUP;
}

/* Reads the value of the attribute `name`, or if that is NULL the list of names. */
static bool
load(int file, const char *name, struct buffer *out)
{
	ssize_t size = name != NULL ? get_value(file, name, NULL, 0) : list_names(file, NULL, 0);

	out->length = 0;
	buffer_reserve(out, size > 0 ? (size_t)size : 0);
	if (size > 0)
		size = name != NULL ? get_value(file, name, out->data, (size_t)size)
		                    : list_names(file, out->data, (size_t)size);
	if (size > 0)
		out->length = (size_t)size;
	return size >= 0;
}

struct xattr_buffers {
	struct buffer names, wanted, present;
};

static bool
copy_one(int from, int to, const char *name, struct xattr_buffers *buffers)
{
	struct buffer *wanted = &buffers->wanted, *present = &buffers->present;

	if (!load(from, name, wanted))
		return is_absent();
	/* A security label may be right already, yet not the user's to set. */
	if (load(to, name, present) && present->length == wanted->length &&
	    memcmp(present->data, wanted->data, wanted->length) == 0)
		return true;
	return set_value(to, name, wanted->data, wanted->length) >= 0;
}

/*
 * Whether copy_listed skips an attribute. The ACL is copied last, and Linux's signatures of the old
 * contents would be wrong for the new.
 */
static bool
is_set_apart(const char *name)
{
#ifdef ACL_NAME
	if (strcmp(name, ACL_NAME) == 0)
		return true;
#endif
	return strcmp(name, "security.ima") == 0 || strcmp(name, "security.evm") == 0;
}

static bool
copy_listed(int from, int to, bool lenient, struct xattr_buffers *buffers)
{
	const struct buffer *names = &buffers->names;

	if (!load(from, NULL, &buffers->names))
		return is_absent();
	for (size_t at = 0; at < names->length; at += strlen(names->data + at) + 1) {
		const char *name = names->data + at;

		if (!is_set_apart(name) && !copy_one(from, to, name, buffers) &&
		    !(lenient && is_not_permitted()))
			return false;
	}
	return true;
}

/*
 * Copies the extended attributes. False, with errno set, if one could not be copied. If `lenient`,
 * those that the user may not set are left out. On Linux the ACL is such an attribute: one that
 * `to` inherited from its folder is removed, and that of `from` is copied only `with_acl`.
 */
static bool
xattr_copy(int from, int to, bool lenient, bool with_acl)
{
	struct xattr_buffers buffers = { 0 };
	bool copied = copy_listed(from, to, lenient, &buffers);

#ifdef ACL_NAME
	copied = copied && (fremovexattr(to, ACL_NAME) == 0 || is_absent()) &&
	         (!with_acl || copy_one(from, to, ACL_NAME, &buffers));
#else
	(void)with_acl;
#endif

	int cause = errno;

	buffer_free(&buffers.names);
	buffer_free(&buffers.wanted);
	buffer_free(&buffers.present);
	errno = cause;
	return copied;
}

/*
 * The mode for a file that could not keep its group: the group and all others get only the
 * permissions that both had.
 */
static mode_t
narrowed(mode_t mode)
{
	mode_t common = mode & mode >> 3 & S_IRWXO;

	return (mode & S_IRWXU) | common << 3 | common;
}

const char *
attributes_lost_set_id(mode_t old, mode_t new)
{
	mode_t lost = old & ~new;

	return lost & S_ISUID ? "setuid bit" : lost & S_ISGID ? "setgid bit" : NULL;
}

const char *
attributes_copy(int from, const struct stat *old, int to, bool lenient, mode_t *given)
{
	mode_t mode = old->st_mode & (mode_t)~S_IFMT;
	struct stat new;

	if (fstat(to, &new) != 0)
		return "owner";

	bool same_owner = new.st_uid == old->st_uid || fchown(to, old->st_uid, (gid_t)-1) == 0;

	if (!same_owner && !(lenient && is_not_permitted()))
		return "owner";

	bool same_group = new.st_gid == old->st_gid || fchown(to, (uid_t)-1, old->st_gid) == 0;

	if (!same_group && !(lenient && is_not_permitted()))
		return "group";
	if (!same_owner)
		mode &= (mode_t) ~(S_ISUID | S_ISGID);
	if (!same_group)
		mode = narrowed(mode);
	if (!xattr_copy(from, to, lenient, same_group))
		return "extended attributes";

	/* For a user outside the file's group, fchmod succeeds but leaves the setgid bit out. */
	if ((fchmod(to, mode) != 0 && !(lenient && is_not_permitted())) || fstat(to, &new) != 0)
		return "mode";
	*given = new.st_mode;
	errno = EPERM;
	return lenient ? NULL : attributes_lost_set_id(old->st_mode, new.st_mode);
}
