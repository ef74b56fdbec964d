/*
 * walk.c: a depth-first walk with a stack of sorted listings. A folder is read whole and closed, so
 * depth costs no descriptors. Unlike fts, it keeps the types that the listing gives, which saves a
 * stat for each file.
 */
#include "input/walk/walk.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <locale.h>
#include <stdlib.h>
#include <unistd.h>
#ifdef HAVE_XLOCALE_H
#include <xlocale.h>
#endif

#include "base/arena.h"
#include "base/array.h"
#include "base/intern.h"
#include "input/file/file.h"

struct child {
	const char *name;
	mode_t type; /* the S_IFMT bits */
	int error;   /* why the type is not known, or 0 */
};

struct folder {
	dev_t device;
	ino_t inode;
	size_t prefix; /* the length of its path with the slash */
	ARRAY(struct child) children;
	size_t next;
	struct arena names;
};

struct walk {
	const struct walk_options *options;
	const char *const *operands;
	size_t operand_count, next_operand;
	ARRAY(struct folder) folders;
	struct buffer path;
	/* The options' globs, without the slashes that end a folder's name. */
	struct walk_glob *globs;
	bool unmatched_included; /* false if --include comes before any --exclude */
	bool seeks_archives;
	struct arena memory;
	struct intern_table seen; /* real paths, for skip_repeats */
	locale_t utf8; /* so that a ? in a glob is a character; NULL if unneeded or missing */
};

/* As in grep, a name on the command line also matches by any part that follows a slash. */
static bool
glob_matches(const char *glob, const char *name, bool named)
{
	if (fnmatch(glob, name, 0) == 0)
		return true;
	for (const char *at = name; named && *at != '\0'; at++)
		if (at[0] == '/' && at[1] != '/' && fnmatch(glob, at + 1, 0) == 0)
			return true;
	return false;
}

/* The last glob that matches decides. */
static enum walk_choice
choose(const struct walk *walk, const char *name, bool named, bool folder, bool by_default)
{
	enum walk_choice choice = by_default ? CHOICE_INCLUDED : CHOICE_NOT_INCLUDED;
	locale_t before = uselocale(walk->utf8);

	for (size_t i = walk->options->glob_count; i-- > 0;) {
		const struct walk_glob *glob = &walk->globs[i];

		if ((glob->kind == WALK_EXCLUDE_DIR) == folder &&
		    glob_matches(glob->text, name, named)) {
			choice = glob->kind == WALK_INCLUDE ? CHOICE_INCLUDED : CHOICE_EXCLUDED;
			break;
		}
	}
	uselocale(before);
	return choice;
}

enum walk_choice
walk_choose_member(const struct walk *walk, const char *name, bool archive_included)
{
	if (walk->options->glob_count == 0)
		return CHOICE_INCLUDED;

	char *folder = must(strdup(name)), *slash;
	enum walk_choice choice = choose(walk, name, true, false, archive_included);

	while (choice != CHOICE_EXCLUDED && (slash = strrchr(folder, '/')) != NULL) {
		*slash = '\0';
		if (strcmp(folder, ".") != 0 &&
		    choose(walk, folder, true, true, true) == CHOICE_EXCLUDED)
			choice = CHOICE_EXCLUDED;
	}
	free(folder);
	return choice;
}

void
walk_seek_archives(struct walk *walk)
{
	walk->seeks_archives = true;
}

static bool
is_version_control(const char *name)
{
	return strcmp(name, ".git") == 0 || strcmp(name, ".hg") == 0 || strcmp(name, ".svn") == 0;
}

static enum walk_choice
choose_child(const struct walk *walk, struct child child, bool named)
{
	const struct walk_options *options = walk->options;
	bool folder = S_ISDIR(child.type);
	bool device = !S_ISREG(child.type) && !folder && child.error == 0;

	if (named && child.error != 0)
		return CHOICE_INCLUDED;
	if (S_ISLNK(child.type) || (folder && options->folders == FOLDERS_SKIP))
		return CHOICE_EXCLUDED;
	if (device && (options->devices == DEVICES_SKIP ||
	               (options->devices == DEVICES_IF_NAMED && !named && !options->follow_links)))
		return CHOICE_EXCLUDED;
	if (!named && options->skip_version_control && is_version_control(child.name))
		return CHOICE_EXCLUDED;
	return choose(walk, child.name, named, folder, folder || walk->unmatched_included);
}

static struct child
examine(int folder, const char *name, bool follow)
{
	struct stat status;

	if (fstatat(folder, name, &status, follow ? 0 : AT_SYMLINK_NOFOLLOW) != 0)
		return (struct child){ name, 0, errno };
	return (struct child){ name, status.st_mode & S_IFMT, 0 };
}

static int
compare_children(const void *a, const void *b)
{
	return strcmp(((const struct child *)a)->name, ((const struct child *)b)->name);
}

/* Returns 0, or the errno that ended the listing early. */
static int
list_children(struct folder *folder, DIR *listing, bool follow)
{
	const struct dirent *entry;

	while (errno = 0, (entry = readdir(listing)) != NULL) {
		if (strcmp(entry->d_name, ".") == 0 || strcmp(entry->d_name, "..") == 0)
			continue;

		struct child child = {
			must(arena_copy(&folder->names, entry->d_name, strlen(entry->d_name))), 0, 0
		};

#if HAVE_DECL_DTTOIF
		child.type = (mode_t)DTTOIF(entry->d_type);
#endif
		if (child.type == 0 || (S_ISLNK(child.type) && follow))
			child = examine(dirfd(listing), child.name, follow);
		ARRAY_ADD(&folder->children, child);
	}
	return errno;
}

static bool
is_being_walked(const struct walk *walk, const struct stat *status)
{
	for (size_t i = 0; i < walk->folders.count; i++)
		if (walk->folders.at[i].device == status->st_dev &&
		    walk->folders.at[i].inode == status->st_ino)
			return true;
	return false;
}

/* Pushes the folder at the walk's path, whose listing this is. Returns 0 or an errno. */
static int
push_folder(struct walk *walk, DIR *listing, const struct stat *status)
{
	struct folder folder = { .device = status->st_dev, .inode = status->st_ino };
	struct buffer *path = &walk->path;
	int error = list_children(&folder, listing, walk->options->follow_links);

	if (folder.children.count > 0)
		qsort(folder.children.at, folder.children.count, sizeof(struct child),
		      compare_children);
	folder.prefix = path->length;
	while (folder.prefix > 0 && path->data[folder.prefix - 1] == '/')
		folder.prefix--;
	folder.prefix += path->length > 0;
	ARRAY_ADD(&walk->folders, folder);
	return error;
}

/* Goes into the folder that the entry names, or gives the entry a problem. */
static void
enter(struct walk *walk, struct walk_entry *entry)
{
	int descriptor = file_open_path(entry->path, O_RDONLY | O_DIRECTORY), error = 0;
	DIR *listing = descriptor >= 0 ? fdopendir(descriptor) : NULL;
	struct stat status;

	if (listing == NULL || fstat(descriptor, &status) != 0) {
		error = errno;
	} else if (is_being_walked(walk, &status)) {
		entry->problem = "warning: recursive directory loop";
		entry->harmless = true;
	} else {
		error = push_folder(walk, listing, &status);
	}
	if (error != 0)
		entry->problem = strerror(error);
	if (listing != NULL)
		closedir(listing);
	else if (descriptor >= 0)
		close(descriptor);
}

/* Whether an earlier entry led to this file. Hard links count as files of their own. */
static bool
is_repeat(struct walk *walk, const char *path)
{
	if (!walk->options->skip_repeats ||
	    (walk->operand_count == 1 && !walk->options->follow_links))
		return false;

	char *real = realpath(path, NULL);
	size_t known = walk->seen.keys.count;

	if (real == NULL)
		return false; /* opening it will tell why */
	must_intern(&walk->seen, real, strlen(real));
	free(real);
	return walk->seen.keys.count == known;
}

/* Whether there is an entry to hand out for a child, whose path has `prefix` bytes before it. */
static bool
visit(struct walk *walk, struct child child, size_t prefix, struct walk_entry *entry)
{
	bool named = walk->folders.count == 0;
	enum walk_choice choice = choose_child(walk, child, named);

	if (choice == CHOICE_EXCLUDED ||
	    (choice == CHOICE_NOT_INCLUDED && !(walk->seeks_archives && S_ISREG(child.type))))
		return false;
	if (prefix > 0)
		walk->path.data[prefix - 1] = '/';
	walk->path.length = prefix;
	buffer_add_string(&walk->path, child.name);
	*buffer_reserve(&walk->path, 1) = '\0';
	*entry = (struct walk_entry){
		.path = walk->path.data,
		.named = named,
		.included = choice == CHOICE_INCLUDED,
		.may_wait = child.error == 0 && !S_ISREG(child.type) && !S_ISDIR(child.type),
		.problem = child.error != 0 ? strerror(child.error) : NULL,
	};
	if (entry->may_wait && walk->options->regular_only) {
		entry->problem = "not edited: not a regular file";
		entry->may_wait = false;
	}
	if (S_ISREG(child.type) && is_repeat(walk, entry->path))
		return false;
	if (!S_ISDIR(child.type) || walk->options->folders != FOLDERS_RECURSE)
		return true;
	enter(walk, entry);
	return entry->problem != NULL;
}

static bool
visit_operand(struct walk *walk, const char *operand, struct walk_entry *entry)
{
	if (operand == NULL && walk->options->folders == FOLDERS_RECURSE) {
		/* The path stays empty, so that names come without "./". */
		*entry = (struct walk_entry){ .path = ".", .named = true, .included = true };
		enter(walk, entry);
		return entry->problem != NULL;
	}
	if (operand != NULL && strcmp(operand, "-") != 0)
		return visit(walk, examine(AT_FDCWD, operand, true), 0, entry);
	*entry = (struct walk_entry){ .named = true, .included = true, .may_wait = true };
	return true;
}

static void
pop_folder(struct walk *walk)
{
	struct folder *folder = &walk->folders.at[--walk->folders.count];

	free(folder->children.at);
	arena_free(&folder->names);
}

bool
walk_next(struct walk *walk, struct walk_entry *entry)
{
	while (walk->folders.count > 0 || walk->next_operand < walk->operand_count) {
		if (walk->folders.count == 0) {
			if (visit_operand(walk, walk->operands[walk->next_operand++], entry))
				return true;
			continue;
		}

		struct folder *folder = &walk->folders.at[walk->folders.count - 1];

		if (folder->next == folder->children.count)
			pop_folder(walk);
		else if (visit(walk, folder->children.at[folder->next++], folder->prefix, entry))
			return true;
	}
	return false;
}

/* A shell completes a folder's name with a slash, which is no part of it. */
static void
adopt_globs(struct walk *walk, const struct walk_glob *globs, size_t count)
{
	walk->globs = must(arena_alloc(&walk->memory, count, sizeof *globs));
	for (size_t i = count; i-- > 0;) {
		size_t length = strlen(globs[i].text);

		if (globs[i].kind != WALK_EXCLUDE_DIR)
			walk->unmatched_included = globs[i].kind == WALK_EXCLUDE;
		while (globs[i].kind == WALK_EXCLUDE_DIR && length > 1 &&
		       globs[i].text[length - 1] == '/')
			length--;
		walk->globs[i].kind = globs[i].kind;
		walk->globs[i].text = must(arena_copy(&walk->memory, globs[i].text, length));
	}
	walk->utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL);
}

struct walk *
walk_new(const struct walk_options *options, const char *const *operands, size_t count)
{
	static const char *const no_operand[] = { NULL };
	struct walk *walk = must(calloc(1, sizeof *walk));

	walk->options = options;
	walk->unmatched_included = true;
	walk->operands = count > 0 ? operands : no_operand;
	walk->operand_count = MAX(count, (size_t)1);
	if (options->glob_count > 0)
		adopt_globs(walk, options->globs, options->glob_count);
	return walk;
}

void
walk_free(struct walk *walk)
{
	if (walk == NULL)
		return;
	while (walk->folders.count > 0)
		pop_folder(walk);
	free(walk->folders.at);
	arena_free(&walk->memory);
	intern_free(&walk->seen);
	buffer_free(&walk->path);
	if (walk->utf8 != NULL)
		freelocale(walk->utf8);
	free(walk);
}
