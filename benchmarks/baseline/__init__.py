"""Plain views and a bare broadcast, against which confirming and closing are measured."""
