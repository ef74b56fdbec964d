#include "input/compress/container.h"

#include <stdlib.h>

#include "base/array.h"
#include "input/compress/codec.h"

enum {
	MAGIC_REACH = 16, /* in its first so many bytes, every container has one that is not text */
	/* The offset of a flag and the top 7 bits of an index that is below 900,000. */
	BZIP2_POINTER = 14,
	LZMA_HEADER = 14,  /* bytes, counting the range coder's first, which is 0 */
	LZMA_USUAL = 0x5D, /* the first byte that every compressor writes by default */

	TAR_HEADER = 512,
	TAR_MODE = 100,
	TAR_CHECKSUM = 148,
	TAR_MAGIC = 257,
	TAR_FIELD = 8,

	/* The record that ends a zip, and where it has the directory's figures. */
	ZIP_END_RECORD = 22,
	ZIP_END_MEMBERS = 10,
	ZIP_END_SIZE = 12,
	ZIP_END_OFFSET = 16,
	ZIP_END_COMMENT = 20, /* the length of the comment that follows */
	ZIP64_LOCATOR = 20,   /* the size of the record that precedes the end record in Zip64 */
	ZIP_TAIL = ZIP_END_RECORD + UINT16_MAX,
};

const struct container tar_container = { "tar", CONTAINER_ARCHIVE, NULL };
const struct container zip_container = { "zip", CONTAINER_ARCHIVE, NULL };
static const struct container lzma_container = { "lzma", CONTAINER_COMPRESSED, &lzma_codec };

#define COMPRESSED(name, codec) (&(const struct container){ name, CONTAINER_COMPRESSED, codec })
#define UNSUPPORTED(name) (&(const struct container){ name, CONTAINER_UNSUPPORTED, NULL })
#define SUSPECTED(name) (&(const struct container){ name, CONTAINER_SUSPECTED, NULL })
#define BETWEEN(low, high) sizeof(low) - 1, low, high
#define EXACTLY(bytes) BETWEEN(bytes, bytes)

/* Each byte of a magic number lies between those of `low` and `high`. */
static const struct magic {
	const struct container *container;
	size_t length;
	const char *low, *high;
} magics[] = {
	{ COMPRESSED("gzip", &gzip_codec), BETWEEN("\x1F\x8B\x08\x00", "\x1F\x8B\x08\x1F") },
	{ COMPRESSED("zstd", &zstd_codec), EXACTLY("\x28\xB5\x2F\xFD") },
	{ COMPRESSED("xz", &xz_codec), EXACTLY("\3757zXZ\0") },
	{ COMPRESSED("bzip2", &bzip2_codec), BETWEEN("BZh11AY&SY", "BZh91AY&SY") },
	{ COMPRESSED("bzip2", &bzip2_codec), BETWEEN("BZh1\027rE8P\x90", "BZh9\027rE8P\x90") },
	{ COMPRESSED("lz4", &lz4_codec), EXACTLY("\x04\x22\x4D\x18") },
	{ COMPRESSED("lz4", &lz4_codec), EXACTLY("\x02\x21\x4C\x18") },
	{ COMPRESSED("zstd or lz4", NULL), BETWEEN("\x50\x2A\x4D\x18", "\x5F\x2A\x4D\x18") },
	{ &zip_container, EXACTLY("PK\3\4") },
	{ &zip_container, EXACTLY("PK\5\6") },        /* empty */
	{ &zip_container, EXACTLY("PK\7\10PK\3\4") }, /* marked as split */
	{ &zip_container, EXACTLY("PK00PK\3\4") },
	{ UNSUPPORTED("compress (.Z)"), BETWEEN("\x1F\x9D\x89", "\x1F\x9D\x90") },
	{ UNSUPPORTED("compress (.Z)"), BETWEEN("\x1F\x9D\x09", "\x1F\x9D\x10") },
	{ UNSUPPORTED("pack (.z)"), BETWEEN("\x1F\x1E\0", "\x1F\x1E\x08") },
	{ UNSUPPORTED("7z"), EXACTLY("7z\xBC\xAF\x27\x1C") },
	{ UNSUPPORTED("lzip"), BETWEEN("LZIP\0", "LZIP\1") },
	{ UNSUPPORTED("lzop"), EXACTLY("\x89LZO\0\r\n\x1A\n") },
	{ UNSUPPORTED("lrzip"), BETWEEN("LRZI\0\1", "LRZI\0\x1F") },
	{ UNSUPPORTED("rar"), EXACTLY("Rar!\x1A\x07") },
	{ UNSUPPORTED("snappy"), EXACTLY("\xFF\6\0\0sNaPpY") },
	{ UNSUPPORTED("snappy"), EXACTLY("\x82SNAPPY\0") },
	{ UNSUPPORTED("S2"), EXACTLY("\xFF\6\0\0S2sTwO") },
	{ UNSUPPORTED("bzip3"), EXACTLY("BZ3v1\0\0") },
	{ UNSUPPORTED("mozlz4"), EXACTLY("mozLz40\0") },
	{ UNSUPPORTED("zpaq"), EXACTLY("7kSt\xA0\x31\x83\xD3") },
	{ UNSUPPORTED("cab"), EXACTLY("MSCF\0\0\0\0") },
	{ UNSUPPORTED("xar"), EXACTLY("xar!\0\x1C") },
	{ SUSPECTED("gzip"), EXACTLY("\x1F\x8B") },
	{ SUSPECTED("bzip2"), BETWEEN("BZh1", "BZh9") },
	{ SUSPECTED("lzma"), EXACTLY("\x5D\0\0") },
	{ SUSPECTED("zlib"), EXACTLY("\x78\x9C") },
	{ SUSPECTED("zlib"), EXACTLY("\x78\xDA") },
	{ SUSPECTED("cpio"), BETWEEN("0707010000", "070707ffff") },
	{ SUSPECTED("cpio"), EXACTLY("\xC7\x71") },
	{ SUSPECTED("rpm"), EXACTLY("\xED\xAB\xEE\xDB") },
	{ SUSPECTED("squashfs"), EXACTLY("hsqs") },
};

/* Sure signs */

static bool
fits(const struct magic *magic, struct head head, size_t i)
{
	uint8_t byte = (uint8_t)head.bytes[i];

	return byte >= (uint8_t)magic->low[i] && byte <= (uint8_t)magic->high[i];
}

static bool
is_text_between(struct head head, size_t from, size_t to)
{
	for (size_t i = from; i < MIN(to, head.length); i++)
		if (!is_ascii_text((uint8_t)head.bytes[i]))
			return false;
	return true;
}

/* Text may start like a magic number, but then it goes on as text, which no container does. */
static enum verdict
match_magic(struct head head, const struct magic *magic, bool line_waits)
{
	bool bzip2 = magic->container->codec == &bzip2_codec;

	for (size_t i = 0; i < MIN(head.length, magic->length); i++)
		if (!fits(magic, head, i))
			return VERDICT_NO;
	if (line_waits && is_text_between(head, 0, head.length))
		return VERDICT_NO;
	if (head.length < magic->length)
		return not_yet(head);
	if (bzip2 && head.length <= BZIP2_POINTER && !head.complete)
		return VERDICT_UNDECIDED;
	if (bzip2 && head.length > BZIP2_POINTER && head.bytes[4] == '1' &&
	    (head.bytes[BZIP2_POINTER] & 0x7F) >= '\t')
		return VERDICT_NO;
	if (!is_text_between(head, magic->length, MAGIC_REACH))
		return VERDICT_YES;
	if (head.length == magic->length && head.complete && !bzip2)
		return VERDICT_YES; /* it is cut short */
	return head.length >= MAGIC_REACH ? VERDICT_NO : not_yet(head);
}

/* lzma has no magic number, but few values of its properties, dictionary size and length occur. */
static bool
is_lzma_header(const char *header)
{
	uint8_t properties = (uint8_t)header[0];
	uint32_t dictionary = little_endian_32(header + 1);
	uint64_t length =
	    (uint64_t)little_endian_32(header + 9) << 32 | little_endian_32(header + 5);

	if (properties >= 9 * 5 * 5 || dictionary < 4096 || header[LZMA_HEADER - 1] != '\0')
		return false;
	if (length == UINT64_MAX) /* not stated */
		return true;

	uint32_t odd_part = dictionary >> __builtin_ctz(dictionary);

	if (properties == LZMA_USUAL)
		return length >> 38 == 0 && (odd_part <= 3 || dictionary % 65536 == 0);
	return length >> 38 == 0 && length > 0 && odd_part <= 3 && header[LZMA_HEADER] != '\0';
}

/*
 * Reads an octal number with blanks before it, and blanks or NULs after it. -1 if the field holds
 * no such number.
 */
static long
read_tar_number(const char *field)
{
	size_t i = 0;
	long value = 0;

	while (i < TAR_FIELD && field[i] == ' ')
		i++;

	size_t first = i;

	while (i < TAR_FIELD && field[i] >= '0' && field[i] <= '7')
		value = value * 8 + (field[i++] - '0');
	return i > first && (i == TAR_FIELD || field[i] == ' ' || field[i] == '\0') ? value : -1;
}

/* Only the checksum is common to all variants of tar. Some old ones summed signed bytes. */
static bool
is_tar_header(const char *header)
{
	long stated = read_tar_number(header + TAR_CHECKSUM), sum = 0, signed_sum = 0;

	if (stated < 0 || memchr(header, '\0', TAR_HEADER) == NULL)
		return false;
	for (size_t i = 0; i < TAR_HEADER; i++) {
		uint8_t byte = i - TAR_CHECKSUM < TAR_FIELD ? ' ' : (uint8_t)header[i];

		sum += byte;
		signed_sum += (int8_t)byte;
	}
	return stated == sum || stated == signed_sum;
}

static bool
has_tar_magic(const char *header)
{
	return memcmp(header + TAR_MAGIC, "ustar\00000", TAR_FIELD) == 0 ||
	       memcmp(header + TAR_MAGIC, "ustar  \0", TAR_FIELD) == 0;
}

enum verdict
container_detect(struct head head, char terminator, const struct container **found)
{
	bool line_waits = head.stalled && memchr(head.bytes, terminator, head.length) != NULL;

	/* tar comes first, since the name of its first member may start like any magic number. */
	*found = &tar_container;
	if (head.length >= TAR_HEADER && is_tar_header(head.bytes))
		return VERDICT_YES;
	for (const struct magic *magic = magics; magic->container->kind != CONTAINER_SUSPECTED;
	     magic++) {
		enum verdict verdict = match_magic(head, magic, line_waits);

		if (verdict != VERDICT_NO) {
			*found = magic->container;
			return verdict;
		}
	}
	if (head.length > LZMA_HEADER && is_lzma_header(head.bytes)) {
		*found = &lzma_container;
		return VERDICT_YES;
	}
	if (head.length >= TAR_HEADER)
		return has_tar_magic(head.bytes) ? VERDICT_YES : VERDICT_NO;
	return line_waits ? VERDICT_NO : not_yet(head);
}

/* Any sign */

static bool
has_control_bytes(const char *at, const char *end)
{
	for (; at < end; at++)
		if ((uint8_t)*at < '\a' || (*at > '\r' && *at < '\033'))
			return true;
	return false;
}

/*
 * Whether the head has the magic number with binary data after it. One byte in four may be wrong,
 * except in a magic number that is only SUSPECTED.
 */
static bool
resembles(struct head head, const struct magic *magic)
{
	size_t wrong = 0;

	if (head.length < magic->length)
		return false;
	for (size_t i = 0; i < magic->length; i++)
		wrong += !fits(magic, head, i);
	return wrong <= (magic->container->kind == CONTAINER_SUSPECTED ? 0 : magic->length / 4) &&
	       has_control_bytes(head.bytes + magic->length, head.bytes + head.length);
}

/*
 * Whether the header has a mode, an owner and a group after a name that is padded with NULs. The
 * mode must have three digits, since in UTF-16 any one digit would pass for a number.
 */
static bool
has_tar_fields(const char *header)
{
	const char *mode = header + TAR_MODE;

	return mode[-1] == '\0' && memchr(mode, '\0', 3) == NULL && read_tar_number(mode) >= 0 &&
	       read_tar_number(mode + TAR_FIELD) >= 0 &&
	       read_tar_number(mode + TAR_FIELD + TAR_FIELD) >= 0;
}

/* Whether there is a record with this signature, whose next field has a high byte of 0. */
static bool
has_zip_record(struct head head, const char *signature)
{
	const char *end = head.bytes + head.length;

	for (const char *at = head.bytes;
	     (at = memmem(at, (size_t)(end - at), signature, 4)) != NULL; at++)
		if (end - at > 5 && at[5] == '\0')
			return true;
	return false;
}

static const char *
suspect_head(struct head head)
{
	for (size_t i = 0; i < COUNT_OF(magics); i++)
		if (resembles(head, &magics[i]))
			return magics[i].container->name;
	if (detect_prefix(head, "!<arch>\n", 8) == VERDICT_YES)
		return "ar";
	for (size_t at = 0; at + TAR_HEADER <= head.length; at += TAR_HEADER)
		if (has_tar_magic(head.bytes + at) || has_tar_fields(head.bytes + at))
			return tar_container.name;
	if (head.length >= TAR_CHECKSUM && has_tar_fields(head.bytes)) /* cut short */
		return tar_container.name;
	return has_zip_record(head, "PK\3\4") ? zip_container.name : NULL;
}

/*
 * Reads up to ZIP_TAIL bytes into `room`. A failed read just gives fewer: the main reading of the
 * file will report the error.
 */
static struct head
read_part(const struct file *file, char *room, uint64_t offset)
{
	struct input_fault fault = { 0 };

	return (struct head){ .bytes = room,
		              .length = file_read_at(file, room, ZIP_TAIL, offset, &fault),
		              .complete = true };
}

static struct head
read_tail(const struct file *file, char *room)
{
	uint64_t size = (uint64_t)file->status.st_size;

	return read_part(file, room, MAX(file->start, size - MIN(size, (uint64_t)ZIP_TAIL)));
}

const char *
container_suspect(const struct file *file)
{
	char *room = must(malloc(ZIP_TAIL));
	const char *name = suspect_head(read_part(file, room, file->start));

	if (name == NULL && has_zip_record(read_tail(file, room), "PK\5\6"))
		name = zip_container.name;
	free(room);
	return name;
}

/* The record that ends a zip, if the tail has one; else NULL. */
static const char *
find_zip_end(struct head tail)
{
	const char *end = tail.bytes + tail.length;

	for (const char *at = tail.bytes;
	     (at = memmem(at, (size_t)(end - at), "PK\5\6", 4)) != NULL; at++)
		if (end - at >= ZIP_END_RECORD &&
		    little_endian_16(at + ZIP_END_COMMENT) == end - at - ZIP_END_RECORD)
			return at;
	return NULL;
}

bool
container_read_zip_end(const struct file *file, struct zip_end *end)
{
	char *room = must(malloc(ZIP_TAIL));
	struct head tail = read_tail(file, room);
	const char *record = find_zip_end(tail);

	*end = (struct zip_end){ 0 };
	if (record != NULL) {
		uint64_t position = (uint64_t)file->status.st_size - file->start -
		                    (uint64_t)(room + tail.length - record);
		uint32_t members = little_endian_16(record + ZIP_END_MEMBERS);
		uint64_t offset = little_endian_32(record + ZIP_END_OFFSET);
		bool zip64 = record - room >= ZIP64_LOCATOR &&
		             memcmp(record - ZIP64_LOCATOR, "PK\6\7", 4) == 0;

		end->least_members = members < UINT16_MAX ? members : 0;
		end->directory_size = little_endian_32(record + ZIP_END_SIZE);
		end->misplaced = !zip64 && offset + end->directory_size != position;
	}
	free(room);
	return record != NULL;
}
