/* cpus_test.c: CPU quotas, read from mock trees of /proc and /sys. */
#include <stdio.h>
#include <stdlib.h>

#include "base/buffer.h"
#include "pipeline/cpus.h"
#include "unit.h"

#define V2_MOUNT "30 20 0:26 / /cg rw shared:4 - cgroup2 cgroup2 rw"
#define V1_MOUNTS                                                                                  \
	"31 20 0:27 / /set rw - cgroup cgroup rw,cpuset\n"                                         \
	"32 20 0:28 /pod /c\\040g rw - cgroup cgroup rw,cpu,cpuacct\n" V2_MOUNT

/* `files` is a script, in which `put FILE TEXT` makes a file. */
static size_t
quota_of(const char *cgroups, const char *mounts, const char *files)
{
	char root[] = "cpus_test.XXXXXX";
	struct buffer script = { 0 };

	assert_non_null(mkdtemp(root));
	buffer_printf(&script,
	              "cd %s; put() { mkdir -p \"${1%%/*}\" && printf '%%s\\n' \"$2\" >\"$1\"; }; "
	              "put proc/self/cgroup '%s'; put proc/self/mountinfo '%s'; %s",
	              root, cgroups, mounts, files);
	assert_int_equal(system(script.data), 0);

	size_t quota = cpus_quota(root);

	script.length = 0;
	buffer_printf(&script, "rm -r %s", root);
	assert_int_equal(system(script.data), 0);
	buffer_free(&script);
	return quota;
}

static void
version_2(void **state)
{
	(void)state;
	assert_int_equal(quota_of("0::/", V2_MOUNT, "put cg/cpu.max '150000 100000'"), 2);
	assert_int_equal(quota_of("0::/a", V2_MOUNT, "put cg/a/cpu.max '1000 100000'"), 1);
	assert_int_equal(quota_of("0::/a:1/b/c", V2_MOUNT,
	                          "put cg/a:1/cpu.max '300000 100000'; "
	                          "put cg/a:1/b/cpu.max 'max 100000'; "
	                          "put cg/a:1/b/c/cpu.max '800000 100000'"),
	                 3);
}

static void
version_1(void **state)
{
	static const char files[] =
	    "put 'c g/cpu.cfs_quota_us' 200000; put 'c g/cpu.cfs_period_us' 50000; "
	    "put 'c g/a/cpu.cfs_quota_us' -1; put 'c g/a/cpu.cfs_period_us' 50000; "
	    "put set/cpu.cfs_quota_us 1; put set/cpu.cfs_period_us 1; put cg/cpu.max '1 1'";

	(void)state;
	assert_int_equal(quota_of("3:cpuset:/\n2:cpu,cpuacct:/pod/a\n0::/", V1_MOUNTS, files), 4);
	assert_int_equal(quota_of("0::/\n2:cpu,cpuacct:/pod", V1_MOUNTS, files), 4);
	assert_int_equal(quota_of("2:cpu,cpuacct:/pod2", V1_MOUNTS, files), SIZE_MAX);
}

static void
no_quota(void **state)
{
	(void)state;
	assert_int_equal(cpus_quota("/no such folder"), SIZE_MAX);
	assert_int_equal(quota_of("0::/", V2_MOUNT, "put cg/cpu.max 'max 100000'"), SIZE_MAX);
	assert_int_equal(quota_of("0::/", V2_MOUNT, "put cg/cpu.max '5 0'"), SIZE_MAX);
	assert_int_equal(quota_of("0::/../x", V2_MOUNT, "put cg/cpu.max '1 1'"), SIZE_MAX);
	assert_int_equal(quota_of("junk\n0::/", "junk - x\n - ", "put cg/cpu.max '1 1'"), SIZE_MAX);
}

int
main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(version_2),
		cmocka_unit_test(version_1),
		cmocka_unit_test(no_quota),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
