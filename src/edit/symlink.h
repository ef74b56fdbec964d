/* symlink.h: finds the file that a symbolic link stands for. */
#ifndef EDIT_SYMLINK_H
#define EDIT_SYMLINK_H

/*
 * Replaces the path's last component for as long as that is a link. Unlike with realpath, a
 * relative path stays relative, as sed's F and its names for backups need. The caller frees the
 * result. NULL, with errno set, if it leads to no file.
 */
char *symlink_follow(const char *path);

/*
 * The name under which `patch -p0`, run in the current folder, finds a regular file. patch refuses
 * a symlink, a ".." and an absolute name. So if a relative path involves one of those, and the file
 * lies below the current folder, the result is the file's real path from that folder. The caller
 * frees the result.
 */
char *symlink_name_for_patch(const char *path);

#endif
