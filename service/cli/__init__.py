"""The `hedgenet` command, one file per subcommand."""
