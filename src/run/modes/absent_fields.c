#include "run/modes/absent_fields.h"

static void
list_needed(struct absent_fields *absent, const struct query *query)
{
	const char *name;
	size_t slot;

	for (size_t i = 0; i < query->templates.count; i++)
		for (size_t n = 0; template_needed_field(query->templates.at[i], n, &name, &slot);
		     n++)
			missing_keys_add(&absent->missing, name, slot);
}

void
absent_fields_scan(struct absent_fields *absent, const struct block_view *view)
{
	const struct query *query = view->result->query;
	struct line line = { .next = view->text.begin };

	/* A pattern's groups are known when it is compiled, and may well be optional. */
	if (query->format == NULL || query->stands_in || view->text.begin == view->text.end)
		return;
	if (absent->reader == NULL) {
		absent->reader = field_reader_new(query->source);
		list_needed(absent, query);
	}

	struct field_reader *reader = absent->reader;

	while (absent->missing.keys.count > 0 && line.next < view->text.end) {
		line = view_line_from(view, line.next);

		struct text text = query_text_of_line(query, view->text, line);

		field_reader_start(reader, &text);

		enum rx_status status = field_reader_next(reader);

		if (status == RX_NO_MEMORY)
			out_of_memory();
		if (status != RX_OK)
			continue;
		missing_keys_drop_found(&absent->missing, reader);
		if (absent->missing.keys.count > 0 && reader->type->visit_new_names != NULL)
			reader->type->visit_new_names(reader, missing_keys_offer, &absent->missing);
	}
}

bool
absent_fields_report(const struct absent_fields *absent, struct block_view *view)
{
	for (size_t i = 0; i < absent->missing.keys.count; i++) {
		const struct missing_key *key = &absent->missing.keys.at[i];
		bool has_nearest = key->distance != SIZE_MAX;

		view_complain(
		    view,
		    ": not edited: no line has the field '%s'%s%s%s. If it may be absent, "
		    "write ${%s:default=}",
		    key->name, has_nearest ? "; the nearest is '" : "",
		    has_nearest ? key->nearest : "", has_nearest ? "'" : "", key->name);
	}
	return absent->missing.keys.count > 0;
}

void
absent_fields_free(struct absent_fields *absent)
{
	field_reader_free(absent->reader);
	missing_keys_free(&absent->missing);
}
