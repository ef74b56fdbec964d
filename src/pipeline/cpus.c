/*
 * cpus.c: how many threads can run at once: the CPUs of the affinity mask, or fewer under a Linux
 * cgroup's CPU quota, as in a container. More threads than that only use up the quota early in each
 * period, and then all stand still.
 *
 * /proc/self/cgroup names the process's cgroup in each hierarchy, and /proc/self/mountinfo tells
 * where that is mounted. The quota of every cgroup from there up to the mount point applies. Where
 * these files are missing, as on other systems, there is no quota.
 */
#include "pipeline/cpus.h"

#include <sched.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/array.h"
#include "base/buffer.h"

/* Reads FOLDER/NAME into the buffer, and returns it as a string. The string is empty on failure. */
static char *
read_text(struct buffer *text, const char *folder, const char *name)
{
	struct buffer path = { 0 };

	buffer_printf(&path, "%s/%s", folder, name);
	buffer_add_byte(&path, '\0');

	FILE *file = fopen(path.data, "r");

	text->length = 0;
	if (file != NULL) {
		while (!feof(file) && !ferror(file))
			text->length += fread(buffer_reserve(text, BUFSIZ), 1, BUFSIZ, file);
		fclose(file);
	}
	buffer_add_byte(text, '\0');
	buffer_free(&path);
	return text->data;
}

/* Whether a list parted by commas holds the word "cpu". */
static bool
lists_cpu(char *list)
{
	while (list != NULL)
		if (strcmp(strsep(&list, ","), "cpu") == 0)
			return true;
	return false;
}

/*
 * Finds the cgroup that has the CPU controller, in lines of ID:CONTROLLERS:PATH. That is the
 * version 1 cgroup that lists "cpu" or else the version 2 cgroup, which lists no controllers. NULL
 * if there is neither.
 */
static const char *
find_cgroup(char *lines, bool *version1)
{
	const char *unified = NULL;

	while (lines != NULL) {
		char *rest = strsep(&lines, "\n");

		strsep(&rest, ":");

		char *controllers = strsep(&rest, ":");

		if (rest == NULL)
			continue;
		if (*controllers == '\0')
			unified = rest;
		*version1 = lists_cpu(controllers);
		if (*version1)
			return rest;
	}
	return unified;
}

/* The CPUs that one cgroup's quota is worth, rounded up; SIZE_MAX without one ("max" or -1). */
static size_t
read_quota(const char *folder, bool version1)
{
	struct buffer text = { 0 };
	char *rest = read_text(&text, folder, version1 ? "cpu.cfs_quota_us" : "cpu.max");
	long long quota = strtoll(rest, &rest, 10);

	if (version1 && quota > 0)
		rest = read_text(&text, folder, "cpu.cfs_period_us");

	long long period = strtoll(rest, NULL, 10);

	buffer_free(&text);
	return quota > 0 && period > 0 ? (size_t)((quota - 1) / period + 1) : SIZE_MAX;
}

/* Undoes mountinfo's escapes, such as \040 for a space, in place. */
static char *
unescape_path(char *path)
{
	char *to = path;

	for (const char *at = path; *at != '\0'; at++) {
		if (*at == '\\' && strspn(at + 1, "01234567") >= 3) {
			*to++ = (char)((at[1] & 7) << 6 | (at[2] & 7) << 3 | (at[3] & 7));
			at += 3;
		} else {
			*to++ = *at;
		}
	}
	*to = '\0';
	return path;
}

/*
 * The least quota of the cgroup and its ancestors, as far as one line of mountinfo shows them:
 *
 *	ID PARENT DEVICE ROOT MOUNT-POINT OPTIONS [TAG]... - TYPE SOURCE SUPER-OPTIONS
 *
 * ROOT is the cgroup at the mount point. In a container it is often the process's own.
 */
static size_t
quota_in_mount(const char *system_root, char *line, const char *cgroup, bool version1)
{
	char *tail = strstr(line, " - "), *fields[5], *tail_fields[5];

	for (size_t i = 0; i < COUNT_OF(tail_fields); i++)
		tail_fields[i] = strsep(&tail, " ");
	for (size_t i = 0; i < COUNT_OF(fields); i++)
		fields[i] = strsep(&line, " ");
	if (fields[4] == NULL || tail_fields[4] == NULL ||
	    strcmp(tail_fields[2], version1 ? "cgroup" : "cgroup2") != 0 ||
	    (version1 && !lists_cpu(tail_fields[4])))
		return SIZE_MAX;

	const char *root = unescape_path(fields[3]);
	size_t skipped = strcmp(root, "/") == 0 ? 0 : strlen(root), least = SIZE_MAX;

	if (strncmp(cgroup, root, skipped) != 0 ||
	    (cgroup[skipped] != '/' && cgroup[skipped] != '\0') || strncmp(cgroup, "/../", 4) == 0)
		return SIZE_MAX;

	struct buffer folder = { 0 };

	buffer_printf(&folder, "%s%s", system_root, unescape_path(fields[4]));

	size_t top = folder.length;

	buffer_printf(&folder, "%s/", strcmp(cgroup, "/") == 0 ? "" : cgroup + skipped);
	while (folder.length-- > top) {
		if (folder.data[folder.length] == '/') {
			folder.data[folder.length] = '\0';

			size_t quota = read_quota(folder.data, version1);

			least = MIN(least, quota);
		}
	}
	buffer_free(&folder);
	return least;
}

size_t
cpus_quota(const char *system_root)
{
	struct buffer cgroups = { 0 }, mounts = { 0 };
	bool version1 = false;
	const char *cgroup =
	    find_cgroup(read_text(&cgroups, system_root, "proc/self/cgroup"), &version1);
	char *lines =
	    cgroup != NULL ? read_text(&mounts, system_root, "proc/self/mountinfo") : NULL;
	size_t least = SIZE_MAX;

	while (lines != NULL) {
		size_t quota = quota_in_mount(system_root, strsep(&lines, "\n"), cgroup, version1);

		least = MIN(least, quota);
	}
	buffer_free(&cgroups);
	buffer_free(&mounts);
	return least;
}

static size_t
count_allowed(void)
{
#ifdef HAVE_SCHED_GETAFFINITY
	cpu_set_t allowed;

	if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
		return (size_t)CPU_COUNT(&allowed);
#endif
	long online = sysconf(_SC_NPROCESSORS_ONLN);

	return online > 0 ? (size_t)online : 1;
}

size_t
cpus_count(void)
{
	size_t allowed = count_allowed(), quota = allowed > 1 ? cpus_quota("") : 1;

	return MIN(allowed, quota);
}

/*
 * Linux may queue a new thread behind its busy parent until the next tick, 4 ms later, by when one
 * thread has searched 20 MB. This is only a hint, so a failure is no error.
 */
void
cpus_send_away(pthread_t thread)
{
#if defined(HAVE_SCHED_GETAFFINITY) && defined(HAVE_SCHED_GETCPU) &&                               \
    defined(HAVE_PTHREAD_SETAFFINITY_NP)
	int here = sched_getcpu();
	cpu_set_t allowed;

	if (here < 0 || sched_getaffinity(0, sizeof allowed, &allowed) != 0)
		return;

	cpu_set_t others = allowed;

	CPU_CLR((size_t)here, &others);
	if (pthread_setaffinity_np(thread, sizeof others, &others) == 0)
		pthread_setaffinity_np(thread, sizeof allowed, &allowed);
#else
	(void)thread;
#endif
}
