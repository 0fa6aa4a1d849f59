import django.contrib.postgres.fields
import django.db.models.deletion
from django.db import migrations, models

import clearing.models.base


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("clearing", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Application",
            fields=[
                ("number", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="number")),
                ("at", models.DateTimeField(verbose_name="time")),
                ("applied_by", models.CharField(max_length=64, verbose_name="applied by")),
                ("username", models.CharField(max_length=64, verbose_name="for login")),
                (
                    "access",
                    models.CharField(
                        choices=[
                            ("offers", "Offers to members"),
                            ("consumer", "Opening auctions"),
                            ("supplier", "Quoting in auctions"),
                            ("providers", "Dealing with providers"),
                            ("book", "Order book"),
                        ],
                        max_length=16,
                        verbose_name="access",
                    ),
                ),
                (
                    "instruments",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(max_length=32), size=None, verbose_name="instruments"
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[("waiting", "Waiting"), ("granted", "Granted"), ("denied", "Denied")],
                        default="waiting",
                        max_length=16,
                        verbose_name="status",
                    ),
                ),
                ("answered_at", models.DateTimeField(null=True, verbose_name="answered")),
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
                "verbose_name": "application for access",
                "verbose_name_plural": "applications for access",
                "ordering": ["-number"],
            },
        ),
        migrations.CreateModel(
            name="Auction",
            fields=[
                ("number", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="number")),
                ("at", models.DateTimeField(verbose_name="time")),
                ("trade_date", models.DateField(verbose_name="trade date")),
                ("login", models.CharField(max_length=64, verbose_name="dealer")),
                ("client", models.CharField(blank=True, max_length=32, verbose_name="client")),
                ("reference", models.CharField(blank=True, max_length=64, verbose_name="reference")),
                ("lots", models.BigIntegerField(verbose_name="lots")),
                ("expires_at", models.DateTimeField(verbose_name="expires")),
                ("ended_at", models.DateTimeField(null=True, verbose_name="ended")),
                ("quantity", clearing.models.base.ExactField(verbose_name="quantity")),
                ("near_date", models.DateField(verbose_name="value date")),
                ("far_date", models.DateField(null=True, verbose_name="far date")),
                ("best_only", models.BooleanField(verbose_name="best quotations only")),
                ("show_name", models.BooleanField(verbose_name="name shown")),
                ("asks_providers", models.BooleanField(verbose_name="sent to providers")),
                (
                    "closing_side",
                    models.CharField(
                        blank=True,
                        choices=[("buy", "Buy"), ("sell", "Sell")],
                        max_length=4,
                        verbose_name="closing side",
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("open", "Open"),
                            ("traded", "Traded"),
                            ("failed", "Failed"),
                            ("cancelled", "Cancelled"),
                            ("expired", "Expired"),
                        ],
                        default="open",
                        max_length=16,
                        verbose_name="status",
                    ),
                ),
                (
                    "side",
                    models.CharField(
                        blank=True, choices=[("buy", "Buy"), ("sell", "Sell")], max_length=4, verbose_name="side"
                    ),
                ),
                ("price", clearing.models.base.ExactField(null=True, verbose_name="price")),
                ("trade", models.BigIntegerField(null=True, verbose_name="trade")),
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
                    "member",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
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
                "verbose_name": "auction",
                "verbose_name_plural": "auctions",
                "ordering": ["-number"],
            },
        ),
        migrations.CreateModel(
            name="AuctionLimits",
            fields=[
                ("id", models.SmallIntegerField(default=1, editable=False, primary_key=True, serialize=False)),
                (
                    "supplier_bar",
                    models.PositiveIntegerField(default=5, verbose_name="failed checks that bar a supplier"),
                ),
                (
                    "consumer_bar",
                    models.PositiveIntegerField(default=5, verbose_name="failed checks that bar a consumer"),
                ),
                (
                    "untraded_alert",
                    models.PositiveIntegerField(default=50, verbose_name="untraded auctions before an alert"),
                ),
                (
                    "failures_alert",
                    models.PositiveIntegerField(default=3, verbose_name="a supplier's failed checks before an alert"),
                ),
            ],
            options={
                "verbose_name": "auction limits",
                "verbose_name_plural": "auction limits",
                "constraints": [
                    models.CheckConstraint(condition=models.Q(("id", 1)), name="one_set_of_auction_limits")
                ],
            },
        ),
        migrations.CreateModel(
            name="Batch",
            fields=[
                ("number", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="number")),
                ("at", models.DateTimeField(verbose_name="time")),
                ("trade_date", models.DateField(verbose_name="trade date")),
                ("login", models.CharField(max_length=64, verbose_name="dealer")),
                ("client", models.CharField(blank=True, max_length=32, verbose_name="client")),
                ("reference", models.CharField(blank=True, max_length=64, verbose_name="reference")),
                ("lots", models.BigIntegerField(verbose_name="lots")),
                ("expires_at", models.DateTimeField(verbose_name="expires")),
                ("ended_at", models.DateTimeField(null=True, verbose_name="ended")),
                (
                    "side",
                    models.CharField(choices=[("buy", "Buy"), ("sell", "Sell")], max_length=4, verbose_name="side"),
                ),
                ("near_date", models.DateField(verbose_name="value date")),
                ("price", clearing.models.base.ExactField(null=True, verbose_name="limit price")),
                ("max_deviation", clearing.models.base.ExactField(null=True, verbose_name="maximum deviation")),
                (
                    "deviation_unit",
                    models.CharField(
                        choices=[("per_cent", "per cent"), ("price", "in price")],
                        max_length=8,
                        verbose_name="deviation's unit",
                    ),
                ),
                ("min_lots", models.BigIntegerField(verbose_name="least lots in an offer")),
                ("slices", models.PositiveIntegerField(verbose_name="offers")),
                ("starts_at", models.DateTimeField(verbose_name="starts")),
                ("seconds", models.PositiveIntegerField(verbose_name="period, seconds")),
                ("randomness", clearing.models.base.ExactField(verbose_name="randomness")),
                ("seed", models.BigIntegerField(verbose_name="seed")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("running", "Running"),
                            ("done", "Done"),
                            ("cancelled", "Cancelled"),
                            ("expired", "Expired"),
                        ],
                        default="running",
                        max_length=16,
                        verbose_name="status",
                    ),
                ),
                ("sent", models.PositiveIntegerField(default=0, verbose_name="offers sent")),
                ("next_at", models.DateTimeField(null=True, verbose_name="next offer")),
                ("filled", models.BigIntegerField(default=0, verbose_name="lots traded")),
                ("lots_by_price", clearing.models.base.ExactField(default=0)),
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
                    "member",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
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
                "verbose_name": "batch",
                "verbose_name_plural": "batches",
                "ordering": ["-number"],
            },
        ),
        migrations.CreateModel(
            name="BatchSlice",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("number", models.PositiveIntegerField(verbose_name="number")),
                ("at", models.DateTimeField(verbose_name="time")),
                ("lots", models.BigIntegerField(verbose_name="lots")),
                ("filled", models.BigIntegerField(default=0, verbose_name="lots traded")),
                ("lots_by_price", clearing.models.base.ExactField(default=0)),
                ("offer", models.BigIntegerField(null=True, verbose_name="offer")),
                (
                    "refusal",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("not_admitted", "Not admitted"),
                            ("market_closed", "Market closed"),
                            ("bad_terms", "Bad terms"),
                            ("no_settlement_day", "Not a settlement day"),
                            ("same_member", "Same member"),
                            ("cross_trade", "Cross trade"),
                            ("price_band", "Outside the price band"),
                            ("deal_cap", "Over the dealer's cap"),
                            ("wrong_client", "Wrong client"),
                            ("not_covered", "Not covered"),
                            ("limit", "Over the limit"),
                            ("barred", "Barred"),
                            ("supplier_failed", "The supplier failed its check"),
                            ("credit_limit", "Over the credit limit"),
                            ("counterparty_failed", "The other offer failed its check"),
                            ("throttled", "Too many actions"),
                            ("sponsor_limit", "Over a sponsored-access limit"),
                            ("in_debt", "In debt"),
                            ("same_person", "It takes a second person"),
                            ("past_cut_off", "Past the cut-off"),
                            ("not_open", "No longer open"),
                            ("not_found", "Not found"),
                            ("already_exists", "Already exists"),
                            ("in_use", "In use"),
                            ("session_running", "A session is running"),
                            ("key_reused", "Key already used"),
                        ],
                        max_length=24,
                        verbose_name="refusal",
                    ),
                ),
                (
                    "batch",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="otc.batch",
                        verbose_name="batch",
                    ),
                ),
            ],
            options={
                "verbose_name": "offer of a batch",
                "verbose_name_plural": "offers of batches",
                "ordering": ["batch_id", "number"],
            },
        ),
        migrations.CreateModel(
            name="Forwarding",
            fields=[
                ("number", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="number")),
                ("at", models.DateTimeField(verbose_name="time")),
                ("login", models.CharField(max_length=64, verbose_name="dealer")),
                (
                    "side",
                    models.CharField(
                        choices=[("buy", "Buy"), ("sell", "Sell")], max_length=4, verbose_name="submitter's side"
                    ),
                ),
                ("lots", models.BigIntegerField(verbose_name="lots")),
                ("price", clearing.models.base.ExactField(verbose_name="price")),
                ("offer", models.BigIntegerField(null=True, verbose_name="submitter's offer")),
                ("counter_offer", models.BigIntegerField(null=True, verbose_name="counterparty's offer")),
                ("expires_at", models.DateTimeField(verbose_name="expires")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("waiting", "Waiting"),
                            ("traded", "Traded"),
                            ("declined", "Refused by the informing member"),
                            ("refused", "Not registered"),
                            ("cancelled", "Cancelled"),
                            ("expired", "Expired"),
                        ],
                        default="waiting",
                        max_length=16,
                        verbose_name="status",
                    ),
                ),
                ("filled", models.BigIntegerField(default=0, verbose_name="lots traded")),
                (
                    "refusal",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("not_admitted", "Not admitted"),
                            ("market_closed", "Market closed"),
                            ("bad_terms", "Bad terms"),
                            ("no_settlement_day", "Not a settlement day"),
                            ("same_member", "Same member"),
                            ("cross_trade", "Cross trade"),
                            ("price_band", "Outside the price band"),
                            ("deal_cap", "Over the dealer's cap"),
                            ("wrong_client", "Wrong client"),
                            ("not_covered", "Not covered"),
                            ("limit", "Over the limit"),
                            ("barred", "Barred"),
                            ("supplier_failed", "The supplier failed its check"),
                            ("credit_limit", "Over the credit limit"),
                            ("counterparty_failed", "The other offer failed its check"),
                            ("throttled", "Too many actions"),
                            ("sponsor_limit", "Over a sponsored-access limit"),
                            ("in_debt", "In debt"),
                            ("same_person", "It takes a second person"),
                            ("past_cut_off", "Past the cut-off"),
                            ("not_open", "No longer open"),
                            ("not_found", "Not found"),
                            ("already_exists", "Already exists"),
                            ("in_use", "In use"),
                            ("session_running", "A session is running"),
                            ("key_reused", "Key already used"),
                        ],
                        max_length=24,
                        verbose_name="refusal",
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
                    "informing_member",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="clearing.member",
                        verbose_name="informing member",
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
                    "submitter",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="clearing.member",
                        verbose_name="submitter",
                    ),
                ),
            ],
            options={
                "verbose_name": "forwarded offer",
                "verbose_name_plural": "forwarded offers",
                "ordering": ["-number"],
            },
        ),
        migrations.CreateModel(
            name="ForwardingCode",
            fields=[
                ("code", models.CharField(max_length=32, primary_key=True, serialize=False, verbose_name="code")),
                ("at", models.DateTimeField(verbose_name="issued")),
                ("revoked_at", models.DateTimeField(null=True, verbose_name="revoked")),
                (
                    "informing_member",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="clearing.member",
                        verbose_name="informing member",
                    ),
                ),
                (
                    "member",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="clearing.member",
                        verbose_name="submitter",
                    ),
                ),
                (
                    "trade_account",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="clearing.tradeaccount",
                        verbose_name="trade account",
                    ),
                ),
            ],
            options={
                "verbose_name": "forwarding code",
                "verbose_name_plural": "forwarding codes",
                "ordering": ["-at", "code"],
            },
        ),
        migrations.CreateModel(
            name="Quotation",
            fields=[
                ("number", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="number")),
                ("at", models.DateTimeField(verbose_name="time")),
                ("trade_date", models.DateField(verbose_name="trade date")),
                ("login", models.CharField(max_length=64, verbose_name="dealer")),
                ("client", models.CharField(blank=True, max_length=32, verbose_name="client")),
                ("reference", models.CharField(blank=True, max_length=64, verbose_name="reference")),
                ("lots", models.BigIntegerField(verbose_name="lots")),
                ("expires_at", models.DateTimeField(verbose_name="expires")),
                ("ended_at", models.DateTimeField(null=True, verbose_name="ended")),
                (
                    "side",
                    models.CharField(choices=[("buy", "Buy"), ("sell", "Sell")], max_length=4, verbose_name="side"),
                ),
                ("price", clearing.models.base.ExactField(verbose_name="price")),
                ("was_best", models.BooleanField(default=False, verbose_name="was best")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("open", "Open"),
                            ("traded", "Traded"),
                            ("lost", "Not taken"),
                            ("replaced", "Changed"),
                            ("withdrawn", "Withdrawn"),
                            ("failed", "Failed its check"),
                        ],
                        default="open",
                        max_length=16,
                        verbose_name="status",
                    ),
                ),
                ("trade", models.BigIntegerField(null=True, verbose_name="trade")),
                (
                    "auction",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="otc.auction",
                        verbose_name="auction",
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
                    "member",
                    models.ForeignKey(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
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
                "verbose_name": "quotation",
                "verbose_name_plural": "quotations",
                "ordering": ["-number"],
            },
        ),
        migrations.CreateModel(
            name="StreamedQuotation",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("login", models.CharField(max_length=64, verbose_name="login")),
                (
                    "side",
                    models.CharField(choices=[("buy", "Buy"), ("sell", "Sell")], max_length=4, verbose_name="side"),
                ),
                ("price", clearing.models.base.ExactField(verbose_name="price")),
                ("lots", models.BigIntegerField(verbose_name="lots left")),
                ("journal", models.BigIntegerField(verbose_name="journal number")),
                ("expires_at", models.DateTimeField(verbose_name="expires")),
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
                    "member",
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
                "verbose_name": "provider's quotation",
                "verbose_name_plural": "providers' quotations",
                "ordering": ["instrument_id", "side", "price", "journal"],
            },
        ),
        migrations.AddIndex(
            model_name="auction",
            index=models.Index(fields=["member", "-number"], name="auction_by_member"),
        ),
        migrations.AddIndex(
            model_name="auction",
            index=models.Index(fields=["trade_date", "member"], name="auction_by_date"),
        ),
        migrations.AddIndex(
            model_name="auction",
            index=models.Index(condition=models.Q(("status", "open")), fields=["expires_at"], name="auction_open"),
        ),
        migrations.AddIndex(
            model_name="batch",
            index=models.Index(fields=["member", "-number"], name="batch_by_member"),
        ),
        migrations.AddIndex(
            model_name="batch",
            index=models.Index(condition=models.Q(("status", "running")), fields=["next_at"], name="batch_running"),
        ),
        migrations.AddConstraint(
            model_name="batchslice",
            constraint=models.UniqueConstraint(fields=("batch", "number"), name="one_slice"),
        ),
        migrations.AddIndex(
            model_name="forwarding",
            index=models.Index(
                condition=models.Q(("status", "waiting")), fields=["expires_at"], name="forwarding_waiting"
            ),
        ),
        migrations.AddIndex(
            model_name="quotation",
            index=models.Index(fields=["auction"], name="quotation_by_auction"),
        ),
        migrations.AddIndex(
            model_name="quotation",
            index=models.Index(fields=["member", "-number"], name="quotation_by_member"),
        ),
        migrations.AddIndex(
            model_name="quotation",
            index=models.Index(
                condition=models.Q(("status", "failed")), fields=["trade_date", "member"], name="quotation_failed"
            ),
        ),
        migrations.AddConstraint(
            model_name="quotation",
            constraint=models.UniqueConstraint(
                condition=models.Q(("status", "open")),
                fields=("auction", "member", "side"),
                name="one_quotation_a_side",
            ),
        ),
        migrations.AddConstraint(
            model_name="streamedquotation",
            constraint=models.UniqueConstraint(fields=("instrument", "member", "side", "price"), name="one_level"),
        ),
    ]
