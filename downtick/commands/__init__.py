"""One module for each `downtick` subcommand, with `add_arguments(parser)` and `run(args) -> int`."""
