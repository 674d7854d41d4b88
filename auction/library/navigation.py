from auction.access import OVERSEERS
from auction.navigation import ProgramTab

PROGRAM_TABS = [ProgramTab("Rulebooks", "library:index", OVERSEERS, 50)]
