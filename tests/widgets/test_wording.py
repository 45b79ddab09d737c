import pytest

from compahtui.analyses.groups import GroupsSettings
from compahtui.core.errors import DataError
from compahtui.core.notice import Notice
from compahtui.core.setting_refs import ref
from compahtui.core.shell_words import quoted
from compahtui.widgets.wording import in_app_words


@pytest.mark.parametrize(
    ("template", "command", "python", "app"),
    [
        (ref("counts", 4), "--counts 4", "`counts=4`", '"4" in the Counts field [ctrl+p, Import]'),
        (ref("by"), "--by", "`by`", "the By field [o]"),
        (
            ref("treat", "a b=0"),
            f"--treat {quoted('a b=0')}",
            "`treat='a b=0'`",
            '"a b=0" in the Treat field [ctrl+p, Import]',
        ),
        (ref("force", True), "--force", "`overwrite=True`", "a yes"),
        ("St --pool 1", "St --pool 1", "St --pool 1", "St --pool 1"),
    ],
)
def test_each_front_end_words_a_reference_and_leaves_other_text_alone(template, command, python, app):
    assert Notice("code", template).message == command
    assert str(DataError(template)) == python
    assert in_app_words(template, GroupsSettings) == app
