"""Reading a printed command as this system's shell would."""

import os
import shlex


def windows_words(line):
    lexer = shlex.shlex(line, posix=True)
    lexer.whitespace_split, lexer.escape, lexer.quotes, lexer.commenters = True, "", '"', ""
    return list(lexer)


shell_words = windows_words if os.name == "nt" else shlex.split
