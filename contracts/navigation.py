from auction.access import Viewer
from auction.models import Role
from auction.navigation import Tab
from auction.stages import Stage
from contracts import todos
from contracts.selectors import agreements, security


def _has_security(viewer: Viewer) -> bool:
    return security.is_over(viewer.auction) and security.instruments_for(viewer).exists()


TABS = [
    Tab("Contracts", "contracts:index", (Role.UTILITY, Role.BIDDER), 50, when=agreements.has_contracts),
    Tab("Portfolio", "contracts:portfolio", (Role.UTILITY,), 52, when=agreements.administers),
    Tab("Security", "contracts:security", (Role.UTILITY, Role.MANAGER), 54, when=_has_security, stage=Stage.DECIDE),
]

TODOS = [todos.security_todos, todos.contract_todos]
