"""A project's text before it is parsed: the limits on its shape, and its tables with their comments."""

import re
from dataclasses import dataclass

MOST_KEY_PARTS, MOST_DIGITS, MOST_BRACKETS = 8, 100, 20
# The closing quotes are optional, so that an unclosed text is scanned once and not from every quote in it.
_TEXT_OR_COMMENT = re.compile(
    r'"""(?:[^"\\]|\\.|"(?!""))*+"{0,5}'
    r"|'''(?:[^']|'(?!''))*+'{0,5}"
    r'|"(?:[^"\\\n]|\\[^\n])*+"?'
    r"|'[^'\n]*+'?"
    r"|#[^\n]*+",
    re.DOTALL,
)
_LIMITS = {
    rf"\.(?:[\w \t-]*+\.){{{MOST_KEY_PARTS - 1}}}": f"a key has more than {MOST_KEY_PARTS} dotted parts",
    rf"(?<!\w)\d\w{{{MOST_DIGITS}}}": f"a number has more than {MOST_DIGITS} digits",
}


def _skeleton(text: str) -> str:
    """Return the text, of the same length, with each quoted text as x's and each comment as #'s."""
    return _TEXT_OR_COMMENT.sub(lambda found: ("#" if found[0][0] == "#" else "x") * len(found[0]), text)


def _line_of(text: str, place: int) -> int:
    return text.count("\n", 0, place) + 1


def beyond_limits(text: str) -> str:
    """Return where the text has what would cost the parser minutes or gigabytes; nothing if it has not."""
    skeleton, depth = _skeleton(text), 0
    for pattern, fault in _LIMITS.items():
        if found := re.search(pattern, skeleton):
            return f"line {_line_of(text, found.start())}: {fault}"
    for found in re.finditer(r"[][{}]", skeleton):
        if (depth := max(0, depth + (1 if found[0] in "[{" else -1))) > MOST_BRACKETS:
            return f"line {_line_of(text, found.start())}: brackets are nested more than {MOST_BRACKETS} deep"
    return ""


@dataclass
class Block:
    """One table, with the comments above it. Those that end the file are a last block of their own."""

    name: str
    """Of the table: "analysis", "data"… The keys at the top have "top", and the last block "end"."""
    text: str


def split_blocks(text: str) -> list[Block]:
    """Split valid TOML, which ends in a newline, at its tables. A table's sub-tables stay with it."""
    blocks, comments, depth = [Block("top", "")], "", 0
    for line in re.finditer(r"[^\n]*\n", _skeleton(text)):
        bare, whole = line[0].strip(), text[line.start() : line.end()]
        if not depth and bare[:1] in ("", "#"):
            comments += whole
            continue
        if not depth and bare[0] == "[":
            name, dot, _ = whole.strip(" \t[").partition("]")[0].partition(".")
            if (name := name.strip(" \t\"'")) != blocks[-1].name or not dot:
                blocks.append(Block(name, ""))
        depth += bare.count("[") + bare.count("{") - bare.count("]") - bare.count("}")
        blocks[-1].text += comments + whole
        comments = ""
    return [*blocks, Block("end", comments)]
