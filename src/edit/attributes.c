/*
 * attributes.c: the order matters. A new owner clears the set-ID bits and capabilities; user
 * attributes need the write permission that an ACL or the mode may take away; and until the mode is
 * set, it masks any ACL inherited from the folder.
 */
#include "edit/attributes.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/buffer.h"

static bool
is_refusal(void)
{
	return errno == EPERM || errno == EACCES || errno == ENOTSUP || errno == EINVAL;
}

#if defined(HAVE_SYS_XATTR_H) && defined(__linux__)
#include <linux/limits.h>
#include <sys/xattr.h>

#define ACL "system.posix_acl_access"

struct scratch {
	char names[XATTR_LIST_MAX], value[XATTR_SIZE_MAX], present[XATTR_SIZE_MAX];
};

static bool
is_absent(void)
{
	return errno == ENODATA || errno == ENOTSUP;
}

static bool
copy_attribute(int from, int to, const char *name, struct scratch *scratch)
{
	ssize_t size = fgetxattr(from, name, scratch->value, sizeof scratch->value);

	if (size < 0)
		return is_absent();
	/* A security label may be right already, yet not the user's to set. */
	if (fgetxattr(to, name, scratch->present, sizeof scratch->present) == size &&
	    memcmp(scratch->present, scratch->value, (size_t)size) == 0)
		return true;
	return fsetxattr(to, name, scratch->value, (size_t)size, 0) == 0;
}

/* The kernel's signatures of the old contents would be wrong for the new. */
static bool
is_signature(const char *name)
{
	return strcmp(name, "security.ima") == 0 || strcmp(name, "security.evm") == 0;
}

static bool
copy_listed(int from, int to, bool lenient, bool with_acl, struct scratch *scratch)
{
	ssize_t size = flistxattr(from, scratch->names, sizeof scratch->names);

	if (size < 0 && errno != ENOTSUP)
		return false;
	for (ssize_t at = 0; at < size; at += (ssize_t)strlen(scratch->names + at) + 1) {
		const char *name = scratch->names + at;

		if (strcmp(name, ACL) != 0 && !is_signature(name) &&
		    !copy_attribute(from, to, name, scratch) && !(lenient && is_refusal()))
			return false;
	}
	if (fremovexattr(to, ACL) != 0 && !is_absent())
		return false;
	return !with_acl || copy_attribute(from, to, ACL, scratch);
}

static bool
copy_extended(int from, int to, bool lenient, bool with_acl)
{
	struct scratch *scratch = must(malloc(sizeof *scratch));
	bool copied = copy_listed(from, to, lenient, with_acl, scratch);
	int cause = errno;

	free(scratch);
	errno = cause;
	return copied;
}

#else
static bool
copy_extended(int from, int to, bool lenient, bool with_acl)
{
	(void)from, (void)to, (void)lenient, (void)with_acl;
	return true;
}
#endif

const char *
attributes_copy(int from, const struct stat *old, int to, bool lenient)
{
	mode_t mode = old->st_mode & (mode_t)~S_IFMT;
	bool same_group = true;
	struct stat new;

	if (fstat(to, &new) != 0)
		return "owner";
	if ((new.st_uid != old->st_uid || new.st_gid != old->st_gid) &&
	    fchown(to, old->st_uid, old->st_gid) != 0) {
		if (!lenient || !is_refusal())
			return "owner";
		mode &= (mode_t) ~(S_ISUID | S_ISGID);
		same_group = fchown(to, (uid_t)-1, old->st_gid) == 0;
	}
	if (!same_group) { /* its members and everyone else get only what both had */
		mode_t common = mode & mode >> 3 & S_IRWXO;

		mode = (mode & S_IRWXU) | common << 3 | common;
	}
	if (!copy_extended(from, to, lenient, same_group))
		return "extended attributes";
	if (fchmod(to, mode) != 0 && !(lenient && is_refusal()))
		return "mode";
	return NULL;
}
