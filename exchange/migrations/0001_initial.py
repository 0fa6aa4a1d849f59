import django.contrib.postgres.fields
import django.db.models.deletion
import pgtrigger.compiler
import pgtrigger.migrations
from django.conf import settings
from django.db import migrations, models

import clearing.models.base


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("clearing", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Board",
            fields=[
                ("code", models.CharField(max_length=32, primary_key=True, serialize=False, verbose_name="code")),
                ("name", models.CharField(blank=True, max_length=120, verbose_name="name")),
                ("morning_from", models.TimeField(null=True, verbose_name="morning session from")),
                ("main_from", models.TimeField(verbose_name="main session from")),
                ("main_until", models.TimeField(verbose_name="main session until")),
                ("evening_until", models.TimeField(null=True, verbose_name="evening session until")),
                (
                    "instruments",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(max_length=32), size=None, verbose_name="instruments"
                    ),
                ),
            ],
            options={
                "verbose_name": "board",
                "verbose_name_plural": "boards",
                "ordering": ["code"],
            },
        ),
        migrations.CreateModel(
            name="Pace",
            fields=[
                (
                    "login",
                    models.OneToOneField(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="login",
                    ),
                ),
                ("second", models.DateTimeField()),
                ("in_second", models.PositiveIntegerField(default=0)),
                ("period_from", models.DateTimeField()),
                ("actions", models.PositiveIntegerField(default=0)),
                ("errors", models.PositiveIntegerField(default=0)),
                ("suspended_at", models.DateTimeField(null=True, verbose_name="suspended")),
                ("is_suspended", models.BooleanField(default=False)),
                ("is_repeated", models.BooleanField(default=False, verbose_name="again that day")),
            ],
            options={
                "ordering": ["login_id"],
            },
        ),
        migrations.CreateModel(
            name="Throttle",
            fields=[
                ("id", models.SmallIntegerField(default=1, editable=False, primary_key=True, serialize=False)),
                ("seconds", models.PositiveIntegerField(default=10, verbose_name="period, seconds")),
                ("actions_a_second", models.PositiveIntegerField(default=2000, verbose_name="actions a second")),
                ("errors_a_second", models.PositiveIntegerField(default=200, verbose_name="refusals a second")),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="ExecutionReport",
            fields=[
                ("number", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="number")),
                ("at", models.DateTimeField(verbose_name="time")),
                ("login", models.CharField(max_length=64, verbose_name="entered by")),
                ("is_urgent", models.BooleanField(verbose_name="urgent")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("open", "Open"),
                            ("matched", "Matched"),
                            ("withdrawn", "Withdrawn"),
                            ("lapsed", "Lapsed"),
                        ],
                        default="open",
                        max_length=16,
                        verbose_name="status",
                    ),
                ),
                ("ended_at", models.DateTimeField(null=True, verbose_name="ended")),
                ("counter_report", models.BigIntegerField(null=True, verbose_name="matched with")),
                (
                    "account",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="clearing.settlementaccount",
                        verbose_name="account",
                    ),
                ),
                (
                    "counterparty",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="clearing.member",
                        verbose_name="counterparty",
                    ),
                ),
                (
                    "member",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="clearing.member",
                        verbose_name="member",
                    ),
                ),
                (
                    "trade_account",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="clearing.tradeaccount",
                        verbose_name="trade account",
                    ),
                ),
            ],
            options={
                "verbose_name": "execution report",
                "verbose_name_plural": "execution reports",
                "ordering": ["-number"],
            },
        ),
        migrations.CreateModel(
            name="Indication",
            fields=[
                ("number", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="number")),
                ("at", models.DateTimeField(verbose_name="time")),
                (
                    "side",
                    models.CharField(choices=[("buy", "Buy"), ("sell", "Sell")], max_length=4, verbose_name="side"),
                ),
                ("lots", models.BigIntegerField(verbose_name="lots")),
                ("price", clearing.models.base.ExactField(verbose_name="price")),
                ("expires_at", models.DateTimeField(db_index=True, verbose_name="expires")),
                ("withdrawn_at", models.DateTimeField(null=True, verbose_name="withdrawn")),
                (
                    "instrument",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="clearing.instrument",
                        verbose_name="instrument",
                    ),
                ),
                (
                    "member",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="clearing.member",
                        verbose_name="member",
                    ),
                ),
            ],
            options={
                "verbose_name": "indicative quote",
                "verbose_name_plural": "indicative quotes",
                "ordering": ["-number"],
            },
        ),
        migrations.CreateModel(
            name="PriceAlert",
            fields=[
                ("trade", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="trade")),
                ("at", models.DateTimeField(verbose_name="time")),
                ("price", clearing.models.base.ExactField(verbose_name="price")),
                ("average", clearing.models.base.ExactField(verbose_name="weighted average price")),
                ("deviation", clearing.models.base.ExactField(verbose_name="deviation, %")),
                ("closed_at", models.DateTimeField(null=True, verbose_name="closed")),
                ("closed_by", models.CharField(blank=True, max_length=64, verbose_name="closed by")),
                ("finding", models.CharField(blank=True, max_length=120, verbose_name="finding")),
                (
                    "instrument",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="clearing.instrument",
                        verbose_name="instrument",
                    ),
                ),
                (
                    "maker",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="clearing.member",
                        verbose_name="maker",
                    ),
                ),
                (
                    "taker",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="clearing.member",
                        verbose_name="taker",
                    ),
                ),
            ],
            options={
                "verbose_name": "price alert",
                "verbose_name_plural": "price alerts",
                "ordering": ["-trade"],
            },
        ),
        migrations.CreateModel(
            name="ReportedLeg",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("counter_trade", models.BigIntegerField(db_index=True)),
                ("part", models.PositiveSmallIntegerField(verbose_name="leg")),
                (
                    "report",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="legs",
                        to="exchange.executionreport",
                        verbose_name="report",
                    ),
                ),
                (
                    "trade",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="clearing.trade",
                        verbose_name="trade",
                    ),
                ),
            ],
            options={
                "verbose_name": "reported leg",
                "verbose_name_plural": "reported legs",
                "ordering": ["report_id", "trade_id"],
            },
        ),
        migrations.CreateModel(
            name="VenueReconciliation",
            fields=[
                ("journal", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="number")),
                ("at", models.DateTimeField(verbose_name="time")),
                ("date", models.DateField(verbose_name="date")),
                ("agreed", models.PositiveIntegerField(verbose_name="trades agreed")),
                ("breaks", models.JSONField(verbose_name="differences")),
                (
                    "venue",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="clearing.member",
                        verbose_name="outside exchange",
                    ),
                ),
            ],
            options={
                "ordering": ["-journal"],
            },
        ),
        migrations.CreateModel(
            name="VenueTrade",
            fields=[
                ("match", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="match")),
                ("at", models.DateTimeField(verbose_name="time")),
                ("date", models.DateField(verbose_name="date")),
                ("own_id", models.CharField(max_length=64, verbose_name="its own id")),
                ("buy_id", models.CharField(max_length=64, verbose_name="buy order")),
                ("sell_id", models.CharField(max_length=64, verbose_name="sell order")),
                ("lots", models.BigIntegerField(verbose_name="lots")),
                ("price", clearing.models.base.ExactField(verbose_name="price")),
                (
                    "instrument",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="clearing.instrument",
                        verbose_name="instrument",
                    ),
                ),
                (
                    "venue",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="clearing.member",
                        verbose_name="outside exchange",
                    ),
                ),
            ],
            options={
                "ordering": ["-match"],
            },
        ),
        migrations.CreateModel(
            name="Bar",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("date", models.DateField(db_index=True, verbose_name="date")),
                ("minute", models.DateTimeField(verbose_name="minute")),
                ("open", clearing.models.base.ExactField()),
                ("high", clearing.models.base.ExactField()),
                ("low", clearing.models.base.ExactField()),
                ("close", clearing.models.base.ExactField()),
                ("lots", models.BigIntegerField(default=0)),
                ("turnover", clearing.models.base.ExactField(default=0)),
                ("day_trades", models.BigIntegerField(default=0)),
                ("day_lots", models.BigIntegerField(default=0)),
                ("day_turnover", clearing.models.base.ExactField(default=0)),
                ("day_value", clearing.models.base.ExactField(default=0)),
                (
                    "instrument",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="clearing.instrument",
                        verbose_name="instrument",
                    ),
                ),
            ],
            options={
                "ordering": ["instrument_id", "minute"],
                "constraints": [models.UniqueConstraint(fields=("instrument", "minute"), name="one_bar")],
            },
        ),
        migrations.CreateModel(
            name="LastLook",
            fields=[
                ("number", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="number")),
                ("at", models.DateTimeField(verbose_name="time")),
                (
                    "side",
                    models.CharField(choices=[("buy", "Buy"), ("sell", "Sell")], max_length=4, verbose_name="side"),
                ),
                ("lots", models.BigIntegerField(verbose_name="lots")),
                ("price", clearing.models.base.ExactField(verbose_name="price")),
                ("expires_at", models.DateTimeField(verbose_name="expires")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("open", "Open"),
                            ("traded", "Traded"),
                            ("rejected", "Rejected"),
                            ("failed", "Over the credit limit"),
                            ("expired", "Expired"),
                        ],
                        default="open",
                        max_length=16,
                        verbose_name="status",
                    ),
                ),
                (
                    "instrument",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="clearing.instrument",
                        verbose_name="instrument",
                    ),
                ),
                (
                    "order",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="clearing.order",
                        verbose_name="order",
                    ),
                ),
                (
                    "provider",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="clearing.member",
                        verbose_name="provider",
                    ),
                ),
                (
                    "quote",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="clearing.order",
                        verbose_name="quote",
                    ),
                ),
            ],
            options={
                "verbose_name": "last look",
                "verbose_name_plural": "last looks",
                "ordering": ["-number"],
                "indexes": [
                    models.Index(condition=models.Q(("status", "open")), fields=["expires_at"], name="last_look_open"),
                    models.Index(fields=["provider", "-number"], name="last_look_by_provider"),
                ],
            },
        ),
        migrations.CreateModel(
            name="MakerAgreement",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("spread", clearing.models.base.ExactField(verbose_name="widest spread, %")),
                ("lots", models.BigIntegerField(verbose_name="lots on each side")),
                ("minutes", models.PositiveIntegerField(verbose_name="minutes a day")),
                ("sufficient_lots", models.BigIntegerField(null=True, verbose_name="sufficient volume, lots")),
                (
                    "instrument",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="clearing.instrument",
                        verbose_name="instrument",
                    ),
                ),
                (
                    "member",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="clearing.member",
                        verbose_name="member",
                    ),
                ),
            ],
            options={
                "verbose_name": "market maker's agreement",
                "verbose_name_plural": "market makers' agreements",
                "ordering": ["member_id", "instrument_id"],
                "constraints": [models.UniqueConstraint(fields=("member", "instrument"), name="one_agreement")],
            },
        ),
        migrations.CreateModel(
            name="Sponsorship",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.CharField(max_length=32, verbose_name="code")),
                (
                    "logins",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(max_length=64), size=None, verbose_name="logins"
                    ),
                ),
                (
                    "modes",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(max_length=16), size=None, verbose_name="modes"
                    ),
                ),
                (
                    "assets",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(max_length=32), size=None, verbose_name="assets"
                    ),
                ),
                (
                    "trade_accounts",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(max_length=32), size=None, verbose_name="trade accounts"
                    ),
                ),
                (
                    "price_variance",
                    clearing.models.base.ExactField(null=True, verbose_name="Distance from the current price, %"),
                ),
                ("order_lots", models.BigIntegerField(null=True, verbose_name="Lots in an order")),
                ("order_value", clearing.models.base.ExactField(null=True, verbose_name="Value of an order, RUB")),
                ("market_lots", models.BigIntegerField(null=True, verbose_name="Lots in a market order")),
                (
                    "market_value",
                    clearing.models.base.ExactField(null=True, verbose_name="Value of a market order, RUB"),
                ),
                ("day_orders", models.BigIntegerField(null=True, verbose_name="Orders in a day")),
                ("day_value", clearing.models.base.ExactField(null=True, verbose_name="Value of a day's orders, RUB")),
                ("position", clearing.models.base.ExactField(null=True, verbose_name="Position in one asset")),
                ("net_value", clearing.models.base.ExactField(null=True, verbose_name="Net position, RUB")),
                ("actions_a_second", models.BigIntegerField(null=True, verbose_name="Actions a second")),
                (
                    "member",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="clearing.member",
                        verbose_name="member",
                    ),
                ),
            ],
            options={
                "verbose_name": "sponsored access",
                "verbose_name_plural": "sponsored access",
                "ordering": ["member_id", "code"],
                "constraints": [models.UniqueConstraint(fields=("member", "code"), name="one_sponsorship")],
            },
        ),
        migrations.CreateModel(
            name="VenueAccess",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "trade_account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="clearing.tradeaccount",
                        verbose_name="trade account",
                    ),
                ),
                (
                    "venue",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="clearing.member",
                        verbose_name="outside exchange",
                    ),
                ),
            ],
            options={
                "ordering": ["venue_id", "trade_account_id"],
                "constraints": [models.UniqueConstraint(fields=("venue", "trade_account"), name="one_leave")],
            },
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="venuereconciliation",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE integrity_constraint_violation USING MESSAGE = TG_TABLE_NAME || ' is append-only';",
                    hash="5ae0aeafb6acc531e575aba2a1484e89645777b3",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_append_only_7ac00",
                    table="exchange_venuereconciliation",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="venuetrade",
            constraint=models.UniqueConstraint(fields=("venue", "date", "own_id"), name="reported_once"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="venuetrade",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE integrity_constraint_violation USING MESSAGE = TG_TABLE_NAME || ' is append-only';",
                    hash="bdd8ee69dd9a843603db3111d0c41f90040075c7",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_append_only_ca0e7",
                    table="exchange_venuetrade",
                    when="BEFORE",
                ),
            ),
        ),
    ]
