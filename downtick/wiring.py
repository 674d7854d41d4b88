"""What each app adds when Django starts. Importing an app's module registers nothing: it must be listed here."""

import accounts.receivers
import accounts.tasks
import applications.navigation
import applications.receivers
import auction.library.navigation
import auction.library.receivers
import auction.receivers
import auction.tabs
import auction.uploads.tasks
import backbone.tasks
import bidding.api.receivers
import bidding.authority.navigation
import bidding.authority.receivers
import bidding.capacity.navigation
import bidding.capacity.receivers
import bidding.capacity.tasks
import bidding.clock.watch.navigation
import bidding.console.navigation
import bidding.portal.navigation
import bidding.portal.receivers
import bidding.proxy.navigation
import bidding.proxy.receivers
import bidding.receivers
import bidding.rehearsal.navigation
import bidding.rehearsal.tasks
import bidding.rfp.navigation
import bidding.rfp.tasks
import bidding.simulation.navigation
import bidding.simulation.tasks
import bidding.tasks
import contracts.navigation
import contracts.receivers
import contracts.tasks
import downtick.operations.navigation
import downtick.operations.tasks
import programs.navigation
import programs.receivers
import reporting.commission.benchmark.receivers
import reporting.commission.evidence.navigation
import reporting.commission.evidence.receivers
import reporting.commission.review.navigation
import reporting.commission.review.receivers
import reporting.commission.tasks
import reporting.public.navigation
import reporting.public.receivers
import reporting.public.tasks
from auction.navigation import ProgramTab, add_program_tabs, add_tabs, todo_source

# Jobs, and the ticker's duties.
TASKS = [
    backbone.tasks.register,
    accounts.tasks.register,
    auction.uploads.tasks.register,
    bidding.tasks.register,
    bidding.capacity.tasks.register,
    bidding.rfp.tasks.register,
    bidding.rehearsal.tasks.register,
    bidding.simulation.tasks.register,
    contracts.tasks.register,
    reporting.commission.tasks.register,
    reporting.public.tasks.register,
    downtick.operations.tasks.register,
]
# The receivers of one signal run in this order.
RECEIVERS = [
    accounts.receivers.register,
    auction.receivers.register,
    auction.library.receivers.register,
    bidding.capacity.receivers.register,
    applications.receivers.register,
    bidding.receivers.register,
    bidding.portal.receivers.register,
    bidding.api.receivers.register,
    bidding.proxy.receivers.register,
    bidding.authority.receivers.register,
    contracts.receivers.register,
    reporting.commission.evidence.receivers.register,
    reporting.commission.review.receivers.register,
    reporting.commission.benchmark.receivers.register,
    reporting.public.receivers.register,
    programs.receivers.register,
]
TABS = [
    *applications.navigation.TABS,
    *bidding.portal.navigation.TABS,
    *bidding.authority.navigation.TABS,
    *bidding.console.navigation.TABS,
    *bidding.capacity.navigation.TABS,
    *bidding.rfp.navigation.TABS,
    *bidding.rehearsal.navigation.TABS,
    *bidding.proxy.navigation.TABS,
    *bidding.simulation.navigation.TABS,
    *contracts.navigation.TABS,
    *reporting.commission.evidence.navigation.TABS,
    *reporting.commission.review.navigation.TABS,
    *bidding.clock.watch.navigation.TABS,
    *reporting.public.navigation.TABS,
    *downtick.operations.navigation.TABS,
    *auction.tabs.TABS,
]
PROGRAM_TABS: list[ProgramTab] = [
    *auction.library.navigation.PROGRAM_TABS,
    *programs.navigation.PROGRAM_TABS,
]
TODOS = [
    *applications.navigation.TODOS,
    *bidding.portal.navigation.TODOS,
    *bidding.console.navigation.TODOS,
    *bidding.capacity.navigation.TODOS,
    *bidding.rfp.navigation.TODOS,
    *contracts.navigation.TODOS,
    *reporting.commission.review.navigation.TODOS,
    *reporting.public.navigation.TODOS,
    *downtick.operations.navigation.TODOS,
    *programs.navigation.TODOS,
    *auction.tabs.TODOS,
]


def connect_apps() -> None:
    for register in (*TASKS, *RECEIVERS):
        register()
    add_tabs(*TABS)
    add_program_tabs(*PROGRAM_TABS)
    for source in TODOS:
        todo_source(source)
