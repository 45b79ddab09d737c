import errno
import os
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from compahtui.core.errors import OutputError
from compahtui.formats.writing import atomic
from compahtui.formats.writing.atomic import replacing, write_lines

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX files")
linux = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's files")
OUT = Path("out.txt")
WRITER = "from pathlib import Path\nfrom compahtui.formats.writing.atomic import *\n"


@pytest.fixture(params=["nameless draft", "named draft", "no links"])
def any_system(request, monkeypatch):
    if request.param == "named draft":
        monkeypatch.delattr(os, "O_TMPFILE", raising=False)
    elif request.param == "no links":
        monkeypatch.setattr(atomic, "_link", lambda *_: False)


def folder():
    return {path.name: path.read_bytes() for path in Path().iterdir()}


def test_writes_replaces_and_appends(any_system):
    write_lines(OUT, ["old"], append=True)
    assert folder() == {"out.txt": b"old\n"}
    write_lines(OUT, ["é"], encoding="cp437", newline="\r\n")
    write_lines(OUT, ["more"], append=True)
    assert folder() == {"out.txt": b"\x82\r\nmore\n"}


@pytest.mark.parametrize("append", [False, True])
def test_an_interruption_leaves_the_old_file_alone(any_system, append):
    def lines():
        yield "new" * 10_000
        raise KeyboardInterrupt

    OUT.write_bytes(b"old")
    with pytest.raises(KeyboardInterrupt):
        write_lines(OUT, lines(), append)
    assert folder() == {"out.txt": b"old"}


@linux
def test_a_kill_leaves_nothing_behind():
    if (draft := atomic._open_nameless(Path())) is None:
        pytest.skip("this disk has no nameless files")
    draft.close()
    OUT.write_bytes(b"old")
    script = "with replacing(Path('out.txt'), True) as s: s.write(b'x'); s.flush(); os.kill(os.getpid(), 9)"
    assert subprocess.run([sys.executable, "-c", WRITER + "import os\n" + script]).returncode == -9
    assert folder() == {"out.txt": b"old"}


@pytest.mark.parametrize(("code", "words"), [(errno.ENOSPC, "disk is full"), (errno.EROFS, "read-only")])
def test_a_refusal_is_explained(any_system, monkeypatch, code, words):
    def refuse(_):
        raise OSError(code, os.strerror(code))

    OUT.write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", refuse)
    with pytest.raises(OutputError, match=f"out.txt: .*{words}.*hoose"):
        write_lines(OUT, ["new"])
    assert folder() == {"out.txt": b"old"}


@pytest.mark.parametrize(("name", "words"), [("no/out.txt", "folder does not exist"), (".", "is a folder")])
def test_a_bad_path_is_explained(name, words):
    with pytest.raises(OutputError, match=words):
        write_lines(Path(name), ["new"])


def test_a_character_beyond_the_encoding_is_named():
    with pytest.raises(OutputError, match="底"):
        write_lines(OUT, ["底"], encoding="cp437")
    assert folder() == {}


@posix
def test_permissions_follow_the_umask_and_then_the_file(any_system):
    before = os.umask(0o027)
    try:
        write_lines(OUT, ["new"])
    finally:
        os.umask(before)
    assert OUT.stat().st_mode & 0o777 == 0o640
    OUT.chmod(0o604)
    write_lines(OUT, ["newer"])
    assert OUT.stat().st_mode & 0o777 == 0o604


@posix
def test_a_link_is_followed(any_system):
    OUT.symlink_to("real.txt")
    with replacing(OUT) as stream:
        stream.write(b"new")
    assert OUT.is_symlink()
    assert Path("real.txt").read_bytes() == b"new"


@posix
def test_a_named_pipe_is_written_to_and_kept():
    os.mkfifo(OUT)
    heard = []
    reader = threading.Thread(target=lambda: heard.append(OUT.read_bytes()), daemon=True)
    reader.start()
    write_lines(OUT, ["new"])
    reader.join(10)
    assert heard == [b"new\n"]
    assert OUT.is_fifo()


@posix
def test_standard_output_keeps_its_order_when_sent_to_a_file():
    script = "print('a'); write_lines(Path('/dev/stdout'), ['b']); print('c')"
    with OUT.open("wb") as file:
        subprocess.run([sys.executable, "-c", WRITER + script], stdout=file, check=True)
    assert OUT.read_bytes() == b"a\nb\nc\n"
