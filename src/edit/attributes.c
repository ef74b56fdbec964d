/*
 * attributes.c: the order matters. A new owner clears the set-ID bits and capabilities; user
 * attributes need the write permission that an ACL or the mode may take away; and until the mode is
 * set, it masks any ACL inherited from the folder.
 */
#include "edit/attributes.h"

#include <stddef.h>
#include <unistd.h>

#include "edit/xattr.h"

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
