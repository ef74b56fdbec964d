/*
 * zone_list.h: the abbreviations of time zones. To add one, add a row. They are those of the tz
 * database, and those that Java and Windows still write. One that is also a common word in logs,
 * such as Georgia's GET, must stay out. The lists are macros so that a regex can be made of them
 * too.
 */
#ifndef VALUE_TIME_ZONE_LIST_H
#define VALUE_TIME_ZONE_LIST_H

/* clang-format off */

/* Each row gives the hours east of UTC. */
#define ZONES_OF_ONE_MEANING(ROW) \
	/* Universal time */ \
	ROW("UTC", 0)       ROW("GMT", 0) \
	/* Europe */ \
	ROW("WET", 0)       ROW("WEST", 1)      ROW("BST", 1)       ROW("CET", 1) \
	ROW("CEST", 2)      ROW("MET", 1)       ROW("MEST", 2)      ROW("MEZ", 1) \
	ROW("MESZ", 2)      ROW("EET", 2)       ROW("EEST", 3)      ROW("MSK", 3) \
	ROW("MSD", 4)       ROW("TRT", 3)       ROW("SAMT", 4) \
	/* The Americas */ \
	ROW("NST", -3.5)    ROW("NDT", -2.5)    ROW("ADT", -3)      ROW("EST", -5) \
	ROW("EDT", -4)      ROW("CDT", -5)      ROW("MST", -7)      ROW("MDT", -6) \
	ROW("PST", -8)      ROW("PDT", -7)      ROW("AKST", -9)     ROW("AKDT", -8) \
	ROW("HST", -10)     ROW("HDT", -9)      ROW("BRT", -3)      ROW("BRST", -2) \
	ROW("ART", -3)      ROW("UYT", -3)      ROW("CLT", -4)      ROW("CLST", -3) \
	ROW("COT", -5)      ROW("PET", -5)      ROW("VET", -4) \
	/* Africa */ \
	ROW("WAT", 1)       ROW("CAT", 2)       ROW("SAST", 2)      ROW("EAT", 3) \
	ROW("MUT", 4) \
	/* Asia */ \
	ROW("IDT", 3)       ROW("IRST", 3.5)    ROW("GST", 4)       ROW("PKT", 5) \
	ROW("NPT", 5.75)    ROW("ICT", 7)       ROW("WIB", 7)       ROW("WITA", 8) \
	ROW("WIT", 9)       ROW("HKT", 8)       ROW("SGT", 8)       ROW("MYT", 8) \
	ROW("PHT", 8)       ROW("JST", 9)       ROW("KST", 9)       ROW("IRDT", 4.5) \
	ROW("AZT", 4)       ROW("AFT", 4.5)     ROW("UZT", 5)       ROW("YEKT", 5) \
	ROW("OMST", 6)      ROW("MMT", 6.5)     ROW("NOVT", 7)      ROW("KRAT", 7) \
	ROW("IRKT", 8)      ROW("YAKT", 9)      ROW("VLAT", 10) \
	/* Australia and the Pacific */ \
	ROW("AWST", 8)      ROW("ACST", 9.5)    ROW("ACDT", 10.5)   ROW("AEST", 10) \
	ROW("AEDT", 11)     ROW("ChST", 10)     ROW("NZST", 12)     ROW("NZDT", 13) \
	ROW("PGT", 10)      ROW("FJT", 12)

#define ZONES_OF_SEVERAL_MEANINGS(ROW) \
	ROW("AMT", "Amazon, Armenia") \
	ROW("AST", "Atlantic, Arabia") \
	ROW("CST", "Central, China, Cuba") \
	ROW("ECT", "Ecuador, Central Europe") \
	ROW("IST", "India, Ireland, Israel") \
	ROW("SST", "Samoa, Singapore")

/* Matches Z or a name of either list. */
#define ZONE_NAME_BRANCH(name, meaning) "|" name
#define ZONE_NAME_PATTERN \
	"(?:Z" ZONES_OF_ONE_MEANING(ZONE_NAME_BRANCH) ZONES_OF_SEVERAL_MEANINGS(ZONE_NAME_BRANCH) ")"
/* clang-format on */

#endif
