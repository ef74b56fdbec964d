/*
 * unescape.h: the backslash escapes that stand for one byte, as GNU sed reads them:
 *
 *	\a \f \n \r \t \v	as in C
 *	\dNNN \oNNN \xHH	up to so many decimal, octal or hexadecimal digits, modulo 256
 *	\cX			control-X. For a backslash, X is \\
 *
 * Each caller passes the escape letters that its syntax has, and handles all other escapes itself.
 */
#ifndef BASE_UNESCAPE_H
#define BASE_UNESCAPE_H

#include <stddef.h>

#define UNESCAPE_ALL "afnrtvdoxc"

enum unescape_result {
	UNESCAPE_BYTE,
	UNESCAPE_OTHER,       /* not one of the letters */
	UNESCAPE_NO_DIGITS,   /* after \d, \o or \x */
	UNESCAPE_NO_CONTROL,  /* the text ends after \c */
	UNESCAPE_BAD_CONTROL, /* another escape follows \c */
};

struct unescaped {
	enum unescape_result result;
	char byte;     /* the value for UNESCAPE_BYTE; otherwise the byte after the backslash */
	size_t length; /* bytes that the escape takes, its backslash included */
};

/* Reads the escape whose backslash is at `at`. At least one byte must follow that. */
struct unescaped unescape(const char *at, const char *end, const char *letters);

#endif
