"""What each client does, again and again."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from threading import Thread

from portal.faults.history import History, Loss
from portal.faults.judge import check_sums
from portal.faults.market import INSTRUMENT, TRANSFER, Firm
from portal.faults.program import Program

# The mean rest between a client's turns. The run is about kills, not about load.
REST_SECONDS = 0.8
PRICES = ("79.9975", "80", "80.0025")


def deal(firm: Firm, dealer: Program, *, by_socket: bool) -> None:
    """An order's reference is its key, so one that was entered twice is found in the register."""
    dice, key = dealer.dice, dealer.new_key()
    terms = {"trade_account": firm.trade_account, "instrument": INSTRUMENT, "reference": key}
    terms["side"] = dice.choice(("buy", "sell"))
    if (roll := dice.random()) < 0.45:
        dealer.send("offer", terms | {"lots": dice.randint(1, 2), "price": "80"}, key, by_socket=by_socket)
    elif roll < 0.95:
        dealer.send(
            "order", terms | {"lots": dice.randint(1, 5), "price": dice.choice(PRICES)}, key, by_socket=by_socket
        )
    else:
        dealer.send("cancel_all", {"member": firm.code}, key, by_socket=by_socket)


def move_collateral(firm: Firm, first: Program, second: Program) -> None:
    if first.dice.random() < 0.7:
        (source, target), amount = first.dice.sample(firm.drawers, 2), first.dice.randint(1, 10_000)
        moves = ((source, -amount), (target, amount))
        first.send("allocate_all", {"rows": [{"account": code, "asset": "RUB", "amount": by} for code, by in moves]})
        return
    source, target = first.dice.sample(firm.safes, 2)
    terms = {"account": source, "to_account": target, "asset": "RUB", "amount": TRANSFER}
    if entered := first.send("request_transfer", terms).result:
        second.send("approve_instruction", {"instruction": entered["instruction"]})


def count_collateral(firm: Firm, viewer: Program) -> None:
    check_sums(firm, viewer.read("snapshot/")["limits"], "A read")
    viewer.history.reads.append(viewer.login)


def work_of(firm: Firm, program: Callable[[str], Program]) -> list[Callable[[], None]]:
    by_rest, by_socket = map(program, firm.dealers)
    first, second = map(program, firm.treasurers)
    viewer = program(firm.viewer)
    return [
        partial(_repeat, by_rest, partial(deal, firm, by_rest, by_socket=False)),
        partial(_repeat, by_socket, partial(deal, firm, by_socket, by_socket=True)),
        partial(_repeat, first, partial(move_collateral, firm, first, second)),
        partial(_repeat, viewer, partial(count_collateral, firm, viewer)),
    ]


def _repeat(program: Program, turn: Callable[[], None]) -> None:
    try:
        while not program.history.closing.is_set():
            turn()
            program.history.hurry.wait(program.dice.expovariate(1 / REST_SECONDS))
    finally:
        program.hang_up()


@contextmanager
def working(jobs: list[Callable[[], None]], history: History) -> Iterator[list[Thread]]:
    """Each job has a thread. Whatever stops one is a loss."""

    def run(job: Callable[[], None]) -> None:
        try:
            job()
        except Exception as error:
            history.losses.append(error if isinstance(error, Loss) else Loss(f"A client failed: {error!r}"))

    threads = [Thread(target=run, args=[job], daemon=True) for job in jobs]
    for thread in threads:
        thread.start()
    try:
        yield threads
    finally:
        history.closing.set()
        history.over.set()
