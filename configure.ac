AC_PREREQ([2.69])
AC_INIT([tagrep], [1.1.0])
AC_CONFIG_SRCDIR([src/regex/regex.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_HEADERS([config.h])
AM_INIT_AUTOMAKE([foreign subdir-objects -Wall])
AM_SILENT_RULES([yes])

AC_PROG_CC
AC_USE_SYSTEM_EXTENSIONS
AC_SYS_LARGEFILE
AM_PROG_AR
AC_PROG_RANLIB
AC_PROG_AWK
PKG_PROG_PKG_CONFIG

for flag in -std=gnu11 -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes \
    -Wmissing-prototypes -Wvla; do
	AC_MSG_CHECKING([whether $CC accepts $flag])
	saved_CFLAGS=$CFLAGS
	CFLAGS="$CFLAGS -Werror $flag"
	AC_COMPILE_IFELSE([AC_LANG_SOURCE([int main(void) { return 0; }])],
	    [AC_MSG_RESULT([yes]); WARNING_CFLAGS="$WARNING_CFLAGS $flag"], [AC_MSG_RESULT([no])])
	CFLAGS=$saved_CFLAGS
done
AC_SUBST([WARNING_CFLAGS])

AC_SEARCH_LIBS([pthread_create], [pthread], [], [AC_MSG_ERROR([POSIX threads are required])])
AC_SEARCH_LIBS([iconv_open], [iconv], [], [AC_MSG_ERROR([iconv is required])])
AC_CHECK_HEADER([xxhash.h], [], [AC_MSG_ERROR([xxhash.h is required])])

dnl Only FreeBSD's own libraries have all of these. Elsewhere libbsd supplies them.
need_libbsd=no
AC_CHECK_HEADER([libutil.h], [AC_SEARCH_LIBS([expand_number], [util], [], [need_libbsd=yes])],
    [need_libbsd=yes])
AS_IF([test $need_libbsd = no],
    [AC_CHECK_FUNCS([arc4random_buf reallocarray strtonum], [], [need_libbsd=yes])])
AS_IF([test $need_libbsd = yes], [PKG_CHECK_MODULES([BSD], [libbsd-overlay])])

dnl On 32-bit systems glibc gives a time_t that lasts past 2038 only when asked.
AC_CACHE_CHECK([whether time_t has 64 bits by default], [tagrep_cv_wide_time], [
	AC_COMPILE_IFELSE([AC_LANG_SOURCE([[#include <time.h>
	    int wide[sizeof(time_t) >= 8 ? 1 : -1];]])],
	    [tagrep_cv_wide_time=yes], [tagrep_cv_wide_time=no])])
AS_IF([test $tagrep_cv_wide_time = no && test "$enable_largefile" != no],
    [AC_DEFINE([_TIME_BITS], [64], [Define to 64 to widen time_t.])])

dnl macOS has these under other names.
AC_CHECK_MEMBERS([struct stat.st_mtim], [], [], [[#include <sys/stat.h>]])
AC_CHECK_HEADERS([xlocale.h])

dnl What only some systems have. Each has a fallback, which --disable-os-extensions selects.
AC_ARG_ENABLE([os-extensions], [AS_HELP_STRING([--disable-os-extensions],
    [use the portable fallbacks for all calls that only some systems have])])
AS_IF([test "$enable_os_extensions" != no], [
	AC_CHECK_HEADERS([sys/extattr.h sys/xattr.h])
	AC_CHECK_FUNCS([mallopt memrchr pthread_setaffinity_np sched_getaffinity sched_getcpu])
	AC_CHECK_DECLS([F_SETPIPE_SZ, O_TMPFILE], [], [], [[#include <fcntl.h>]])
	AC_CHECK_DECLS([DTTOIF], [], [], [[#include <dirent.h>]])
])

dnl The macros below take (switch, header, library, function).
AC_DEFUN([LIBRARY_SWITCH], [
	AC_ARG_WITH([$1], [AS_HELP_STRING([--without-$1], [do not use lib$3])], [], [with_$1=check])
	have_$1=no
])

dnl Defines <SWITCH>_SONAME as the name by which a program linked with the library would find it.
AC_SEARCH_LIBS([dlopen], [dl])
AC_DEFUN([TRY_TO_LOAD], [
	soname=
	AS_IF([test "$with_$1" != no && test "$ac_cv_search_dlopen" != no], [
		AC_MSG_CHECKING([for a shared lib$3])
		saved_LIBS=$LIBS
		LIBS="-l$3 $LIBS"
		AC_LINK_IFELSE([AC_LANG_PROGRAM([[#include <$2>]],
		    [[void (*volatile function)(void) = (void (*)(void))$4; return function == 0;]])],
		    [soname=$(LC_ALL=C tr -c 'A-Za-z0-9@+._/-' '\n' <conftest$EXEEXT |
		        grep -E 'lib$3\.(so|.*dylib)' | sed 1q)])
		LIBS=$saved_LIBS
		AC_MSG_RESULT([${soname:-no}])])
	AS_IF([test -n "$soname"],
	    [have_$1="yes ($soname, on demand)"
	    AC_DEFINE_UNQUOTED(AS_TR_CPP([$1_SONAME]), ["$soname"], [The shared lib$3, if any.])])
])

AC_DEFUN([TRY_TO_LINK], [
	AS_IF([test "$with_$1" != no && test "$have_$1" = no],
	    [AC_CHECK_HEADER([$2], [AC_SEARCH_LIBS([$4], [$3], [have_$1=yes])])])
])

dnl Defines HAVE_<SWITCH> if one of those two has found it.
AC_DEFUN([NOTE_LIBRARY], [
	AS_IF([test "$have_$1" != no],
	    [AC_DEFINE(AS_TR_CPP([HAVE_$1]), [1], [Define to 1 to use lib$3.])],
	    [test "$with_$1" = yes], [AC_MSG_ERROR([--with-$1 was given, but lib$3 is missing])])
])

dnl Each library that is linked costs every run start-up time, so most are loaded on demand.
dnl Where that cannot be done, as in a static build, an OPTIONAL_LIBRARY is linked.
AC_DEFUN([LINKED_LIBRARY], [LIBRARY_SWITCH($@) TRY_TO_LINK($@) NOTE_LIBRARY($@)])
AC_DEFUN([LOADED_LIBRARY], [LIBRARY_SWITCH($@) TRY_TO_LOAD($@) NOTE_LIBRARY($@)])
AC_DEFUN([OPTIONAL_LIBRARY], [LIBRARY_SWITCH($@) TRY_TO_LOAD($@) TRY_TO_LINK($@) NOTE_LIBRARY($@)])

OPTIONAL_LIBRARY([isal], [isa-l/igzip_lib.h], [isal], [isal_inflate])
dnl zlib stands in where ISA-L cannot be loaded. An ISA-L that is linked needs no stand-in.
AS_IF([test "$have_isal" = yes && test "$with_zlib" != yes], [with_zlib=no])
OPTIONAL_LIBRARY([zlib], [zlib.h], [z], [inflate])
OPTIONAL_LIBRARY([zstd], [zstd.h], [zstd], [ZSTD_decompressStream])
OPTIONAL_LIBRARY([lzma], [lzma.h], [lzma], [lzma_stream_decoder])
OPTIONAL_LIBRARY([bzip2], [bzlib.h], [bz2], [BZ2_bzDecompress])
dnl libbsd links libmd already, so this one costs no start-up time.
LINKED_LIBRARY([md], [sha2.h], [md], [SHA256Init])
LOADED_LIBRARY([lz4], [lz4frame.h], [lz4], [LZ4F_getVersion])
LOADED_LIBRARY([libarchive], [archive.h], [archive], [archive_version_number])

PKG_CHECK_MODULES([CMOCKA], [cmocka], [have_cmocka=yes], [have_cmocka=no])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT

AS_IF([test "$have_isal" != no], [gzip="yes (ISA-L)"],
    [test "$have_zlib" != no], [gzip="yes (zlib)"], [gzip=no])
AC_MSG_RESULT([
$PACKAGE_STRING
  prefix:    $prefix
  compiler:  $CC $CFLAGS
  gzip:      $gzip
  zstd:      $have_zstd
  xz, lzma:  $have_lzma
  bzip2:     $have_bzip2
  lz4:       $have_lz4
  tar, zip:  $have_libarchive
  SHA-256:   $have_md
  cmocka:    $have_cmocka (for make check)
])
