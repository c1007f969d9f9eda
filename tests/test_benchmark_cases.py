import click
import pytest

from benchmarks.solver.harness import cases_in


@pytest.fixture
def folder(tmp_path):
    for name in ("loose/a.json", "loose/b.json", "tight/c.dow"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).touch()
    return tmp_path


def test_the_best_run_stands_in_for_a_missing_reference(folder):
    assert [case.name for case in cases_in(folder, None)] == ["a", "b", "c"]
    (folder / "reference.csv").write_text("group,name,best_known\nloose,a,200\ntight,c,\n")
    assert [case.or_best_of([120, 100]).excess(150) for case in cases_in(folder, None)] == [-25, 50]


def test_sets_and_instances_are_chosen_by_name(folder):
    assert [case.name for case in cases_in(folder, "tight,a")] == ["a", "c"]
    with pytest.raises(click.UsageError, match="no set or instance named d"):
        cases_in(folder, "a,d")


def test_a_reference_without_its_file_is_named(folder):
    (folder / "reference.csv").write_text("group,name,best_known\nloose,z,1\n")
    with pytest.raises(click.UsageError, match="loose/z"):
        cases_in(folder, None)
