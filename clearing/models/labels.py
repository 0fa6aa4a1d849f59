"""What people call the values that the pure rules define."""

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from clearing.rules.access import Access
from clearing.rules.accounts import Flag
from clearing.rules.admission import Agency, Business
from clearing.rules.instruments import Benchmark, Kind, Section, Side, Specification
from clearing.rules.pools import LATE_SECURITIES, SECURITIES
from clearing.rules.portfolio import Book
from clearing.rules.refusals import Code
from clearing.rules.roles import Power, Role
from clearing.rules.rollovers import FromT0, Prolongation

ROLES = {
    Role.ADMINISTRATOR.value: _("Administrator"),
    Role.DEALER.value: _("Dealer"),
    Role.TREASURER.value: _("Treasurer"),
    Role.BACK_OFFICE.value: _("Back office"),
    Role.VIEWER.value: _("Viewer"),
    Role.PROVIDER.value: _("Liquidity provider"),
    Role.VENUE.value: _("Outside exchange"),
    Role.OPERATIONS.value: _("Operations"),
    Role.RISK.value: _("Risk"),
}
# Those that can be withheld from a login.
POWER_NAMES = {
    Power.TRADE.value: _("Send offers and open auctions"),
    Power.QUOTE.value: _("Quote in auctions"),
    Power.STREAM_QUOTES.value: _("Stream quotations"),
    Power.MOVE_COLLATERAL.value: _("Move collateral"),
    Power.KEEP_ACCOUNTS.value: _("Open and close accounts"),
    Power.SET_FLAGS.value: _("Set flags and blocks"),
    Power.KEEP_CLIENTS.value: _("Keep clients"),
    Power.SET_RIGHTS.value: _("Set and approve rights"),
    Power.KEEP_LOGINS.value: _("Keep sign-ins and contacts"),
    Power.REQUEST_REPORTS.value: _("Ask for statements"),
    Power.OPERATE.value: _("Operate the market"),
    Power.SET_RISK.value: _("Set risk parameters"),
}
ACCESSES = {
    Access.OFFERS.value: _("Offers to members"),
    Access.CONSUMER.value: _("Opening auctions"),
    Access.SUPPLIER.value: _("Quoting in auctions"),
    Access.PROVIDERS.value: _("Dealing with providers"),
    Access.BOOK.value: _("Order book"),
}
FLAGS = {
    Flag.CONTROL_LIMIT.value: _("Limit control"),
    Flag.NO_SHORT_SALES.value: _("No short sales"),
    Flag.NO_UNSECURED_PURCHASES.value: _("No unsecured purchases"),
    Flag.BLOCKED.value: _("Blocked"),
}
KINDS = {
    Kind.SPOT.value: _("Spot"),
    Kind.SWAP.value: _("Swap"),
    Kind.SWAP_CONTRACT.value: _("Swap contract"),
    Kind.FUTURE.value: _("Future"),
    Kind.REPO.value: _("REPO"),
}
BENCHMARKS = {Benchmark.FIX.value: _("Fix"), Benchmark.WEIGHTED_AVERAGE.value: _("Weighted average")}
SECTIONS = {Section.FX.value: _("Currencies and metals"), Section.SECURITIES.value: _("Securities")}
LANES = {SECURITIES: SECTIONS[Section.SECURITIES], LATE_SECURITIES: _("Securities, second pool")}
SIDES = {Side.BUY.value: _("Buy"), Side.SELL.value: _("Sell")}
BOOKS = {
    Book.COLLATERAL.value: _("Collateral"),
    Book.OBLIGATIONS.value: _("Obligations"),
    Book.DEBT.value: _("Debt"),
    Book.BANK.value: _("House: bank"),
    Book.FEES.value: _("House: fees"),
    Book.LIQUIDITY.value: _("House: liquidity"),
    Book.EXCHANGE_FEES.value: _("House: the exchange's fees"),
    Book.CENTRE_FEES.value: _("House: the technical centre's fees"),
    Book.CHARGES.value: _("House: tax and other charges"),
    Book.OUTGOING.value: _("House: on its way out"),
    Book.T0.value: _("House: members' T0 positions"),
    Book.IN_DELIVERY.value: _("House: securities being delivered"),
    Book.POOLED.value: _("House: pools of general collateral"),
    Book.CERTIFICATES.value: _("House: certificates issued"),
    Book.SUSPENSE.value: _("House: suspense"),
    Book.DEFAULT_FUND.value: _("House: default fund"),
    Book.STRESS_COLLATERAL.value: _("House: stress collateral"),
    Book.DEDICATED_CAPITAL.value: _("House: dedicated capital"),
    Book.ADDITIONAL_CAPITAL.value: _("House: additional capital"),
    Book.DEFAULT_LOSS.value: _("House: loss from defaults"),
}
CODES = {
    Code.NOT_ADMITTED.value: _("Not admitted"),
    Code.MARKET_CLOSED.value: _("Market closed"),
    Code.BAD_TERMS.value: _("Bad terms"),
    Code.NO_SETTLEMENT_DAY.value: _("Not a settlement day"),
    Code.SAME_MEMBER.value: _("Same member"),
    Code.CROSS_TRADE.value: _("Cross trade"),
    Code.PRICE_BAND.value: _("Outside the price band"),
    Code.DEAL_CAP.value: _("Over the dealer's cap"),
    Code.WRONG_CLIENT.value: _("Wrong client"),
    Code.NOT_COVERED.value: _("Not covered"),
    Code.LIMIT.value: _("Over the limit"),
    Code.BARRED.value: _("Barred"),
    Code.SUPPLIER_FAILED.value: _("The supplier failed its check"),
    Code.CREDIT_LIMIT.value: _("Over the credit limit"),
    Code.COUNTERPARTY_FAILED.value: _("The other offer failed its check"),
    Code.THROTTLED.value: _("Too many actions"),
    Code.SPONSOR_LIMIT.value: _("Over a sponsored-access limit"),
    Code.IN_DEBT.value: _("In debt"),
    Code.SAME_PERSON.value: _("It takes a second person"),
    Code.PAST_CUT_OFF.value: _("Past the cut-off"),
    Code.NOT_OPEN.value: _("No longer open"),
    Code.NOT_FOUND.value: _("Not found"),
    Code.ALREADY_EXISTS.value: _("Already exists"),
    Code.IN_USE.value: _("In use"),
    Code.SESSION_RUNNING.value: _("A session is running"),
    Code.KEY_REUSED.value: _("Key already used"),
}

PROLONGATIONS = {Prolongation.REPO.value: _("REPO"), Prolongation.TRADES.value: _("Two negotiated trades")}
FROM_T0 = {
    FromT0.MISSING.value: _("What is missing"),
    FromT0.WHOLE.value: _("The whole obligation"),
    FromT0.NONE.value: _("Nothing"),
}

BUSINESSES = {
    Business.BANK.value: _("Credit institution"),
    Business.BROKER.value: _("Licensed broker or dealer"),
    Business.LICENSED.value: _("Insurer or other licensed firm"),
    Business.FUND_MANAGER.value: _("Pension fund or manager of funds"),
    Business.COMPANY.value: _("Company with no financial licence"),
    Business.FOREIGN_LICENSED.value: _("Non-resident, licensed at home"),
    Business.FOREIGN_COMPANY.value: _("Non-resident with no financial licence"),
    Business.PUBLIC_BODY.value: _("Public body"),
}
AGENCIES = {
    Agency.SP.value: "S&P",
    Agency.FITCH.value: "Fitch",
    Agency.MOODYS.value: "Moody's",
    Agency.ACRA.value: _("ACRA"),
    Agency.EXPERT_RA.value: _("Expert RA"),
}


def lane_name(lane: str) -> str:
    return str(LANES.get(lane, lane))


def kind_of(instrument: Specification) -> str:
    parts = [
        KINDS[instrument.kind],
        pgettext_lazy("REPO", "open") if instrument.is_open_repo else "",
        _("prefunded") if instrument.is_prefunded else "",
        _("cash-settled") if instrument.is_cash_settled else "",
        _("on the fix of {date}").format(date=instrument.fixes_on) if instrument.fixes_on else "",
        BENCHMARKS[instrument.priced_at].lower() if instrument.priced_at else "",
    ]
    return ", ".join(str(part) for part in parts if part)
