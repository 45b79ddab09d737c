"""The clipboard of the computer that the app runs on, which is the user's unless they came by SSH."""

import os
import shutil
import subprocess
import sys


def _commands() -> list[tuple[list[str], str]]:
    """Each command that takes the text on standard input, with the encoding that it wants."""
    if sys.platform == "darwin":
        return [(["pbcopy"], "utf-8")]
    if sys.platform == "win32" or os.environ.get("WSL_DISTRO_NAME"):
        # "utf-16" starts with a byte-order mark, without which clip.exe guesses, and may guess wrongly.
        return [(["clip.exe"], "utf-16")]
    wayland = [["wl-copy"]] if os.environ.get("WAYLAND_DISPLAY") else []
    x11 = [["xclip", "-selection", "clipboard"], ["xsel", "--clipboard", "--input"]]
    return [(words, "utf-8") for words in wayland + (x11 if os.environ.get("DISPLAY") else [])]


def to_system_clipboard(text: str) -> bool:
    """Copy the text, and say whether that is known to have worked."""
    if any(os.environ.get(name) for name in ("SSH_CONNECTION", "SSH_TTY", "SSH_CLIENT")):
        return False
    for (name, *words), encoding in _commands():
        if program := shutil.which(name):
            try:
                subprocess.run(
                    [program, *words],
                    input=text.encode(encoding, "replace"),
                    stdout=subprocess.DEVNULL,
                    stderr=subprocess.DEVNULL,
                    env={**os.environ, "LC_CTYPE": "UTF-8"} if name == "pbcopy" else None,
                    timeout=2,
                    check=True,
                )
            except (OSError, subprocess.SubprocessError):
                continue
            return True
    return False
