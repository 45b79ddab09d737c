"""What each feature of a sheet is worth, in points. `benchmarks/reading_rates.py` measures any change.

A feature holds (1), does not (0), or holds in part. Points are on one scale throughout: `DOUBT` is a lead
that could well be wrong, and three times that is near certainty.
"""

from collections.abc import Mapping
from typing import Any, TypeVar

T = TypeVar("T")

DOUBT = 1.5
"""A reading that leads the next by less is in doubt."""
OFFER = 4.0
"""A reading that trails by more is not worth offering."""

WEIGHTS = {
    # A row, as the header
    "all_different": 3.0,
    "all_words": 1.0,
    "all_filled": 0.25,
    "corner_says_which": 2.0,
    "corner_is_a_name": 1.25,
    "corner_is_blank": 0.5,
    # The rows, or the columns, as the samples
    "heading_says_so": 2.0,
    "taxonomy_alongside": 2.0,
    "others_are_taxa": 3.0,
    "others_are_latin": 1.5,
    "named_as_samples": 1.5,
    "described_as_samples": 1.0,
    "nameless": 1.0,
    "names_repeat_along": 1.5,
    "format_says_so": 4.0,
    "others_run_from_rare_to_common": 1.0,
    "numbered_and_others_named": 1.5,
    "customary": 0.5,
    # A row or column of numbers, as counts
    "numbers": 3.5,
    "new_run": -3.0,
    "named_as_taxon": 4.0,
    "named_like_the_rest": 2.0,
    "often_zero": 1.5,
    "in_a_total": 4.0,
    "not_in_the_total": -1.0,
    "beyond_the_total": -4.5,
    "known_heading": -9.5,
    "known_abbreviation": -5.5,
    "beyond_a_blank": -6.5,
    "among_the_factors": -6.5,
    "among_measurements": -2.5,
    "unit_in_heading": -5.0,
    "negative": -6.0,
    "fractions": -5.0,
    "in_order": -4.5,
    "gaps": -2.5,
    "never_zero": -2.5,
    "steady": -2.0,
    "repeated": -6.0,
    "named_unlike_taxa": -2.5,
    "named_unlike_the_rest": -1.0,
    "word_of_measurement": -2.0,
    "word_of_counting": -2.0,
    "outweighs_the_rest": -3.0,
    # A column, as the species' names
    "filled": 1.0,
    "headed_as_species": 3.0,
    "headed_as_name": 1.5,
    "holds_taxa": 1.0,
    "holds_latin": 0.5,
    "holds_numbers": -0.5,
    "many_names": 3.0,
    "changes_each_row": 2.0,
    "holds_digits": -4.0,
    # A column, as the count of each record; or no column, so that each record counts 1
    "headed_as_count": 4.0,
    "headed_as_total": 3.0,
    "headed_as_size": -3.0,
    "mentions_a_count": 2.0,
    "mentions_individuals": 1.5,
    "whole": 0.5,
    "skewed": 0.75,
    "often_one": 1.0,
    "ones_before_twos": 1.5,
    "sum_of_others": 1.5,
    "multiple_of_another": -3.0,
    "never_one": -2.0,
    "not_a_quantity": -6.0,
    "constant": -4.0,
    "blank": -3.0,
    "among_the_labels": -1.5,
    "needless_zeros": -3.0,
    "describes_a_group": -6.0,
    "no_column": -0.5,
    "species_repeat": 2.75,
    # One more column, as part of the name of a sample
    "one_more": -1.5,
    "headed_as_sample": 4.0,
    "headed_as_design": 1.0,
    "headed_as_measurement": -2.0,
    "headed_as_trait": -4.5,
    "headed_as_rank": -1.0,
    "clock_time": -2.0,
    "date_is_known": -3.5,
    "part_of_the_date": -7.0,
    "beyond_the_species": -1.5,
    "name_is_known": -4.5,
    "before_the_species": 1.0,
    "within_the_key": 1.0,
    "in_runs": 2.0,
    "scattered": -2.0,
    "ends_repeats": 3.0,
    "parts_share_no_species": -4.5,
    "single_records": -6.0,
    "parts_few": -2.0,
    "parts_by_a_slip": -4.0,
    # A sheet, as a list of records
    "count_is_headed": 1.5,
    "all_are_headed": 1.5,
    "darwin_core": 3.0,
    "many_taxa_recur": 3.0,
    "species_unmarked": -1.0,
    "count_is_missing": -1.0,
    "spare_numbers": -0.5,
    "spare_counts": -1.0,
    "key_of_bare_numbers": -3.0,
    "species_seldom_recur": -3.0,
    "samples_seldom_recur": -4.0,
    "few_unmarked_species": -4.0,
    # The table that a whole reading gives, as a community
    "species_are_taxa": 3.0,
    "many_species": 3.5,
    "many_samples": 2.0,
    "many_records": 3.0,
    "sparse": 1.5,
    "whole_numbers": 0.5,
    "one_sample": -3.0,
    "some_negative": -1.0,
    "names_repeat": -5.0,
    "samples_are_traits": -5.0,
    "text_among_counts": -3.0,
    "symmetric": 7.0,
    "first_of_its_like": 1.25,
}


def score(**features: Any) -> Any:
    """Return the points for these features. Each is a truth, a share, or an array of them."""
    return sum(WEIGHTS[name] * value for name, value in features.items())


def ranked(points: Mapping[T, float]) -> list[tuple[T, float]]:
    """Return the options, best first, each with the points by which it trails. Of equals, the first wins."""
    best = max(points.values(), default=0.0)
    return sorted(((option, float(best - own)) for option, own in points.items()), key=lambda pair: pair[1])


def ramp(value: float, low: float, high: float) -> float:
    """Return 0 up to `low`, 1 from `high`, and a share in between."""
    return min(1.0, max(0.0, (value - low) / (high - low)))
