/* binding.h: the positions in a group's two tags -> the field that the group is bound to. */
#ifndef REGEX_EXEC_BINDING_H
#define REGEX_EXEC_BINDING_H

#include "regex/automata/tags/tags.h"
#include "regex/exec/subject.h"

/* Whether one of its marks lies some characters before its tag: see points.c. */
static inline bool
binding_counts_characters(const struct field_binding *binding)
{
	return (binding->open.characters | binding->close.characters) != 0;
}

/* The group's span, given the positions in its two tags. The group is unset if tags.end is NULL. */
static inline struct span
binding_span(const struct field_binding *binding, const struct subject *subject, struct span tags)
{
	if (tags.end == NULL)
		return (struct span){ NULL, NULL };
	if (binding_counts_characters(binding))
		tags = (struct span){ subject_back(subject, tags.start, binding->open.characters),
			              subject_back(subject, tags.end, binding->close.characters) };
	return (struct span){ tags.start - binding->open.back, tags.end - binding->close.back };
}

/* Sets the binding's field in `spans`, unless an earlier binding of that field ends later. */
static inline void
binding_apply(const struct field_binding *binding, const struct subject *subject, struct span tags,
              struct span *spans)
{
	struct span span = binding_span(binding, subject, tags);

	if (!binding->shares_field || (uintptr_t)span.end >= (uintptr_t)spans[binding->field].end)
		spans[binding->field] = span;
}

#endif
