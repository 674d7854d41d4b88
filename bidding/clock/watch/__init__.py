"""Following a clock auction without touching it: the commission's dashboard and the utility's view."""
