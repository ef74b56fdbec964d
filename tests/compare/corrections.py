"""The one list of wrong results that were corrected, and so may differ between two builds.

A correction is avoided where the case alone tells that it applies: the round is then drawn again.
It is excused where only the outcomes tell. Whoever corrects a released result adds an entry here,
as narrow as it can be, and describes the change under "Upgrading" in docs/migrating.md.

Some corrections need no entry, because nothing draws what they concern:

- After 1.0: compression other than one layer of gzip, archives, UTF-32, undecodable UTF-16, lines
  that exhaust the backtracker, groups named like `_line`, links, and signals. Under --release 1.0,
  filters.py draws no size, duration, date, quoted value or joining word in a condition.
- After 1.1: a date without a year or against a field in quotes in a condition, LOGLEVEL at a word
  such as `inf`, and a --max-line with a fraction or a unit such as `MiB`; = or != with an
  address, against a field with a port or a list.
"""

import dataclasses
import re

from formats import FORMATS

# The warnings about values that could not be read, and about conditions that look mistyped.
VALUE_WARNINGS = (rb"(?m)^tagrep: .*warning: .*(could not be read as|durations and bare numbers"
                  rb"|is one value;|is compared as text;|compares with one value;).*\n")


def has_records(case):
    return case.has("--record-start", "-z")


def has_grok(case, names):
    return case.has("-k") and any(re.search(rf"%\{{({names})\b", text) for text in case.patterns)


def reads_times(case):
    return (case.has("--since", "--until", "--every")
            or any(".time" in argument for argument in case.arguments))


def bom_on_a_later_line(case):
    """Patterns skip a BOM that starts a later line."""
    return "damage-bom" in case.traits and case.mode != "sed"


def utf16_without_bom(case):
    """UTF-16 without a BOM is decoded whatever its first line."""
    return "utf-16-be" in case.traits and case.mode != "sed"


def edit_of_doubtful_encoding(case):
    """An edit is refused if the file may hold UTF-16."""
    return case.mode == "edit" and "damage-nul" in case.traits


def coloured_diff(case):
    """A diff is coloured where --color says."""
    return case.has("--diff") and case.has("--color")


def grok_dot_in_a_record(case):
    """A dot in a grok definition matches LF."""
    return has_records(case) and has_grok(case, "DATA|GREEDYDATA|SYSLOGLINE|COMBINEDAPACHELOG")


def grok_format_on_odd_lines(case):
    """The grok formats for syslog and access logs take more kinds of line."""
    return has_grok(case, "SYSLOGLINE|COMBINEDAPACHELOG") and any(
        trait.startswith("damage-") or trait == "foreign" for trait in case.traits)


def grok_rewrite_of_a_record(case):
    """A rewrite with GREEDYDATA leaves the further lines of a record alone, as it did in 1.0."""
    return case.has("-W") and grok_dot_in_a_record(case)


def edit_with_a_missing_field(case):
    """An edit is refused if its template names, without :default, a field that no line had."""
    if case.mode != "edit" or "parse" not in case.traits:
        return False
    no_line_may_fit = has_records(case) or case.has("-U") or "foreign" in case.traits
    return "needs-optional-field" in case.traits or "needs-field" in case.traits and no_line_may_fit


def nul_before_a_line(case):
    """NULs before a line do not stop it from fitting, and those after an agent do not unset it."""
    return ({"parse", "nul-at-edge"} <= case.traits
            or {"parse", "utf-16-be"} <= case.traits and case.has("-U"))


def stray_byte_in_a_month(case):
    """Syslog's month may be in any language and encoding, so a stray byte in it still fits."""
    return {"parse", "stray-near-start"} <= case.traits and (
        "syslog" in case.format or "foreign" in case.traits)


def bracket_in_an_access_time(case):
    """An access log's time holds no bracket, not even that of a terminal's escape."""
    return ({"parse", "damage-ansi"} <= case.traits and not case.has("--strip-ansi")
            and ("access" in case.format or "foreign" in case.traits))


def order_of_spelled_keys(case):
    """--sort=key orders rows by the values of their keys, not by how a format spells them."""
    return ("--sort=key" in case.arguments and case.has("--json", "--csv", "--tsv", "--group-by")
            and ("plain-keys" not in case.traits or "foreign" in case.traits))


def mentioned_date(case):
    """A date that a stack trace mentions is not its line's time."""
    return reads_times(case) and "mentioned-date" in case.traits


def time_key_without_parse(case):
    """Unix time under a time key is read without --parse too."""
    return reads_times(case) and "unix-time-key" in case.traits and (
        "parse" not in case.traits or bool({"foreign", "damage-cut"} & case.traits))


def stamp_cut_into_another(case):
    """More spellings are known, and what is left of a stamp that was cut may be one of them."""
    reads_stamps = reads_times(case) or case.format == "app" or "guess" in case.traits
    return reads_stamps and bool({"damage-cut", "damage-long"} & case.traits)


def guess_without_a_line_to_take(case):
    """A guess reads a file's first 100 lines, and tells what is wrong there, even under -m 0."""
    return "guess" in case.traits and " -m 0 " in " ".join(["", *case.arguments, ""])


def groups_of_a_format(case):
    """--explain counts the groups of a known format's own pattern, which has more."""
    return case.has("--explain") and "--parse=apache-error" in case.arguments


def days_on_several_clocks(case):
    """Whole days follow each stamp's own clock, which may differ from file to file."""
    return "--every=1d" in case.arguments and len(case.files) > 1


def fraction_after_a_format(case):
    """In --time-format, the seconds take a fraction."""
    return case.has("--time-format") and "fraction" in case.traits


def joined_condition_under_a_guess(case):
    """After a guess, `and` and `or` join where they do in the named format."""
    unknown = "foreign" in case.traits or re.search("stauts|nosuch", " ".join(case.arguments))
    return {"guess", "joined"} <= case.traits and bool(unknown)


def order_of_levels(case):
    """<, <=, > and >= with a level's name compare by severity."""
    ordered = r"""(?i)[<>]=? ?["']?(debug|info|warn|error)\b"""
    return bool(re.search(ordered, " ".join(case.arguments)))


def level_in_prose(case):
    """The level of `app` comes from the header, and not from prose as in `3 of 5: ERROR`."""
    may_be_app = case.has("--parse") and ("--parse=app" in case.arguments or "guess" in case.traits
                                          and (case.format == "app" or "foreign" in case.traits))
    shows_level = case.has("--json", "--csv", "--tsv") or "level" in " ".join(case.arguments)
    return may_be_app and shows_level


def field_with_several_values(case):
    """A JSON array is a list of values in a comparison or a figure."""
    return any(re.search(r"^--(where|calc|sort)=.*\b(tags|extra)\b", text)
               for text in case.arguments)


def empty_pattern(case):
    """In extraction and summaries, the empty pattern stands for each line once."""
    return not any(case.patterns) and "parse" not in case.traits and case.mode in (
        "extract", "data", "summary", "tally")


def added_warnings(case, old, new, run_old):
    """A --record-start that never matches and a field that never is a number get a warning."""
    added = rb"(?m)^tagrep: .*warning: (no line matches --record-start|.* but never was one).*\n"
    new = new._replace(stderr=re.sub(added, b"", new.stderr))
    return counted_misfits_and_near_names(case, old, new, run_old)


def unreadable_stamps(case, old, new, run_old):
    """A stamp that cannot be read gets a warning."""
    rest = re.sub(rb"(?m)^tagrep: .*: warning: cannot read the time .*\n", b"", new.stderr)
    damaged = any(trait.startswith("damage-") or trait == "foreign" for trait in case.traits)
    return damaged and rest != new.stderr and (
        old == new._replace(stderr=rest)
        or is_excused(case, "1.1", old, new._replace(stderr=rest), run_old))


def column_of_a_syslog_failure(case, old, new, run_old):
    """Any short word may start syslog's stamp, so --strict points further into such a line."""
    def plain(outcome):
        text = re.sub(rb":\d+(?=: line does not match)|(?<=\n) +(?=\^\n)", b"", outcome.stderr)
        return outcome._replace(stderr=text)

    may_be_syslog = "--parse=syslog" in case.arguments or "guess" in case.traits
    return (may_be_syslog and case.has("--strict") and old != plain(old)
            and is_excused(case, "1.1", plain(old), plain(new), run_old))


def reworded_errors(case, old, new, run_old):
    """An unknown name is answered with the known ones, and an engine says more of its limits."""
    ending = rb"(?m)(; there (is|are) |; did you mean |(?<=cannot match backreferences)).*"
    old, new = (side._replace(stderr=re.sub(ending, b"", side.stderr)) for side in (old, new))
    return old.status == 2 and old == new


def order_of_errors_after_a_guess(case, old, new, run_old):
    """The error that a guessed format does not suit the command is given with each such file."""
    if "guess" not in case.traits:
        return False
    if case.has("-q"):
        # A thread could print the error for a file that comes after the first match.
        error = rb"(?m)^tagrep: (template|--)(?!.*warning).*\n(  .*\n)*"
        old, new = (side._replace(stderr=re.sub(error, b"", side.stderr)) for side in (old, new))
    elif b"for which the command has that error" not in old.stderr:
        return False
    old, new = (side._replace(stderr=set(side.stderr.splitlines())) for side in (old, new))
    return old == new


def guess_from_more_lines(case, old, new, run_old):
    """Where an odd line misled the guess, the result is now that of the log's own format."""
    if "guess" not in case.traits or not any(
            trait.startswith("damage-") or trait == "foreign" for trait in case.traits):
        return False
    guessed = re.findall(rb"(?:fit the format, |its format is )([\w-]+)", new.stderr)
    before = re.findall(rb"(?:fit the format, |its format is )([\w-]+)", old.stderr)
    if not guessed or guessed == before:
        return False
    arguments = ["--parse=" + guessed[0].decode() if argument == "--parse" else argument
                 for argument in case.arguments]
    named = run_old(dataclasses.replace(case, arguments=arguments))
    return named._replace(stderr=b"") == new._replace(stderr=b"")


def other_wording(case, old, new, run_old):
    """Warnings quote the most telling value and follow the order of the fields."""
    def plain(outcome):
        text = re.sub(rb"(?m)(was never a number, size or duration).*", rb"\1", outcome.stderr)
        text = re.sub(rb"(?m)^tagrep: the logs have different fields.*\n", b"", text)
        text = re.sub(rb"(?m)(: its format is \S+,) .*", rb"\1", text)
        return outcome._replace(stderr=set(text.splitlines()))

    return plain(old) == plain(new)


def counted_misfits_and_near_names(case, old, new, run_old):
    """Lines that do not fit and values left out are counted, and only a near name is offered."""
    def plain(outcome):
        text = re.sub(rb"(?m) \(\d+ (in all|so far)\)(?=; -v)|^.*: in all, \d+ lines did not fit\n",
                      b"", outcome.stderr)
        text = re.sub(VALUE_WARNINGS, b"", text)
        text = re.sub(rb"(?m) \(\d+ such values?, (the first )?at .*:\d+\)$", b"", text)
        text = re.sub(rb"; the nearest is '.*?'|(; did you mean |; there (is|are) ).*", b"", text)
        return outcome._replace(stderr=text)

    old, new = plain(old), plain(new)
    return any(explains(case, old, new, run_old) for explains in
               (other_wording, order_of_errors_after_a_guess, matches_that_were_sought))


def matches_that_were_sought(case, old, new, run_old):
    """Where only lines are wanted of one pattern, --stats counts one match for each."""
    def without_count(outcome):
        return outcome._replace(stderr=re.sub(rb"(?m)^matches: .*", b"", outcome.stderr))

    by_lines = case.mode in ("search", "count", "kinds", "summary") or case.has("-q")
    return (case.has("--stats") and by_lines and b"matches of pattern" not in old.stderr
            and other_wording(case, without_count(old), without_count(new), run_old))


def mean_between_its_values(case, old, new, run_old):
    """A mean has nine places where six would put it outside its values."""
    def rounded(outcome):
        return outcome._replace(stdout=re.sub(
            rb"\d+\.\d{7,9}\b", lambda number: b"%.6f" % float(number[0]), outcome.stdout))

    return (any("mean:" in argument for argument in case.arguments)
            and counted_misfits_and_near_names(case, rounded(old), rounded(new), run_old))


def absent_key_in_a_timeline(case, old, new, run_old):
    """A key that no line has is reported under --every too."""
    new = new._replace(stderr=re.sub(rb"(?m)^.*: no \w+ line has the key .*\n", b"", new.stderr))
    return case.has("--every") and counted_misfits_and_near_names(case, old, new, run_old)


def guess_refused_a_command(case, old, new, run_old):
    """A guess takes every command that the named format takes."""
    if "guess" not in case.traits or old.status != 2 or new.status == 2:
        return False
    named = "--parse=" + FORMATS[case.format].parse
    arguments = [named if argument == "--parse" else argument for argument in case.arguments]
    return run_old(dataclasses.replace(case, arguments=arguments)) == new


def lines_that_were_not_parsed(case, old, new, run_old):
    """Past a file's first 64 KiB, a line that lacks the text which a filter requires is not
    counted in warnings."""
    def plain(outcome):
        counted = (rb"(?m)^tagrep: .*(not fit|could not be read as|but never was one"
                   rb"|cannot read the time|has no one meaning, so).*\n")
        return outcome._replace(stderr=re.sub(counted, b"", outcome.stderr))

    return ("large" in case.traits and case.has("--where", "--and")
            and counted_misfits_and_near_names(case, plain(old), plain(new), run_old))


# Each list is under the last release that gave the wrong results.
AVOIDED = {
    "1.0": [bom_on_a_later_line, utf16_without_bom, edit_of_doubtful_encoding, coloured_diff,
            grok_dot_in_a_record, grok_format_on_odd_lines],
    "1.1": [grok_rewrite_of_a_record, edit_with_a_missing_field, order_of_spelled_keys,
            nul_before_a_line, bracket_in_an_access_time,
            joined_condition_under_a_guess, order_of_levels, level_in_prose,
            field_with_several_values, empty_pattern,
            mentioned_date, time_key_without_parse, stamp_cut_into_another,
            days_on_several_clocks, fraction_after_a_format, stray_byte_in_a_month,
            guess_without_a_line_to_take, groups_of_a_format],
}
EXCUSED = {
    "1.0": [added_warnings, reworded_errors],
    "1.1": [order_of_errors_after_a_guess, other_wording, matches_that_were_sought,
            counted_misfits_and_near_names, guess_from_more_lines,
            guess_refused_a_command, unreadable_stamps, column_of_a_syslog_failure,
            mean_between_its_values, absent_key_in_a_timeline, lines_that_were_not_parsed],
}


def since(release, table):
    return [entry for last, entries in table.items() if last >= release for entry in entries]


def is_avoided(case, release):
    return any(applies(case) for applies in since(release, AVOIDED))


def is_excused(case, release, old, new, run_old):
    """Tells whether a correction explains why the outcomes differ. `run_old` runs another case."""
    return any(explains(case, old, new, run_old) for explains in since(release, EXCUSED))
