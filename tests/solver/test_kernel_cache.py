from solver.kernel_cache import writable_folder


def warm(root):
    (root / "module").mkdir(parents=True)
    (root / "module" / "kernel.nbi").write_text("index")
    return root


def test_a_root_that_takes_no_writes_is_passed_over(tmp_path):
    (tmp_path / "file").write_text("")
    assert writable_folder("module", [tmp_path / "file", tmp_path / "next"]) == tmp_path / "next" / "module"


def test_an_old_volume_does_not_hide_kernels_compiled_elsewhere(tmp_path):
    folder = writable_folder("module", [tmp_path / "volume", warm(tmp_path / "image")])
    assert folder.parent == tmp_path / "volume"
    assert (folder / "kernel.nbi").read_text() == "index"


def test_a_warm_cache_that_takes_no_writes_is_still_used(tmp_path, monkeypatch):
    monkeypatch.setattr("solver.kernel_cache._takes_writes", lambda folder: False)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    folder = writable_folder("module", [warm(tmp_path / "read-only")])
    assert folder.parent == tmp_path
    assert (folder / "kernel.nbi").read_text() == "index"
