/* levels.c: comparisons by severity, such as 'level>=warn'. */
#include "expr/condition/comparison.h"

bool
comparison_read_level(struct comparison *comparison, const struct schema *schema)
{
	enum level level = level_of_word(condition_unquote(comparison->value));

	if (level == LEVEL_NONE)
		return false;
	if (comparison->column == COLUMN_LEVEL) /* so that .level=WARNING holds too */
		comparison->value = span_of_string(level_names[level]);
	comparison->level = level;
	comparison->level_key =
	    level_find_key(span_of_string(schema->fields.at[comparison->column].name));
	return true;
}

bool
comparison_check_level(const struct comparison *comparison, const char *text, struct error *error)
{
	struct span value = comparison->value;
	bool is_ordered = comparison->kind != COMPARE_REGEX &&
	                  comparison->accepted != ORDER_EQUAL &&
	                  comparison->accepted != (ORDER_LESS | ORDER_GREATER);

	if (comparison->column != COLUMN_LEVEL || comparison->kind == COMPARE_LEVEL || !is_ordered)
		return true;

	struct nearest nearest = level_nearest(value);

	return refuse_at(error, (size_t)(value.start - text), "expected a level%s",
	                 nearest_advice(&nearest));
}

enum level_scale
comparison_level_scale(const struct comparison *comparison)
{
	return comparison->level_key != NULL ? comparison->level_key->scale : SCALE_NONE;
}

bool
condition_tells_matches_apart(const struct condition *condition)
{
	for (size_t i = 0; condition != NULL && i < condition->comparisons.count; i++)
		if (condition->comparisons.at[i].column != COLUMN_LEVEL)
			return true;
	return false;
}
