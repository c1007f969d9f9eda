import json

from click.testing import CliRunner

from service.cli.main import main


def test_flags_say_how_to_read_and_the_summary_says_what_was_read(tmp_path):
    (tmp_path / "depots.csv").write_text("Warehouse;Lat;Lon;Miete;Staff\nUlm;0;0;1.500;3\n")
    (tmp_path / "stores.csv").write_text("Customer;Lat;Lon;Demand\nBonn;0;1;40\n")
    line = ["convert", str(tmp_path), str(tmp_path / "out.json")]
    refused = CliRunner().invoke(main, line)
    assert refused.exit_code == 1
    assert all(flag in refused.stderr for flag in ("--map", "--ignore 'depots.csv!Staff'"))

    flags = "--decimal comma --map Miete=fixed_cost --ignore Staff --cost-per-km 0.125 --setting horizon=12"
    result = CliRunner().invoke(main, [*line, *flags.split()])
    document = json.loads((tmp_path / "out.json").read_text())
    assert (document["horizon"], document["nodes"][0]["fixed_cost"]) == (12, 1500)
    assert round(document["edges"][0]["unit_cost"], 1) == 13.9
    assert 'Read: depots.csv: nodes, 1 row, "Miete" as fixed_cost.' in result.stderr
    assert (result.stdout, "Total demand 40. Edges run one-way." in result.stderr) == ("", True)
