from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import timedelta

from service.store import attempts, instances, runs
from tests.samples import elite, tiny


def test_own_best_comes_first_after_other_data_deletion_and_pruning(store):
    best, second = elite("ab", 100), elite("ac", 120)
    store.solve(second, best)
    for number in range(1, 13):  # far lower objectives, which mean nothing for the first instance
        store.solve(elite(f"x{chr(100 + number)}", 1), document=tiny(flour=number))
        store.solve(elite(f"y{chr(100 + number)}", 2), risk_weight=1 + number)
    assert store.call(runs.prune, timedelta(0), 100) == 25
    store.call(instances.remove, store.add(tiny()).id)

    memory = store.solve()

    assert memory[:2] == [best, second]
    assert [member.design for member in memory[2:4]] == [frozenset("yp"), frozenset("xp")]
    assert len(memory) == 2 + 5


def test_a_small_elite_size_or_worse_runs_never_cost_the_best(store):
    store.solve(elite("ab", 100), elite("ac", 110))
    store.solve(elite("ad", 500), elite("ae", 105), elite_size=1)
    assert store.solve() == [elite("ab", 100), elite("ae", 105)]


def test_elites_of_different_risk_measures_never_mix(store):
    store.solve(elite("ab", 100))
    assert store.solve(elite("ac", 50), risk_measure="cvar") == []
    assert store.solve(elite("ad", 10), risk_measure="cvar", cvar_level=0.5) == [elite("ac", 50)]
    assert store.solve(risk_measure="cvar") == [elite("ac", 50), elite("ad", 10)]
    assert store.solve(cvar_level=0.5) == [elite("ab", 100)]


def test_designs_that_differ_only_in_their_sites_are_both_kept(store):
    found = [replace(elite("ab", cost), sites=frozenset(site)) for site, cost in (("n", 100), ("s", 110))]
    for each in found:
        store.solve(each)
    assert store.solve() == found


def test_memory_off_neither_reads_nor_writes(store):
    store.solve(elite("ab", 100))
    assert store.solve(elite("ac", 50), memory="off") == []
    assert store.solve() == [elite("ab", 100)]


def test_a_run_with_memory_off_still_resumes_from_its_own_elites(store):
    store.submit(memory="off")
    first = store.claim()
    store.save_elites(first, elite("ab", 100))
    store.as_attempt(first, attempts.release)
    assert store.claim().memory == [elite("ab", 100)]


def test_concurrent_runs_all_contribute(store):
    found = [elite(f"a{letter}", 100 + number) for number, letter in enumerate("bcdefg")]
    assignments = [store.submit() and store.claim() for _ in found]
    with ThreadPoolExecutor(len(found)) as pool:
        list(pool.map(store.save_elites, assignments, found))
    assert store.solve() == found


def test_a_derived_instance_starts_from_its_parent_even_on_another_network(store):
    store.solve(elite("ab", 100))
    derived, unrelated = tiny(), tiny(flour=21)
    for document in (derived, unrelated):
        document["edges"].append({"id": "tunnel", "source": "mill", "target": "bakery", "fixed_cost": 9})
    store.add(derived, parent_id=store.add(tiny()).id)
    assert store.solve(document=unrelated) == []
    assert store.solve(document=derived) == [elite("ab", 100)]
