/* lexicon.c: lists of words, in a table with open addressing that holds only their hashes. */
#include "summary/kinds/lexicon.h"

#include <stdbool.h>
#include <string.h>

#include "base/array.h"

static const struct {
	uint16_t trait;
	const char *words; /* a blank follows each */
} word_lists[] = {
	{ WORD_OUTCOME,
	  "trace debug info notice warn warning err error severe crit critical alert fatal panic "
	  "emerg ok success successful successfully succeeded fail fails failed failure denied "
	  "refused rejected accepted allowed timeout " },
	{ WORD_ACTION,
	  "start startup restart stop shutdown begin end done finish complete exit abort pause "
	  "resume suspend sleep wake open close connect disconnect login logout logon logoff "
	  "enter leave join enable disable on off up down in out not no add added remove create "
	  "destroy delete insert update upgrade install configure load unload reload lock unlock "
	  "mount unmount acquire release attach detach bind unbind register unregister send sent "
	  "receive read write get set put post head patch options show hide allow deny accept "
	  "reject drop commit rollback request response found lost hit miss active inactive idle "
	  "busy ready online offline available unavailable valid invalid full empty high low " },
	{ WORD_EVENT_KEY,
	  "msg message log text event action op operation method level lvl severity error err "
	  "body description exception reason cause result outcome status " },
	{ WORD_VALUE, "true false null nil nan undefined localhost " },
	{ WORD_UNIT,
	  "b k m g t kb mb gb tb pb kib mib gib tib byte bytes bit bits bps kbps mbps gbps b/s "
	  "kb/s "
	  "mb/s gb/s hz khz mhz ghz ns us µs ms s h d msec msecs usec sec secs min mins "
	  "nanoseconds "
	  "microseconds millisecond milliseconds second seconds minute minutes hour hours day days "
	  "am pm utc gmt cet cest bst est edt cst cdt mst mdt pst pdt ist jst " },
	{ WORD_PREPOSITION, "for from to by of on at as via invalid illegal unknown " },
	{ WORD_NOUN, "host node server client peer name group domain device interface package "
	             "table database topic queue file directory app process service module " },
	{ WORD_GRAMMAR,
	  "a an the this that all any new old is are was were be been has have had will "
	  "can cannot can't could did does and or but if with without into after before " },
	{ WORD_USER, "user username account " },
	{ WORD_ENDING,
	  "com net org edu gov io co cn de uk fr ru jp br local lan internal exe dll sys so app "
	  "jar "
	  "java scala py js go rs rb php c cc cpp h sh log txt conf cfg ini xml json yml yaml html "
	  "css png jpg gif pdf zip gz tmp dat db plist " },
};

uint64_t
kind_word_hash(const char *word, size_t length)
{
	uint64_t hash = 0xCBF29CE484222325; /* FNV-1a */

	for (size_t i = 0; i < length; i++)
		hash = (hash ^ ((uint8_t)word[i] | 0x20U)) * 0x100000001B3;
	return hash;
}

static size_t
slot_of(const struct kind_lexicon *lexicon, uint64_t hash)
{
	size_t slot = (hash ^ hash >> 32) % LEXICON_SLOTS;

	while (lexicon->traits[slot] != 0 && lexicon->hashes[slot] != hash)
		slot = (slot + 1) % LEXICON_SLOTS;
	return slot;
}

void
kind_lexicon_init(struct kind_lexicon *lexicon)
{
	for (size_t i = 0; i < COUNT_OF(word_lists); i++)
		for (const char *word = word_lists[i].words; *word != '\0';) {
			size_t length = strcspn(word, " ");
			uint64_t hash = kind_word_hash(word, length);
			size_t slot = slot_of(lexicon, hash);

			lexicon->hashes[slot] = hash;
			lexicon->traits[slot] |= word_lists[i].trait;
			word += length + 1;
		}
}

/* Whether the word has the lower-case ending, in any case, after at least `stem` bytes. */
static inline bool
has_ending(const char *word, size_t length, size_t stem, const char *ending)
{
	size_t size = strlen(ending);

	if (length < stem + size)
		return false;
	for (size_t i = 0; i < size; i++)
		if ((word[length - size + i] | 0x20) != ending[i])
			return false;
	return true;
}

unsigned
kind_word_traits(const struct kind_lexicon *lexicon, const char *word, size_t length, uint64_t hash)
{
	unsigned listed = lexicon->traits[slot_of(lexicon, hash)];

	if (listed != 0)
		return listed;
	if (has_ending(word, length, 3, "ed") || has_ending(word, length, 3, "ing") ||
	    has_ending(word, length, 1, "exception") || has_ending(word, length, 1, "error"))
		return WORD_ACTION;
	if (has_ending(word, length, 1, "message") || has_ending(word, length, 1, "msg") ||
	    has_ending(word, length, 1, "level"))
		return WORD_EVENT_KEY;
	return 0;
}
