"""The cache and the warm-up, with one tiny kernel in place of the solver's."""

import importlib.util
import logging
import sys
from contextlib import contextmanager

import pytest
from numba.core.registry import cpu_target

from solver import kernel_cache, warmup
from solver.warmup.parts import Part

SOURCE = "from solver.compiled import kernel\n@kernel\ndef double(number):\n    return 2 * number\n"
COLD = ["Compiling the solver, once", "on every core"]


@pytest.fixture
def use_roots(tmp_path, monkeypatch):
    """Chooses the caches by name. Nobody, not even root, can write to the one called `unwritable`."""
    (tmp_path / "unwritable").touch()

    def use(*names):
        monkeypatch.setattr(kernel_cache, "candidate_roots", lambda: [tmp_path / name for name in names])

    use("cache")
    return use


@pytest.fixture
def new_kernel(tmp_path, monkeypatch, use_roots):
    """Gives the kernel as a new process would import it."""
    (tmp_path / "tiny.py").write_text(SOURCE)

    def imported():
        spec = importlib.util.spec_from_file_location("tiny", tmp_path / "tiny.py")
        monkeypatch.setitem(sys.modules, "tiny", module := importlib.util.module_from_spec(spec))
        spec.loader.exec_module(module)
        return module.double

    return imported


@pytest.fixture
def start(new_kernel, monkeypatch):
    """Warms up as a new process would, and gives what it said."""

    def on_every_core(say):
        say("on every core")
        new_kernel()(1)

    def started():
        double, said = new_kernel(), []
        monkeypatch.setattr(warmup, "PARTS", {"tiny": Part(lambda: double(1))})
        warmup.warm_up(said.append)
        assert double.signatures
        assert double(21) == 42
        return said

    monkeypatch.setattr(warmup, "compile_on_every_core", on_every_core)
    return started


def test_a_root_that_takes_no_writes_is_passed_over(start, use_roots):
    use_roots("unwritable", "next")
    assert start() == COLD
    use_roots("next")
    assert start() == []


@pytest.mark.parametrize("first", ["empty volume", "unwritable"])
def test_a_warm_cache_is_read_where_it_lies(start, use_roots, tmp_path, first):
    start()
    before = {file: file.stat().st_mtime_ns for file in tmp_path.rglob("*")}
    use_roots(first, "cache")
    assert start() == []
    assert {file: file.stat().st_mtime_ns for file in tmp_path.rglob("*")} == before


def test_with_no_writable_cache_it_says_so_and_makes_no_temporary_file(
    start, use_roots, tmp_path, monkeypatch
):
    (temporary := tmp_path / "temporary").mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(temporary))
    use_roots("unwritable")
    assert start() == ["Compiling the solver at every start, until NUMBA_CACHE_DIR is writable: 0 of 1 parts"]
    assert list(temporary.iterdir()) == []  # while the process lives, so it may end in any way


@pytest.mark.parametrize(
    ("owner", "name", "value"),
    [
        (sys.implementation, "cache_tag", "cpython-399"),
        (kernel_cache.numba, "__version__", "0.1.0"),
        (cpu_target.target_context.codegen(), "magic_tuple", lambda: ("triple", "another", "+features")),
    ],
    ids=["Python", "numba", "processor"],
)
def test_a_cache_for_another_target_is_cold_and_is_kept(start, monkeypatch, owner, name, value):
    assert [start(), start()] == [COLD, []]
    with monkeypatch.context() as other:
        other.setattr(owner, name, value)
        assert [start(), start()] == [COLD, []]
    assert start() == []


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("kept_bytes", [None, 0, 40])
def test_a_cache_with_a_lost_or_truncated_file_is_cold_and_is_mended(start, tmp_path, suffix, kept_bytes):
    start()
    (file,) = tmp_path.rglob(f"*.{suffix}")
    if kept_bytes is None:
        file.unlink()
    else:
        file.write_bytes(file.read_bytes()[:kept_bytes])
    assert [start(), start()] == [COLD, []]


def test_a_process_that_waited_for_the_lock_does_not_compile_again(start, new_kernel, monkeypatch):
    @contextmanager
    def after_another_process(folder):
        new_kernel()(1)
        yield

    monkeypatch.setattr(kernel_cache, "locked", after_another_process)
    assert start() == ["Compiling the solver, once"]


def test_what_the_other_processes_did_not_compile_is_not_compiled_in_silence(start, monkeypatch):
    monkeypatch.setattr(warmup, "compile_on_every_core", lambda say: None)
    assert start()[-1] == "Compiling the solver in one process: 0 of 1 parts"
    assert start() == []


def test_a_caller_that_shows_no_progress_has_it_logged(new_kernel, monkeypatch, caplog):
    double = new_kernel()
    monkeypatch.setattr(warmup, "PARTS", {"tiny": Part(lambda: double(1))})
    monkeypatch.setattr(warmup, "compile_on_every_core", lambda say: say("on every core"))
    with caplog.at_level(logging.INFO, "solver.warmup"):
        warmup.warm_up()
    assert caplog.messages[:2] == COLD


def test_a_user_without_a_home_gets_no_cache_in_the_working_folder(monkeypatch):
    for name in ("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr("pwd.getpwuid", {}.__getitem__)
    assert [root.name for root in kernel_cache.candidate_roots()] == ["kernels"]
