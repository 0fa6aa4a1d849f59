"""By when a member must have paid in."""

from datetime import datetime
from itertools import count

from clearing.rules.calendars import DAY, MOSCOW, business_date
from clearing.rules.market import Publications


def next_settlement(published: Publications, moment: datetime) -> datetime:
    """The timetable's first settlement after this moment: the day's own, or the late pool's (house rules 8)."""
    times = published.timetable
    days = (business_date(moment) + ahead * DAY for ahead in count())
    settlements = (
        datetime.combine(day, time, MOSCOW)
        for day in filter(published.is_settlement_day, days)
        for time in (times.settlement_at, times.day_ends_at)
    )
    return next(at for at in settlements if at > moment)
