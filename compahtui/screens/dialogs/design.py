"""The dialog in which a survey's design is chosen by ticking its factors."""

from collections.abc import Iterable
from typing import ClassVar

from textual.binding import Binding, BindingType
from textual.content import Content
from textual.widget import Widget
from textual.widgets import OptionList, Static

from compahtui.analyses.permanova.draft import Draft
from compahtui.analyses.permanova.settings import PermanovaSettings
from compahtui.core.data.variables import variable
from compahtui.core.errors import CompahError
from compahtui.core.models.cells import replicate_grid
from compahtui.core.models.model import Model
from compahtui.core.models.proposal import describe
from compahtui.core.words import counted, listed
from compahtui.render.text.widths import cell_width, leading, pad
from compahtui.widgets.dialog import Dialog, key_hints
from compahtui.widgets.settings_dialog import SettingsDialog
from compahtui.widgets.wording import in_app_words

_WIDTH, _LONGEST_NAME, _GRID_ROWS = 72, 18, 5
_HINTS = (
    (("enter", "Test"), ("space", "Tick"), ("r", "Fixed/random"), ("c", "Covariate"), ("n", "Nest")),
    (("p", "Pairs"), ("w", "Pairs within"), ("t", "Type I/III"), ("o", "More"), ("esc", "Cancel")),
)
_ROLES = {
    "fixed": "{} is fixed: these very levels are what you want to compare, as zones or treatments are.",
    "random": "{} is random: its levels stand for many others that could have been sampled, as stations do.",
    "covariate": "{} is a covariate: a number, along which the community is fitted as a straight line.",
}
_ASSUMED = (
    "{0} is assumed to be nested in {1}: each {1} has its own, under the same labels. If a label means the "
    "same everywhere, as a treatment's does, n crosses it."
)


def _short(text: str, width: int) -> str:
    return text if cell_width(text) <= width else leading(text, width - 1) + "…"


def _grid(model: Model) -> Content:
    """The replicates in each cell, as far as there is room. An empty cell stands out."""
    rows, columns, counts = replicate_grid(model)
    rows, columns = [_short(name, _LONGEST_NAME) for name in rows], [_short(name, 10) for name in columns]
    corner = "Replicates"
    margin, widths = max(map(cell_width, [corner, *rows])), list[int]()
    for place, name in enumerate(columns):
        width = max(cell_width(name), *(len(str(row[place] or 0)) for row in counts)) + 2
        if margin + sum(widths) + width > _WIDTH - 2:
            break
        widths.append(width)
    heads = "".join(pad(name, width, "right") for name, width in zip(columns, widths, strict=False))
    lines = [
        Content.styled(
            pad(corner, margin, "left") + heads + " …" * (len(widths) < len(columns)), "$text-muted"
        )
    ]
    shown = len(rows) if len(rows) <= _GRID_ROWS else _GRID_ROWS - 1
    for name, row in zip(rows[:shown], counts, strict=False):
        cells = (
            (pad("" if count is None else str(count), width, "right"), "" if count else "bold $text-error")
            for count, width in zip(row, widths, strict=False)
        )
        lines.append(Content.assemble((pad(name, margin, "left"), "$text-muted"), *cells))
    if shown < len(rows):
        lines.append(Content.styled(f"and {len(rows) - shown:,} more rows", "$text-muted"))
    return Content("\n").join(lines)


class DesignDialog(Dialog[PermanovaSettings]):
    DEFAULT_CSS = """
    DesignDialog > #frame { height: 100%; max-height: 28; }
    DesignDialog #design { height: 3; }
    DesignDialog OptionList, DesignDialog OptionList:focus {
        height: 1fr; max-height: 100%; border: none; padding: 0; background: $surface;
        background-tint: transparent; scrollbar-size: 1 1; text-wrap: nowrap; text-overflow: ellipsis;
    }
    DesignDialog OptionList:focus > .option-list--option-highlighted {
        color: $text-primary; background: $surface; text-style: bold reverse;
    }
    DesignDialog #cells { height: auto; border-top: solid $panel; text-wrap: nowrap; }
    DesignDialog #meaning { height: 4; border-top: solid $panel; }
    DesignDialog #hints { margin-top: 0; }
    """
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("space", "edit('tick')", show=False),
        Binding("r,f,left,right", "edit('flip')", show=False),
        Binding("c", "edit('flip_covariate')", show=False),
        Binding("n", "edit('nest')", show=False),
        Binding("p", "compare('pairs')", show=False),
        Binding("w", "compare('within')", show=False),
        Binding("t", "other_sums", show=False),
        Binding("o", "form", show=False),
        Binding("f5,ctrl+f", "fix", show=False),
        Binding("enter", "apply", show=False, priority=True),
    ]

    def __init__(self, draft: Draft) -> None:
        super().__init__("PERMANOVA: the design", ())
        self._hints = Content("\n").join(map(key_hints, _HINTS))
        self._draft, self._names = draft, list(draft.factors)

    def body(self) -> Iterable[Widget]:
        yield from (Static(id="design"), OptionList(), Static(id="cells"), Static(id="meaning"))

    def on_mount(self) -> None:
        self._show(self._draft)

    @property
    def _current(self) -> str:
        return self._names[self.query_one(OptionList).highlighted or 0]

    def _show(self, draft: Draft) -> None:
        self._draft, model, settings = draft, draft.checked[0], draft.settings
        words = (
            describe(model, draft.assumed) if model else "Tick the factors that the survey was laid out by."
        )
        formula = f"{settings.model}  ·  Type {'I' * settings.ss}" if settings.model else ""
        formula += f"  ·  n on {listed(list(draft.assumed), 2)} crosses it" if draft.assumed else ""
        self.query_one("#design", Static).update(
            Content.assemble((words, "bold"), "\n", (formula, "$text-muted"))
        )
        choices = self.query_one(OptionList)
        place = choices.highlighted or 0
        choices.set_options(map(self._row, self._names)).highlighted = place
        cells = self.query_one("#cells", Static)
        cells.display = bool(model and model.categories(model.formula.variables))
        cells.update(_grid(model) if model and cells.display else "")
        self.on_option_list_option_highlighted()

    def _row(self, name: str) -> Content:
        draft, model = self._draft, self._draft.checked[0]
        ticked, levels = name in draft.ticked, variable(draft.factors, name).levels
        role = draft.role(name) if ticked else ""
        parents = model.categories(model.formula.parents(name)) if model and name in model.variables else ()
        parts = [f"{'assumed ' * (name in draft.assumed)}within {listed(parents)}"] if parents else []
        parts += [
            word
            for word, each in (("pairs", draft.settings.pairs), ("pairs within", draft.settings.within))
            if each == name
        ]
        count = counted(len(levels), "value" if role == "covariate" else "level")
        width = min(max(map(cell_width, self._names)), _LONGEST_NAME)
        return Content.assemble(
            f" [{'x' if ticked else ' '}] {pad(_short(name, width), width, 'left')}  {role:<9}  ",
            "".join(f"{part} · " for part in parts),
            (
                f"{count}: {', '.join(levels[:20])}",
                "dim",
            ),
        )

    def on_option_list_option_highlighted(self) -> None:
        name, fault = self._current, self._draft.checked[1]
        parent = self._draft.assumed.get(name)
        if parent and not isinstance(fault, CompahError):
            text = Content.styled(_ASSUMED.format(name, parent), "$text-warning")
        elif fault:
            colour = "$text-error" if isinstance(fault, CompahError) else "$text-warning"
            fix = (
                Content.styled(f" F5 {fault.fix.label} ", f"reverse {colour}") + " "
                if self._fix() and fault.fix
                else ""
            )
            text = Content.assemble(
                ("! ", f"bold {colour}"), fix, in_app_words(fault.template, PermanovaSettings)
            )
        elif name in self._draft.ticked:
            text = Content.styled(_ROLES[self._draft.role(name)].format(name), "$text-muted")
        else:
            text = Content.styled(f"{name} is not in the model. Space adds it.", "$text-muted")
        self.query_one("#meaning", Static).update(text)

    def on_option_list_option_selected(self) -> None:
        self.action_edit("tick")

    def action_edit(self, edit: str) -> None:
        self._show(getattr(self._draft, edit)(self._current))

    def action_compare(self, setting: str) -> None:
        """Make the factor the one whose pairs are tested, or that they are tested within; or undo that."""
        draft, name = self._draft, self._current
        if name not in draft.ticked or draft.role(name) == "covariate":
            return
        chosen = {"pairs": draft.settings.pairs, "within": draft.settings.within}
        chosen = {key: None if each == name else each for key, each in chosen.items()} | (
            {} if chosen[setting] == name else {setting: name}
        )
        self._show(draft.with_settings(**chosen))

    def action_other_sums(self) -> None:
        self._show(self._draft.with_settings(ss=4 - self._draft.settings.ss))

    def _redraft(self, settings: PermanovaSettings | None) -> None:
        if settings:
            self._show(Draft.of(self._draft.labels, self._draft.factors, settings, self._draft.dropped))

    def action_form(self) -> None:
        self.app.push_screen(SettingsDialog("PERMANOVA", self._draft.settings, self._names), self._redraft)

    def _fix(self) -> dict[str, object]:
        """The changes that the fault on show offers, as far as they are this dialog's to make."""
        fault = self._draft.checked[1]
        return PermanovaSettings.own(fault.fix.changes) if fault and fault.fix else {}

    def action_fix(self) -> None:
        self._redraft(self._draft.settings.changed(self._fix()) if self._fix() else None)

    def action_apply(self) -> None:
        settings = self._draft.settings
        if settings.model and not isinstance(self._draft.checked[1], CompahError):
            self.dismiss(settings if settings.pairs else settings.changed(within=None))
        else:
            self.app.bell()
