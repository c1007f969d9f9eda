"""`python -m hedgenet` is the `hedgenet` command."""

from service.cli.main import main

main(prog_name="hedgenet")
