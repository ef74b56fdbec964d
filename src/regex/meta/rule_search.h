/* rule_search.h: the engine for a rule set. What it shares is a struct rule_set. */
#ifndef REGEX_META_RULE_SEARCH_H
#define REGEX_META_RULE_SEARCH_H

#include "regex/exec/engine.h"

extern const struct regex_engine rules_engine;

#endif
