import datetime
import uuid
from decimal import Decimal

import django.contrib.postgres.fields
import django.contrib.postgres.indexes
import django.db.models.deletion
import django.db.models.expressions
import django.db.models.functions.text
import pgtrigger.compiler
import pgtrigger.migrations
from django.conf import settings
from django.db import migrations, models

import clearing.models.base


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="Login",
            fields=[
                ("password", models.CharField(max_length=128, verbose_name="password")),
                ("last_login", models.DateTimeField(blank=True, null=True, verbose_name="last login")),
                ("username", models.CharField(max_length=64, primary_key=True, serialize=False, verbose_name="login")),
                ("name", models.CharField(blank=True, max_length=120, verbose_name="name")),
                (
                    "roles",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(
                            choices=[
                                ("administrator", "Administrator"),
                                ("dealer", "Dealer"),
                                ("treasurer", "Treasurer"),
                                ("back_office", "Back office"),
                                ("viewer", "Viewer"),
                                ("provider", "Liquidity provider"),
                                ("venue", "Outside exchange"),
                                ("operations", "Operations"),
                                ("risk", "Risk"),
                            ],
                            max_length=16,
                        ),
                        size=None,
                        verbose_name="roles",
                    ),
                ),
                (
                    "withheld",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(
                            choices=[
                                ("trade", "Send offers and open auctions"),
                                ("quote", "Quote in auctions"),
                                ("stream_quotes", "Stream quotations"),
                                ("move_collateral", "Move collateral"),
                                ("keep_accounts", "Open and close accounts"),
                                ("set_flags", "Set flags and blocks"),
                                ("keep_clients", "Keep clients"),
                                ("set_rights", "Set and approve rights"),
                                ("keep_logins", "Keep sign-ins and contacts"),
                                ("request_reports", "Ask for statements"),
                                ("operate", "Operate the market"),
                                ("set_risk", "Set risk parameters"),
                            ],
                            max_length=16,
                        ),
                        default=list,
                        size=None,
                        verbose_name="powers withheld",
                    ),
                ),
                (
                    "accounts",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(max_length=32), default=list, size=None, verbose_name="accounts"
                    ),
                ),
                ("accounts_since", models.BigIntegerField(default=0, editable=False)),
                ("is_active", models.BooleanField(default=True, verbose_name="active")),
                ("access", models.JSONField(default=dict, verbose_name="access")),
                ("deal_cap", clearing.models.base.ExactField(null=True, verbose_name="largest deal, RUB")),
                ("email", models.EmailField(blank=True, max_length=254, verbose_name="e-mail")),
                (
                    "addresses",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(max_length=43),
                        default=list,
                        size=None,
                        verbose_name="allowed addresses",
                    ),
                ),
                ("language", models.CharField(blank=True, max_length=8, verbose_name="language")),
            ],
            options={
                "verbose_name": "login",
                "verbose_name_plural": "logins",
                "ordering": ["username"],
            },
        ),
        migrations.CreateModel(
            name="Asset",
            fields=[
                ("code", models.CharField(max_length=32, primary_key=True, serialize=False, verbose_name="code")),
                ("name", models.CharField(blank=True, max_length=120, verbose_name="name")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("currency", "Currency"),
                            ("metal", "Precious metal"),
                            ("share", "Share"),
                            ("bond", "Bond"),
                            ("certificate", "General collateral certificate"),
                        ],
                        max_length=16,
                        verbose_name="kind",
                    ),
                ),
                ("decimals", models.PositiveSmallIntegerField(default=2, verbose_name="decimals")),
                ("rollover_rate", clearing.models.base.ExactField(null=True, verbose_name="rollover rate, %")),
                ("netting_at", models.TimeField(null=True, verbose_name="netting")),
                ("settlement_at", models.TimeField(null=True, verbose_name="settlement")),
            ],
            options={
                "verbose_name": "asset",
                "verbose_name_plural": "assets",
                "ordering": ["code"],
            },
        ),
        migrations.CreateModel(
            name="Balance",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "book",
                    models.CharField(
                        choices=[
                            ("collateral", "Collateral"),
                            ("obligations", "Obligations"),
                            ("debt", "Debt"),
                            ("bank", "House: bank"),
                            ("fees", "House: fees"),
                            ("liquidity", "House: liquidity"),
                            ("exchange_fees", "House: the exchange's fees"),
                            ("centre_fees", "House: the technical centre's fees"),
                            ("charges", "House: tax and other charges"),
                            ("outgoing", "House: on its way out"),
                            ("t0", "House: members' T0 positions"),
                            ("in_delivery", "House: securities being delivered"),
                            ("pooled", "House: pools of general collateral"),
                            ("certificates", "House: certificates issued"),
                            ("suspense", "House: suspense"),
                            ("default_fund", "House: default fund"),
                            ("stress_collateral", "House: stress collateral"),
                            ("dedicated_capital", "House: dedicated capital"),
                            ("additional_capital", "House: additional capital"),
                            ("default_loss", "House: loss from defaults"),
                        ],
                        max_length=24,
                        verbose_name="book",
                    ),
                ),
                ("asset", models.CharField(max_length=32, verbose_name="asset")),
                ("value_date", models.DateField(null=True, verbose_name="value date")),
                ("pool", models.SmallIntegerField(null=True, verbose_name="pool")),
                ("lane", models.CharField(blank=True, max_length=32, verbose_name="lane")),
                ("amount", clearing.models.base.ExactField(verbose_name="amount")),
            ],
            options={
                "verbose_name": "balance",
                "verbose_name_plural": "balances",
            },
        ),
        migrations.CreateModel(
            name="BalancingTrade",
            fields=[
                ("number", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="number")),
                ("match", models.BigIntegerField(verbose_name="match")),
                ("at", models.DateTimeField(verbose_name="time")),
                ("trade_date", models.DateField(verbose_name="trade date")),
                (
                    "reason",
                    models.CharField(
                        choices=[
                            ("closing", "Mandatory closing"),
                            ("close_out", "Close-out netting"),
                            ("other_side", "Balances another member"),
                        ],
                        max_length=16,
                        verbose_name="reason",
                    ),
                ),
                (
                    "side",
                    models.CharField(choices=[("buy", "Buy"), ("sell", "Sell")], max_length=4, verbose_name="side"),
                ),
                ("asset", models.CharField(max_length=32, verbose_name="asset")),
                ("quantity", clearing.models.base.ExactField(verbose_name="quantity")),
                ("price", clearing.models.base.ExactField(verbose_name="price")),
                ("value", clearing.models.base.ExactField(verbose_name="value, RUB")),
                ("value_date", models.DateField(verbose_name="value date")),
            ],
            options={
                "verbose_name": "balancing trade",
                "verbose_name_plural": "balancing trades",
                "ordering": ["-number"],
            },
        ),
        migrations.CreateModel(
            name="BankStatement",
            fields=[
                ("number", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="number")),
                ("at", models.DateTimeField(verbose_name="imported")),
                ("login", models.CharField(max_length=64, verbose_name="imported by")),
                ("file_name", models.CharField(blank=True, max_length=120, verbose_name="file")),
                (
                    "format",
                    models.CharField(
                        choices=[("camt.053", "camt.053"), ("camt.054", "camt.054"), ("MT940", "MT940")],
                        max_length=16,
                        verbose_name="format",
                    ),
                ),
                ("identifier", models.CharField(blank=True, max_length=120, verbose_name="bank's number")),
                ("digest", models.CharField(max_length=64, unique=True)),
                ("first_day", models.DateField(verbose_name="from")),
                ("last_day", models.DateField(verbose_name="to")),
                ("opening", clearing.models.base.ExactField(null=True, verbose_name="opening balance")),
                ("credits", clearing.models.base.ExactField(verbose_name="credits")),
                ("debits", clearing.models.base.ExactField(verbose_name="debits")),
                ("closing", clearing.models.base.ExactField(null=True, verbose_name="closing balance")),
                ("adds_up", models.BooleanField(verbose_name="adds up")),
            ],
            options={
                "verbose_name": "bank statement",
                "verbose_name_plural": "bank statements",
                "ordering": ["-number"],
            },
        ),
        migrations.CreateModel(
            name="Trade",
            fields=[
                ("number", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="number")),
                ("at", models.DateTimeField(verbose_name="time")),
                (
                    "mode",
                    models.CharField(
                        choices=[
                            ("ccp", "Trades with CCP"),
                            ("complex", "Complex deal"),
                            ("forwarded", "Forwarded"),
                            ("auction", "RFS auction"),
                            ("provider", "Liquidity provider"),
                            ("book", "Order book"),
                            ("quote", "Provider's quote"),
                            ("venue", "Outside exchange"),
                        ],
                        default="ccp",
                        max_length=16,
                        verbose_name="mode",
                    ),
                ),
                ("trade_date", models.DateField(verbose_name="trade date")),
                ("client", models.CharField(blank=True, max_length=32, verbose_name="client")),
                ("login", models.CharField(max_length=64, verbose_name="dealer")),
                ("reference", models.CharField(blank=True, max_length=64, verbose_name="reference")),
                (
                    "side",
                    models.CharField(choices=[("buy", "Buy"), ("sell", "Sell")], max_length=4, verbose_name="side"),
                ),
                ("lots", models.BigIntegerField(verbose_name="lots")),
                ("quantity", clearing.models.base.ExactField(verbose_name="quantity")),
                ("price", clearing.models.base.ExactField(verbose_name="price")),
                ("near_date", models.DateField(verbose_name="value date")),
                ("far_date", models.DateField(null=True, verbose_name="far date")),
                ("discount", clearing.models.base.ExactField(null=True, verbose_name="discount, %")),
                ("is_deposit", models.BooleanField(default=False, verbose_name="deposit")),
                ("match", models.BigIntegerField(verbose_name="match")),
                ("rate", clearing.models.base.ExactField(null=True, verbose_name="base rate")),
                ("value", clearing.models.base.ExactField(verbose_name="value")),
                ("accrued", clearing.models.base.ExactField(null=True, verbose_name="accrued interest")),
                ("far_value", clearing.models.base.ExactField(null=True, verbose_name="far value")),
                ("fee", clearing.models.base.ExactField(verbose_name="fee, RUB")),
                ("exchange_fee", clearing.models.base.ExactField(default=0, verbose_name="the exchange's part, RUB")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("confirmed", "Confirmed"),
                            ("unpriced", "Awaits its rate"),
                            ("cancelled", "Cancelled"),
                        ],
                        default="confirmed",
                        max_length=16,
                        verbose_name="status",
                    ),
                ),
            ],
            options={
                "verbose_name": "trade",
                "verbose_name_plural": "trades",
                "ordering": ["-number"],
            },
        ),
        migrations.CreateModel(
            name="TradeAccount",
            fields=[
                ("code", models.CharField(max_length=32, primary_key=True, serialize=False, verbose_name="code")),
                (
                    "member_flags",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(
                            choices=[
                                ("control_limit", "Limit control"),
                                ("no_short_sales", "No short sales"),
                                ("no_unsecured_purchases", "No unsecured purchases"),
                                ("blocked", "Blocked"),
                            ],
                            max_length=32,
                        ),
                        default=list,
                        size=None,
                        verbose_name="set by the member",
                    ),
                ),
                (
                    "house_flags",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(
                            choices=[
                                ("control_limit", "Limit control"),
                                ("no_short_sales", "No short sales"),
                                ("no_unsecured_purchases", "No unsecured purchases"),
                                ("blocked", "Blocked"),
                            ],
                            max_length=32,
                        ),
                        default=list,
                        size=None,
                        verbose_name="set by the house",
                    ),
                ),
                ("is_closed", models.BooleanField(default=False, verbose_name="closed")),
                (
                    "parent",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="children",
                        to="clearing.tradeaccount",
                        verbose_name="parent",
                    ),
                ),
            ],
            options={
                "verbose_name": "trade account",
                "verbose_name_plural": "trade accounts",
                "ordering": ["code"],
            },
        ),
        migrations.CreateModel(
            name="Debt",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("date", models.DateField(verbose_name="date")),
                ("amount", clearing.models.base.ExactField(verbose_name="debt, RUB")),
                ("penalty", clearing.models.base.ExactField(default=0, verbose_name="penalty, RUB")),
                ("ended_at", models.DateTimeField(null=True, verbose_name="ended")),
            ],
            options={
                "verbose_name": "debt",
                "verbose_name_plural": "debts",
                "ordering": ["-session_id", "account_id"],
            },
        ),
        migrations.CreateModel(
            name="Default",
            fields=[
                ("number", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="number")),
                ("reason", models.CharField(max_length=120, verbose_name="reason")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("proposed", "Proposed"),
                            ("withdrawn", "Withdrawn"),
                            ("declared", "Declared"),
                            ("closed_out", "Closed out"),
                            ("completed", "Completed"),
                        ],
                        default="proposed",
                        max_length=16,
                        verbose_name="status",
                    ),
                ),
                ("at", models.DateTimeField(verbose_name="proposed")),
                ("proposed_by", models.CharField(max_length=64, verbose_name="proposed by")),
                ("decided_at", models.DateTimeField(null=True, verbose_name="decided")),
                ("decided_by", models.CharField(blank=True, max_length=64, verbose_name="decided by")),
                ("closed_out_at", models.DateTimeField(null=True, verbose_name="closed out")),
                ("completed_at", models.DateTimeField(null=True, verbose_name="completed")),
                ("loss", clearing.models.base.ExactField(default=0, verbose_name="loss, RUB")),
                ("deficit", clearing.models.base.ExactField(default=0, verbose_name="deficit, RUB")),
                ("uncovered", clearing.models.base.ExactField(default=0, verbose_name="uncovered, RUB")),
                ("recovered", clearing.models.base.ExactField(default=0, verbose_name="recovered, RUB")),
            ],
            options={
                "verbose_name": "default",
                "verbose_name_plural": "defaults",
                "ordering": ["-number"],
            },
        ),
        migrations.CreateModel(
            name="Delivery",
            fields=[
                ("number", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="number")),
                ("address", models.CharField(max_length=254, verbose_name="address")),
                ("language", models.CharField(blank=True, max_length=8, verbose_name="language")),
                ("login", models.CharField(blank=True, max_length=64, verbose_name="login")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("failed", "Failed"),
                            ("waiting", "Waiting"),
                            ("sent", "Sent"),
                            ("kept", "Kept here"),
                            ("dropped", "No longer needed"),
                        ],
                        default="waiting",
                        max_length=16,
                        verbose_name="status",
                    ),
                ),
                ("ended_at", models.DateTimeField(null=True, verbose_name="ended")),
                ("error", models.TextField(blank=True, verbose_name="error")),
            ],
            options={
                "verbose_name": "delivery",
                "verbose_name_plural": "deliveries",
                "ordering": ["-number"],
            },
        ),
        migrations.CreateModel(
            name="DepositoryStatement",
            fields=[
                ("journal", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="number")),
                ("at", models.DateTimeField(verbose_name="time")),
                ("date", models.DateField(verbose_name="date")),
                ("login", models.CharField(max_length=64, verbose_name="entered by")),
                ("securities", models.PositiveIntegerField(verbose_name="securities")),
                ("breaks", models.JSONField(verbose_name="differences")),
            ],
            options={
                "verbose_name": "depository statement",
                "verbose_name_plural": "depository statements",
                "ordering": ["-journal"],
            },
        ),
        migrations.CreateModel(
            name="Event",
            fields=[
                (
                    "pk",
                    models.CompositePrimaryKey(
                        "stream", "number", blank=True, editable=False, primary_key=True, serialize=False
                    ),
                ),
                ("stream", models.CharField(db_collation="C", max_length=48)),
                ("number", models.BigIntegerField()),
                ("at", models.DateTimeField()),
                ("changes", models.JSONField()),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="Member",
            fields=[
                ("code", models.CharField(max_length=16, primary_key=True, serialize=False, verbose_name="code")),
                ("name", models.CharField(max_length=120, verbose_name="name")),
                (
                    "category",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("O", "O: clears for others too"),
                            ("B", "B: itself and its clients"),
                            ("B2", "B2: itself and its clients"),
                            ("C", "C: fully covered"),
                            ("A", "A: public body"),
                            ("K", "K: public body"),
                            ("P", "Liquidity provider"),
                            ("", "Trading member"),
                        ],
                        max_length=2,
                        verbose_name="category",
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("applicant", "Applicant"),
                            ("admitted", "Admitted"),
                            ("suspended", "Suspended"),
                            ("defaulted", "In default"),
                            ("terminated", "Terminated"),
                        ],
                        max_length=16,
                        verbose_name="status",
                    ),
                ),
                ("status_reason", models.CharField(blank=True, max_length=120, verbose_name="reason")),
                ("tax_number", models.CharField(blank=True, max_length=32, verbose_name="tax number")),
                ("group", models.CharField(blank=True, max_length=32, verbose_name="group of affiliates")),
                ("may_cross", models.BooleanField(default=False, verbose_name="may make cross trades")),
                ("is_supplier", models.BooleanField(default=False, verbose_name="liquidity supplier")),
                (
                    "suspended_access",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(
                            choices=[
                                ("offers", "Offers to members"),
                                ("consumer", "Opening auctions"),
                                ("supplier", "Quoting in auctions"),
                                ("providers", "Dealing with providers"),
                                ("book", "Order book"),
                            ],
                            max_length=16,
                        ),
                        default=list,
                        size=None,
                        verbose_name="suspended access",
                    ),
                ),
                (
                    "language",
                    models.CharField(default="en", max_length=8, verbose_name="language of reports and letters"),
                ),
                (
                    "keeps_quotes",
                    models.BooleanField(default=False, verbose_name="keeps its quotations when disconnected"),
                ),
                ("credit_limit", clearing.models.base.ExactField(null=True, verbose_name="credit limit, RUB")),
                (
                    "business",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("bank", "Credit institution"),
                            ("broker", "Licensed broker or dealer"),
                            ("licensed", "Insurer or other licensed firm"),
                            ("fund_manager", "Pension fund or manager of funds"),
                            ("company", "Company with no financial licence"),
                            ("foreign_licensed", "Non-resident, licensed at home"),
                            ("foreign_company", "Non-resident with no financial licence"),
                            ("public_body", "Public body"),
                        ],
                        max_length=16,
                        verbose_name="kind of firm",
                    ),
                ),
                ("own_funds", clearing.models.base.ExactField(null=True, verbose_name="own funds, RUB")),
                (
                    "agency",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("sp", "S&P"),
                            ("fitch", "Fitch"),
                            ("moodys", "Moody's"),
                            ("acra", "ACRA"),
                            ("expert_ra", "Expert RA"),
                        ],
                        max_length=16,
                        verbose_name="rating agency",
                    ),
                ),
                ("rating", models.CharField(blank=True, max_length=8, verbose_name="credit rating")),
                ("is_parents_rating", models.BooleanField(default=False, verbose_name="the rating is its parent's")),
                (
                    "metal_accounts",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(max_length=32),
                        default=list,
                        size=None,
                        verbose_name="bank accounts in metals",
                    ),
                ),
                ("is_venue", models.BooleanField(default=False, editable=False, verbose_name="outside exchange")),
                (
                    "withdraws_older",
                    models.BooleanField(default=False, verbose_name="withdraws the older of two crossing orders"),
                ),
                ("restriction", models.CharField(blank=True, max_length=120, verbose_name="restriction")),
                (
                    "former_category",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("O", "O: clears for others too"),
                            ("B", "B: itself and its clients"),
                            ("B2", "B2: itself and its clients"),
                            ("C", "C: fully covered"),
                            ("A", "A: public body"),
                            ("K", "K: public body"),
                            ("P", "Liquidity provider"),
                            ("", "Trading member"),
                        ],
                        max_length=2,
                        verbose_name="former category",
                    ),
                ),
                (
                    "flagged_before",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(max_length=64), default=list, editable=False, size=None
                    ),
                ),
            ],
            options={
                "verbose_name": "member",
                "verbose_name_plural": "members",
                "ordering": ["code"],
            },
        ),
        migrations.CreateModel(
            name="Grouping",
            fields=[
                ("journal", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="journal number")),
                ("at", models.DateTimeField(verbose_name="time")),
                ("contents", models.JSONField(verbose_name="spread groups")),
            ],
            options={
                "verbose_name": "change of spread groups",
                "verbose_name_plural": "changes of spread groups",
                "ordering": ["-journal"],
            },
        ),
        migrations.CreateModel(
            name="HouseBankAccount",
            fields=[
                ("code", models.CharField(max_length=32, primary_key=True, serialize=False, verbose_name="code")),
                ("bank_name", models.CharField(max_length=120, verbose_name="bank")),
                ("bic", models.CharField(max_length=11, verbose_name="BIC")),
                ("number", models.CharField(max_length=34, verbose_name="account number or IBAN")),
                ("correspondent", models.CharField(blank=True, max_length=120, verbose_name="correspondent")),
                ("is_main", models.BooleanField(default=False, verbose_name="members pay into it")),
            ],
            options={
                "verbose_name": "house bank account",
                "verbose_name_plural": "house bank accounts",
                "ordering": ["asset", "-is_main", "code"],
            },
        ),
        migrations.CreateModel(
            name="Income",
            fields=[
                ("number", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="number")),
                ("at", models.DateTimeField(verbose_name="time")),
                (
                    "kind",
                    models.CharField(
                        choices=[("coupon", "Coupon"), ("principal", "Amortisation"), ("dividend", "Dividend")],
                        max_length=16,
                        verbose_name="kind",
                    ),
                ),
                ("date", models.DateField(verbose_name="date")),
                ("due", models.DateField(verbose_name="value date")),
                ("quantity", clearing.models.base.ExactField(verbose_name="quantity")),
                ("currency", models.CharField(max_length=32, verbose_name="currency")),
                ("amount", clearing.models.base.ExactField(verbose_name="amount")),
            ],
            options={
                "verbose_name": "income during a REPO",
                "verbose_name_plural": "incomes during REPOs",
                "ordering": ["-number"],
            },
        ),
        migrations.CreateModel(
            name="SettlementAccount",
            fields=[
                ("code", models.CharField(max_length=32, primary_key=True, serialize=False, verbose_name="code")),
                (
                    "member_flags",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(
                            choices=[
                                ("control_limit", "Limit control"),
                                ("no_short_sales", "No short sales"),
                                ("no_unsecured_purchases", "No unsecured purchases"),
                                ("blocked", "Blocked"),
                            ],
                            max_length=32,
                        ),
                        default=list,
                        size=None,
                        verbose_name="set by the member",
                    ),
                ),
                (
                    "house_flags",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(
                            choices=[
                                ("control_limit", "Limit control"),
                                ("no_short_sales", "No short sales"),
                                ("no_unsecured_purchases", "No unsecured purchases"),
                                ("blocked", "Blocked"),
                            ],
                            max_length=32,
                        ),
                        default=list,
                        size=None,
                        verbose_name="set by the house",
                    ),
                ),
                ("is_closed", models.BooleanField(default=False, verbose_name="closed")),
                ("name", models.CharField(blank=True, max_length=120, verbose_name="name")),
                ("level", models.PositiveSmallIntegerField(verbose_name="level")),
                (
                    "purpose",
                    models.CharField(
                        choices=[
                            ("own", "Own"),
                            ("clients", "Clients"),
                            ("trust", "Held in trust"),
                            ("segregated", "Segregated"),
                        ],
                        max_length=16,
                        verbose_name="purpose",
                    ),
                ),
                ("is_unified", models.BooleanField(default=False, verbose_name="unified pool")),
                (
                    "section",
                    models.CharField(
                        blank=True,
                        choices=[("fx", "Currencies and metals"), ("securities", "Securities")],
                        max_length=16,
                        verbose_name="kept for",
                    ),
                ),
                (
                    "prolongation",
                    models.CharField(
                        choices=[("repo", "REPO"), ("trades", "Two negotiated trades")],
                        default="repo",
                        max_length=8,
                        verbose_name="securities are prolonged as",
                    ),
                ),
                (
                    "from_t0",
                    models.CharField(
                        choices=[
                            ("missing", "What is missing"),
                            ("whole", "The whole obligation"),
                            ("none", "Nothing"),
                        ],
                        default="missing",
                        max_length=8,
                        verbose_name="settlement takes from T0",
                    ),
                ),
                ("call_due_at", models.DateTimeField(null=True, verbose_name="margin call due")),
                ("short_days", models.PositiveIntegerField(default=0, verbose_name="days short, running")),
            ],
            options={
                "verbose_name": "settlement account",
                "verbose_name_plural": "settlement accounts",
                "ordering": ["code"],
            },
        ),
        migrations.CreateModel(
            name="Instruction",
            fields=[
                ("number", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="number")),
                ("at", models.DateTimeField(verbose_name="entered")),
                ("entered_by", models.CharField(max_length=64, verbose_name="entered by")),
                ("approved_at", models.DateTimeField(null=True, verbose_name="approved")),
                ("approved_by", models.CharField(blank=True, max_length=64, verbose_name="approved by")),
                ("ended_at", models.DateTimeField(null=True, verbose_name="ended")),
                ("ended_by", models.CharField(blank=True, max_length=64, verbose_name="ended by")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("return", "Return"),
                            ("standing", "Standing return"),
                            ("swap_difference", "Swap difference"),
                            ("transfer", "Transfer"),
                        ],
                        max_length=16,
                        verbose_name="kind",
                    ),
                ),
                ("amount", clearing.models.base.ExactField(verbose_name="amount")),
                ("reference", models.CharField(blank=True, max_length=120, verbose_name="reference")),
                ("cut_off", models.DateTimeField(verbose_name="cut-off")),
                ("value_date", models.DateField(verbose_name="value date")),
                ("settlement_date", models.DateField(null=True, verbose_name="after the settlement of")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("waiting", "Awaiting approval"),
                            ("approved", "Approved"),
                            ("sent", "Sent"),
                            ("done", "Transferred"),
                            ("cancelled", "Cancelled"),
                            ("lapsed", "Lapsed"),
                            ("rejected", "Rejected by the bank"),
                        ],
                        default="waiting",
                        max_length=16,
                        verbose_name="status",
                    ),
                ),
                ("sent_at", models.DateTimeField(null=True, verbose_name="sent")),
                ("reason", models.CharField(blank=True, max_length=120, verbose_name="reason")),
            ],
            options={
                "verbose_name": "return or transfer",
                "verbose_name_plural": "returns and transfers",
                "ordering": ["-number"],
            },
        ),
        migrations.CreateModel(
            name="Instrument",
            fields=[
                ("code", models.CharField(max_length=32, primary_key=True, serialize=False, verbose_name="code")),
                ("name", models.CharField(blank=True, max_length=120, verbose_name="name")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("spot", "Spot"),
                            ("swap", "Swap"),
                            ("swap_contract", "Swap contract"),
                            ("future", "Future"),
                            ("repo", "REPO"),
                        ],
                        max_length=16,
                        verbose_name="kind",
                    ),
                ),
                ("lot", clearing.models.base.ExactField(verbose_name="lot")),
                ("tick", clearing.models.base.ExactField(verbose_name="tick")),
                ("fee", clearing.models.base.ExactField(verbose_name="fee, %")),
                ("fee_min", clearing.models.base.ExactField(verbose_name="minimum fee, RUB")),
                ("near", models.CharField(blank=True, max_length=8, verbose_name="value date")),
                ("far", models.CharField(blank=True, max_length=8, verbose_name="far date")),
                ("expires", models.DateField(null=True, verbose_name="expires")),
                ("is_cash_settled", models.BooleanField(default=False, verbose_name="cash-settled")),
                ("fixes_on", models.DateField(null=True, verbose_name="fixing date")),
                (
                    "priced_at",
                    models.CharField(
                        blank=True,
                        choices=[("fix", "Fix"), ("weighted_average", "Weighted average")],
                        max_length=16,
                        verbose_name="priced at",
                    ),
                ),
                ("is_prefunded", models.BooleanField(default=False, verbose_name="prefunded")),
                ("halted_until", models.DateTimeField(null=True, verbose_name="halted until")),
                ("halt_reason", models.CharField(blank=True, max_length=120, verbose_name="halted because")),
                ("is_listed", models.BooleanField(default=True, verbose_name="listed")),
                ("offers_from", models.TimeField(null=True, verbose_name="offers are taken from")),
                ("offers_until", models.TimeField(null=True, verbose_name="offers are taken until")),
                (
                    "longest_auction_seconds",
                    models.PositiveIntegerField(default=300, verbose_name="longest auction, seconds"),
                ),
            ],
            options={
                "verbose_name": "instrument",
                "verbose_name_plural": "instruments",
                "ordering": ["code"],
            },
        ),
        migrations.CreateModel(
            name="JournalEntry",
            fields=[
                ("number", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="number")),
                ("at", models.DateTimeField(verbose_name="time")),
                ("caller", models.CharField(max_length=64, verbose_name="caller")),
                ("key", models.CharField(max_length=128, verbose_name="key")),
                ("command", models.CharField(max_length=48, verbose_name="command")),
                ("version", models.PositiveSmallIntegerField(verbose_name="version")),
                ("terms", models.JSONField(verbose_name="terms")),
                ("numbers", models.JSONField(verbose_name="numbers drawn")),
                (
                    "outcome",
                    models.CharField(
                        choices=[("done", "Done"), ("refused", "Refused")], max_length=8, verbose_name="outcome"
                    ),
                ),
                ("answer", models.JSONField(verbose_name="answer")),
                (
                    "concerns",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(max_length=16), null=True, size=None, verbose_name="concerns"
                    ),
                ),
            ],
            options={
                "verbose_name": "journal entry",
                "verbose_name_plural": "journal",
                "ordering": ["-number"],
            },
        ),
        migrations.CreateModel(
            name="LayerUse",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "layer",
                    models.CharField(
                        choices=[
                            ("collateral", "The account's collateral"),
                            ("other_accounts", "The defaulter's other own accounts"),
                            ("stress_collateral", "The defaulter's stress collateral"),
                            ("contribution", "The defaulter's contribution"),
                            ("dedicated_capital", "The house's dedicated capital"),
                            ("others_contributions", "Other members' contributions"),
                            ("additional_capital", "The house's additional capital"),
                            ("haircut", "Haircut on collateral"),
                        ],
                        max_length=24,
                        verbose_name="layer",
                    ),
                ),
                ("held", clearing.models.base.ExactField(verbose_name="held, RUB")),
                ("taken", clearing.models.base.ExactField(verbose_name="taken, RUB")),
            ],
            options={
                "verbose_name": "layer of a waterfall",
                "verbose_name_plural": "layers of waterfalls",
                "ordering": ["-default_id", "id"],
            },
        ),
        migrations.CreateModel(
            name="MarginCall",
            fields=[
                ("number", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="number")),
                ("at", models.DateTimeField(verbose_name="made")),
                ("due_at", models.DateTimeField(verbose_name="due")),
                ("amount", clearing.models.base.ExactField(verbose_name="called, RUB")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("open", "Open"),
                            ("closing", "Mandatory closing"),
                            ("met", "Met"),
                            ("defaulted", "In default"),
                        ],
                        default="open",
                        max_length=16,
                        verbose_name="status",
                    ),
                ),
                ("met_at", models.DateTimeField(null=True, verbose_name="ended")),
            ],
            options={
                "verbose_name": "margin call",
                "verbose_name_plural": "margin calls",
                "ordering": ["-number"],
            },
        ),
        migrations.CreateModel(
            name="Market",
            fields=[
                ("id", models.SmallIntegerField(default=1, editable=False, primary_key=True, serialize=False)),
                (
                    "mode",
                    models.CharField(
                        choices=[("unopened", "Not yet opened"), ("real", "Real"), ("simulated", "Simulated")],
                        default="unopened",
                        max_length=16,
                        verbose_name="mode",
                    ),
                ),
                ("house_name", models.CharField(default="Novate", max_length=120, verbose_name="name of the house")),
                ("house_tax_number", models.CharField(blank=True, max_length=32, verbose_name="its tax number")),
                ("vat_rate", clearing.models.base.ExactField(default=Decimal("22"), verbose_name="VAT, %")),
                ("opened_at", models.DateTimeField(null=True, verbose_name="opened")),
                ("revision", models.UUIDField(default=uuid.uuid4)),
                ("clock_offset", models.DurationField(default=datetime.timedelta)),
                ("frozen_at", models.DateTimeField(null=True)),
                ("closed_date", models.DateField(default=datetime.date(1, 1, 1))),
                ("closed_pool", models.SmallIntegerField(default=0)),
                ("mark_to_market_at", models.TimeField(default=datetime.time(6, 30), verbose_name="mark to market")),
                ("offers_from", models.TimeField(default=datetime.time(7, 0), verbose_name="offers are taken from")),
                (
                    "offers_until",
                    models.TimeField(default=datetime.time(22, 59), verbose_name="offers are taken until"),
                ),
                ("preliminary_at", models.TimeField(default=datetime.time(14, 0), verbose_name="preliminary netting")),
                (
                    "securities_at",
                    models.TimeField(default=datetime.time(17, 0), verbose_name="first pool of securities"),
                ),
                ("calls_due_at", models.TimeField(default=datetime.time(17, 30), verbose_name="margin calls are due")),
                ("netting_at", models.TimeField(default=datetime.time(19, 0), verbose_name="netting")),
                (
                    "risk_calculation_at",
                    models.TimeField(default=datetime.time(19, 0), verbose_name="risk parameters are calculated"),
                ),
                ("settlement_at", models.TimeField(default=datetime.time(20, 0), verbose_name="settlement")),
                (
                    "day_ends_at",
                    models.TimeField(default=datetime.time(23, 50), verbose_name="expiry and the late pool"),
                ),
                ("suspension", models.CharField(blank=True, max_length=120, verbose_name="suspended because")),
                ("retimed_at", models.DateTimeField(null=True)),
            ],
            options={
                "verbose_name": "market",
                "verbose_name_plural": "market",
            },
        ),
        migrations.CreateModel(
            name="Marking",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("date", models.DateField(verbose_name="date")),
                ("lots", models.BigIntegerField(verbose_name="lots")),
                ("price", clearing.models.base.ExactField(null=True, verbose_name="Settlement Price")),
                ("value", clearing.models.base.ExactField(verbose_name="value of a contract")),
                ("margin", clearing.models.base.ExactField(verbose_name="variation margin")),
                ("ended", models.BigIntegerField(default=0, verbose_name="lots ended")),
            ],
            options={
                "verbose_name": "variation margin",
                "verbose_name_plural": "variation margin",
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Multiplier",
            fields=[
                ("journal", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="journal number")),
                ("at", models.DateTimeField(verbose_name="time")),
                ("effective", models.DateField(verbose_name="in force from")),
                (
                    "party",
                    models.CharField(
                        choices=[
                            ("house", "Clearing house"),
                            ("clearing_member", "Clearing member"),
                            ("trading_member", "Trading member"),
                        ],
                        max_length=16,
                        verbose_name="set by",
                    ),
                ),
                ("factor", clearing.models.base.ExactField(verbose_name="multiplier")),
            ],
            options={
                "verbose_name": "multiplier",
                "verbose_name_plural": "multipliers",
                "ordering": ["-journal"],
            },
        ),
        migrations.CreateModel(
            name="NetObligation",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("asset", models.CharField(max_length=32, verbose_name="asset")),
                ("claims", clearing.models.base.ExactField(verbose_name="claims")),
                ("obligations", clearing.models.base.ExactField(verbose_name="obligations")),
                ("margin", clearing.models.base.ExactField(verbose_name="variation margin")),
                ("fees", clearing.models.base.ExactField(verbose_name="fees")),
                ("charges", clearing.models.base.ExactField(verbose_name="charges")),
                ("debts", clearing.models.base.ExactField(verbose_name="debts")),
                ("penalties", clearing.models.base.ExactField(verbose_name="penalties")),
                ("amount", clearing.models.base.ExactField(verbose_name="net")),
                ("held", clearing.models.base.ExactField(verbose_name="collateral at netting")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("preliminary", "Preliminary"),
                            ("due", "Due"),
                            ("settled", "Settled"),
                            ("replaced", "Netted again"),
                        ],
                        default="due",
                        max_length=16,
                        verbose_name="status",
                    ),
                ),
            ],
            options={
                "verbose_name": "net obligation",
                "verbose_name_plural": "net obligations",
                "ordering": ["-session_id", "account_id", "asset"],
            },
        ),
        migrations.CreateModel(
            name="Notice",
            fields=[
                ("number", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="number")),
                ("at", models.DateTimeField(verbose_name="time")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("margin_call", "Margin call"),
                            ("call_met", "Call met"),
                            ("closing", "Mandatory closing"),
                            ("balancing", "Balancing trade"),
                            ("negative_limit", "Negative planned limit"),
                            ("limit_use", "Limit alert"),
                            ("to_pay", "Payment due"),
                            ("shortfall", "Shortfall"),
                            ("debt", "Debt"),
                            ("fund_call", "Call to a fund"),
                            ("porting", "Porting"),
                            ("default", "Default"),
                            ("approval", "Waiting approval"),
                            ("collateral", "Collateral"),
                            ("charge", "Charge"),
                            ("missing_rate", "Missing rate"),
                            ("moved", "Value dates moved"),
                            ("correction", "Correction"),
                            ("report", "Corrected report"),
                            ("access", "Access"),
                            ("admission", "Admission"),
                            ("market", "Market"),
                            ("announcement", "Announcement"),
                            ("failure", "Failure"),
                            ("other", "Notice"),
                        ],
                        max_length=16,
                        verbose_name="kind",
                    ),
                ),
                (
                    "topic",
                    models.CharField(
                        choices=[
                            ("margin_call", "Margin calls"),
                            ("shortfall", "Shortfalls"),
                            ("approval", "Waiting approvals"),
                            ("limit_use", "Limit alerts"),
                            ("announcement", "Announcements"),
                            ("notice", "Other notices"),
                        ],
                        max_length=16,
                        verbose_name="topic",
                    ),
                ),
                ("is_urgent", models.BooleanField(default=False, verbose_name="urgent")),
                ("asset", models.CharField(blank=True, max_length=32, verbose_name="asset")),
                ("missing", clearing.models.base.ExactField(null=True, verbose_name="missing")),
                ("matter", models.CharField(db_index=True, max_length=64, verbose_name="matter")),
                ("page", models.CharField(blank=True, max_length=200, verbose_name="page")),
                ("heading", models.TextField()),
                ("wording", models.TextField()),
                ("values", models.JSONField(default=dict)),
                ("versions", models.JSONField(default=dict)),
                ("deadline", models.DateTimeField(null=True, verbose_name="deadline")),
                ("banner_until", models.DateTimeField(null=True, verbose_name="banner until")),
                ("is_closed", models.BooleanField(default=False, verbose_name="dealt with")),
                ("remind_at", models.DateTimeField(null=True, verbose_name="reminder due")),
            ],
            options={
                "verbose_name": "notice",
                "verbose_name_plural": "notices",
                "ordering": ["-number"],
            },
        ),
        migrations.CreateModel(
            name="NoticeMark",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ],
        ),
        migrations.CreateModel(
            name="Order",
            fields=[
                ("number", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="number")),
                ("at", models.DateTimeField(verbose_name="time")),
                (
                    "mode",
                    models.CharField(
                        choices=[
                            ("ccp", "Trades with CCP"),
                            ("complex", "Complex deal"),
                            ("forwarded", "Forwarded"),
                            ("auction", "RFS auction"),
                            ("provider", "Liquidity provider"),
                            ("book", "Order book"),
                            ("quote", "Provider's quote"),
                            ("venue", "Outside exchange"),
                        ],
                        default="ccp",
                        max_length=16,
                        verbose_name="mode",
                    ),
                ),
                ("trade_date", models.DateField(verbose_name="trade date")),
                ("client", models.CharField(blank=True, max_length=32, verbose_name="client")),
                ("login", models.CharField(max_length=64, verbose_name="dealer")),
                ("reference", models.CharField(blank=True, max_length=64, verbose_name="reference")),
                (
                    "side",
                    models.CharField(choices=[("buy", "Buy"), ("sell", "Sell")], max_length=4, verbose_name="side"),
                ),
                ("lots", models.BigIntegerField(verbose_name="lots")),
                ("quantity", clearing.models.base.ExactField(verbose_name="quantity")),
                ("price", clearing.models.base.ExactField(verbose_name="price")),
                ("near_date", models.DateField(verbose_name="value date")),
                ("far_date", models.DateField(null=True, verbose_name="far date")),
                ("discount", clearing.models.base.ExactField(null=True, verbose_name="discount, %")),
                ("is_deposit", models.BooleanField(default=False, verbose_name="deposit")),
                ("filled", models.BigIntegerField(default=0, verbose_name="lots traded")),
                ("identity", models.CharField(max_length=64)),
                ("expires_at", models.DateTimeField(verbose_name="expires")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("open", "Open"),
                            ("traded", "Traded"),
                            ("cancelled", "Cancelled"),
                            ("expired", "Expired"),
                        ],
                        default="open",
                        max_length=16,
                        verbose_name="status",
                    ),
                ),
                (
                    "reason",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("withdrawn", "Withdrawn by the member"),
                            ("declined", "Declined by the counterparty"),
                            ("limit", "New parameters made the planned limit negative"),
                            ("suspended", "The member was suspended"),
                            ("blocked", "The account was blocked"),
                            ("instrument", "The instrument's terms changed"),
                            ("calendar", "The calendar moved its value date"),
                            ("lapsed", "What could not be traded at once lapsed"),
                            ("deleted", "Deleted by the clearing house"),
                            ("forwarding", "The forwarded pair was refused, or lost its other offer"),
                            ("hours", "Trading times changed"),
                            ("fixed", "Its rate became known"),
                            ("closing", "The account entered mandatory closing"),
                            ("ported", "Its client was ported to another member"),
                            ("stopped", "Its dealer was stopped"),
                            ("not_admitted", "The member is no longer admitted"),
                            ("full_cover", "The member was put on full cover"),
                            ("cross", "It would have made a cross trade"),
                            ("would_trade", "It was only to queue, and would have traded"),
                            ("replaced", "Replaced by a new order"),
                            ("halted", "Trading in its instrument was halted"),
                            ("corporate", "Its security had a corporate action"),
                            ("last_look", "Its provider did not confirm a trade"),
                        ],
                        max_length=16,
                        verbose_name="reason",
                    ),
                ),
                ("ended_at", models.DateTimeField(null=True, verbose_name="ended")),
                ("traded_value", clearing.models.base.ExactField(default=Decimal("0"))),
                ("fee_paid", clearing.models.base.ExactField(default=Decimal("0"))),
                ("exchange_fee_paid", clearing.models.base.ExactField(default=Decimal("0"))),
                ("rate", clearing.models.base.ExactField(null=True, verbose_name="price of one security")),
                ("value", clearing.models.base.ExactField(null=True, verbose_name="value")),
                ("far_value", clearing.models.base.ExactField(null=True, verbose_name="buyback")),
                ("is_by_value", models.BooleanField(default=False, verbose_name="given by value")),
                ("alias", models.CharField(max_length=128, null=True)),
                (
                    "rest",
                    models.CharField(
                        choices=[
                            ("queue", "Queue"),
                            ("cancel", "Kill balance"),
                            ("fill_or_kill", "Fill or kill"),
                            ("book_only", "Enqueue or kill"),
                        ],
                        max_length=16,
                        null=True,
                        verbose_name="what cannot trade",
                    ),
                ),
                (
                    "attributes",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(
                            choices=[
                                ("market", "Market order"),
                                ("one_price", "At one price"),
                                ("average_limit", "Limit on the average price"),
                                ("at_average", "At the weighted average price"),
                                ("additional_liquidity", "Additional liquidity"),
                                ("market_maker", "Market maker's order"),
                            ],
                            max_length=24,
                        ),
                        null=True,
                        size=None,
                        verbose_name="attributes",
                    ),
                ),
                ("peak", models.BigIntegerField(null=True, verbose_name="visible lots")),
                ("activates_at", models.DateTimeField(null=True, verbose_name="activation time")),
                ("replaces", models.BigIntegerField(null=True, verbose_name="replaces")),
                ("worth", clearing.models.base.ExactField(null=True)),
                ("rank", clearing.models.base.ExactField(null=True)),
                ("priority", models.BigIntegerField(null=True)),
                ("shown", models.BigIntegerField(default=0)),
                ("held", models.BigIntegerField(default=0)),
                ("dropped", models.BigIntegerField(default=0)),
            ],
            options={
                "verbose_name": "offer",
                "verbose_name_plural": "offers",
                "ordering": ["-number"],
            },
        ),
        migrations.CreateModel(
            name="ParameterSet",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("journal", models.BigIntegerField(verbose_name="journal number")),
                ("published_at", models.DateTimeField(verbose_name="published")),
                ("price", clearing.models.base.ExactField(verbose_name="central rate, RUB")),
                ("price_date", models.DateField(verbose_name="rate of")),
                ("s1", clearing.models.base.ExactField(verbose_name="S1, %")),
                ("s2", clearing.models.base.ExactField(verbose_name="S2, %")),
                ("s3", clearing.models.base.ExactField(verbose_name="S3, %")),
                ("lk1", clearing.models.base.ExactField(verbose_name="LK1, units")),
                ("lk2", clearing.models.base.ExactField(verbose_name="LK2, units")),
                ("band_low", clearing.models.base.ExactField(verbose_name="price band, low")),
                ("band_high", clearing.models.base.ExactField(verbose_name="price band, high")),
                ("carry", models.JSONField(verbose_name="carry curve")),
                (
                    "origin",
                    models.CharField(
                        choices=[
                            ("typed", "Typed in"),
                            ("imported", "Imported price"),
                            ("computed", "Daily run"),
                            ("overridden", "Override"),
                            ("widened", "Widening"),
                            ("adjusted", "Corporate action"),
                        ],
                        default="typed",
                        max_length=16,
                        verbose_name="origin",
                    ),
                ),
                ("places", models.PositiveSmallIntegerField(null=True, verbose_name="decimals of the bounds")),
                (
                    "widened_down",
                    clearing.models.base.ExactField(default=Decimal("0"), verbose_name="widened downwards, points"),
                ),
                (
                    "widened_up",
                    clearing.models.base.ExactField(default=Decimal("0"), verbose_name="widened upwards, points"),
                ),
                ("repo_discount", clearing.models.base.ExactField(null=True, verbose_name="REPO discount, %")),
                ("repo_band", models.JSONField(default=list, verbose_name="REPO rate band")),
                ("rollover_rate", clearing.models.base.ExactField(null=True, verbose_name="rollover rate, %")),
            ],
            options={
                "verbose_name": "risk parameters",
                "verbose_name_plural": "risk parameters",
                "ordering": ["-journal", "asset"],
            },
        ),
        migrations.CreateModel(
            name="Payment",
            fields=[
                ("number", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="number")),
                ("at", models.DateTimeField(verbose_name="announced")),
                ("login", models.CharField(max_length=64, verbose_name="announced by")),
                ("amount", clearing.models.base.ExactField(verbose_name="amount")),
                ("reference", models.CharField(blank=True, max_length=120, verbose_name="reference")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("announced", "Announced"),
                            ("credited", "Credited"),
                            ("dismissed", "Dismissed"),
                            ("reversed", "Reversed"),
                        ],
                        default="announced",
                        max_length=16,
                        verbose_name="status",
                    ),
                ),
            ],
            options={
                "verbose_name": "payment",
                "verbose_name_plural": "payments",
                "ordering": ["-number"],
            },
        ),
        migrations.CreateModel(
            name="PaymentFile",
            fields=[
                ("number", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="number")),
                ("at", models.DateTimeField(verbose_name="time")),
                ("login", models.CharField(max_length=64, verbose_name="sent by")),
                ("payer", models.CharField(max_length=120, verbose_name="payer")),
                ("bank", models.CharField(max_length=11, verbose_name="BIC or BIK")),
                ("bank_account", models.CharField(max_length=34, verbose_name="bank account")),
                ("count", models.PositiveIntegerField(verbose_name="returns")),
                ("amount", clearing.models.base.ExactField(verbose_name="total")),
            ],
            options={
                "verbose_name": "payment file",
                "verbose_name_plural": "payment files",
                "ordering": ["-number"],
            },
        ),
        migrations.CreateModel(
            name="PlanRate",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("spot", "Spot"),
                            ("swap", "Swap"),
                            ("swap_contract", "Swap contract"),
                            ("future", "Future"),
                            ("repo", "REPO"),
                        ],
                        max_length=16,
                        verbose_name="kind",
                    ),
                ),
                ("house_rate", clearing.models.base.ExactField(verbose_name="house, %")),
                ("house_min", clearing.models.base.ExactField(verbose_name="house's minimum, RUB")),
                ("exchange_rate", clearing.models.base.ExactField(verbose_name="exchange, %")),
                ("exchange_min", clearing.models.base.ExactField(verbose_name="exchange's minimum, RUB")),
            ],
            options={
                "ordering": ["plan_id", "id"],
            },
        ),
        migrations.CreateModel(
            name="PoolHolding",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("held", clearing.models.base.ExactField(verbose_name="held")),
            ],
            options={
                "verbose_name": "holding in a pool",
                "verbose_name_plural": "holdings in pools",
                "ordering": ["account_id", "certificate_id", "asset_id"],
            },
        ),
        migrations.CreateModel(
            name="PortedAccount",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ],
            options={
                "verbose_name": "ported account",
                "verbose_name_plural": "ported accounts",
                "ordering": ["-porting_id", "source_id"],
            },
        ),
        migrations.CreateModel(
            name="Porting",
            fields=[
                ("number", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="number")),
                ("at", models.DateTimeField(verbose_name="applied")),
                ("reference", models.CharField(max_length=120, verbose_name="the client's application")),
                ("is_by_house", models.BooleanField(verbose_name="entered by the clearing house")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("applied", "Awaits consent"),
                            ("consented", "Awaits the clearing house"),
                            ("done", "Ported"),
                            ("declined", "Declined"),
                            ("withdrawn", "Withdrawn"),
                            ("lapsed", "Lapsed"),
                        ],
                        default="applied",
                        max_length=16,
                        verbose_name="status",
                    ),
                ),
                ("consented_at", models.DateTimeField(null=True, verbose_name="consent given")),
                ("ended_at", models.DateTimeField(null=True, verbose_name="ended")),
                ("reason", models.CharField(blank=True, max_length=120, verbose_name="reason")),
                ("contracts", models.PositiveIntegerField(default=0, verbose_name="contracts moved")),
            ],
            options={
                "verbose_name": "porting",
                "verbose_name_plural": "portings",
                "ordering": ["-number"],
            },
        ),
        migrations.CreateModel(
            name="Posting",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "book",
                    models.CharField(
                        choices=[
                            ("collateral", "Collateral"),
                            ("obligations", "Obligations"),
                            ("debt", "Debt"),
                            ("bank", "House: bank"),
                            ("fees", "House: fees"),
                            ("liquidity", "House: liquidity"),
                            ("exchange_fees", "House: the exchange's fees"),
                            ("centre_fees", "House: the technical centre's fees"),
                            ("charges", "House: tax and other charges"),
                            ("outgoing", "House: on its way out"),
                            ("t0", "House: members' T0 positions"),
                            ("in_delivery", "House: securities being delivered"),
                            ("pooled", "House: pools of general collateral"),
                            ("certificates", "House: certificates issued"),
                            ("suspense", "House: suspense"),
                            ("default_fund", "House: default fund"),
                            ("stress_collateral", "House: stress collateral"),
                            ("dedicated_capital", "House: dedicated capital"),
                            ("additional_capital", "House: additional capital"),
                            ("default_loss", "House: loss from defaults"),
                        ],
                        max_length=24,
                        verbose_name="book",
                    ),
                ),
                ("asset", models.CharField(max_length=32, verbose_name="asset")),
                ("value_date", models.DateField(null=True, verbose_name="value date")),
                ("pool", models.SmallIntegerField(null=True, verbose_name="pool")),
                ("lane", models.CharField(blank=True, max_length=32, verbose_name="lane")),
                ("amount", clearing.models.base.ExactField(verbose_name="amount")),
                ("journal", models.BigIntegerField(verbose_name="journal number")),
                ("entry", models.IntegerField(verbose_name="entry")),
                ("at", models.DateTimeField(verbose_name="time")),
                (
                    "cause",
                    models.CharField(
                        choices=[
                            ("deposit", "Deposit"),
                            ("withdrawal", "Withdrawal"),
                            ("allocation", "Allocation"),
                            ("trade", "Trade"),
                            ("fee", "Fee"),
                            ("settlement", "Settlement"),
                            ("return", "Return"),
                            ("transfer", "Transfer"),
                            ("reversal", "Reversal"),
                            ("tariff", "Tariff fee or bonus"),
                            ("charge", "Charge"),
                            ("margin", "Variation margin"),
                            ("revaluation", "Revaluation"),
                            ("offset", "Offset or expiry"),
                            ("amendment", "Amendment"),
                            ("rollover", "Rollover"),
                            ("debt", "Debt"),
                            ("penalty", "Penalty"),
                            ("fund", "Default fund or stress collateral"),
                            ("capital", "The house's capital"),
                            ("balancing", "Balancing trade"),
                            ("porting", "Porting"),
                            ("close_out", "Close-out netting"),
                            ("waterfall", "Loss from a default"),
                            ("recovery", "Recovery"),
                            ("delivery", "Delivery of securities"),
                            ("t0", "Transfer to or from T0"),
                            ("profile", "Asset profile"),
                            ("corporate", "Corporate action"),
                            ("income", "Income during a REPO"),
                            ("execution", "Urgent execution report"),
                            ("pool", "Pool of general collateral"),
                        ],
                        max_length=16,
                        verbose_name="cause",
                    ),
                ),
                ("source", models.BigIntegerField(null=True, verbose_name="number")),
                ("reference", models.CharField(blank=True, max_length=120, verbose_name="reference")),
            ],
            options={
                "verbose_name": "posting",
                "verbose_name_plural": "postings",
            },
        ),
        migrations.CreateModel(
            name="Profile",
            fields=[
                ("number", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="number")),
                ("at", models.DateTimeField(verbose_name="time")),
                ("amount", clearing.models.base.ExactField(verbose_name="amount")),
                ("returned_at", models.DateTimeField(null=True, verbose_name="returned")),
            ],
            options={
                "verbose_name": "asset profile",
                "verbose_name_plural": "asset profiles",
                "ordering": ["-number"],
            },
        ),
        migrations.CreateModel(
            name="Record",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "book",
                    models.CharField(
                        choices=[
                            ("collateral", "Collateral"),
                            ("obligations", "Obligations"),
                            ("debt", "Debt"),
                            ("bank", "House: bank"),
                            ("fees", "House: fees"),
                            ("liquidity", "House: liquidity"),
                            ("exchange_fees", "House: the exchange's fees"),
                            ("centre_fees", "House: the technical centre's fees"),
                            ("charges", "House: tax and other charges"),
                            ("outgoing", "House: on its way out"),
                            ("t0", "House: members' T0 positions"),
                            ("in_delivery", "House: securities being delivered"),
                            ("pooled", "House: pools of general collateral"),
                            ("certificates", "House: certificates issued"),
                            ("suspense", "House: suspense"),
                            ("default_fund", "House: default fund"),
                            ("stress_collateral", "House: stress collateral"),
                            ("dedicated_capital", "House: dedicated capital"),
                            ("additional_capital", "House: additional capital"),
                            ("default_loss", "House: loss from defaults"),
                        ],
                        max_length=24,
                        verbose_name="book",
                    ),
                ),
                ("asset", models.CharField(max_length=32, verbose_name="asset")),
                ("value_date", models.DateField(null=True, verbose_name="value date")),
                ("pool", models.SmallIntegerField(null=True, verbose_name="pool")),
                ("lane", models.CharField(blank=True, max_length=32, verbose_name="lane")),
                ("amount", clearing.models.base.ExactField(verbose_name="amount")),
                ("journal", models.BigIntegerField(verbose_name="journal number")),
                ("entry", models.IntegerField(verbose_name="entry")),
                ("at", models.DateTimeField(verbose_name="time")),
                (
                    "cause",
                    models.CharField(
                        choices=[
                            ("deposit", "Deposit"),
                            ("withdrawal", "Withdrawal"),
                            ("allocation", "Allocation"),
                            ("trade", "Trade"),
                            ("fee", "Fee"),
                            ("settlement", "Settlement"),
                            ("return", "Return"),
                            ("transfer", "Transfer"),
                            ("reversal", "Reversal"),
                            ("tariff", "Tariff fee or bonus"),
                            ("charge", "Charge"),
                            ("margin", "Variation margin"),
                            ("revaluation", "Revaluation"),
                            ("offset", "Offset or expiry"),
                            ("amendment", "Amendment"),
                            ("rollover", "Rollover"),
                            ("debt", "Debt"),
                            ("penalty", "Penalty"),
                            ("fund", "Default fund or stress collateral"),
                            ("capital", "The house's capital"),
                            ("balancing", "Balancing trade"),
                            ("porting", "Porting"),
                            ("close_out", "Close-out netting"),
                            ("waterfall", "Loss from a default"),
                            ("recovery", "Recovery"),
                            ("delivery", "Delivery of securities"),
                            ("t0", "Transfer to or from T0"),
                            ("profile", "Asset profile"),
                            ("corporate", "Corporate action"),
                            ("income", "Income during a REPO"),
                            ("execution", "Urgent execution report"),
                            ("pool", "Pool of general collateral"),
                        ],
                        max_length=16,
                        verbose_name="cause",
                    ),
                ),
                ("source", models.BigIntegerField(null=True, verbose_name="number")),
                ("reference", models.CharField(blank=True, max_length=120, verbose_name="reference")),
            ],
            options={
                "verbose_name": "record of level 2 or 3",
                "verbose_name_plural": "records of levels 2 and 3",
            },
        ),
        migrations.CreateModel(
            name="Recovery",
            fields=[
                ("number", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="number")),
                ("at", models.DateTimeField(verbose_name="time")),
                ("amount", clearing.models.base.ExactField(verbose_name="amount, RUB")),
                ("reference", models.CharField(blank=True, max_length=120, verbose_name="reference")),
            ],
            options={
                "verbose_name": "recovery",
                "verbose_name_plural": "recoveries",
                "ordering": ["-number"],
            },
        ),
        migrations.CreateModel(
            name="RefusedOrder",
            fields=[
                ("journal", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="number")),
                ("at", models.DateTimeField(verbose_name="time")),
                ("login", models.CharField(max_length=64, verbose_name="dealer")),
                ("trade_account", models.CharField(max_length=32, verbose_name="trade account")),
                ("client", models.CharField(blank=True, max_length=32, verbose_name="client")),
                ("reference", models.CharField(blank=True, max_length=64, verbose_name="reference")),
                ("instrument", models.CharField(max_length=32, verbose_name="instrument")),
                (
                    "side",
                    models.CharField(choices=[("buy", "Buy"), ("sell", "Sell")], max_length=4, verbose_name="side"),
                ),
                ("lots", clearing.models.base.ExactField(verbose_name="lots")),
                ("value", clearing.models.base.ExactField(null=True, verbose_name="value")),
                ("discount", clearing.models.base.ExactField(null=True, verbose_name="discount, %")),
                ("price", clearing.models.base.ExactField(null=True, verbose_name="price")),
                (
                    "mode",
                    models.CharField(
                        choices=[
                            ("ccp", "Trades with CCP"),
                            ("complex", "Complex deal"),
                            ("forwarded", "Forwarded"),
                            ("auction", "RFS auction"),
                            ("provider", "Liquidity provider"),
                            ("book", "Order book"),
                            ("quote", "Provider's quote"),
                            ("venue", "Outside exchange"),
                        ],
                        default="ccp",
                        max_length=16,
                        verbose_name="mode",
                    ),
                ),
                ("counterparty", models.CharField(blank=True, max_length=32, verbose_name="counterparty")),
                (
                    "code",
                    models.CharField(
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
                ("details", models.JSONField(verbose_name="details")),
            ],
            options={
                "verbose_name": "refused offer",
                "verbose_name_plural": "refused offers",
                "ordering": ["-journal"],
            },
        ),
        migrations.CreateModel(
            name="Repayment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("amount", clearing.models.base.ExactField(verbose_name="amount, RUB")),
            ],
            options={
                "verbose_name": "repayment",
                "verbose_name_plural": "repayments",
                "ordering": ["-recovery_id", "id"],
            },
        ),
        migrations.CreateModel(
            name="RightsChange",
            fields=[
                ("number", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="number")),
                ("at", models.DateTimeField(verbose_name="asked for")),
                ("requested_by", models.CharField(max_length=64, verbose_name="asked for by")),
                ("username", models.CharField(max_length=64, verbose_name="login")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("add_login", "New login"),
                            ("change_login", "Rights"),
                            ("set_deal_cap", "Deal cap"),
                            ("apply_for_access", "Application for access"),
                        ],
                        max_length=16,
                        verbose_name="kind",
                    ),
                ),
                ("terms", models.JSONField(verbose_name="terms")),
                ("before", models.JSONField(verbose_name="before")),
                ("after", models.JSONField(verbose_name="after")),
                (
                    "accounts",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(max_length=32), size=None, verbose_name="accounts"
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("waiting", "Waiting"),
                            ("done", "Approved"),
                            ("rejected", "Rejected"),
                            ("withdrawn", "Withdrawn"),
                            ("stale", "Out of date"),
                        ],
                        default="waiting",
                        max_length=16,
                        verbose_name="status",
                    ),
                ),
                ("decided_at", models.DateTimeField(null=True, verbose_name="decided")),
                ("decided_by", models.CharField(blank=True, max_length=64, verbose_name="decided by")),
                ("reason", models.CharField(blank=True, max_length=120, verbose_name="reason")),
            ],
            options={
                "verbose_name": "change of rights",
                "verbose_name_plural": "changes of rights",
                "ordering": ["-number"],
            },
        ),
        migrations.CreateModel(
            name="Rollover",
            fields=[
                ("date", models.DateField(verbose_name="date")),
                ("number", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="number")),
                ("asset", models.CharField(max_length=32, verbose_name="asset")),
                ("quantity", clearing.models.base.ExactField(verbose_name="quantity")),
                ("price", clearing.models.base.ExactField(verbose_name="price")),
                ("rate", clearing.models.base.ExactField(verbose_name="rate, %")),
                ("value", clearing.models.base.ExactField(verbose_name="value, RUB")),
                ("far_date", models.DateField(db_index=True, verbose_name="far date")),
                ("far_value", clearing.models.base.ExactField(verbose_name="far value, RUB")),
                (
                    "loan",
                    models.PositiveSmallIntegerField(
                        choices=[
                            (1, "The house lends the asset"),
                            (2, "The house lends roubles against it"),
                            (3, "The house borrows it from its lender"),
                            (4, "The house delivers it late"),
                        ],
                        verbose_name="loan",
                    ),
                ),
                (
                    "form",
                    models.CharField(
                        blank=True,
                        choices=[("repo", "REPO"), ("trades", "Two negotiated trades")],
                        max_length=8,
                        verbose_name="form",
                    ),
                ),
            ],
            options={
                "verbose_name": "rollover",
                "verbose_name_plural": "rollovers",
                "ordering": ["-number"],
            },
        ),
        migrations.CreateModel(
            name="Session",
            fields=[
                ("number", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="number")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("mark_to_market", "Mark to market"),
                            ("preliminary", "Preliminary netting"),
                            ("netting", "Netting"),
                            ("settlement", "Settlement"),
                            ("netting_and_settlement", "Netting and settlement"),
                        ],
                        max_length=24,
                        verbose_name="kind",
                    ),
                ),
                ("slot", models.DateTimeField(null=True, verbose_name="timetable slot")),
                ("asset", models.CharField(blank=True, max_length=32, verbose_name="currency")),
                ("started_by", models.CharField(max_length=64, verbose_name="started by")),
                ("started_at", models.DateTimeField(verbose_name="started")),
                ("finished_at", models.DateTimeField(null=True, verbose_name="finished")),
                ("error", models.TextField(blank=True, verbose_name="error")),
                (
                    "house_margin",
                    clearing.models.base.ExactField(default=0, verbose_name="variation margin on contracts taken over"),
                ),
                ("date", models.DateField(verbose_name="date")),
                ("pool", models.SmallIntegerField(verbose_name="pool")),
                ("previous_date", models.DateField()),
                ("previous_pool", models.SmallIntegerField()),
            ],
            options={
                "verbose_name": "session",
                "verbose_name_plural": "sessions",
                "ordering": ["-number"],
            },
        ),
        migrations.CreateModel(
            name="SessionStep",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("waiting", "Waiting"),
                            ("held", "Held behind its failed step"),
                            ("done", "Done"),
                            ("failed", "Failed"),
                        ],
                        default="waiting",
                        max_length=16,
                        verbose_name="status",
                    ),
                ),
                ("done_at", models.DateTimeField(null=True, verbose_name="done")),
                ("error", models.TextField(blank=True, verbose_name="error")),
            ],
            options={
                "ordering": ["-session_id", "member_id"],
            },
        ),
        migrations.CreateModel(
            name="SettlementPrice",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("settles_on", models.DateField(verbose_name="settles")),
                ("price", clearing.models.base.ExactField(verbose_name="Settlement Price")),
            ],
            options={
                "verbose_name": "Settlement Price",
                "verbose_name_plural": "Settlement Prices",
                "ordering": ["-session_id", "instrument_id", "settles_on"],
            },
        ),
        migrations.CreateModel(
            name="Share",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "layer",
                    models.CharField(
                        choices=[
                            ("collateral", "The account's collateral"),
                            ("other_accounts", "The defaulter's other own accounts"),
                            ("stress_collateral", "The defaulter's stress collateral"),
                            ("contribution", "The defaulter's contribution"),
                            ("dedicated_capital", "The house's dedicated capital"),
                            ("others_contributions", "Other members' contributions"),
                            ("additional_capital", "The house's additional capital"),
                            ("haircut", "Haircut on collateral"),
                        ],
                        max_length=24,
                        verbose_name="layer",
                    ),
                ),
                ("held", clearing.models.base.ExactField(verbose_name="held, RUB")),
                ("amount", clearing.models.base.ExactField(verbose_name="taken, RUB")),
                ("returned", clearing.models.base.ExactField(default=0, verbose_name="returned, RUB")),
            ],
            options={
                "verbose_name": "share of a loss",
                "verbose_name_plural": "shares of losses",
                "ordering": ["-default_id", "id"],
            },
        ),
        migrations.CreateModel(
            name="Shortfall",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("date", models.DateField(verbose_name="date")),
                ("asset", models.CharField(max_length=32, verbose_name="asset")),
                ("missing", clearing.models.base.ExactField(verbose_name="missing")),
                ("days_running", models.PositiveIntegerField(verbose_name="day running")),
            ],
            options={
                "verbose_name": "shortfall",
                "verbose_name_plural": "shortfalls",
                "ordering": ["-session_id", "account_id", "asset"],
            },
        ),
        migrations.CreateModel(
            name="ShortLimit",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("is_by_house", models.BooleanField(verbose_name="set by the clearing house")),
                ("quantity", clearing.models.base.ExactField(verbose_name="may be short of")),
            ],
            options={
                "verbose_name": "limit of short sales",
                "verbose_name_plural": "limits of short sales",
                "ordering": ["trade_account_id", "asset_id", "is_by_house"],
            },
        ),
        migrations.CreateModel(
            name="SignInPolicy",
            fields=[
                ("holder", models.CharField(max_length=16, primary_key=True, serialize=False, verbose_name="holder")),
                (
                    "requires_second_factor",
                    models.BooleanField(default=False, verbose_name="requires a second factor of its own logins"),
                ),
                (
                    "house_requires",
                    models.BooleanField(default=False, verbose_name="the house requires a second factor"),
                ),
                ("idle_minutes", models.PositiveSmallIntegerField(null=True, verbose_name="idle time-out, minutes")),
            ],
            options={
                "verbose_name": "sign-in policy",
                "verbose_name_plural": "sign-in policies",
                "ordering": ["holder"],
            },
        ),
        migrations.CreateModel(
            name="Split",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("date", models.DateField(verbose_name="first day at the new price")),
                ("ratio", clearing.models.base.ExactField(verbose_name="new shares for one old")),
                ("journal", models.BigIntegerField(verbose_name="journal number")),
            ],
            options={
                "verbose_name": "split",
                "verbose_name_plural": "splits",
                "ordering": ["-date", "asset"],
            },
        ),
        migrations.CreateModel(
            name="SpreadGroup",
            fields=[
                ("code", models.CharField(max_length=32, primary_key=True, serialize=False, verbose_name="code")),
                ("rate", clearing.models.base.ExactField(verbose_name="discount rate, %")),
                (
                    "parts",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(max_length=32), size=None, verbose_name="assets and groups"
                    ),
                ),
            ],
            options={
                "verbose_name": "spread group",
                "verbose_name_plural": "spread groups",
                "ordering": ["code"],
            },
        ),
        migrations.CreateModel(
            name="StandingChange",
            fields=[
                ("key", models.CharField(editable=False, max_length=32, primary_key=True, serialize=False)),
                ("number", models.PositiveIntegerField(verbose_name="number")),
                ("at", models.DateTimeField(verbose_name="time")),
                ("login", models.CharField(max_length=64, verbose_name="login")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("applied", "Applied"),
                            ("admitted", "Admitted"),
                            ("suspended", "Admission suspended"),
                            ("defaulted", "Declared in default"),
                            ("terminated", "Admission terminated"),
                            ("particulars", "Particulars recorded"),
                            ("category", "Category changed"),
                            ("downgraded", "Downgraded"),
                            ("restricted", "Put on full cover"),
                            ("lifted", "Restriction lifted"),
                        ],
                        max_length=16,
                        verbose_name="kind",
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("applicant", "Applicant"),
                            ("admitted", "Admitted"),
                            ("suspended", "Suspended"),
                            ("defaulted", "In default"),
                            ("terminated", "Terminated"),
                        ],
                        max_length=16,
                        verbose_name="status",
                    ),
                ),
                (
                    "category",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("O", "O: clears for others too"),
                            ("B", "B: itself and its clients"),
                            ("B2", "B2: itself and its clients"),
                            ("C", "C: fully covered"),
                            ("A", "A: public body"),
                            ("K", "K: public body"),
                            ("P", "Liquidity provider"),
                            ("", "Trading member"),
                        ],
                        max_length=2,
                        verbose_name="category",
                    ),
                ),
                ("reason", models.CharField(blank=True, max_length=120, verbose_name="reason")),
            ],
            options={
                "verbose_name": "change of standing",
                "verbose_name_plural": "changes of standing",
                "ordering": ["-at", "member", "-number"],
            },
        ),
        migrations.CreateModel(
            name="StandingReturn",
            fields=[
                ("number", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="number")),
                ("at", models.DateTimeField(verbose_name="entered")),
                ("entered_by", models.CharField(max_length=64, verbose_name="entered by")),
                ("approved_at", models.DateTimeField(null=True, verbose_name="approved")),
                ("approved_by", models.CharField(blank=True, max_length=64, verbose_name="approved by")),
                ("ended_at", models.DateTimeField(null=True, verbose_name="ended")),
                ("ended_by", models.CharField(blank=True, max_length=64, verbose_name="ended by")),
                ("leave", clearing.models.base.ExactField(verbose_name="to leave")),
                ("reference", models.CharField(blank=True, max_length=120, verbose_name="reference")),
                (
                    "status",
                    models.CharField(
                        choices=[("waiting", "Awaiting approval"), ("active", "Active"), ("stopped", "Stopped")],
                        default="waiting",
                        max_length=16,
                        verbose_name="status",
                    ),
                ),
            ],
            options={
                "verbose_name": "standing return",
                "verbose_name_plural": "standing returns",
                "ordering": ["-number"],
            },
        ),
        migrations.CreateModel(
            name="Stream",
            fields=[
                ("name", models.CharField(db_collation="C", max_length=48, primary_key=True, serialize=False)),
                ("last", models.BigIntegerField()),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="T0Position",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("held", clearing.models.base.ExactField(verbose_name="held")),
            ],
            options={
                "verbose_name": "T0 position",
                "verbose_name_plural": "T0 positions",
                "ordering": ["account_id", "asset_id"],
            },
        ),
        migrations.CreateModel(
            name="T0Transfer",
            fields=[
                ("number", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="number")),
                ("at", models.DateTimeField(verbose_name="time")),
                ("amount", clearing.models.base.ExactField(verbose_name="amount")),
                (
                    "to",
                    models.CharField(
                        choices=[("collateral", "T+ collateral"), ("t0", "T0 position")],
                        max_length=16,
                        verbose_name="to",
                    ),
                ),
                ("login", models.CharField(blank=True, max_length=64, verbose_name="entered by")),
                ("reference", models.CharField(blank=True, max_length=120, verbose_name="reference")),
            ],
            options={
                "verbose_name": "T0 transfer",
                "verbose_name_plural": "T0 transfers",
                "ordering": ["-number"],
            },
        ),
        migrations.CreateModel(
            name="TariffPlan",
            fields=[
                ("house_monthly", clearing.models.base.ExactField(verbose_name="house's fixed part, RUB a month")),
                (
                    "exchange_monthly",
                    clearing.models.base.ExactField(verbose_name="exchange's fixed part, RUB a month"),
                ),
                ("quarterly", clearing.models.base.ExactField(verbose_name="recurring fee, RUB a quarter")),
                (
                    "level_3_opening",
                    clearing.models.base.ExactField(verbose_name="opening a level-3 trade account, RUB"),
                ),
                ("level_3_monthly", clearing.models.base.ExactField(verbose_name="keeping one, RUB a month")),
                ("free_orders", models.PositiveIntegerField(verbose_name="free orders a day")),
                ("order_fee", clearing.models.base.ExactField(verbose_name="each further order, RUB")),
                ("bonus_threshold", clearing.models.base.ExactField(verbose_name="bonus from a month's fees of, RUB")),
                ("bonus_rate", clearing.models.base.ExactField(verbose_name="bonus, %")),
                ("code", models.CharField(max_length=32, primary_key=True, serialize=False, verbose_name="code")),
                ("name", models.CharField(max_length=120, verbose_name="name")),
            ],
            options={
                "verbose_name": "tariff plan",
                "verbose_name_plural": "tariff plans",
                "ordering": ["code"],
            },
        ),
        migrations.CreateModel(
            name="Thresholds",
            fields=[
                (
                    "key",
                    models.CharField(
                        editable=False, max_length=65, primary_key=True, serialize=False, verbose_name="code"
                    ),
                ),
                (
                    "per_cents",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.PositiveSmallIntegerField(), size=None, verbose_name="thresholds, %"
                    ),
                ),
            ],
            options={
                "verbose_name": "alert thresholds",
                "verbose_name_plural": "alert thresholds",
                "ordering": ["key"],
            },
        ),
        migrations.CreateModel(
            name="TimeInstruction",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("date", models.DateField(null=True, verbose_name="date")),
                ("opens", models.TimeField(null=True, verbose_name="trades from")),
                ("closes", models.TimeField(null=True, verbose_name="trades until")),
                ("settles", models.TimeField(null=True, verbose_name="settles early at")),
            ],
            options={
                "verbose_name": "instruction on times",
                "verbose_name_plural": "instructions on times",
                "ordering": ["account_id", "-date"],
            },
        ),
        migrations.CreateModel(
            name="Subscription",
            fields=[
                (
                    "login",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to=settings.AUTH_USER_MODEL,
                        verbose_name="login",
                    ),
                ),
                (
                    "topics",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(
                            choices=[
                                ("margin_call", "Margin calls"),
                                ("shortfall", "Shortfalls"),
                                ("approval", "Waiting approvals"),
                                ("limit_use", "Limit alerts"),
                                ("announcement", "Announcements"),
                                ("notice", "Other notices"),
                            ],
                            max_length=16,
                        ),
                        size=None,
                        verbose_name="topics",
                    ),
                ),
            ],
            options={
                "verbose_name": "choice of e-mail",
                "verbose_name_plural": "choices of e-mail",
                "ordering": ["login_id"],
            },
        ),
        migrations.CreateModel(
            name="Announcement",
            fields=[
                ("number", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="number")),
                ("at", models.DateTimeField(verbose_name="time")),
                ("login", models.CharField(max_length=64, verbose_name="published by")),
                (
                    "members",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(max_length=16), size=None, verbose_name="members"
                    ),
                ),
                ("subject_en", models.CharField(max_length=120, verbose_name="subject in English")),
                ("text_en", models.TextField(verbose_name="text in English")),
                ("subject_ru", models.CharField(max_length=120, verbose_name="subject in Russian")),
                ("text_ru", models.TextField(verbose_name="text in Russian")),
                ("is_urgent", models.BooleanField(verbose_name="urgent")),
                ("banner_until", models.DateTimeField(null=True, verbose_name="banner until")),
                (
                    "status",
                    models.CharField(
                        choices=[("published", "Published"), ("corrected", "Corrected"), ("withdrawn", "Withdrawn")],
                        default="published",
                        max_length=16,
                        verbose_name="status",
                    ),
                ),
                ("ended_at", models.DateTimeField(null=True, verbose_name="ended")),
                (
                    "corrects",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="correction",
                        to="clearing.announcement",
                        verbose_name="corrects",
                    ),
                ),
            ],
            options={
                "verbose_name": "announcement",
                "verbose_name_plural": "announcements",
                "ordering": ["-number"],
            },
        ),
        migrations.CreateModel(
            name="Borrowing",
            fields=[
                (
                    "asset",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="clearing.asset",
                        verbose_name="security",
                    ),
                ),
                ("most", clearing.models.base.ExactField(null=True, verbose_name="most from outside")),
            ],
            options={
                "verbose_name": "limit of borrowing",
                "verbose_name_plural": "limits of borrowing",
                "ordering": ["asset_id"],
            },
        ),
        migrations.CreateModel(
            name="CertificatePool",
            fields=[
                (
                    "certificate",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="clearing.asset",
                        verbose_name="certificate",
                    ),
                ),
                (
                    "assets",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(max_length=32), size=None, verbose_name="takes"
                    ),
                ),
            ],
            options={
                "verbose_name": "pool of general collateral",
                "verbose_name_plural": "pools of general collateral",
                "ordering": ["certificate_id"],
            },
        ),
        migrations.CreateModel(
            name="CutOff",
            fields=[
                (
                    "asset",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="clearing.asset",
                        verbose_name="asset",
                    ),
                ),
                ("time", models.TimeField(verbose_name="cut-off")),
            ],
            options={
                "verbose_name": "cut-off",
                "verbose_name_plural": "cut-offs",
                "ordering": ["asset_id"],
            },
        ),
        migrations.CreateModel(
            name="Security",
            fields=[
                (
                    "asset",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        serialize=False,
                        to="clearing.asset",
                        verbose_name="asset",
                    ),
                ),
                ("isin", models.CharField(blank=True, max_length=12, verbose_name="ISIN")),
                ("issuer", models.CharField(blank=True, max_length=120, verbose_name="issuer")),
                ("board", models.CharField(blank=True, max_length=32, verbose_name="main board")),
                ("lot", models.PositiveIntegerField(default=1, verbose_name="lot")),
                ("tick", clearing.models.base.ExactField(null=True, verbose_name="tick")),
                ("face_value", clearing.models.base.ExactField(null=True, verbose_name="face value")),
                (
                    "face_currency",
                    models.CharField(default="RUB", max_length=32, verbose_name="currency of the face value"),
                ),
                ("matures", models.DateField(null=True, verbose_name="matures")),
                ("journal", models.BigIntegerField(verbose_name="journal number")),
            ],
            options={
                "verbose_name": "security",
                "verbose_name_plural": "securities",
                "ordering": ["asset"],
            },
        ),
        migrations.CreateModel(
            name="BankDetails",
            fields=[
                ("number", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="number")),
                ("at", models.DateTimeField(verbose_name="entered")),
                ("entered_by", models.CharField(max_length=64, verbose_name="entered by")),
                ("approved_at", models.DateTimeField(null=True, verbose_name="approved")),
                ("approved_by", models.CharField(blank=True, max_length=64, verbose_name="approved by")),
                ("ended_at", models.DateTimeField(null=True, verbose_name="ended")),
                ("ended_by", models.CharField(blank=True, max_length=64, verbose_name="ended by")),
                ("beneficiary", models.CharField(max_length=120, verbose_name="beneficiary")),
                ("bank", models.CharField(max_length=11, verbose_name="BIC or BIK")),
                ("bank_account", models.CharField(max_length=34, verbose_name="bank account")),
                ("for_individuals", models.BooleanField(default=False, verbose_name="for individuals' metal")),
                (
                    "status",
                    models.CharField(
                        choices=[("waiting", "Awaiting approval"), ("active", "Active"), ("retired", "Retired")],
                        default="waiting",
                        max_length=16,
                        verbose_name="status",
                    ),
                ),
                (
                    "asset",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="clearing.asset",
                        verbose_name="asset",
                    ),
                ),
            ],
            options={
                "verbose_name": "bank details",
                "verbose_name_plural": "bank details",
                "ordering": ["-number"],
            },
        ),
        migrations.CreateModel(
            name="BankEntry",
            fields=[
                ("number", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="number")),
                (
                    "statements",
                    django.contrib.postgres.fields.ArrayField(base_field=models.BigIntegerField(), size=None),
                ),
                ("booked_on", models.DateField(verbose_name="booked")),
                ("value_date", models.DateField(verbose_name="value date")),
                ("currency", models.CharField(max_length=32, verbose_name="asset")),
                ("amount", clearing.models.base.ExactField(verbose_name="amount")),
                ("is_pending", models.BooleanField(verbose_name="pending")),
                ("is_reversal", models.BooleanField(verbose_name="reversal")),
                ("is_batch", models.BooleanField(verbose_name="undivided batch")),
                ("bank_reference", models.CharField(blank=True, max_length=120, verbose_name="bank's reference")),
                ("batch_reference", models.CharField(blank=True, max_length=120, verbose_name="batch's reference")),
                ("batch_total", clearing.models.base.ExactField(null=True, verbose_name="batch's total")),
                ("end_to_end_id", models.CharField(blank=True, max_length=120, verbose_name="end-to-end id")),
                ("party", models.CharField(blank=True, max_length=120, verbose_name="payer or payee")),
                ("text", models.TextField(blank=True, verbose_name="reference")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("pending", "Pending"),
                            ("waiting", "Waiting"),
                            ("credited", "Credited"),
                            ("debited", "Debited"),
                            ("reversed", "Reversed by the bank"),
                            ("taken_back", "Taken back"),
                            ("split", "Split"),
                            ("sent_back", "Sent back"),
                            ("own", "The house's own"),
                            ("booked", "Already in the books"),
                            ("dismissed", "Dismissed"),
                        ],
                        max_length=16,
                        verbose_name="status",
                    ),
                ),
                (
                    "reason",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("no_code", "Its reference names no account"),
                            ("several_codes", "Its reference names several accounts"),
                            ("closed_account", "The account is closed"),
                            ("lower_level", "The account is of level 2 or 3, and holds no money"),
                            ("wrong_currency", "It is not in the bank account's currency"),
                            ("batch", "A batch whose payments have no amounts that add up to it"),
                            ("by_hand", "The same amount was credited by hand, much later"),
                            ("bounced_return", "A return has bounced: it is not new money"),
                            ("reversed_debit", "The bank has reversed a debit: it is not new money"),
                            ("wrong_credit", "Its credit was reversed by the house"),
                            ("unbalanced", "Its statement does not add up"),
                            ("maybe_repeat", "It may repeat an entry of another file"),
                            ("no_original", "The bank has reversed a credit that cannot be found"),
                            ("not_held", "The bank has reversed a credit, and the collateral is gone"),
                        ],
                        max_length=16,
                        verbose_name="reason",
                    ),
                ),
                ("in_suspense", models.BooleanField(default=False, verbose_name="in suspense")),
                ("related", models.BigIntegerField(null=True, verbose_name="related entry")),
                ("remark", models.CharField(blank=True, max_length=120, verbose_name="operator's remark")),
                ("journal", models.BigIntegerField(verbose_name="journal number")),
                (
                    "statement",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="clearing.bankstatement",
                        verbose_name="statement",
                    ),
                ),
            ],
            options={
                "verbose_name": "bank entry",
                "verbose_name_plural": "bank entries",
                "ordering": ["-number"],
            },
        ),
        migrations.CreateModel(
            name="CalendarDay",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("date", models.DateField(verbose_name="date")),
                ("is_open", models.BooleanField(verbose_name="settles")),
                ("is_override", models.BooleanField(verbose_name="override")),
                ("name", models.CharField(blank=True, max_length=120, verbose_name="name")),
                (
                    "asset",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="days",
                        to="clearing.asset",
                        verbose_name="asset",
                    ),
                ),
            ],
            options={
                "verbose_name": "calendar day",
                "verbose_name_plural": "calendar days",
                "ordering": ["date", "asset", "is_override"],
            },
        ),
        migrations.CreateModel(
            name="CertificateIssue",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("issued", clearing.models.base.ExactField(verbose_name="issued")),
                ("owed", clearing.models.base.ExactField(default=0, verbose_name="owed")),
                ("owed_on", models.DateField(null=True, verbose_name="value date")),
                (
                    "certificate",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="clearing.asset",
                        verbose_name="certificate",
                    ),
                ),
            ],
            options={
                "verbose_name": "issue of certificates",
                "verbose_name_plural": "issues of certificates",
                "ordering": ["account_id", "certificate_id"],
            },
        ),
        migrations.CreateModel(
            name="Contract",
            fields=[
                (
                    "trade",
                    models.OneToOneField(
                        db_constraint=False,
                        db_index=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="clearing.trade",
                        verbose_name="trade",
                    ),
                ),
                ("trade_date", models.DateField(verbose_name="trade date")),
                ("client", models.CharField(blank=True, max_length=32, verbose_name="client")),
                (
                    "side",
                    models.CharField(choices=[("buy", "Buy"), ("sell", "Sell")], max_length=4, verbose_name="side"),
                ),
                ("settles_on", models.DateField(verbose_name="settles")),
                ("lane", models.CharField(blank=True, max_length=32, verbose_name="lane")),
                ("lots", models.BigIntegerField(verbose_name="lots")),
                ("remaining", models.BigIntegerField(verbose_name="lots not offset")),
                ("first_value", clearing.models.base.ExactField(verbose_name="value as concluded")),
                ("value", clearing.models.base.ExactField(verbose_name="value as last marked")),
                ("margin", clearing.models.base.ExactField(default=0, verbose_name="variation margin to date")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("open", "Open"),
                            ("offset", "Offset"),
                            ("delivered", "Delivered"),
                            ("expired", "Settled in cash"),
                            ("cancelled", "Cancelled"),
                            ("terminated", "Terminated"),
                        ],
                        default="open",
                        max_length=16,
                        verbose_name="status",
                    ),
                ),
            ],
            options={
                "verbose_name": "contract",
                "verbose_name_plural": "contracts",
                "ordering": ["-trade_id"],
            },
        ),
        migrations.CreateModel(
            name="Amendment",
            fields=[
                ("number", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="number")),
                ("at", models.DateTimeField(verbose_name="time")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("priced", "Priced"),
                            ("moved", "Value date moved"),
                            ("extended", "Open REPO extended"),
                            ("called", "Open REPO called"),
                            ("reassigned", "Account replaced"),
                            ("cancelled", "Cancelled"),
                        ],
                        max_length=16,
                        verbose_name="kind",
                    ),
                ),
                ("changes", models.JSONField(verbose_name="changes")),
                ("reason", models.CharField(blank=True, max_length=120, verbose_name="reason")),
                (
                    "trade",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="amendments",
                        to="clearing.trade",
                        verbose_name="trade",
                    ),
                ),
            ],
            options={
                "verbose_name": "amendment",
                "verbose_name_plural": "amendments",
                "ordering": ["-number"],
            },
        ),
        migrations.CreateModel(
            name="CorporateAction",
            fields=[
                ("number", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="number")),
                ("at", models.DateTimeField(verbose_name="applied")),
                (
                    "kind",
                    models.CharField(
                        choices=[("coupon", "Coupon and face value"), ("dividend", "Dividend"), ("split", "Split")],
                        max_length=16,
                        verbose_name="kind",
                    ),
                ),
                ("date", models.DateField(verbose_name="date")),
                ("paid", clearing.models.base.ExactField(verbose_name="paid for one")),
                ("currency", models.CharField(max_length=32, verbose_name="currency")),
                ("ratio", clearing.models.base.ExactField(verbose_name="new for one old")),
                (
                    "asset",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="clearing.asset",
                        verbose_name="security",
                    ),
                ),
            ],
            options={
                "verbose_name": "corporate action",
                "verbose_name_plural": "corporate actions",
                "ordering": ["-number"],
            },
        ),
        migrations.CreateModel(
            name="Correction",
            fields=[
                ("number", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="number")),
                ("at", models.DateTimeField(verbose_name="proposed")),
                ("proposed_by", models.CharField(max_length=64, verbose_name="proposed by")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("trade", "Cancel a trade"),
                            ("account", "Move a trade to another account"),
                            ("fee", "Give back a trade's fee"),
                            ("credit", "Reverse a credit"),
                            ("charge", "Reverse a fee or a charge"),
                        ],
                        max_length=16,
                        verbose_name="kind",
                    ),
                ),
                ("subject", models.BigIntegerField(verbose_name="trade, payment or charge")),
                ("details", models.JSONField(verbose_name="what it is")),
                ("trade_account", models.CharField(blank=True, max_length=32, verbose_name="to trade account")),
                ("client", models.CharField(blank=True, max_length=32, verbose_name="client")),
                ("reason", models.CharField(max_length=120, verbose_name="reason")),
                (
                    "status",
                    models.CharField(
                        choices=[("waiting", "Waiting"), ("done", "Done"), ("dropped", "Dropped")],
                        default="waiting",
                        max_length=16,
                        verbose_name="status",
                    ),
                ),
                ("decided_at", models.DateTimeField(null=True, verbose_name="decided")),
                ("decided_by", models.CharField(blank=True, max_length=64, verbose_name="decided by")),
            ],
            options={
                "verbose_name": "correction",
                "verbose_name_plural": "corrections",
                "ordering": ["-number"],
                "constraints": [
                    models.UniqueConstraint(
                        condition=models.Q(("status", "waiting")),
                        fields=("kind", "subject"),
                        name="one_waiting_correction",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="CountedAccount",
            fields=[
                (
                    "trade_account",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="counted",
                        serialize=False,
                        to="clearing.tradeaccount",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.AddField(
            model_name="trade",
            name="trade_account",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="clearing.tradeaccount",
                verbose_name="trade account",
            ),
        ),
        migrations.CreateModel(
            name="CouponPeriod",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("start", models.DateField(verbose_name="period begins")),
                ("end", models.DateField(verbose_name="paid on")),
                ("interest", clearing.models.base.ExactField(verbose_name="coupon")),
                ("repaid", clearing.models.base.ExactField(verbose_name="face value repaid")),
                ("is_estimate", models.BooleanField(default=False, verbose_name="estimated")),
                ("journal", models.BigIntegerField(verbose_name="journal number")),
                (
                    "asset",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="clearing.asset",
                        verbose_name="asset",
                    ),
                ),
            ],
            options={
                "verbose_name": "coupon",
                "verbose_name_plural": "coupons",
                "ordering": ["asset", "end"],
            },
        ),
        migrations.CreateModel(
            name="CloseOutSum",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("collateral", clearing.models.base.ExactField(verbose_name="collateral, RUB")),
                ("amount", clearing.models.base.ExactField(verbose_name="close-out sum, RUB")),
                (
                    "default",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="sums",
                        to="clearing.default",
                        verbose_name="default",
                    ),
                ),
            ],
            options={
                "verbose_name": "close-out sum",
                "verbose_name_plural": "close-out sums",
                "ordering": ["-default_id", "account_id"],
            },
        ),
        migrations.CreateModel(
            name="Retry",
            fields=[
                (
                    "delivery",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="retry",
                        serialize=False,
                        to="clearing.delivery",
                    ),
                ),
                ("since", models.DateTimeField()),
                ("next_at", models.DateTimeField()),
                ("attempts", models.PositiveIntegerField(default=0)),
                ("error", models.TextField(blank=True)),
            ],
        ),
        migrations.CreateModel(
            name="DepositoryInstruction",
            fields=[
                ("number", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="number")),
                ("at", models.DateTimeField(verbose_name="entered")),
                ("entered_by", models.CharField(max_length=64, verbose_name="entered by")),
                ("approved_at", models.DateTimeField(null=True, verbose_name="approved")),
                ("approved_by", models.CharField(blank=True, max_length=64, verbose_name="approved by")),
                ("ended_at", models.DateTimeField(null=True, verbose_name="ended")),
                ("ended_by", models.CharField(blank=True, max_length=64, verbose_name="ended by")),
                (
                    "direction",
                    models.CharField(
                        choices=[("in", "Bring in"), ("out", "Take out")], max_length=4, verbose_name="direction"
                    ),
                ),
                (
                    "position",
                    models.CharField(
                        choices=[("collateral", "T+ collateral"), ("t0", "T0 position")],
                        max_length=16,
                        verbose_name="position",
                    ),
                ),
                ("quantity", clearing.models.base.ExactField(verbose_name="quantity")),
                ("depository_account", models.CharField(max_length=120, verbose_name="depository account")),
                ("reference", models.CharField(blank=True, max_length=120, verbose_name="reference")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("waiting", "Awaiting approval"),
                            ("sent", "With the depository"),
                            ("done", "Done"),
                            ("rejected", "Rejected"),
                            ("cancelled", "Cancelled"),
                        ],
                        max_length=16,
                        verbose_name="status",
                    ),
                ),
                ("reason", models.CharField(blank=True, max_length=120, verbose_name="reason")),
                (
                    "asset",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="clearing.asset",
                        verbose_name="asset",
                    ),
                ),
            ],
            options={
                "verbose_name": "depository instruction",
                "verbose_name_plural": "depository instructions",
                "ordering": ["-number"],
            },
        ),
        migrations.CreateModel(
            name="Dividend",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("record_date", models.DateField(verbose_name="record date")),
                ("amount", clearing.models.base.ExactField(verbose_name="dividend on one share")),
                ("currency", models.CharField(default="RUB", max_length=32, verbose_name="currency")),
                ("journal", models.BigIntegerField(verbose_name="journal number")),
                (
                    "asset",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="clearing.asset",
                        verbose_name="asset",
                    ),
                ),
            ],
            options={
                "verbose_name": "dividend",
                "verbose_name_plural": "dividends",
                "ordering": ["-record_date", "asset"],
            },
        ),
        migrations.CreateModel(
            name="Entitlement",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("quantity", clearing.models.base.ExactField(verbose_name="quantity")),
                ("change", clearing.models.base.ExactField(verbose_name="change of quantity")),
                ("amount", clearing.models.base.ExactField(verbose_name="amount")),
                (
                    "action",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="clearing.corporateaction",
                        verbose_name="corporate action",
                    ),
                ),
            ],
            options={
                "verbose_name": "entitlement",
                "verbose_name_plural": "entitlements",
                "ordering": ["-action_id", "account_id"],
            },
        ),
        migrations.CreateModel(
            name="FeeArrangement",
            fields=[
                (
                    "member",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="clearing.member",
                        verbose_name="member",
                    ),
                ),
                ("billed_from", models.DateField(null=True, verbose_name="billed from")),
                ("pays_for_trades", models.BooleanField(default=False, verbose_name="it pays trades' fees too")),
            ],
            options={
                "verbose_name": "member's plan",
                "verbose_name_plural": "members' plans",
                "ordering": ["member_id"],
            },
        ),
        migrations.AddField(
            model_name="trade",
            name="counterparty",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="clearing.member",
                verbose_name="counterparty",
            ),
        ),
        migrations.AddField(
            model_name="trade",
            name="member",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="clearing.member",
                verbose_name="member",
            ),
        ),
        migrations.AddField(
            model_name="trade",
            name="trading_member",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="clearing.member",
                verbose_name="trading member",
            ),
        ),
        migrations.AddField(
            model_name="default",
            name="member",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.member",
                verbose_name="member",
            ),
        ),
        migrations.CreateModel(
            name="Contact",
            fields=[
                ("number", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="number")),
                ("name", models.CharField(max_length=120, verbose_name="name")),
                ("address", models.CharField(max_length=254, verbose_name="address")),
                (
                    "topics",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(
                            choices=[
                                ("margin_call", "Margin calls"),
                                ("shortfall", "Shortfalls"),
                                ("approval", "Waiting approvals"),
                                ("limit_use", "Limit alerts"),
                                ("announcement", "Announcements"),
                                ("notice", "Other notices"),
                            ],
                            max_length=16,
                        ),
                        size=None,
                        verbose_name="topics",
                    ),
                ),
                (
                    "language",
                    models.CharField(
                        choices=[("en", "English"), ("ru", "Русский")],
                        default="en",
                        max_length=8,
                        verbose_name="language",
                    ),
                ),
                ("is_removed", models.BooleanField(default=False, verbose_name="removed")),
                (
                    "member",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="clearing.member",
                        verbose_name="member",
                    ),
                ),
            ],
            options={
                "verbose_name": "contact",
                "verbose_name_plural": "contacts",
                "ordering": ["member_id", "number"],
            },
        ),
        migrations.CreateModel(
            name="Client",
            fields=[
                ("key", models.CharField(editable=False, max_length=64, primary_key=True, serialize=False)),
                ("code", models.CharField(max_length=32, verbose_name="code")),
                ("name", models.CharField(max_length=120, verbose_name="name")),
                ("tax_number", models.CharField(blank=True, max_length=32, verbose_name="tax number")),
                ("is_individual", models.BooleanField(default=False, verbose_name="an individual")),
                (
                    "member",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="clients",
                        to="clearing.member",
                        verbose_name="member",
                    ),
                ),
            ],
            options={
                "verbose_name": "client",
                "verbose_name_plural": "clients",
                "ordering": ["key"],
            },
        ),
        migrations.CreateModel(
            name="Charge",
            fields=[
                ("number", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="number")),
                ("at", models.DateTimeField(verbose_name="time")),
                ("login", models.CharField(max_length=64, verbose_name="levied by")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("fixed", "Fixed part"),
                            ("recurring", "Recurring fee"),
                            ("level_3_opening", "Opening level 3"),
                            ("level_3_keeping", "Keeping level 3"),
                            ("additional", "Additional fee"),
                            ("bonus", "Bonus"),
                            ("tax", "Tax"),
                            ("late_charge", "Late charge"),
                            ("forfeit", "Forfeit"),
                            ("compensation", "Compensation"),
                            ("reversal", "Reversal"),
                            ("refund", "Refund of a trade's fee"),
                        ],
                        max_length=16,
                        verbose_name="kind",
                    ),
                ),
                (
                    "cause",
                    models.CharField(
                        choices=[
                            ("deposit", "Deposit"),
                            ("withdrawal", "Withdrawal"),
                            ("allocation", "Allocation"),
                            ("trade", "Trade"),
                            ("fee", "Fee"),
                            ("settlement", "Settlement"),
                            ("return", "Return"),
                            ("transfer", "Transfer"),
                            ("reversal", "Reversal"),
                            ("tariff", "Tariff fee or bonus"),
                            ("charge", "Charge"),
                            ("margin", "Variation margin"),
                            ("revaluation", "Revaluation"),
                            ("offset", "Offset or expiry"),
                            ("amendment", "Amendment"),
                            ("rollover", "Rollover"),
                            ("debt", "Debt"),
                            ("penalty", "Penalty"),
                            ("fund", "Default fund or stress collateral"),
                            ("capital", "The house's capital"),
                            ("balancing", "Balancing trade"),
                            ("porting", "Porting"),
                            ("close_out", "Close-out netting"),
                            ("waterfall", "Loss from a default"),
                            ("recovery", "Recovery"),
                            ("delivery", "Delivery of securities"),
                            ("t0", "Transfer to or from T0"),
                            ("profile", "Asset profile"),
                            ("corporate", "Corporate action"),
                            ("income", "Income during a REPO"),
                            ("execution", "Urgent execution report"),
                            ("pool", "Pool of general collateral"),
                        ],
                        max_length=16,
                        verbose_name="cause",
                    ),
                ),
                ("period", models.DateField(null=True, verbose_name="for the period from")),
                ("value_date", models.DateField(verbose_name="due")),
                ("pool", models.SmallIntegerField(verbose_name="pool")),
                ("amount", clearing.models.base.ExactField(verbose_name="amount")),
                ("house", clearing.models.base.ExactField(verbose_name="to the house")),
                ("exchange", clearing.models.base.ExactField(verbose_name="to the exchange")),
                ("centre", clearing.models.base.ExactField(verbose_name="to the technical centre")),
                ("passed_on", clearing.models.base.ExactField(verbose_name="passed on, as tax")),
                ("workings", models.JSONField(default=dict, verbose_name="workings")),
                ("reason", models.CharField(blank=True, max_length=120, verbose_name="reason")),
                (
                    "reverses",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="reversal",
                        to="clearing.charge",
                        verbose_name="reverses",
                    ),
                ),
                (
                    "trade",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="refund",
                        to="clearing.trade",
                        verbose_name="trade",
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
                "verbose_name": "charge",
                "verbose_name_plural": "charges",
                "ordering": ["-number"],
            },
        ),
        migrations.CreateModel(
            name="BilledMonth",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("house_monthly", clearing.models.base.ExactField(verbose_name="house's fixed part, RUB a month")),
                (
                    "exchange_monthly",
                    clearing.models.base.ExactField(verbose_name="exchange's fixed part, RUB a month"),
                ),
                ("quarterly", clearing.models.base.ExactField(verbose_name="recurring fee, RUB a quarter")),
                (
                    "level_3_opening",
                    clearing.models.base.ExactField(verbose_name="opening a level-3 trade account, RUB"),
                ),
                ("level_3_monthly", clearing.models.base.ExactField(verbose_name="keeping one, RUB a month")),
                ("free_orders", models.PositiveIntegerField(verbose_name="free orders a day")),
                ("order_fee", clearing.models.base.ExactField(verbose_name="each further order, RUB")),
                ("bonus_threshold", clearing.models.base.ExactField(verbose_name="bonus from a month's fees of, RUB")),
                ("bonus_rate", clearing.models.base.ExactField(verbose_name="bonus, %")),
                ("month", models.DateField(verbose_name="month")),
                ("counted_until", models.DateField(verbose_name="orders counted before")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("running", "Running"),
                            ("withheld", "Bonus withheld"),
                            ("forfeited", "Bonus forfeited"),
                            ("done", "Done"),
                        ],
                        default="running",
                        max_length=16,
                        verbose_name="status",
                    ),
                ),
                (
                    "member",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="clearing.member",
                        verbose_name="member",
                    ),
                ),
            ],
            options={
                "verbose_name": "billed month",
                "verbose_name_plural": "billed months",
                "ordering": ["member_id", "month"],
            },
        ),
        migrations.CreateModel(
            name="Alert",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("journal", models.BigIntegerField(verbose_name="journal number")),
                ("at", models.DateTimeField(verbose_name="raised")),
                ("threshold", models.PositiveSmallIntegerField(verbose_name="threshold, %")),
                ("use", clearing.models.base.ExactField(null=True, verbose_name="limit use, %")),
                ("planned_limit", clearing.models.base.ExactField(verbose_name="planned limit, RUB")),
                ("cleared_at", models.DateTimeField(null=True, verbose_name="cleared")),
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
                "verbose_name": "limit alert",
                "verbose_name_plural": "limit alerts",
                "ordering": ["-id"],
            },
        ),
        migrations.AddField(
            model_name="login",
            name="member",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="logins",
                to="clearing.member",
                verbose_name="member",
            ),
        ),
        migrations.CreateModel(
            name="Fixing",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "benchmark",
                    models.CharField(
                        choices=[("fix", "Fix"), ("weighted_average", "Weighted average")],
                        max_length=16,
                        verbose_name="rate",
                    ),
                ),
                ("date", models.DateField(verbose_name="date")),
                ("price", clearing.models.base.ExactField(verbose_name="price")),
                ("at", models.DateTimeField(verbose_name="entered")),
                (
                    "asset",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="clearing.asset",
                        verbose_name="asset",
                    ),
                ),
            ],
            options={
                "verbose_name": "fixing",
                "verbose_name_plural": "fixings",
                "ordering": ["-date", "asset_id", "benchmark"],
            },
        ),
        migrations.CreateModel(
            name="Fund",
            fields=[
                ("key", models.CharField(editable=False, max_length=48, primary_key=True, serialize=False)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("default_fund", "Default fund contribution"),
                            ("stress_collateral", "Stress collateral"),
                            ("dedicated_capital", "The house's dedicated capital"),
                            ("additional_capital", "The house's additional capital"),
                        ],
                        max_length=24,
                        verbose_name="kind",
                    ),
                ),
                ("required", clearing.models.base.ExactField(default=Decimal("0"), verbose_name="required, RUB")),
                ("held", clearing.models.base.ExactField(default=Decimal("0"), verbose_name="held, RUB")),
                (
                    "member",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="funds",
                        to="clearing.member",
                        verbose_name="member",
                    ),
                ),
            ],
            options={
                "verbose_name": "fund",
                "verbose_name_plural": "funds",
                "ordering": ["key"],
            },
        ),
        migrations.CreateModel(
            name="FundCall",
            fields=[
                ("number", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="number")),
                (
                    "reason",
                    models.CharField(
                        choices=[("requirement", "Higher requirement"), ("replenishment", "Replenishment")],
                        max_length=16,
                        verbose_name="reason",
                    ),
                ),
                ("at", models.DateTimeField(verbose_name="made")),
                ("due_at", models.DateTimeField(verbose_name="due")),
                ("amount", clearing.models.base.ExactField(verbose_name="called, RUB")),
                ("paid", clearing.models.base.ExactField(default=Decimal("0"), verbose_name="paid, RUB")),
                (
                    "waived",
                    clearing.models.base.ExactField(default=Decimal("0"), verbose_name="no longer required, RUB"),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("open", "Open"),
                            ("overdue", "Overdue"),
                            ("met", "Met"),
                            ("waived", "No longer required"),
                        ],
                        default="open",
                        max_length=16,
                        verbose_name="status",
                    ),
                ),
                ("ended_at", models.DateTimeField(null=True, verbose_name="ended")),
                (
                    "fund",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="calls",
                        to="clearing.fund",
                        verbose_name="fund",
                    ),
                ),
            ],
            options={
                "verbose_name": "call to a fund",
                "verbose_name_plural": "calls to funds",
                "ordering": ["-number"],
            },
        ),
        migrations.CreateModel(
            name="FundMovement",
            fields=[
                ("number", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="number")),
                ("at", models.DateTimeField(verbose_name="time")),
                (
                    "cause",
                    models.CharField(
                        choices=[
                            ("deposit", "Deposit"),
                            ("withdrawal", "Withdrawal"),
                            ("allocation", "Allocation"),
                            ("trade", "Trade"),
                            ("fee", "Fee"),
                            ("settlement", "Settlement"),
                            ("return", "Return"),
                            ("transfer", "Transfer"),
                            ("reversal", "Reversal"),
                            ("tariff", "Tariff fee or bonus"),
                            ("charge", "Charge"),
                            ("margin", "Variation margin"),
                            ("revaluation", "Revaluation"),
                            ("offset", "Offset or expiry"),
                            ("amendment", "Amendment"),
                            ("rollover", "Rollover"),
                            ("debt", "Debt"),
                            ("penalty", "Penalty"),
                            ("fund", "Default fund or stress collateral"),
                            ("capital", "The house's capital"),
                            ("balancing", "Balancing trade"),
                            ("porting", "Porting"),
                            ("close_out", "Close-out netting"),
                            ("waterfall", "Loss from a default"),
                            ("recovery", "Recovery"),
                            ("delivery", "Delivery of securities"),
                            ("t0", "Transfer to or from T0"),
                            ("profile", "Asset profile"),
                            ("corporate", "Corporate action"),
                            ("income", "Income during a REPO"),
                            ("execution", "Urgent execution report"),
                            ("pool", "Pool of general collateral"),
                        ],
                        max_length=16,
                        verbose_name="cause",
                    ),
                ),
                ("amount", clearing.models.base.ExactField(verbose_name="amount, RUB")),
                ("held", clearing.models.base.ExactField(verbose_name="held afterwards, RUB")),
                ("reference", models.CharField(blank=True, max_length=120, verbose_name="reference")),
                (
                    "fund",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="movements",
                        to="clearing.fund",
                        verbose_name="fund",
                    ),
                ),
            ],
            options={
                "verbose_name": "movement of a fund",
                "verbose_name_plural": "movements of funds",
                "ordering": ["-number"],
            },
        ),
        migrations.CreateModel(
            name="FundTerms",
            fields=[
                ("id", models.SmallIntegerField(default=1, editable=False, primary_key=True, serialize=False)),
                (
                    "least_contribution",
                    clearing.models.base.ExactField(
                        default=Decimal("10000000"), verbose_name="least contribution, RUB"
                    ),
                ),
                (
                    "stress_threshold",
                    clearing.models.base.ExactField(
                        default=Decimal("500000"), verbose_name="stress collateral is called above, RUB"
                    ),
                ),
                (
                    "days_to_pay",
                    models.PositiveSmallIntegerField(default=5, verbose_name="Settlement Days to meet a call"),
                ),
                (
                    "days_to_replenish",
                    models.PositiveSmallIntegerField(default=1, verbose_name="Settlement Days to replenish"),
                ),
            ],
            options={
                "verbose_name": "terms of the default fund",
                "verbose_name_plural": "terms of the default fund",
                "ordering": ["id"],
                "constraints": [models.CheckConstraint(condition=models.Q(("id", 1)), name="one_set_of_fund_terms")],
            },
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="grouping",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE integrity_constraint_violation USING MESSAGE = TG_TABLE_NAME || ' is append-only';",
                    hash="2f264310ae942eda4590ad4c8fd2a248fc887edf",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_append_only_63fa1",
                    table="clearing_grouping",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddField(
            model_name="housebankaccount",
            name="asset",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to="clearing.asset", verbose_name="asset"
            ),
        ),
        migrations.AddField(
            model_name="bankstatement",
            name="bank_account",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.housebankaccount",
                verbose_name="bank account",
            ),
        ),
        migrations.AddField(
            model_name="bankentry",
            name="bank_account",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.housebankaccount",
                verbose_name="bank account",
            ),
        ),
        migrations.AddField(
            model_name="income",
            name="action",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.corporateaction",
                verbose_name="corporate action",
            ),
        ),
        migrations.AddField(
            model_name="income",
            name="trade",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="incomes",
                to="clearing.trade",
                verbose_name="trade",
            ),
        ),
        migrations.CreateModel(
            name="IndividualsAccount",
            fields=[
                (
                    "account",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="clearing.settlementaccount",
                        verbose_name="account",
                    ),
                ),
                ("at", models.DateTimeField(verbose_name="marked")),
            ],
            options={
                "verbose_name": "individuals' metal account",
                "verbose_name_plural": "individuals' metal accounts",
                "ordering": ["account_id"],
            },
        ),
        migrations.CreateModel(
            name="OpenOrderSums",
            fields=[
                (
                    "account",
                    models.OneToOneField(
                        db_constraint=False,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="clearing.settlementaccount",
                    ),
                ),
                ("sums", models.JSONField()),
            ],
            options={
                "abstract": False,
            },
        ),
        migrations.AddField(
            model_name="tradeaccount",
            name="account",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="trade_accounts",
                to="clearing.settlementaccount",
                verbose_name="settlement account",
            ),
        ),
        migrations.AddField(
            model_name="trade",
            name="account",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="clearing.settlementaccount",
                verbose_name="account",
            ),
        ),
        migrations.AddField(
            model_name="trade",
            name="fee_account",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="clearing.settlementaccount",
                verbose_name="separate fee account",
            ),
        ),
        migrations.AddField(
            model_name="settlementaccount",
            name="client",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.client",
                verbose_name="client",
            ),
        ),
        migrations.AddField(
            model_name="settlementaccount",
            name="member",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="accounts",
                to="clearing.member",
                verbose_name="member",
            ),
        ),
        migrations.AddField(
            model_name="settlementaccount",
            name="parent",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="children",
                to="clearing.settlementaccount",
                verbose_name="parent",
            ),
        ),
        migrations.AddField(
            model_name="settlementaccount",
            name="trading_member",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.member",
                verbose_name="trading member",
            ),
        ),
        migrations.AddField(
            model_name="income",
            name="account",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.settlementaccount",
                verbose_name="account",
            ),
        ),
        migrations.AddField(
            model_name="entitlement",
            name="account",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.settlementaccount",
                verbose_name="account",
            ),
        ),
        migrations.AddField(
            model_name="depositoryinstruction",
            name="account",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.settlementaccount",
                verbose_name="account",
            ),
        ),
        migrations.AddField(
            model_name="debt",
            name="account",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.settlementaccount",
                verbose_name="account",
            ),
        ),
        migrations.AddField(
            model_name="closeoutsum",
            name="account",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.settlementaccount",
                verbose_name="account",
            ),
        ),
        migrations.AddField(
            model_name="charge",
            name="account",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.settlementaccount",
                verbose_name="account",
            ),
        ),
        migrations.AddField(
            model_name="charge",
            name="recorded_on",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.settlementaccount",
                verbose_name="recorded on",
            ),
        ),
        migrations.AddField(
            model_name="certificateissue",
            name="account",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.settlementaccount",
                verbose_name="account",
            ),
        ),
        migrations.AddField(
            model_name="bankdetails",
            name="account",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.settlementaccount",
                verbose_name="account",
            ),
        ),
        migrations.AddField(
            model_name="balancingtrade",
            name="account",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.settlementaccount",
                verbose_name="account",
            ),
        ),
        migrations.AddField(
            model_name="balance",
            name="account",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="clearing.settlementaccount",
                verbose_name="account",
            ),
        ),
        migrations.AddField(
            model_name="alert",
            name="account",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.settlementaccount",
                verbose_name="account",
            ),
        ),
        migrations.AddField(
            model_name="instruction",
            name="account",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.settlementaccount",
                verbose_name="account",
            ),
        ),
        migrations.AddField(
            model_name="instruction",
            name="asset",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to="clearing.asset", verbose_name="asset"
            ),
        ),
        migrations.AddField(
            model_name="instruction",
            name="details",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.bankdetails",
                verbose_name="bank details",
            ),
        ),
        migrations.AddField(
            model_name="instruction",
            name="to_account",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.settlementaccount",
                verbose_name="to account",
            ),
        ),
        migrations.AddField(
            model_name="trade",
            name="instrument",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="clearing.instrument",
                verbose_name="instrument",
            ),
        ),
        migrations.AddField(
            model_name="instrument",
            name="base",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.asset",
                verbose_name="base asset",
            ),
        ),
        migrations.AddField(
            model_name="instrument",
            name="quote",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.asset",
                verbose_name="quote asset",
            ),
        ),
        migrations.AddIndex(
            model_name="journalentry",
            index=django.contrib.postgres.indexes.GinIndex(
                condition=models.Q(("concerns__isnull", False)), fields=["concerns"], name="journal_by_concern"
            ),
        ),
        migrations.AddIndex(
            model_name="journalentry",
            index=django.contrib.postgres.indexes.BrinIndex(autosummarize=True, fields=["at"], name="journal_by_time"),
        ),
        migrations.AddConstraint(
            model_name="journalentry",
            constraint=models.UniqueConstraint(fields=("caller", "key"), name="one_answer_to_a_key"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="journalentry",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE integrity_constraint_violation USING MESSAGE = TG_TABLE_NAME || ' is append-only';",
                    hash="414105c514d38e4d89783ab1759930fc107eec05",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_append_only_6df10",
                    table="clearing_journalentry",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.CreateModel(
            name="TrailEntry",
            fields=[],
            options={
                "verbose_name": "entry of the audit trail",
                "verbose_name_plural": "audit trail",
                "proxy": True,
                "indexes": [],
                "constraints": [],
            },
            bases=("clearing.journalentry",),
        ),
        migrations.AddField(
            model_name="layeruse",
            name="default",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="layers",
                to="clearing.default",
                verbose_name="default",
            ),
        ),
        migrations.AddField(
            model_name="margincall",
            name="account",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.settlementaccount",
                verbose_name="account",
            ),
        ),
        migrations.AddConstraint(
            model_name="market",
            constraint=models.CheckConstraint(condition=models.Q(("id", 1)), name="one_market"),
        ),
        migrations.AddConstraint(
            model_name="market",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("mode", "real"), _negated=True),
                    models.Q(("clock_offset", datetime.timedelta(0)), ("frozen_at", None)),
                    _connector="OR",
                ),
                name="a_real_market_keeps_real_time",
            ),
        ),
        migrations.AddField(
            model_name="marking",
            name="account",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.settlementaccount",
                verbose_name="account",
            ),
        ),
        migrations.AddField(
            model_name="multiplier",
            name="account",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.settlementaccount",
                verbose_name="account",
            ),
        ),
        migrations.AddField(
            model_name="multiplier",
            name="asset",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.asset",
                verbose_name="asset",
            ),
        ),
        migrations.AddField(
            model_name="netobligation",
            name="account",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.settlementaccount",
                verbose_name="account",
            ),
        ),
        migrations.AddField(
            model_name="notice",
            name="account",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.settlementaccount",
                verbose_name="account",
            ),
        ),
        migrations.AddField(
            model_name="notice",
            name="member",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.member",
                verbose_name="member",
            ),
        ),
        migrations.AddField(
            model_name="notice",
            name="repeats",
            field=models.OneToOneField(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.notice",
                verbose_name="reminder of",
            ),
        ),
        migrations.AddField(
            model_name="notice",
            name="to_account",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.settlementaccount",
            ),
        ),
        migrations.AddField(
            model_name="delivery",
            name="notice",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="deliveries",
                to="clearing.notice",
                verbose_name="notice",
            ),
        ),
        migrations.AddField(
            model_name="noticemark",
            name="login",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="noticemark",
            name="notice",
            field=models.ForeignKey(
                db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name="+", to="clearing.notice"
            ),
        ),
        migrations.AddField(
            model_name="trade",
            name="order",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="trades",
                to="clearing.order",
                verbose_name="offer",
            ),
        ),
        migrations.AddField(
            model_name="order",
            name="account",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="clearing.settlementaccount",
                verbose_name="account",
            ),
        ),
        migrations.AddField(
            model_name="order",
            name="counterparty",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="clearing.member",
                verbose_name="counterparty",
            ),
        ),
        migrations.AddField(
            model_name="order",
            name="instrument",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="clearing.instrument",
                verbose_name="instrument",
            ),
        ),
        migrations.AddField(
            model_name="order",
            name="member",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="clearing.member",
                verbose_name="member",
            ),
        ),
        migrations.AddField(
            model_name="order",
            name="trade_account",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="clearing.tradeaccount",
                verbose_name="trade account",
            ),
        ),
        migrations.AddField(
            model_name="order",
            name="trading_member",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="clearing.member",
                verbose_name="trading member",
            ),
        ),
        migrations.AddField(
            model_name="parameterset",
            name="asset",
            field=models.ForeignKey(
                db_index=False, on_delete=django.db.models.deletion.PROTECT, to="clearing.asset", verbose_name="asset"
            ),
        ),
        migrations.AddField(
            model_name="payment",
            name="account",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.settlementaccount",
                verbose_name="account",
            ),
        ),
        migrations.AddField(
            model_name="payment",
            name="asset",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to="clearing.asset", verbose_name="asset"
            ),
        ),
        migrations.AddField(
            model_name="bankentry",
            name="payment",
            field=models.OneToOneField(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.payment",
                verbose_name="payment",
            ),
        ),
        migrations.AddField(
            model_name="paymentfile",
            name="asset",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to="clearing.asset", verbose_name="asset"
            ),
        ),
        migrations.AddField(
            model_name="instruction",
            name="file",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="instructions",
                to="clearing.paymentfile",
                verbose_name="payment file",
            ),
        ),
        migrations.AddField(
            model_name="poolholding",
            name="account",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.settlementaccount",
                verbose_name="account",
            ),
        ),
        migrations.AddField(
            model_name="poolholding",
            name="asset",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to="clearing.asset", verbose_name="asset"
            ),
        ),
        migrations.AddField(
            model_name="poolholding",
            name="certificate",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.asset",
                verbose_name="certificate",
            ),
        ),
        migrations.AddField(
            model_name="portedaccount",
            name="source",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.settlementaccount",
                verbose_name="from account",
            ),
        ),
        migrations.AddField(
            model_name="portedaccount",
            name="target",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.settlementaccount",
                verbose_name="to account",
            ),
        ),
        migrations.AddField(
            model_name="porting",
            name="client",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.client",
                verbose_name="client",
            ),
        ),
        migrations.AddField(
            model_name="porting",
            name="member",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.member",
                verbose_name="base member",
            ),
        ),
        migrations.AddField(
            model_name="porting",
            name="recipient",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.member",
                verbose_name="recipient member",
            ),
        ),
        migrations.AddField(
            model_name="portedaccount",
            name="porting",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="accounts",
                to="clearing.porting",
                verbose_name="porting",
            ),
        ),
        migrations.AddField(
            model_name="posting",
            name="account",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="clearing.settlementaccount",
                verbose_name="account",
            ),
        ),
        migrations.AddField(
            model_name="profile",
            name="account",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.settlementaccount",
                verbose_name="from account",
            ),
        ),
        migrations.AddField(
            model_name="profile",
            name="asset",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to="clearing.asset", verbose_name="asset"
            ),
        ),
        migrations.AddField(
            model_name="profile",
            name="to_account",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.settlementaccount",
                verbose_name="to account",
            ),
        ),
        migrations.AddField(
            model_name="record",
            name="account",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="clearing.settlementaccount",
                verbose_name="account",
            ),
        ),
        migrations.AddField(
            model_name="recovery",
            name="account",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.settlementaccount",
                verbose_name="account",
            ),
        ),
        migrations.AddField(
            model_name="recovery",
            name="default",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="recoveries",
                to="clearing.default",
                verbose_name="default",
            ),
        ),
        migrations.AddField(
            model_name="refusedorder",
            name="member",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="clearing.member",
                verbose_name="member",
            ),
        ),
        migrations.AddField(
            model_name="repayment",
            name="recovery",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="repayments",
                to="clearing.recovery",
                verbose_name="recovery",
            ),
        ),
        migrations.AddField(
            model_name="rightschange",
            name="member",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.member",
                verbose_name="member",
            ),
        ),
        migrations.AddField(
            model_name="rollover",
            name="account",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.settlementaccount",
                verbose_name="account",
            ),
        ),
        migrations.AddField(
            model_name="session",
            name="account",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.settlementaccount",
                verbose_name="account",
            ),
        ),
        migrations.AddField(
            model_name="session",
            name="replaced_in",
            field=models.ForeignKey(
                null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="clearing.session"
            ),
        ),
        migrations.AddField(
            model_name="session",
            name="settled_in",
            field=models.OneToOneField(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="settled_netting",
                to="clearing.session",
            ),
        ),
        migrations.AddField(
            model_name="rollover",
            name="session",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.session",
                verbose_name="session",
            ),
        ),
        migrations.AddField(
            model_name="netobligation",
            name="session",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.session",
                verbose_name="netting session",
            ),
        ),
        migrations.AddField(
            model_name="marking",
            name="session",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.session",
                verbose_name="session",
            ),
        ),
        migrations.AddField(
            model_name="margincall",
            name="session",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.session",
                verbose_name="session",
            ),
        ),
        migrations.AddField(
            model_name="debt",
            name="netting",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.session",
                verbose_name="netted in",
            ),
        ),
        migrations.AddField(
            model_name="debt",
            name="session",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.session",
                verbose_name="session",
            ),
        ),
        migrations.AddField(
            model_name="sessionstep",
            name="member",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.member",
                verbose_name="member",
            ),
        ),
        migrations.AddField(
            model_name="sessionstep",
            name="session",
            field=models.ForeignKey(
                db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name="steps", to="clearing.session"
            ),
        ),
        migrations.AddField(
            model_name="settlementprice",
            name="instrument",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.instrument",
                verbose_name="instrument",
            ),
        ),
        migrations.AddField(
            model_name="settlementprice",
            name="session",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.session",
                verbose_name="session",
            ),
        ),
        migrations.AddField(
            model_name="share",
            name="account",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.settlementaccount",
                verbose_name="account",
            ),
        ),
        migrations.AddField(
            model_name="share",
            name="default",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="shares",
                to="clearing.default",
                verbose_name="default",
            ),
        ),
        migrations.AddField(
            model_name="share",
            name="member",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.member",
                verbose_name="member",
            ),
        ),
        migrations.AddField(
            model_name="repayment",
            name="share",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="repayments",
                to="clearing.share",
                verbose_name="share of a loss",
            ),
        ),
        migrations.AddField(
            model_name="shortfall",
            name="account",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.settlementaccount",
                verbose_name="account",
            ),
        ),
        migrations.AddField(
            model_name="shortfall",
            name="session",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.session",
                verbose_name="session",
            ),
        ),
        migrations.AddField(
            model_name="shortlimit",
            name="asset",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.asset",
                verbose_name="security",
            ),
        ),
        migrations.AddField(
            model_name="shortlimit",
            name="trade_account",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.tradeaccount",
                verbose_name="trade account",
            ),
        ),
        migrations.AddField(
            model_name="signinpolicy",
            name="member",
            field=models.OneToOneField(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.member",
                verbose_name="member",
            ),
        ),
        migrations.AddField(
            model_name="split",
            name="asset",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.asset",
                verbose_name="asset",
            ),
        ),
        migrations.AddField(
            model_name="standingchange",
            name="member",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="standing_changes",
                to="clearing.member",
                verbose_name="member",
            ),
        ),
        migrations.AddField(
            model_name="standingreturn",
            name="account",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.settlementaccount",
                verbose_name="account",
            ),
        ),
        migrations.AddField(
            model_name="standingreturn",
            name="asset",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to="clearing.asset", verbose_name="asset"
            ),
        ),
        migrations.AddField(
            model_name="standingreturn",
            name="details",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.bankdetails",
                verbose_name="bank details",
            ),
        ),
        migrations.AddField(
            model_name="t0position",
            name="account",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.settlementaccount",
                verbose_name="account",
            ),
        ),
        migrations.AddField(
            model_name="t0position",
            name="asset",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to="clearing.asset", verbose_name="asset"
            ),
        ),
        migrations.AddField(
            model_name="t0transfer",
            name="account",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.settlementaccount",
                verbose_name="account",
            ),
        ),
        migrations.AddField(
            model_name="t0transfer",
            name="asset",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to="clearing.asset", verbose_name="asset"
            ),
        ),
        migrations.AddField(
            model_name="planrate",
            name="plan",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="rates",
                to="clearing.tariffplan",
            ),
        ),
        migrations.AddField(
            model_name="billedmonth",
            name="plan",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.tariffplan",
                verbose_name="plan",
            ),
        ),
        migrations.AddField(
            model_name="thresholds",
            name="account",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.settlementaccount",
                verbose_name="account",
            ),
        ),
        migrations.AddField(
            model_name="thresholds",
            name="member",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.member",
                verbose_name="member",
            ),
        ),
        migrations.AddField(
            model_name="timeinstruction",
            name="account",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.settlementaccount",
                verbose_name="account",
            ),
        ),
        migrations.AddField(
            model_name="borrowing",
            name="lender",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.settlementaccount",
                verbose_name="lender",
            ),
        ),
        migrations.AddConstraint(
            model_name="calendarday",
            constraint=models.UniqueConstraint(fields=("asset", "date", "is_override"), name="one_day"),
        ),
        migrations.CreateModel(
            name="StandIn",
            fields=[
                (
                    "contract",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="stand_in",
                        serialize=False,
                        to="clearing.contract",
                        verbose_name="contract",
                    ),
                ),
                ("value", clearing.models.base.ExactField(verbose_name="value as last marked")),
            ],
            options={
                "verbose_name": "contract taken over",
                "verbose_name_plural": "contracts taken over",
                "ordering": ["-contract_id"],
            },
        ),
        migrations.AddField(
            model_name="marking",
            name="contract",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="markings",
                to="clearing.contract",
                verbose_name="contract",
            ),
        ),
        migrations.AddField(
            model_name="contract",
            name="account",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="clearing.settlementaccount",
                verbose_name="account",
            ),
        ),
        migrations.AddField(
            model_name="contract",
            name="instrument",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="clearing.instrument",
                verbose_name="instrument",
            ),
        ),
        migrations.AddField(
            model_name="contract",
            name="trade_account",
            field=models.ForeignKey(
                db_constraint=False,
                db_index=False,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="clearing.tradeaccount",
                verbose_name="trade account",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="amendment",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE integrity_constraint_violation USING MESSAGE = TG_TABLE_NAME || ' is append-only';",
                    hash="8aa71e91dbad47088502a6f5d67a7b3ec2f1ebd6",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_append_only_25627",
                    table="clearing_amendment",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="corporateaction",
            constraint=models.UniqueConstraint(fields=("asset", "kind", "date"), name="applied_once"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="corporateaction",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE integrity_constraint_violation USING MESSAGE = TG_TABLE_NAME || ' is append-only';",
                    hash="ed1521cb38176e8b095dfe2799f81d6d7ccbb319",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_append_only_12327",
                    table="clearing_corporateaction",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="couponperiod",
            constraint=models.UniqueConstraint(fields=("asset", "end"), name="one_coupon"),
        ),
        migrations.AddConstraint(
            model_name="dividend",
            constraint=models.UniqueConstraint(fields=("asset", "record_date"), name="one_dividend"),
        ),
        migrations.AddField(
            model_name="feearrangement",
            name="account",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.settlementaccount",
                verbose_name="named fee account",
            ),
        ),
        migrations.AddField(
            model_name="feearrangement",
            name="plan",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.tariffplan",
                verbose_name="plan",
            ),
        ),
        migrations.AddConstraint(
            model_name="default",
            constraint=models.UniqueConstraint(
                condition=models.Q(("status__in", ["proposed", "declared", "closed_out"])),
                fields=("member",),
                name="one_default_under_way",
            ),
        ),
        migrations.AddConstraint(
            model_name="contact",
            constraint=models.UniqueConstraint(
                condition=models.Q(("is_removed", False)),
                fields=("member", "address"),
                name="one_contact",
                nulls_distinct=False,
            ),
        ),
        migrations.AddConstraint(
            model_name="fixing",
            constraint=models.UniqueConstraint(fields=("asset", "benchmark", "date"), name="one_fixing"),
        ),
        migrations.AddConstraint(
            model_name="fund",
            constraint=models.CheckConstraint(
                condition=models.Q(("held__gte", 0)), name="a_fund_holds_no_less_than_nothing"
            ),
        ),
        migrations.AddIndex(
            model_name="fundcall",
            index=models.Index(condition=models.Q(("ended_at", None)), fields=["due_at"], name="fund_call_unmet"),
        ),
        migrations.AddConstraint(
            model_name="fundcall",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(
                        (
                            "amount__gt",
                            django.db.models.expressions.CombinedExpression(models.F("paid"), "+", models.F("waived")),
                        ),
                        ("ended_at", None),
                    ),
                    models.Q(
                        (
                            "amount",
                            django.db.models.expressions.CombinedExpression(models.F("paid"), "+", models.F("waived")),
                        ),
                        ("ended_at__isnull", False),
                    ),
                    _connector="OR",
                ),
                name="a_fund_call_ends_when_nothing_is_left",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="fundmovement",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE integrity_constraint_violation USING MESSAGE = TG_TABLE_NAME || ' is append-only';",
                    hash="0650d06675252b38ef458adada6b00b81b0cebd8",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_append_only_1a997",
                    table="clearing_fundmovement",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="housebankaccount",
            constraint=models.UniqueConstraint(
                condition=models.Q(("is_main", True)), fields=("asset",), name="one_main_bank_account"
            ),
        ),
        migrations.AddConstraint(
            model_name="housebankaccount",
            constraint=models.UniqueConstraint(fields=("number", "asset"), name="a_statement_names_one_bank_account"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="bankstatement",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE integrity_constraint_violation USING MESSAGE = TG_TABLE_NAME || ' is append-only';",
                    hash="cf7245ca6cbbb1be869310d01cce41879f4b1b1e",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_append_only_fcb9c",
                    table="clearing_bankstatement",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="settlementaccount",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("level", 1), ("parent", None)),
                    models.Q(("level__in", [2, 3]), ("parent__isnull", False)),
                    _connector="OR",
                ),
                name="only_level_1_has_no_parent",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="entitlement",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE integrity_constraint_violation USING MESSAGE = TG_TABLE_NAME || ' is append-only';",
                    hash="7cd12ab9271786ada1ddbf21401402e039d65a90",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_append_only_77073",
                    table="clearing_entitlement",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="closeoutsum",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE integrity_constraint_violation USING MESSAGE = TG_TABLE_NAME || ' is append-only';",
                    hash="a60d2f9ead3115e230ce57c505c4acc269038489",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_append_only_27372",
                    table="clearing_closeoutsum",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="charge",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    (
                        "amount",
                        django.db.models.expressions.CombinedExpression(
                            django.db.models.expressions.CombinedExpression(
                                django.db.models.expressions.CombinedExpression(
                                    models.F("house"), "+", models.F("exchange")
                                ),
                                "+",
                                models.F("centre"),
                            ),
                            "+",
                            models.F("passed_on"),
                        ),
                    )
                ),
                name="a_charge_is_its_parts",
            ),
        ),
        migrations.AddConstraint(
            model_name="charge",
            constraint=models.UniqueConstraint(fields=("member", "kind", "period"), name="once_for_a_period"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="charge",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE integrity_constraint_violation USING MESSAGE = TG_TABLE_NAME || ' is append-only';",
                    hash="6c824c2bb1fdd9d1f3c3c3b89061a4857ae7cd42",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_append_only_25fc1",
                    table="clearing_charge",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="certificateissue",
            constraint=models.UniqueConstraint(fields=("account", "certificate"), name="one_certificate_issue"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="balancingtrade",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE integrity_constraint_violation USING MESSAGE = TG_TABLE_NAME || ' is append-only';",
                    hash="d4b801c284e4a4ad3cc6c5a1dea83ebbfb0dc377",
                    level="STATEMENT",
                    operation="DELETE",
                    pgid="pgtrigger_append_only_81ccc",
                    table="clearing_balancingtrade",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="balance",
            constraint=models.UniqueConstraint(
                fields=("account", "book", "asset", "value_date", "pool", "lane"),
                name="one_balance",
                nulls_distinct=False,
            ),
        ),
        migrations.AddConstraint(
            model_name="alert",
            constraint=models.UniqueConstraint(
                condition=models.Q(("cleared_at", None)),
                fields=("member", "account", "threshold"),
                name="one_standing_alert",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="layeruse",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE integrity_constraint_violation USING MESSAGE = TG_TABLE_NAME || ' is append-only';",
                    hash="3bdc293a16caf8974600446a62b89e09b4f8769d",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_append_only_59a4d",
                    table="clearing_layeruse",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="multiplier",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE integrity_constraint_violation USING MESSAGE = TG_TABLE_NAME || ' is append-only';",
                    hash="55a90c76bde1d4f46a4724feb6bcbffa83ab3df6",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_append_only_1c78e",
                    table="clearing_multiplier",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="notice",
            index=models.Index(fields=["member", "at"], name="notice_of_member"),
        ),
        migrations.AddIndex(
            model_name="notice",
            index=models.Index(fields=["at"], name="notice_by_time"),
        ),
        migrations.AddIndex(
            model_name="notice",
            index=models.Index(
                condition=models.Q(("remind_at__isnull", False)), fields=["deadline"], name="notice_to_repeat"
            ),
        ),
        migrations.AddIndex(
            model_name="delivery",
            index=models.Index(condition=models.Q(("status", "waiting")), fields=["number"], name="delivery_waiting"),
        ),
        migrations.AddConstraint(
            model_name="delivery",
            constraint=models.UniqueConstraint(fields=("notice", "address"), name="one_delivery"),
        ),
        migrations.AddConstraint(
            model_name="noticemark",
            constraint=models.UniqueConstraint(fields=("login", "notice"), name="notice_read_once"),
        ),
        migrations.AddIndex(
            model_name="trade",
            index=models.Index(fields=["member", "-number"], name="trade_by_member"),
        ),
        migrations.AddIndex(
            model_name="trade",
            index=models.Index(
                condition=models.Q(("trading_member__isnull", False)),
                fields=["trading_member", "-number"],
                name="trade_by_trading_member",
            ),
        ),
        migrations.AddIndex(
            model_name="trade",
            index=models.Index(
                django.db.models.functions.text.Upper("reference"),
                condition=models.Q(("reference", ""), _negated=True),
                name="trade_by_reference",
            ),
        ),
        migrations.AddIndex(
            model_name="trade",
            index=models.Index(
                condition=models.Q(("status", "unpriced")), fields=["trade_date"], name="trade_unpriced"
            ),
        ),
        migrations.AddIndex(
            model_name="trade",
            index=models.Index(
                condition=models.Q(("discount__isnull", False)), fields=["far_date"], name="trade_of_repo"
            ),
        ),
        migrations.AddIndex(
            model_name="trade",
            index=models.Index(
                condition=models.Q(("mode", "book"), ("number__gt", models.F("match"))),
                fields=["instrument", "-number"],
                name="trade_on_tape",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="trade",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE integrity_constraint_violation USING MESSAGE = TG_TABLE_NAME || ' is append-only';",
                    hash="65c6cc0ef612b9525d7b6e12932e59750e3cbb41",
                    level="STATEMENT",
                    operation="DELETE OR TRUNCATE",
                    pgid="pgtrigger_append_only_5b129",
                    table="clearing_trade",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="trade",
            trigger=pgtrigger.compiler.Trigger(
                name="as_concluded",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition='WHEN (OLD."number" IS DISTINCT FROM (NEW."number") OR OLD."at" IS DISTINCT FROM (NEW."at") OR OLD."member_id" IS DISTINCT FROM (NEW."member_id") OR OLD."instrument_id" IS DISTINCT FROM (NEW."instrument_id") OR OLD."side" IS DISTINCT FROM (NEW."side") OR OLD."lots" IS DISTINCT FROM (NEW."lots") OR OLD."quantity" IS DISTINCT FROM (NEW."quantity") OR OLD."match" IS DISTINCT FROM (NEW."match"))',
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update rows from % table', TG_TABLE_NAME;",
                    hash="13605e2df0335ddefeaa44fe29ad12fa9aee57e9",
                    operation="UPDATE",
                    pgid="pgtrigger_as_concluded_bbb2c",
                    table="clearing_trade",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="order",
            index=models.Index(fields=["member", "-number"], name="order_by_member"),
        ),
        migrations.AddIndex(
            model_name="order",
            index=models.Index(
                condition=models.Q(("trading_member__isnull", False)),
                fields=["trading_member", "-number"],
                name="order_by_trading_member",
            ),
        ),
        migrations.AddIndex(
            model_name="order",
            index=models.Index(
                django.db.models.functions.text.Upper("reference"),
                condition=models.Q(("reference", ""), _negated=True),
                name="order_by_reference",
            ),
        ),
        migrations.AddIndex(
            model_name="order",
            index=models.Index(
                condition=models.Q(("mode", "ccp"), ("status", "open")),
                fields=["instrument", "side", "price", "lots", "number"],
                name="order_open_by_terms",
            ),
        ),
        migrations.AddIndex(
            model_name="order",
            index=models.Index(
                condition=models.Q(("shown__gt", 0), ("status", "open")),
                fields=["instrument", "side", "rank", "priority"],
                name="order_in_queue",
            ),
        ),
        migrations.AddIndex(
            model_name="order",
            index=models.Index(
                condition=models.Q(("alias__isnull", False)), fields=["alias", "-number"], name="order_by_alias"
            ),
        ),
        migrations.AddIndex(
            model_name="order",
            index=models.Index(
                condition=models.Q(("activates_at__isnull", False), ("priority", None), ("status", "open")),
                fields=["activates_at"],
                name="order_to_activate",
            ),
        ),
        migrations.AddIndex(
            model_name="order",
            index=models.Index(
                condition=models.Q(("mode", "book"), ("rate__isnull", False)),
                fields=["instrument", "trade_date", "-number"],
                name="order_in_repo_book",
            ),
        ),
        migrations.AddIndex(
            model_name="order",
            index=models.Index(
                condition=models.Q(("worth__isnull", False)), fields=["login", "trade_date"], name="order_sponsored"
            ),
        ),
        migrations.AddIndex(
            model_name="order",
            index=models.Index(condition=models.Q(("status", "open")), fields=["member"], name="order_open_by_member"),
        ),
        migrations.AddConstraint(
            model_name="parameterset",
            constraint=models.UniqueConstraint(fields=("asset", "journal"), name="one_publication"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="parameterset",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE integrity_constraint_violation USING MESSAGE = TG_TABLE_NAME || ' is append-only';",
                    hash="eede96d85e5e184f0fd94699637c71ab363124f1",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_append_only_1f363",
                    table="clearing_parameterset",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="bankentry",
            index=models.Index(fields=["bank_account", "booked_on"], name="bank_entry_by_day"),
        ),
        migrations.AddIndex(
            model_name="bankentry",
            index=models.Index(condition=models.Q(("status", "waiting")), fields=["number"], name="bank_entry_waiting"),
        ),
        migrations.AddIndex(
            model_name="bankentry",
            index=django.contrib.postgres.indexes.GinIndex(fields=["statements"], name="bank_entry_by_statement"),
        ),
        migrations.AddIndex(
            model_name="instruction",
            index=models.Index(
                condition=models.Q(("status__in", ["waiting", "approved"])),
                fields=["status", "cut_off"],
                name="instruction_reserved",
            ),
        ),
        migrations.AddConstraint(
            model_name="instruction",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("details", None), ("kind", "transfer"), ("to_account__isnull", False)),
                    models.Q(
                        models.Q(("kind", "transfer"), _negated=True), ("details__isnull", False), ("to_account", None)
                    ),
                    _connector="OR",
                ),
                name="an_instruction_has_one_destination",
            ),
        ),
        migrations.AddConstraint(
            model_name="instruction",
            constraint=models.UniqueConstraint(
                fields=("account", "asset", "kind", "settlement_date"), name="one_daily_return"
            ),
        ),
        migrations.AddConstraint(
            model_name="poolholding",
            constraint=models.UniqueConstraint(fields=("account", "certificate", "asset"), name="one_pool_holding"),
        ),
        migrations.AddConstraint(
            model_name="poolholding",
            constraint=models.CheckConstraint(
                condition=models.Q(("held__gt", 0)), name="a_pool_holding_holds_something"
            ),
        ),
        migrations.AddConstraint(
            model_name="porting",
            constraint=models.UniqueConstraint(
                condition=models.Q(("status__in", ["applied", "consented"])),
                fields=("client",),
                name="one_open_porting",
            ),
        ),
        migrations.AddConstraint(
            model_name="portedaccount",
            constraint=models.UniqueConstraint(fields=("porting", "source"), name="one_target"),
        ),
        migrations.AddIndex(
            model_name="posting",
            index=models.Index(
                condition=models.Q(("book", "collateral")), fields=["account", "journal"], name="posting_collateral"
            ),
        ),
        migrations.AddIndex(
            model_name="posting",
            index=models.Index(
                condition=models.Q(("book", "collateral"), _negated=True),
                fields=["account", "value_date"],
                name="posting_by_date",
            ),
        ),
        migrations.AddIndex(
            model_name="posting",
            index=django.contrib.postgres.indexes.BrinIndex(autosummarize=True, fields=["at"], name="posting_by_time"),
        ),
        migrations.AddConstraint(
            model_name="posting",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("account__isnull", False), ("book__in", ["collateral", "obligations", "debt"])),
                    models.Q(
                        ("account", None), models.Q(("book__in", ["collateral", "obligations", "debt"]), _negated=True)
                    ),
                    _connector="OR",
                ),
                name="a_posting_is_in_its_holders_book",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="posting",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE integrity_constraint_violation USING MESSAGE = TG_TABLE_NAME || ' is append-only';",
                    hash="cb6b03716386b860a8354c66c2921653044fb46d",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_append_only_56291",
                    table="clearing_posting",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="posting",
            trigger=pgtrigger.compiler.Trigger(
                name="balanced",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="\n    IF EXISTS (\n        SELECT FROM inserted GROUP BY journal, entry, asset, value_date HAVING sum(amount) <> 0\n    ) THEN\n        RAISE check_violation USING MESSAGE = 'An entry must sum to zero in each asset, on each date';\n    END IF;\n    RETURN NULL;\n",
                    hash="6161af443e45177c4f3e7e068858137a3e45642a",
                    level="STATEMENT",
                    operation="INSERT",
                    pgid="pgtrigger_balanced_062f0",
                    referencing="REFERENCING NEW TABLE AS inserted ",
                    table="clearing_posting",
                    when="AFTER",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="record",
            index=models.Index(
                condition=models.Q(("book", "collateral")), fields=["account", "journal"], name="record_collateral"
            ),
        ),
        migrations.AddIndex(
            model_name="record",
            index=models.Index(
                condition=models.Q(("book", "collateral"), _negated=True),
                fields=["account", "value_date"],
                name="record_by_date",
            ),
        ),
        migrations.AddIndex(
            model_name="record",
            index=django.contrib.postgres.indexes.BrinIndex(autosummarize=True, fields=["at"], name="record_by_time"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="record",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE integrity_constraint_violation USING MESSAGE = TG_TABLE_NAME || ' is append-only';",
                    hash="f462918d73a2a21b4ba6d744d70bc277efc0d6e9",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_append_only_976b1",
                    table="clearing_record",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="recovery",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE integrity_constraint_violation USING MESSAGE = TG_TABLE_NAME || ' is append-only';",
                    hash="c7a1debf331231399d07026f996eeaf9c80dd749",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_append_only_720a0",
                    table="clearing_recovery",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="refusedorder",
            index=models.Index(fields=["member", "-journal"], name="refusal_by_member"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="refusedorder",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE integrity_constraint_violation USING MESSAGE = TG_TABLE_NAME || ' is append-only';",
                    hash="77d7522284bddbd4e587f02fb2d74a3ef557e297",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_append_only_909ce",
                    table="clearing_refusedorder",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="rightschange",
            index=models.Index(
                condition=models.Q(("status", "waiting")), fields=["member"], name="rights_change_waiting"
            ),
        ),
        migrations.AddIndex(
            model_name="session",
            index=models.Index(condition=models.Q(("finished_at", None)), fields=["number"], name="session_unfinished"),
        ),
        migrations.AddConstraint(
            model_name="session",
            constraint=models.UniqueConstraint(fields=("slot", "asset"), name="one_session_for_a_slot"),
        ),
        migrations.AddConstraint(
            model_name="netobligation",
            constraint=models.UniqueConstraint(fields=("session", "account", "asset"), name="one_total"),
        ),
        migrations.AddConstraint(
            model_name="margincall",
            constraint=models.UniqueConstraint(
                condition=models.Q(("met_at", None)), fields=("account",), name="one_unmet_call"
            ),
        ),
        migrations.AddConstraint(
            model_name="sessionstep",
            constraint=models.UniqueConstraint(fields=("session", "member"), name="one_step"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="settlementprice",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE integrity_constraint_violation USING MESSAGE = TG_TABLE_NAME || ' is append-only';",
                    hash="4ae7f28c4048cf121df4c6b92981e71f99ce51cf",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_append_only_92f11",
                    table="clearing_settlementprice",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="share",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("amount__lte", models.F("held")), ("returned__gte", 0), ("returned__lte", models.F("amount"))
                ),
                name="a_share_is_within_what_was_held",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="repayment",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE integrity_constraint_violation USING MESSAGE = TG_TABLE_NAME || ' is append-only';",
                    hash="d5ed1c930943852041c958414bd0ec1a34e59d91",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_append_only_7d676",
                    table="clearing_repayment",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="shortfall",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE integrity_constraint_violation USING MESSAGE = TG_TABLE_NAME || ' is append-only';",
                    hash="39fb53b9c575277ffc88d59858cef4c4f984257d",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_append_only_91389",
                    table="clearing_shortfall",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="shortlimit",
            constraint=models.UniqueConstraint(
                fields=("trade_account", "asset", "is_by_house"), name="one_short_limit"
            ),
        ),
        migrations.AddConstraint(
            model_name="split",
            constraint=models.UniqueConstraint(fields=("asset", "date"), name="one_split"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="standingchange",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE integrity_constraint_violation USING MESSAGE = TG_TABLE_NAME || ' is append-only';",
                    hash="69a049a3f2ea80660c6dfc3bd6476d26a4c195a1",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_append_only_10f81",
                    table="clearing_standingchange",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="standingreturn",
            constraint=models.UniqueConstraint(
                condition=models.Q(("status", "stopped"), _negated=True),
                fields=("account", "asset", "status"),
                name="one_standing_return",
            ),
        ),
        migrations.AddConstraint(
            model_name="t0position",
            constraint=models.UniqueConstraint(fields=("account", "asset"), name="one_t0_position"),
        ),
        migrations.AddConstraint(
            model_name="t0position",
            constraint=models.CheckConstraint(
                condition=models.Q(("held__gt", 0)), name="a_t0_position_holds_something"
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="t0transfer",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE integrity_constraint_violation USING MESSAGE = TG_TABLE_NAME || ' is append-only';",
                    hash="7d3db070e835354968603d5ca2c45f0c24158437",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_append_only_08117",
                    table="clearing_t0transfer",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="planrate",
            constraint=models.UniqueConstraint(fields=("plan", "kind"), name="one_rate"),
        ),
        migrations.AddConstraint(
            model_name="billedmonth",
            constraint=models.UniqueConstraint(fields=("member", "month"), name="one_billed_month"),
        ),
        migrations.AddConstraint(
            model_name="timeinstruction",
            constraint=models.UniqueConstraint(
                fields=("account", "date"), name="one_instruction", nulls_distinct=False
            ),
        ),
        migrations.AddField(
            model_name="standin",
            name="default",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.default",
                verbose_name="default",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="marking",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE integrity_constraint_violation USING MESSAGE = TG_TABLE_NAME || ' is append-only';",
                    hash="71c83b3a2061d326379874ef831021e203f8fbfb",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_append_only_32d51",
                    table="clearing_marking",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="contract",
            index=models.Index(fields=["account", "-trade"], name="contract_by_account"),
        ),
        migrations.AddIndex(
            model_name="contract",
            index=models.Index(condition=models.Q(("status", "open")), fields=["account"], name="contract_open"),
        ),
    ]
