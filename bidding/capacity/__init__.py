"""The capacity auction: resources, sealed offers, the monitor's rulings and the result."""
