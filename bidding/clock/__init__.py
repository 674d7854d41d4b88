"""The descending clock as a procedure. Its rounds are in `bidding.services`, its pages in `portal` and `console`."""
