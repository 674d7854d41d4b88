"""Changes to a program. Each takes the `Sight` of the manager who acts."""
