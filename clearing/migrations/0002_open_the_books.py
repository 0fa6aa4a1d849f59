from django.db import migrations

SERIES = ("journal", "order", "trade", "session", "notice", "payment", "report")
SERIES += ("auction", "quote", "batch", "forwarding", "application")
SERIES += ("instruction", "payment_file", "statement", "charge", "letter")
SERIES += ("margin_call", "rollover", "amendment", "correction", "backtest")
SERIES += ("run", "override")
SERIES += (
    "fund_movement",
    "fund_call",
    "stress_test",
    "balancing_trade",
    "porting",
    "default",
    "recovery",
    "disclosure",
)
SERIES += ("last_look", "indication", "profile", "corporate_action", "income", "execution_report", "t0_transfer")


def add_market_and_rouble(apps, schema_editor):
    apps.get_model("clearing", "Market").objects.create()
    apps.get_model("clearing", "Asset").objects.create(code="RUB", name="Russian rouble", kind="currency", decimals=2)


class Migration(migrations.Migration):
    dependencies = [("clearing", "0001_initial")]

    operations = [
        *(migrations.RunSQL(f"CREATE SEQUENCE clearing_{series}_number") for series in SERIES),
        migrations.RunPython(add_market_and_rouble),
    ]
