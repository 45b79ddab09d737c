"""Settings, each declared once. The flags, the forms, the help and saved files all come from that."""

import math
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cache
from typing import Any, ClassVar, Generic, Self, TypeVar

from compahtui.core.errors import OptionError
from compahtui.core.setting_refs import ref
from compahtui.core.words import exact_number

T = TypeVar("T")


@dataclass(frozen=True)
class Choice:
    """One value of a coded option."""

    code: int
    name: str
    """What the command line takes besides the code."""
    title: str
    meaning: str
    """One sentence, at most about 110 characters."""
    aliases: tuple[str, ...] = field(default=(), kw_only=True)
    source: str = field(default="", kw_only=True)
    """The paper to cite, as "Bray and Curtis 1957"."""


C = TypeVar("C", bound=Choice)


class Kind:
    """The values that a setting takes. This base takes any text."""

    def parse(self, value: Any) -> Any:
        """The checked form of a value or of its text. A ValueError says what is expected."""
        return str(value)

    def text(self, value: Any) -> str:
        """The text that `parse` turns back into this value."""
        return str(value)


class FactorName(Kind):
    """The name of a factor; forms offer those of the open table."""


class SampleName(Kind):
    """The label of a sample; forms offer those of the open table."""


class Switch(Kind):
    def parse(self, value: Any) -> bool:
        word = str(value).lower()
        if word not in ("true", "on", "yes", "1", "false", "off", "no", "0"):
            raise ValueError("on or off")
        return word in ("true", "on", "yes", "1")

    def text(self, value: Any) -> str:
        return "on" if value else "off"


def _number(value: Any) -> float:
    try:
        return float(str(value).replace("−", "-"))
    except ValueError:
        return math.nan


@dataclass(frozen=True)
class Integer(Kind):
    low: int = 0
    high: int = 10**12
    word: str = ""
    """A word that is taken as well, such as "auto"."""

    def parse(self, value: Any) -> int | str:
        if self.word and str(value).lower() == self.word:
            return self.word
        number = _number(value)
        if self.low <= number <= self.high and number.is_integer():
            return int(number)
        bounded = self.high < 10**12 or number > self.high
        span = f"from {self.low} to {self.high:,}" if bounded else f"from {self.low} up"
        raise ValueError(f"a whole number {span}" + (f", or {self.word}" if self.word else ""))


@dataclass(frozen=True)
class Real(Kind):
    """A finite number within whichever bounds are given."""

    low: float = -math.inf
    high: float = math.inf
    above: float = -math.inf
    below: float = math.inf

    def parse(self, value: Any) -> float:
        number = _number(value)
        if self.low <= number <= self.high and self.above < number < self.below:
            return number
        bounds = {"from": self.low, "above": self.above, "up to": self.high, "to just below": self.below}
        words = [f"{word} {bound:g}" for word, bound in bounds.items() if math.isfinite(bound)]
        raise ValueError(" ".join(["a number", *words]))

    def text(self, value: Any) -> str:
        return exact_number(value)


@dataclass(frozen=True)
class Coded(Kind, Generic[C]):
    """One of COMPAH's numbered choices, given by number or name and kept as the number."""

    choices: Sequence[C]
    by_name: bool = True
    """Whether a printed command line gives the name."""

    def find(self, value: Any) -> C:
        if type(value) is int and (
            known := next((each for each in self.choices if each.code == value), None)
        ):
            return known
        number, name = _number(value), str(value).strip().lower()
        for choice in self.choices:
            if choice.code == number or name == choice.name or name in choice.aliases:
                return choice
        raise ValueError("one of " + ", ".join(f"{choice.code} {choice.name}" for choice in self.choices))

    def parse(self, value: Any) -> int:
        return self.find(value).code

    def text(self, value: Any) -> str:
        return self.find(value).name if self.by_name else str(value)


@dataclass(frozen=True)
class Word(Kind):
    """One of a few words, each with its meaning."""

    meanings: Mapping[str, str]

    def parse(self, value: Any) -> str:
        if str(value).lower() not in self.meanings:
            raise ValueError("one of " + ", ".join(self.meanings))
        return str(value).lower()


@dataclass(frozen=True)
class Repeated(Kind):
    """A tuple of values of one kind, whose flag repeats."""

    each: Kind

    def parse(self, value: Any) -> tuple[Any, ...]:
        values = value if isinstance(value, Iterable) and not isinstance(value, str) else [value]
        return tuple(self.each.parse(one) for one in values)

    def text(self, value: Any) -> str:
        return ", ".join(self.each.text(one) for one in value)


@dataclass(frozen=True)
class Setting:
    name: str
    default: Any
    kind: Kind
    label: str
    """A short name for forms and reports."""
    meaning: str
    metavar: str = ""

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")

    @property
    def repeats(self) -> bool:
        return isinstance(self.kind, Repeated)

    @property
    def single(self) -> Kind:
        """The kind of one value, whether or not the setting takes several."""
        return self.kind.each if isinstance(self.kind, Repeated) else self.kind

    def parse(self, value: Any) -> Any:
        """A setting whose default is None may be left unset."""
        if self.default is None and value is None:
            return None
        try:
            return self.kind.parse(value)
        except ValueError as expected:
            raise OptionError(
                f'{self.label} ({ref(self.name)}) cannot be "{self._refused(value)}". It takes {expected}.'
            ) from None

    def _refused(self, value: Any) -> Any:
        """Of several values, the first that cannot be taken."""
        for one in value if self.repeats and isinstance(value, list | tuple) else ():
            try:
                self.single.parse(one)
            except ValueError:
                return one
        return value

    def text(self, value: Any) -> str:
        return "" if value is None else self.kind.text(value)

    def flags(self, value: Any) -> list[str]:
        if isinstance(self.kind, Switch):
            return [self.flag if value else "--no-" + self.flag[2:]]
        texts = map(self.single.text, value) if self.repeats else [self.text(value)]
        # A value that starts with a dash must be joined to its flag, or it would be read as one.
        pairs = ([f"{self.flag}={text}"] if text.startswith("-") else [self.flag, text] for text in texts)
        return [word for pair in pairs for word in pair]


def setting(default: T, kind: Kind, label: str, meaning: str, metavar: str = "") -> T:
    """Return a field of a `Settings` dataclass."""
    return field(default=default, metadata={"setting": (default, kind, label, meaning, metavar)})


@dataclass(frozen=True)
class Settings:
    """Base of frozen dataclasses whose fields are made by `setting`. Values are checked on creation."""

    ALTERNATIVES: ClassVar[tuple[str, ...]] = ()
    """Settings of which one at most may be given. In a form, filling one clears the others."""
    MINOR: ClassVar[tuple[str, ...]] = ()
    """Settings that few people change, which a short help leaves out."""

    def __post_init__(self) -> None:
        for name, declared in self.declared().items():
            object.__setattr__(self, name, declared.parse(getattr(self, name)))

    @classmethod
    @cache
    def declared(cls) -> Mapping[str, Setting]:
        return {each.name: Setting(each.name, *each.metadata["setting"]) for each in fields(cls)}

    @classmethod
    @cache
    def _defaults(cls) -> Self:
        return cls()

    def unread(self) -> Collection[str]:
        """The settings that have no effect, given the values of the others."""
        return ()

    def changed(self, changes: Mapping[str, Any] | None = None, /, **more: Any) -> Self:
        """A copy with these values, given as they are or as text."""
        changes = {**(changes or {}), **more}
        if unknown := sorted(changes.keys() - self.declared().keys()):
            raise OptionError(
                f'There is no setting "{unknown[0]}". Choose from: {", ".join(self.declared())}.'
            )
        return replace(self, **changes)

    @classmethod
    def own(cls, changes: Mapping[str, Any]) -> dict[str, Any]:
        """Those of the changes that are to these settings."""
        return {name: value for name, value in changes.items() if name in cls.declared()}

    def differences(self, other: Self | None = None) -> dict[str, Any]:
        """Our values, where they are not those of `other` (by default, the defaults)."""
        other = other or self._defaults()
        return {
            name: getattr(self, name)
            for name in self.declared()
            if getattr(self, name) != getattr(other, name)
        }

    def flags(self) -> list[str]:
        """The command-line words that give these values."""
        return [
            word for name, value in self.differences().items() for word in self.declared()[name].flags(value)
        ]
