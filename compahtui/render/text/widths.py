"""Text measured in terminal cells, where 底 takes two and a combining accent none."""

from typing import Literal

Align = Literal["left", "right"]


def cell_width(text: str) -> int:
    if text.isascii():
        return len(text)
    # Rich's measure, since the app is drawn by it.
    from rich.cells import cell_len

    return cell_len(text)


def pad(text: str, width: int, align: Align = "left") -> str:
    """Text with blanks up to `width` cells. Longer text is left whole."""
    blanks = " " * (width - cell_width(text))
    return text + blanks if align == "left" else blanks + text


def leading(text: str, width: int) -> str:
    """As much of the start of the text as fits."""
    if text.isascii():
        return text[: max(width, 0)]
    used = 0
    for position, character in enumerate(text):
        used += cell_width(character)
        if used > width:
            return text[:position]
    return text


def shorten_middle(text: str, width: int, mark: str = "…") -> str:
    """Text of at most `width` cells that keeps both its ends, since labels often differ only at the end."""
    if cell_width(text) <= width:
        return text
    room = width - cell_width(mark)
    if room < 1:
        return leading(text, width)
    start = leading(text, (room + 1) // 2)
    end = leading(text[::-1], room - cell_width(start))[::-1]
    while end and cell_width(end[0]) == 0:
        end = end[1:]
    return start + mark + end


def wrap(text: str, width: int) -> list[str]:
    """Lines of at most `width` cells, broken at blanks, or within a word that is longer than a line."""
    if cell_width(text) <= width:
        return [text]
    lines, line, used = [], "", 0
    for word in text.split(" "):
        size = cell_width(word)
        if line and used + 1 + size <= width:
            line, used = f"{line} {word}", used + 1 + size
            continue
        if line:
            lines.append(line)
        while cell_width(word) > width and len(word) > 1:
            lines.append(leading(word, width) or word[0])
            word = word[len(lines[-1]) :]
        line, used = word, cell_width(word)
    return [*lines, line] if line or not lines else lines
