/* xattr.h: copies a file's extended attributes, on Linux, macOS and the BSDs that have them. */
#ifndef EDIT_XATTR_H
#define EDIT_XATTR_H

#include <errno.h>
#include <stdbool.h>

/*
 * False, with errno set, if one could not be copied. If `lenient`, those that the user may not set
 * are left out. On Linux the ACL is such an attribute: one that `to` inherited from its folder is
 * removed, and that of `from` is copied only `with_acl`.
 */
bool xattr_copy(int from, int to, bool lenient, bool with_acl);

/* Whether errno only means that the user or the file system may not set something. */
static inline bool
is_not_permitted(void)
{
	return errno == EPERM || errno == EACCES || errno == ENOTSUP || errno == EINVAL;
}

#endif
