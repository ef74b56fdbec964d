#include "modes/destination.h"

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
begin_in_place(struct destination *destination, struct block_view *view)
{
	const struct pipeline_file *file = view->task->file;

	destination->begun = true;
	if (!file->named && is_backup(file->path, destination->options->backup_suffix))
		return;

	struct input_form form = input_form(file->input);

	destination->inplace_options = (struct inplace_options){
		.suffix = destination->options->backup_suffix,
		.follow_links = true,
	};
	destination->source = (struct inplace_file){
		.path = file->path,
		.descriptor = input_descriptor(file->input),
		.status = input_status(file->input),
		.compression = form.compression,
		.container = form.container,
		.encoding = form.encoding,
		.bom = form.bom,
	};
	destination->inplace = inplace_begin(&destination->inplace_options, &destination->source);
	destination->failed = destination->inplace == NULL;
}

void
destination_write(struct destination *destination, struct block_view *view)
{
	if (destination->options->kind != TO_FILE) {
		pipeline_write(view->task);
		return;
	}
	if (view->out->length > 0 && !destination->failed) {
		if (!destination->begun)
			begin_in_place(destination, view);
		if (destination->inplace != NULL)
			destination->failed = !inplace_write(destination->inplace, view->out->data,
			                                     view->out->length);
	}
	view->out->length = 0;
}

static void
print_diff(void *context, const char *bytes, size_t size)
{
	struct destination *destination = context;

	buffer_add(destination->view->out, bytes, size);
	view_spill(destination->view);
}

static void
begin_diff(struct destination *destination, const struct block_view *view)
{
	const struct pipeline_file *file = view->task->file;
	bool regular = file->path != NULL && S_ISREG(input_status(file->input)->st_mode);
	char *name = regular ? symlink_name_for_patch(file->path) : NULL;

	destination->diff = diff_begin(regular ? name : view->name, destination->options->color,
	                               print_diff, destination);
	free(name);
}

bool
destination_prepare_diff(struct destination *destination, struct block_view *view)
{
	destination->view = view;
	if (destination->diff != NULL)
		return true;
	if (view->text.begin == view->text.end && !view->task->block.bom)
		return false;

	struct input_form form = input_form(view->task->file->input);

	destination->failed = form.compression != NULL || form.encoding != NULL;
	if (destination->failed)
		view_complain(view, ": --diff needs a plain file, and this one is %s %s",
		              form.compression != NULL ? "compressed with" : "encoded in",
		              form.compression != NULL ? form.compression : form.encoding);
	else
		begin_diff(destination, view);
	return !destination->failed;
}

void
destination_commit(struct destination *destination, struct block_view *view)
{
	if (destination->options->kind == TO_FILE) {
		if (!destination->begun)
			begin_in_place(destination, view);
		if (destination->inplace != NULL)
			destination->failed = !inplace_commit(destination->inplace);
		destination->inplace = NULL;
	} else if (destination->diff != NULL) {
		destination->view = view;
		diff_end(destination->diff);
		destination->diff = NULL;
	}
}

void
destination_free(struct destination *destination)
{
	if (destination->inplace != NULL)
		inplace_cancel(destination->inplace);
	if (destination->diff != NULL)
		diff_cancel(destination->diff);
	buffer_free(&destination->replacements);
	destination->inplace = NULL;
	destination->diff = NULL;
}
