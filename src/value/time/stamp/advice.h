/* advice.h: the values of --time-format that would settle a stamp such as 03/04/2025 12:00:00. */
#ifndef VALUE_TIME_STAMP_ADVICE_H
#define VALUE_TIME_STAMP_ADVICE_H

#include "base/buffer.h"
#include "base/span.h"

/*
 * Appends "--time-format='%d/%m/%Y %T' or --time-format='%m/%d/%Y %T'", spelled as the text is.
 * False, with nothing appended, if the text is no stamp whose order of day and month is open.
 */
bool stamp_advise_formats(struct span text, struct buffer *out);

#endif
