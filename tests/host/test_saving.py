import errno
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

import spillrisk
from spillrisk import InputError, progress, saving


@pytest.fixture
def original(tmp_path):
    (tmp_path / "a.xlsx").write_bytes(b"weeks of work")
    return tmp_path / "a.xlsx"


def test_a_kill_in_mid_write_leaves_the_original(original):
    script = "import os, sys, pathlib; from spillrisk import saving; os.fsync = lambda _: os._exit(9)\n"
    script += "saving.replace_file(pathlib.Path(sys.argv[1]), b'new')"
    assert subprocess.run([sys.executable, "-c", script, original], check=False).returncode == 9
    assert original.read_bytes() == b"weeks of work"


@pytest.mark.parametrize(
    ("owner", "name", "error", "message"),
    [
        (os, "fsync", OSError(errno.ENOSPC, "No space"), "the disk is full"),
        (Path, "replace", PermissionError(errno.EACCES, "Denied"), "open in another program"),
    ],
)
def test_a_failed_write_says_why_and_leaves_nothing_behind(
    original, monkeypatch, owner, name, error, message
):
    def fail(*_):
        raise error

    monkeypatch.setattr(owner, name, fail)
    with pytest.raises(InputError, match=message):
        saving.replace_file(original, b"new")
    assert [path.read_bytes() for path in original.parent.iterdir()] == [b"weeks of work"]


@pytest.mark.parametrize("marker", ["~$a.xlsx", ".~lock.a.xlsx#"])
def test_an_open_workbook_is_refused(original, marker):
    original.with_name(marker).touch()
    with pytest.raises(InputError, match="is open in Excel"):
        saving.replace_file(original, b"new")
    assert original.read_bytes() == b"weeks of work"


def test_a_file_changed_during_the_run_is_kept(toy):
    def save_meanwhile(step, share):
        toy.write_bytes(b"saved meanwhile")

    with progress.listen(save_meanwhile), pytest.raises(InputError, match="changed during the run"):
        spillrisk.run(toy)
    assert toy.read_bytes() == b"saved meanwhile"


@pytest.mark.skipif(os.name == "nt", reason="needs links and modes")
def test_links_and_permissions_stay(original):
    original.chmod(0o640)
    link = original.with_name("link.xlsx")
    link.symlink_to(original)
    saving.replace_file(link, b"new")
    assert link.is_symlink()
    assert (original.read_bytes(), original.stat().st_mode & 0o777) == (b"new", 0o640)


posix_only = pytest.mark.skipif(os.name == "nt", reason="needs owners and modes")


@pytest.mark.skipif(os.name == "nt" or os.geteuid() != 0, reason="only root may give a file away")
def test_the_owner_and_group_stay(original):
    os.chown(original, 1234, 5678)
    original.chmod(0o660)
    saving.replace_file(original, b"new")
    assert (original.stat().st_uid, original.stat().st_gid, original.stat().st_mode & 0o777) == (
        1234,
        5678,
        0o660,
    )


@pytest.mark.skipif(os.name == "nt" or os.geteuid() != 0, reason="only root may become another user")
def test_another_user_is_warned_of_what_was_not_kept():
    script = "import os, sys, pathlib; from spillrisk import saving\n"
    script += "os.setgroups([5678]); os.setgid(99); os.setuid(99)\n"
    script += "saving.replace_file(pathlib.Path(sys.argv[1]), b'new')"
    with tempfile.TemporaryDirectory() as folder:
        book = Path(folder, "team.xlsx")
        book.write_bytes(b"old")
        for path, mode in ((book.parent, 0o770), (book, 0o660)):
            os.chown(path, 1234, 5678)
            path.chmod(mode)
        done = subprocess.run(
            [sys.executable, "-c", script, book], check=True, capture_output=True, text=True
        )
        assert "did not let it keep its owner. " in done.stderr
        assert (book.stat().st_gid, book.stat().st_mode & 0o777, book.read_bytes()) == (5678, 0o660, b"new")


@posix_only
@pytest.mark.parametrize("exists", [False, True])
@pytest.mark.parametrize(
    ("source", "output"), [(0o600, 0o600), (0o400, 0o600), (0o640, 0o640), (0o444, 0o644)]
)
def test_an_output_is_no_more_public_than_its_source(original, source, output, exists):
    original.chmod(source)
    out, mask = original.with_name("out.xlsx"), os.umask(0o022)
    try:
        if exists:
            out.touch()
        saving.replace_file(out, b"new", sources=[original])
    finally:
        os.umask(mask)
    assert out.stat().st_mode & 0o777 == output


@pytest.mark.skipif(os.name != "nt", reason="it needs Windows")
class TestOnWindows:
    EVERYONE, RULES = "S-1-1-0", 4

    def readers(self, path):
        import win32security as security

        rules = security.GetFileSecurity(str(path), self.RULES).GetSecurityDescriptorDacl()
        return {security.ConvertSidToStringSid(rules.GetAce(at)[-1]) for at in range(rules.GetAceCount())}

    def open_to(self, path, *others):
        import win32security as security

        from spillrisk.saving.windows_permissions import _user

        path.touch()
        text = f"D:P(A;;FA;;;{_user()})" + "".join(f"(A;;FR;;;{who})" for who in others)
        rules = security.ConvertStringSecurityDescriptorToSecurityDescriptor(text, 1)
        security.SetFileSecurity(str(path), self.RULES, rules)

    @pytest.mark.parametrize("others", [(), (EVERYONE,)])
    def test_permissions_stay(self, original, others):
        self.open_to(original, *others)
        before = self.readers(original)
        saving.replace_file(original, b"new")
        assert (self.readers(original), self.EVERYONE in before) == (before, bool(others))

    @pytest.mark.parametrize(
        ("of_source", "of_output", "is_public"),
        [((), (EVERYONE,), False), ((EVERYONE,), (), False), ((EVERYONE,), (EVERYONE,), True)],
    )
    def test_an_output_is_no_more_public_than_its_source_or_than_it_was(
        self, original, of_source, of_output, is_public
    ):
        out = original.with_name("out.xlsx")
        self.open_to(original, *of_source)
        self.open_to(out, *of_output)
        saving.replace_file(out, b"new", sources=[original])
        assert (self.EVERYONE in self.readers(out), out.read_bytes()) == (is_public, b"new")

    def test_a_file_that_another_program_holds_open_is_left_as_it_is(self, original):
        with original.open("rb"), pytest.raises(InputError, match="open in another program"):
            saving.replace_file(original, b"new")
        assert [path.read_bytes() for path in original.parent.iterdir()] == [b"weeks of work"]


def test_a_second_writer_is_refused_until_the_first_ends(original):
    script = "import sys, pathlib; from spillrisk import saving\n"
    script += "saving.replace_file(pathlib.Path(sys.argv[1]), b'second')"
    command = [sys.executable, "-c", script, original]
    with saving.locked(original):
        second = subprocess.run(command, check=False, capture_output=True, text=True)
        saving.replace_file(original, b"first")
    assert "being written by another run" in second.stderr
    assert [path.read_bytes() for path in original.parent.iterdir()] == [b"first"]
    subprocess.run(command, check=True)
    assert original.read_bytes() == b"second"


def test_a_killed_run_leaves_no_lock_in_force(original):
    script = "import os, sys, pathlib; from spillrisk import saving\n"
    script += "with saving.locked(pathlib.Path(sys.argv[1])): os._exit(9)"
    assert subprocess.run([sys.executable, "-c", script, original], check=False).returncode == 9
    saving.replace_file(original, b"new")
    assert [path.read_bytes() for path in original.parent.iterdir()] == [b"new"]


@pytest.mark.parametrize("name", ["", "a.xlsx/b.xlsx", "none/b.xlsx", "x" * 300])
def test_a_place_that_cannot_be_written_gets_a_message(original, name):
    path = original.parent / name
    with pytest.raises(InputError, match=r"could not be written|is a folder"):
        saving.replace_file(path, b"new")
    with pytest.raises(InputError):
        saving.read_file(path)
