import pytest

from compahtui.analyses.groups import GroupsSettings
from compahtui.widgets.flag_words import in_app_words


@pytest.mark.parametrize(
    ("message", "shown"),
    [
        ("Use --counts 4.", "Use Counts 4. (Press ctrl+u.)"),
        ("Name a factor (--by FACTOR) or use --cut K.", "Name a factor (By) or use Cut. (Press o.)"),
        ('SIMOPT (--simopt) cannot be "99".', 'SIMOPT cannot be "99".'),
        ("St--pool and --unknown stay.", "St--pool and --unknown stay."),
    ],
)
def test_flags_become_fields_and_keys(message, shown):
    assert in_app_words(message, GroupsSettings) == shown
