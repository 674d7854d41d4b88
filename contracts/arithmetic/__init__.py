"""The arithmetic of contracts: pure functions on Decimal, whose results carry their workings."""
