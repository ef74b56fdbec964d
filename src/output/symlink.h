/* symlink.h: finds the file that a symbolic link stands for. */
#ifndef OUTPUT_SYMLINK_H
#define OUTPUT_SYMLINK_H

/*
 * Replaces the path's last component for as long as that is a link. Unlike with realpath, a
 * relative path stays relative, as sed's F and its names for backups need. The caller frees the
 * result. NULL, with errno set, if it leads to no file.
 */
char *symlink_follow(const char *path);

#endif
