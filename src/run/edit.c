#include "run/edit.h"

static void
begin_in_place(struct edit *edit, struct page *page)
{
	const struct pipeline_file *file = page->task->file;
	struct input_form form = input_form(file->input);

	edit->options = (struct inplace_options){
		.suffix = page->job->backup_suffix,
		.follow_links = true,
	};
	edit->source = (struct inplace_source){
		.path = file->path,
		.descriptor = input_descriptor(file->input),
		.status = input_status(file->input),
		.compression = form.compression,
		.encoding = form.encoding,
		.bom = form.bom,
	};
	edit->inplace = inplace_begin(&edit->options, &edit->source);
	edit->failed = edit->inplace == NULL;
}

void
edit_write(struct edit *edit, struct page *page)
{
	if (page->job->destination != TO_FILE) {
		pipeline_write(page->task);
		return;
	}
	if (page->out->length > 0 && !edit->failed) {
		if (edit->inplace == NULL)
			begin_in_place(edit, page);
		if (edit->inplace != NULL)
			edit->failed =
			    !inplace_write(edit->inplace, page->out->data, page->out->length);
	}
	page->out->length = 0;
}

static void
print_diff(void *context, const char *bytes, size_t size)
{
	struct edit *edit = context;

	buffer_add(edit->page->out, bytes, size);
	page_spill(edit->page);
}

bool
edit_prepare_diff(struct edit *edit, struct page *page)
{
	edit->page = page;
	if (edit->diff != NULL)
		return true;
	if (page->text.begin == page->text.end && !page->task->block.bom)
		return false;

	struct input_form form = input_form(page->task->file->input);

	edit->failed = form.compression != NULL || form.encoding != NULL;
	if (edit->failed)
		page_complain(page, ": --diff cannot describe changes to a file in %s",
		              form.compression != NULL ? form.compression : form.encoding);
	else
		edit->diff = diff_begin(page->name, print_diff, edit);
	return !edit->failed;
}

void
edit_commit(struct edit *edit, struct page *page)
{
	if (page->job->destination == TO_FILE) {
		if (edit->inplace == NULL)
			begin_in_place(edit, page);
		if (edit->inplace != NULL)
			edit->failed = !inplace_commit(edit->inplace);
		edit->inplace = NULL;
	} else if (edit->diff != NULL) {
		edit->page = page;
		diff_end(edit->diff);
		edit->diff = NULL;
	}
}

void
edit_free(struct edit *edit)
{
	if (edit->inplace != NULL)
		inplace_cancel(edit->inplace);
	if (edit->diff != NULL)
		diff_cancel(edit->diff);
	buffer_free(&edit->replacement);
	edit->inplace = NULL;
	edit->diff = NULL;
}
