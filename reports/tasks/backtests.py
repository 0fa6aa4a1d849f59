"""A backtest is printed in every language as soon as it is worked out."""

from django.conf import settings
from django.utils import translation

from clearing.queries.market import present
from reports.renderers.backtest import print_backtest
from risk.models import Backtest, BacktestFile
from risk.tasks.backtests import worked_out


def print_in_every_language(backtest: Backtest) -> None:
    backtest = Backtest.objects.select_related("work").get(pk=backtest.pk)
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            pdf = print_backtest(backtest, present().market)
        BacktestFile.objects.update_or_create(backtest=backtest, language=language, defaults={"pdf": pdf})


worked_out.register(print_in_every_language)
