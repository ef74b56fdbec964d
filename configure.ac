AC_PREREQ([2.69])
AC_INIT([tagrep], [1.0.0])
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
AC_CHECK_FUNC([strtonum], [], [PKG_CHECK_MODULES([BSD], [libbsd-overlay])])
AC_CHECK_HEADER([xxhash.h], [], [AC_MSG_ERROR([xxhash.h is required])])
AC_CHECK_HEADERS([sys/xattr.h])
AC_CHECK_FUNCS([memrchr sched_getaffinity sched_getcpu])

dnl OPTIONAL_LIBRARY(switch, header, library, function) defines HAVE_<SWITCH> where it is found.
AC_DEFUN([OPTIONAL_LIBRARY], [
	AC_ARG_WITH([$1], [AS_HELP_STRING([--without-$1], [do not use lib$3])], [], [with_$1=check])
	have_$1=no
	AS_IF([test "$with_$1" != no],
	    [AC_CHECK_HEADER([$2], [AC_SEARCH_LIBS([$4], [$3], [have_$1=yes])])])
	AS_IF([test "$have_$1" = yes],
	    [AC_DEFINE(AS_TR_CPP([HAVE_$1]), [1], [Define to 1 to use lib$3.])],
	    [test "$with_$1" = yes], [AC_MSG_ERROR([--with-$1 was given, but lib$3 is missing])])
])
OPTIONAL_LIBRARY([isal], [isa-l/igzip_lib.h], [isal], [isal_inflate])
dnl ISA-L reads gzip alone, and each library linked costs start-up time.
AS_IF([test "$have_isal" = yes && test "$with_zlib" != yes], [with_zlib=no])
OPTIONAL_LIBRARY([zlib], [zlib.h], [z], [inflate])
OPTIONAL_LIBRARY([zstd], [zstd.h], [zstd], [ZSTD_decompressStream])
OPTIONAL_LIBRARY([lzma], [lzma.h], [lzma], [lzma_stream_decoder])
OPTIONAL_LIBRARY([bzip2], [bzlib.h], [bz2], [BZ2_bzDecompress])

PKG_CHECK_MODULES([CMOCKA], [cmocka], [have_cmocka=yes], [have_cmocka=no])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT

AS_IF([test "$have_isal" = yes], [gzip="yes (ISA-L)"],
    [test "$have_zlib" = yes], [gzip="yes (zlib)"], [gzip=no])
AC_MSG_RESULT([
$PACKAGE_STRING
  prefix:    $prefix
  compiler:  $CC $CFLAGS
  gzip:      $gzip
  zstd:      $have_zstd
  xz:        $have_lzma
  bzip2:     $have_bzip2
  cmocka:    $have_cmocka (for make check)
])
