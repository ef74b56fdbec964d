#include "run/edit.h"

#include <stdlib.h>

#include "edit/symlink.h"

/* Whether the path is another file's with the suffix. This run may have just put that one there. */
static bool
is_backup(const char *path, const char *suffix)
{
	size_t length = strlen(path), added = suffix != NULL ? strlen(suffix) : 0;

	if (added == 0 || added >= length || strcmp(path + length - added, suffix) != 0)
		return false;

	char *original = must(strndup(path, length - added));
	struct stat status;
	bool found = stat(original, &status) == 0 && S_ISREG(status.st_mode);

	free(original);
	return found;
}

static void
begin_in_place(struct edit *edit, struct page *page)
{
	const struct pipeline_file *file = page->task->file;

	edit->begun = true;
	if (!file->named && is_backup(file->path, page->job->backup_suffix))
		return;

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
		if (!edit->begun)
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

static void
begin_diff(struct edit *edit, const struct page *page)
{
	const struct pipeline_file *file = page->task->file;
	bool regular = file->path != NULL && S_ISREG(input_status(file->input)->st_mode);
	char *name = regular ? symlink_name_for_patch(file->path) : NULL;

	edit->diff = diff_begin(regular ? name : page->name, page->job->color, print_diff, edit);
	free(name);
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
		page_complain(page, ": --diff needs a plain file, and this one is %s %s",
		              form.compression != NULL ? "compressed with" : "encoded in",
		              form.compression != NULL ? form.compression : form.encoding);
	else
		begin_diff(edit, page);
	return !edit->failed;
}

void
edit_commit(struct edit *edit, struct page *page)
{
	if (page->job->destination == TO_FILE) {
		if (!edit->begun)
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
