import django.contrib.postgres.fields
import django.db.models.deletion
import pgtrigger.compiler
import pgtrigger.migrations
from django.db import migrations, models

import clearing.models.base
import risk.rules.tolerances


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("clearing", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Backtest",
            fields=[
                ("number", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="number")),
                ("journal", models.BigIntegerField(verbose_name="journal number")),
                ("at", models.DateTimeField(verbose_name="time")),
                ("requested_by", models.CharField(max_length=120, verbose_name="asked for by")),
                ("name", models.CharField(blank=True, max_length=120, verbose_name="name")),
                (
                    "kind",
                    models.CharField(
                        blank=True,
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
                (
                    "assets",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(max_length=32), size=None, verbose_name="assets"
                    ),
                ),
                ("date_from", models.DateField(verbose_name="from")),
                ("date_to", models.DateField(verbose_name="to")),
                ("parameters", models.JSONField(verbose_name="parameters")),
                (
                    "positions",
                    models.CharField(
                        choices=[
                            ("held", "As they stood each evening"),
                            ("today", "Today's, held through the period"),
                            ("none", "Do not try accounts"),
                        ],
                        max_length=8,
                        verbose_name="positions",
                    ),
                ),
                (
                    "accounts",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(max_length=32), size=None, verbose_name="accounts"
                    ),
                ),
            ],
            options={
                "verbose_name": "backtest",
                "verbose_name_plural": "backtests",
                "ordering": ["-number"],
            },
        ),
        migrations.CreateModel(
            name="BacktestBreach",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "basis",
                    models.CharField(
                        choices=[("current", "Current"), ("proposed", "Proposed"), ("published", "Published")],
                        max_length=16,
                    ),
                ),
                ("side", models.CharField(choices=[("down", "Falls"), ("up", "Rises")], max_length=4)),
                ("date", models.DateField()),
                ("cover", clearing.models.base.ExactField()),
                ("move", clearing.models.base.ExactField()),
                ("excess", clearing.models.base.ExactField()),
            ],
        ),
        migrations.CreateModel(
            name="BacktestFile",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("language", models.CharField(max_length=2)),
                ("pdf", models.BinaryField()),
            ],
        ),
        migrations.CreateModel(
            name="BacktestResult",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("is_account", models.BooleanField()),
                ("code", models.CharField(max_length=32)),
                ("name", models.TextField()),
                ("parameters", models.JSONField(default=dict)),
                ("days", models.JSONField()),
            ],
        ),
        migrations.CreateModel(
            name="BacktestVerdict",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "basis",
                    models.CharField(
                        choices=[("current", "Current"), ("proposed", "Proposed"), ("published", "Published")],
                        max_length=16,
                    ),
                ),
                ("side", models.CharField(choices=[("down", "Falls"), ("up", "Rises")], max_length=4)),
                ("days", models.PositiveIntegerField()),
                ("breaches", models.PositiveIntegerField()),
                ("coverage", clearing.models.base.ExactField()),
                ("kupiec", clearing.models.base.ExactField()),
                ("mean_rate", clearing.models.base.ExactField()),
                ("largest_jump", clearing.models.base.ExactField()),
                (
                    "grade",
                    models.CharField(
                        choices=[
                            ("short", "Not enough"),
                            ("doubtful", "Doubtful"),
                            ("unproved", "Too few days"),
                            ("covered", "Enough"),
                        ],
                        max_length=16,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="BandAlert",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "side",
                    models.CharField(choices=[("down", "Lower"), ("up", "Upper")], max_length=4, verbose_name="bound"),
                ),
                ("term", models.PositiveIntegerField(null=True, verbose_name="key term, days")),
                ("journal", models.BigIntegerField(verbose_name="journal number")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("timing", "Being timed"),
                            ("waiting", "Waiting"),
                            ("widened", "Widened"),
                            ("dismissed", "Dismissed"),
                            ("lapsed", "Lapsed"),
                        ],
                        default="timing",
                        max_length=16,
                        verbose_name="status",
                    ),
                ),
                ("since", models.DateTimeField(verbose_name="near since")),
                ("broad_since", models.DateTimeField(null=True, verbose_name="backed by several since")),
                ("raised_at", models.DateTimeField(null=True, verbose_name="raised")),
                ("left_at", models.DateTimeField(null=True, verbose_name="prices left")),
                ("ended_at", models.DateTimeField(null=True, verbose_name="ended")),
                ("best", clearing.models.base.ExactField(verbose_name="best price or rate")),
                ("level", clearing.models.base.ExactField(verbose_name="band's bound")),
                (
                    "members",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(max_length=32), size=None, verbose_name="members"
                    ),
                ),
                ("units", clearing.models.base.ExactField(verbose_name="quantity")),
                ("login", models.CharField(blank=True, max_length=64, verbose_name="decided by")),
                ("reason", models.CharField(blank=True, max_length=120, verbose_name="reason")),
            ],
            options={
                "verbose_name": "band alert",
                "verbose_name_plural": "band alerts",
                "ordering": ["-journal", "asset_id", "side", "term"],
            },
        ),
        migrations.CreateModel(
            name="BestPrices",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("date", models.DateField(verbose_name="date")),
                ("is_external", models.BooleanField(default=False, verbose_name="from an outside source")),
                ("bid", clearing.models.base.ExactField(null=True, verbose_name="bid")),
                ("ask", clearing.models.base.ExactField(null=True, verbose_name="ask")),
                ("journal", models.BigIntegerField(verbose_name="journal number")),
            ],
            options={
                "verbose_name": "best prices",
                "verbose_name_plural": "best prices",
                "ordering": ["-date", "asset"],
            },
        ),
        migrations.CreateModel(
            name="BreakingMove",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("origin", models.CharField(blank=True, max_length=16, verbose_name="kind of scenario")),
                ("scenario_name", models.CharField(blank=True, max_length=120, verbose_name="scenario")),
                ("since", models.DateField(null=True, verbose_name="from")),
                ("until", models.DateField(null=True, verbose_name="to")),
                ("asset", models.CharField(max_length=32, verbose_name="asset that moves most")),
                ("move", clearing.models.base.ExactField(verbose_name="its move, %")),
                ("multiple", clearing.models.base.ExactField(null=True, verbose_name="times the scenario")),
                (
                    "groups",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(max_length=32), size=None, verbose_name="the two largest"
                    ),
                ),
            ],
            options={
                "verbose_name": "breaking move",
                "verbose_name_plural": "breaking moves",
                "ordering": ["-test_id", "id"],
            },
        ),
        migrations.CreateModel(
            name="CurveDay",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("currency", models.CharField(default="RUB", max_length=32, verbose_name="currency")),
                ("date", models.DateField(verbose_name="date")),
                ("figures", models.JSONField(verbose_name="parameters")),
                ("is_fitted", models.BooleanField(default=False, verbose_name="fitted to yields")),
                ("journal", models.BigIntegerField(verbose_name="journal number")),
            ],
            options={
                "verbose_name": "zero curve",
                "verbose_name_plural": "zero curves",
                "ordering": ["-date", "currency"],
            },
        ),
        migrations.CreateModel(
            name="DailyRun",
            fields=[
                ("number", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="number")),
                ("date", models.DateField(verbose_name="date")),
                ("is_timetabled", models.BooleanField(verbose_name="by the timetable")),
                (
                    "assets",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(max_length=32), size=None, verbose_name="assets"
                    ),
                ),
                ("at", models.DateTimeField(verbose_name="started")),
                ("started_by", models.CharField(max_length=64, verbose_name="started by")),
                ("journal", models.BigIntegerField(verbose_name="journal number")),
                (
                    "status",
                    models.CharField(
                        choices=[("running", "Calculating"), ("done", "Calculated"), ("failed", "Failed")],
                        default="running",
                        max_length=16,
                        verbose_name="status",
                    ),
                ),
                ("finished_at", models.DateTimeField(null=True, verbose_name="finished")),
                ("finished_in", models.BigIntegerField(null=True)),
                ("error", models.CharField(blank=True, max_length=500, verbose_name="error")),
                ("effects", models.JSONField(default=list, verbose_name="effect on limits")),
            ],
            options={
                "verbose_name": "daily run",
                "verbose_name_plural": "daily runs",
                "ordering": ["-number"],
            },
        ),
        migrations.CreateModel(
            name="GroupResult",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("origin", models.CharField(blank=True, max_length=16, verbose_name="kind of scenario")),
                ("scenario_name", models.CharField(blank=True, max_length=120, verbose_name="scenario")),
                ("since", models.DateField(null=True, verbose_name="from")),
                ("until", models.DateField(null=True, verbose_name="to")),
                ("group", models.CharField(max_length=32, verbose_name="group of affiliates")),
                (
                    "members",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(max_length=32), size=None, verbose_name="members"
                    ),
                ),
                ("loss", clearing.models.base.ExactField(verbose_name="stress loss, RUB")),
                ("uncovered", clearing.models.base.ExactField(verbose_name="loss beyond collateral, RUB")),
            ],
            options={
                "verbose_name": "stress result of a group",
                "verbose_name_plural": "stress results of groups",
                "ordering": ["-test_id", "-uncovered", "-loss", "group"],
            },
        ),
        migrations.CreateModel(
            name="KeptAssessment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("date", models.DateField(verbose_name="date")),
                ("proposed", models.JSONField(null=True, verbose_name="parameters")),
                ("hold", models.JSONField(null=True, verbose_name="why it is held back")),
                ("workings", models.JSONField(verbose_name="workings")),
                ("state", models.JSONField(verbose_name="what the next evening starts from")),
                ("journal", models.BigIntegerField(verbose_name="journal number")),
            ],
            options={
                "verbose_name": "assessment of an asset",
                "verbose_name_plural": "assessments of assets",
                "ordering": ["-date", "asset"],
            },
        ),
        migrations.CreateModel(
            name="LiquidityResult",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "groups",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(max_length=32), size=None, verbose_name="the two largest"
                    ),
                ),
                ("needed", clearing.models.base.ExactField(verbose_name="needed")),
                ("sources", clearing.models.base.ExactField(verbose_name="liquidity sources")),
                ("funds", clearing.models.base.ExactField(verbose_name="funds and capital")),
                ("drawn", clearing.models.base.ExactField(verbose_name="already drawn")),
            ],
            options={
                "verbose_name": "test of liquidity",
                "verbose_name_plural": "tests of liquidity",
                "ordering": ["-test_id", "asset_id"],
            },
        ),
        migrations.CreateModel(
            name="LiquiditySource",
            fields=[
                ("code", models.CharField(max_length=32, primary_key=True, serialize=False, verbose_name="code")),
                ("name", models.CharField(max_length=120, verbose_name="name")),
                ("amount", clearing.models.base.ExactField(verbose_name="amount")),
                ("at", models.DateTimeField(verbose_name="time")),
                ("set_by", models.CharField(max_length=64, verbose_name="set by")),
            ],
            options={
                "verbose_name": "liquidity source",
                "verbose_name_plural": "liquidity sources",
                "ordering": ["asset", "code"],
            },
        ),
        migrations.CreateModel(
            name="MarketPrice",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("date", models.DateField(verbose_name="date")),
                ("price", clearing.models.base.ExactField(verbose_name="price")),
                ("turnover", clearing.models.base.ExactField(null=True, verbose_name="turnover, RUB")),
                ("journal", models.BigIntegerField(verbose_name="journal number")),
            ],
            options={
                "verbose_name": "imported price",
                "verbose_name_plural": "imported prices",
                "ordering": ["-date", "asset"],
            },
        ),
        migrations.CreateModel(
            name="Override",
            fields=[
                ("number", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="number")),
                ("at", models.DateTimeField(verbose_name="time")),
                ("journal", models.BigIntegerField(verbose_name="journal number")),
                ("proposed_by", models.CharField(max_length=64, verbose_name="proposed by")),
                ("figures", models.JSONField(verbose_name="parameters")),
                ("reason", models.CharField(max_length=120, verbose_name="reason")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("waiting", "Waiting"),
                            ("published", "Published"),
                            ("declined", "Declined"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        default="waiting",
                        max_length=16,
                        verbose_name="status",
                    ),
                ),
                ("decided_at", models.DateTimeField(null=True, verbose_name="decided")),
                ("decided_by", models.CharField(blank=True, max_length=64, verbose_name="decided by")),
                ("decided_in", models.BigIntegerField(null=True)),
                ("answer", models.CharField(blank=True, max_length=120, verbose_name="declined because")),
            ],
            options={
                "verbose_name": "override",
                "verbose_name_plural": "overrides",
                "ordering": ["-number"],
            },
        ),
        migrations.CreateModel(
            name="PriceFlag",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("date", models.DateField(verbose_name="date")),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("jump", "Jump like a split"),
                            ("gap", "Gap"),
                            ("unchanged", "Stale: unchanged"),
                            ("old", "Stale: old"),
                        ],
                        max_length=16,
                        verbose_name="kind",
                    ),
                ),
                ("price", clearing.models.base.ExactField(verbose_name="price")),
                ("since", models.DateField(verbose_name="date of the earlier price")),
                ("earlier", clearing.models.base.ExactField(verbose_name="earlier price")),
                ("ratio", clearing.models.base.ExactField(null=True, verbose_name="new shares for one old")),
                ("accepted_by", models.CharField(blank=True, max_length=150, verbose_name="accepted by")),
                ("reason", models.CharField(blank=True, max_length=120, verbose_name="reason")),
                ("journal", models.BigIntegerField(verbose_name="journal number")),
            ],
            options={
                "verbose_name": "flagged price",
                "verbose_name_plural": "flagged prices",
                "ordering": ["-date", "asset", "kind"],
            },
        ),
        migrations.CreateModel(
            name="Proposal",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("waiting", "Waiting"),
                            ("held", "Held"),
                            ("published", "Published"),
                            ("rejected", "Rejected"),
                            ("overridden", "Overridden"),
                            ("superseded", "Superseded"),
                        ],
                        max_length=16,
                        verbose_name="status",
                    ),
                ),
                ("figures", models.JSONField(null=True, verbose_name="parameters")),
                ("hold", models.JSONField(null=True, verbose_name="held because")),
                ("workings", models.JSONField(verbose_name="workings")),
                (
                    "causes",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(
                            choices=[
                                (risk.rules.tolerances.Cause["SWITCHED_OFF"], "Automatic publication is off"),
                                (risk.rules.tolerances.Cause["FIRST"], "First publication"),
                                (risk.rules.tolerances.Cause["PRICE"], "Price beyond tolerance"),
                                (risk.rules.tolerances.Cause["RATES"], "Rates beyond tolerance"),
                                (risk.rules.tolerances.Cause["BAND"], "Band beyond tolerance"),
                                (risk.rules.tolerances.Cause["CARRY"], "Carry beyond tolerance"),
                                (risk.rules.tolerances.Cause["CONCENTRATION"], "New concentration limits"),
                                (risk.rules.tolerances.Cause["OLDER_PRICE"], "Older price than stands"),
                                (risk.rules.tolerances.Cause["SPLIT"], "Split with open positions"),
                                (risk.rules.tolerances.Cause["WIDENED"], "Widened since these prices"),
                                (risk.rules.tolerances.Cause["OVERRIDE"], "An override stands or waits"),
                                (risk.rules.tolerances.Cause["NEWER"], "Published during the run"),
                                (risk.rules.tolerances.Cause["NEGATIVE_LIMIT"], "A limit would go negative"),
                            ],
                            max_length=16,
                        ),
                        default=list,
                        size=None,
                        verbose_name="waits because",
                    ),
                ),
                ("price", clearing.models.base.ExactField(null=True, verbose_name="price, RUB")),
                ("s1", clearing.models.base.ExactField(null=True, verbose_name="S1, %")),
                ("compared_with", models.BigIntegerField(null=True)),
                ("split", clearing.models.base.ExactField(null=True, verbose_name="new shares for one old")),
                ("price_change", clearing.models.base.ExactField(null=True, verbose_name="change of price, %")),
                ("rate_change", clearing.models.base.ExactField(null=True, verbose_name="change of rates, points")),
                ("band_change", clearing.models.base.ExactField(null=True, verbose_name="change of band, points")),
                ("carry_change", clearing.models.base.ExactField(null=True, verbose_name="change of carry, points")),
                ("decided_at", models.DateTimeField(null=True, verbose_name="decided")),
                ("decided_by", models.CharField(blank=True, max_length=64, verbose_name="decided by")),
                ("decided_in", models.BigIntegerField(null=True, verbose_name="journal number")),
                ("reason", models.CharField(blank=True, max_length=120, verbose_name="reason")),
            ],
            options={
                "verbose_name": "proposal",
                "verbose_name_plural": "proposals",
                "ordering": ["-run_id", "asset_id"],
            },
        ),
        migrations.CreateModel(
            name="RepoIndex",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("family", models.CharField(max_length=32, verbose_name="indicator")),
                ("days", models.PositiveIntegerField(verbose_name="term, days")),
                ("date", models.DateField(verbose_name="date")),
                ("rate", clearing.models.base.ExactField(verbose_name="rate, % a year")),
                ("journal", models.BigIntegerField(verbose_name="journal number")),
            ],
            options={
                "verbose_name": "REPO index",
                "verbose_name_plural": "REPO indices",
                "ordering": ["-date", "family", "days"],
            },
        ),
        migrations.CreateModel(
            name="StandingRates",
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
                ("s1", clearing.models.base.ExactField(verbose_name="S1, %")),
                ("s2", clearing.models.base.ExactField(verbose_name="S2, %")),
                ("s3", clearing.models.base.ExactField(verbose_name="S3, %")),
                ("lk1", clearing.models.base.ExactField(verbose_name="LK1, units")),
                ("lk2", clearing.models.base.ExactField(verbose_name="LK2, units")),
                ("band_width", clearing.models.base.ExactField(verbose_name="price band, ± %")),
                ("carry", models.JSONField(verbose_name="carry curve")),
            ],
            options={
                "verbose_name": "standing rates",
                "verbose_name_plural": "standing rates",
                "ordering": ["asset"],
            },
        ),
        migrations.CreateModel(
            name="StaticVersion",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "kind",
                    models.CharField(
                        blank=True,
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
                ("values", models.JSONField(verbose_name="parameters")),
                ("before", models.JSONField(default=dict, verbose_name="before")),
                ("login", models.CharField(max_length=120, verbose_name="login")),
                ("reason", models.CharField(blank=True, max_length=120, verbose_name="reason")),
                ("journal", models.BigIntegerField(verbose_name="journal number")),
                ("at", models.DateTimeField(verbose_name="time")),
            ],
            options={
                "verbose_name": "static parameters",
                "verbose_name_plural": "static parameters",
                "ordering": ["-journal", "kind", "asset"],
            },
        ),
        migrations.CreateModel(
            name="StressOutcome",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("origin", models.CharField(blank=True, max_length=16, verbose_name="kind of scenario")),
                ("scenario_name", models.CharField(blank=True, max_length=120, verbose_name="scenario")),
                ("since", models.DateField(null=True, verbose_name="from")),
                ("until", models.DateField(null=True, verbose_name="to")),
                ("rank", models.PositiveIntegerField(verbose_name="rank")),
                ("moves", models.JSONField(verbose_name="moves of assets, %")),
                (
                    "groups",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(max_length=32), size=None, verbose_name="the two largest"
                    ),
                ),
                ("cover_two", clearing.models.base.ExactField(verbose_name="loss on the two largest, RUB")),
            ],
            options={
                "verbose_name": "outcome of a scenario",
                "verbose_name_plural": "outcomes of scenarios",
                "ordering": ["-test_id", "rank"],
            },
        ),
        migrations.CreateModel(
            name="StressResult",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("origin", models.CharField(blank=True, max_length=16, verbose_name="kind of scenario")),
                ("scenario_name", models.CharField(blank=True, max_length=120, verbose_name="scenario")),
                ("since", models.DateField(null=True, verbose_name="from")),
                ("until", models.DateField(null=True, verbose_name="to")),
                ("date", models.DateField(verbose_name="date")),
                ("loss", clearing.models.base.ExactField(verbose_name="stress loss, RUB")),
                ("risk", clearing.models.base.ExactField(verbose_name="met by market and interest risk, RUB")),
                ("contribution", clearing.models.base.ExactField(verbose_name="contribution, RUB")),
                ("required", clearing.models.base.ExactField(null=True, verbose_name="stress collateral, RUB")),
                ("uncovered", clearing.models.base.ExactField(verbose_name="loss beyond collateral, RUB")),
                ("workings", models.JSONField(verbose_name="workings")),
            ],
            options={
                "verbose_name": "stress result",
                "verbose_name_plural": "stress results",
                "ordering": ["-test_id", "member_id"],
            },
        ),
        migrations.CreateModel(
            name="StressScenario",
            fields=[
                ("code", models.CharField(max_length=32, primary_key=True, serialize=False, verbose_name="code")),
                ("name", models.CharField(max_length=120, verbose_name="name")),
                ("moves", models.JSONField(verbose_name="moves of assets, %")),
                ("kind_moves", models.JSONField(verbose_name="moves of kinds of asset, %")),
                ("at", models.DateTimeField(verbose_name="time")),
                ("set_by", models.CharField(max_length=64, verbose_name="set by")),
            ],
            options={
                "verbose_name": "stress scenario",
                "verbose_name_plural": "stress scenarios",
                "ordering": ["code"],
            },
        ),
        migrations.CreateModel(
            name="StressTest",
            fields=[
                ("origin", models.CharField(blank=True, max_length=16, verbose_name="kind of scenario")),
                ("scenario_name", models.CharField(blank=True, max_length=120, verbose_name="scenario")),
                ("since", models.DateField(null=True, verbose_name="from")),
                ("until", models.DateField(null=True, verbose_name="to")),
                ("number", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="number")),
                ("date", models.DateField(verbose_name="date")),
                ("at", models.DateTimeField(verbose_name="started")),
                ("is_timetabled", models.BooleanField(verbose_name="by the timetable")),
                ("started_by", models.CharField(max_length=64, verbose_name="started by")),
                (
                    "status",
                    models.CharField(
                        choices=[("running", "Calculating"), ("done", "Calculated"), ("failed", "Failed")],
                        default="running",
                        max_length=16,
                        verbose_name="status",
                    ),
                ),
                ("error", models.CharField(blank=True, max_length=500, verbose_name="error")),
                ("cover_one", clearing.models.base.ExactField(null=True, verbose_name="loss on the largest, RUB")),
                ("cover_two", clearing.models.base.ExactField(null=True, verbose_name="loss on the two largest, RUB")),
                (
                    "groups",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(max_length=32),
                        default=list,
                        size=None,
                        verbose_name="the two largest",
                    ),
                ),
                ("resources", clearing.models.base.ExactField(null=True, verbose_name="resources, RUB")),
                (
                    "breaking_move",
                    clearing.models.base.ExactField(
                        null=True, verbose_name="smallest move that exhausts the resources, %"
                    ),
                ),
                (
                    "short_assets",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(max_length=32), default=list, size=None, verbose_name="short of"
                    ),
                ),
                (
                    "unmoved",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(max_length=32),
                        default=list,
                        size=None,
                        verbose_name="assets that no scenario moves",
                    ),
                ),
            ],
            options={
                "verbose_name": "stress test",
                "verbose_name_plural": "stress tests",
                "ordering": ["-number"],
            },
        ),
        migrations.CreateModel(
            name="TradedRate",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("days", models.PositiveIntegerField(verbose_name="term, days")),
                ("date", models.DateField(verbose_name="date")),
                ("rate", clearing.models.base.ExactField(verbose_name="weighted average rate")),
                ("close", clearing.models.base.ExactField(null=True, verbose_name="last rate")),
                ("journal", models.BigIntegerField(verbose_name="journal number")),
            ],
            options={
                "verbose_name": "REPO or swap rate",
                "verbose_name_plural": "REPO and swap rates",
                "ordering": ["-date", "asset", "days"],
            },
        ),
        migrations.CreateModel(
            name="Widening",
            fields=[
                (
                    "side",
                    models.CharField(choices=[("down", "Lower"), ("up", "Upper")], max_length=4, verbose_name="bound"),
                ),
                ("term", models.PositiveIntegerField(null=True, verbose_name="key term, days")),
                ("journal", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="journal number")),
                ("at", models.DateTimeField(verbose_name="time")),
                ("is_automatic", models.BooleanField(verbose_name="automatic")),
                ("reason", models.CharField(blank=True, max_length=120, verbose_name="reason")),
                ("base", clearing.models.base.ExactField(verbose_name="first S1, or the rate band's width")),
                ("shift", clearing.models.base.ExactField(verbose_name="coefficient of a widening")),
                ("x_pr", clearing.models.base.ExactField(null=True, verbose_name="range over band")),
                ("points", clearing.models.base.ExactField(verbose_name="step, points")),
                ("risk_before", clearing.models.base.ExactField(verbose_name="risk rate before, %")),
                ("risk_after", clearing.models.base.ExactField(verbose_name="risk rate after, %")),
                ("bound_before", clearing.models.base.ExactField(verbose_name="band's bound before")),
                ("bound_after", clearing.models.base.ExactField(verbose_name="band's bound after")),
            ],
            options={
                "verbose_name": "widening",
                "verbose_name_plural": "widenings",
                "ordering": ["-journal"],
            },
        ),
        migrations.CreateModel(
            name="BacktestWork",
            fields=[
                (
                    "backtest",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="work",
                        serialize=False,
                        to="risk.backtest",
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("waiting", "Waiting"),
                            ("running", "Running"),
                            ("done", "Done"),
                            ("failed", "Failed"),
                            ("cancelled", "Cancelled"),
                        ],
                        default="waiting",
                        max_length=16,
                    ),
                ),
                ("left_until", models.DateTimeField(null=True)),
                ("attempts", models.PositiveIntegerField(default=0)),
                ("percent_done", models.PositiveSmallIntegerField(default=0)),
                ("error", models.TextField(blank=True)),
                (
                    "left_out",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(max_length=32), default=list, size=None
                    ),
                ),
            ],
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="backtest",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE integrity_constraint_violation USING MESSAGE = TG_TABLE_NAME || ' is append-only';",
                    hash="2cca3fd33c21797717de9a68366e3c33e6d647b4",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_append_only_a363b",
                    table="risk_backtest",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddField(
            model_name="backtestfile",
            name="backtest",
            field=models.ForeignKey(
                db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name="files", to="risk.backtest"
            ),
        ),
        migrations.AddField(
            model_name="backtestresult",
            name="backtest",
            field=models.ForeignKey(
                db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name="results", to="risk.backtest"
            ),
        ),
        migrations.AddField(
            model_name="backtestbreach",
            name="result",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="breaches", to="risk.backtestresult"
            ),
        ),
        migrations.AddField(
            model_name="backtestverdict",
            name="result",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.CASCADE, related_name="verdicts", to="risk.backtestresult"
            ),
        ),
        migrations.AddField(
            model_name="bandalert",
            name="asset",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to="clearing.asset", verbose_name="asset"
            ),
        ),
        migrations.AddField(
            model_name="bestprices",
            name="asset",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.asset",
                verbose_name="asset",
            ),
        ),
        migrations.AddConstraint(
            model_name="curveday",
            constraint=models.UniqueConstraint(fields=("currency", "date"), name="one_curve"),
        ),
        migrations.AddIndex(
            model_name="dailyrun",
            index=models.Index(condition=models.Q(("status", "running")), fields=["number"], name="run_to_calculate"),
        ),
        migrations.AddConstraint(
            model_name="dailyrun",
            constraint=models.UniqueConstraint(
                condition=models.Q(("is_timetabled", True)), fields=("date",), name="one_run_a_day"
            ),
        ),
        migrations.AddField(
            model_name="keptassessment",
            name="asset",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to="clearing.asset", verbose_name="asset"
            ),
        ),
        migrations.AddField(
            model_name="liquidityresult",
            name="asset",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to="clearing.asset", verbose_name="asset"
            ),
        ),
        migrations.AddField(
            model_name="liquiditysource",
            name="asset",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to="clearing.asset", verbose_name="asset"
            ),
        ),
        migrations.AddField(
            model_name="marketprice",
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
            model_name="override",
            name="asset",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to="clearing.asset", verbose_name="asset"
            ),
        ),
        migrations.AddField(
            model_name="priceflag",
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
            model_name="proposal",
            name="asset",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to="clearing.asset", verbose_name="asset"
            ),
        ),
        migrations.AddField(
            model_name="proposal",
            name="run",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                to="risk.dailyrun",
                verbose_name="daily run",
            ),
        ),
        migrations.AddConstraint(
            model_name="repoindex",
            constraint=models.UniqueConstraint(fields=("family", "days", "date"), name="one_index"),
        ),
        migrations.AddField(
            model_name="staticversion",
            name="asset",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.asset",
                verbose_name="asset",
            ),
        ),
        migrations.AddField(
            model_name="stressresult",
            name="member",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.member",
                verbose_name="member",
            ),
        ),
        migrations.AddConstraint(
            model_name="stresstest",
            constraint=models.UniqueConstraint(
                condition=models.Q(("is_timetabled", True)), fields=("date",), name="one_stress_test_a_day"
            ),
        ),
        migrations.AddConstraint(
            model_name="stresstest",
            constraint=models.UniqueConstraint(
                condition=models.Q(("status", "running")), fields=("status",), name="one_stress_test_at_once"
            ),
        ),
        migrations.AddField(
            model_name="stressresult",
            name="test",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="results",
                to="risk.stresstest",
                verbose_name="stress test",
            ),
        ),
        migrations.AddField(
            model_name="stressoutcome",
            name="test",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="outcomes",
                to="risk.stresstest",
                verbose_name="stress test",
            ),
        ),
        migrations.AddField(
            model_name="liquidityresult",
            name="test",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="liquidity",
                to="risk.stresstest",
                verbose_name="stress test",
            ),
        ),
        migrations.AddField(
            model_name="groupresult",
            name="test",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="group_results",
                to="risk.stresstest",
                verbose_name="stress test",
            ),
        ),
        migrations.AddField(
            model_name="breakingmove",
            name="test",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="breaking_moves",
                to="risk.stresstest",
                verbose_name="stress test",
            ),
        ),
        migrations.AddField(
            model_name="tradedrate",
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
            model_name="widening",
            name="asset",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="+", to="clearing.asset", verbose_name="asset"
            ),
        ),
        migrations.AddConstraint(
            model_name="backtestfile",
            constraint=models.UniqueConstraint(fields=("backtest", "language"), name="one_backtest_file"),
        ),
        migrations.AddConstraint(
            model_name="backtestresult",
            constraint=models.UniqueConstraint(fields=("backtest", "is_account", "code"), name="one_result"),
        ),
        migrations.AddConstraint(
            model_name="bandalert",
            constraint=models.UniqueConstraint(
                condition=models.Q(("ended_at", None)),
                fields=("asset", "side", "term"),
                name="one_alert_a_bound",
                nulls_distinct=False,
            ),
        ),
        migrations.AddConstraint(
            model_name="bestprices",
            constraint=models.UniqueConstraint(fields=("asset", "date", "is_external"), name="one_best"),
        ),
        migrations.AddConstraint(
            model_name="keptassessment",
            constraint=models.UniqueConstraint(fields=("date", "asset"), name="one_assessment"),
        ),
        migrations.AddConstraint(
            model_name="marketprice",
            constraint=models.UniqueConstraint(fields=("asset", "date"), name="one_price"),
        ),
        migrations.AddConstraint(
            model_name="override",
            constraint=models.UniqueConstraint(
                condition=models.Q(("status", "waiting")), fields=("asset",), name="one_waiting_override"
            ),
        ),
        migrations.AddConstraint(
            model_name="priceflag",
            constraint=models.UniqueConstraint(fields=("asset", "date", "kind"), name="one_price_flag"),
        ),
        migrations.AddConstraint(
            model_name="proposal",
            constraint=models.UniqueConstraint(fields=("run", "asset"), name="one_proposal"),
        ),
        migrations.AddConstraint(
            model_name="proposal",
            constraint=models.UniqueConstraint(
                condition=models.Q(("status__in", ["waiting", "held"])), fields=("asset",), name="one_open_proposal"
            ),
        ),
        migrations.AddConstraint(
            model_name="staticversion",
            constraint=models.CheckConstraint(
                condition=models.Q(("kind", ""), ("asset__isnull", True), _connector="XOR"),
                name="of_a_kind_or_an_asset",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="staticversion",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE integrity_constraint_violation USING MESSAGE = TG_TABLE_NAME || ' is append-only';",
                    hash="38f08c2f08d9adabaab5d8dd676e3615bf0f018f",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_append_only_43e8a",
                    table="risk_staticversion",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="stressresult",
            constraint=models.UniqueConstraint(fields=("member", "test"), name="one_stress_result"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="stressresult",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE integrity_constraint_violation USING MESSAGE = TG_TABLE_NAME || ' is append-only';",
                    hash="af406c6b2f18c088de4c23d5f9faad239608a6ac",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_append_only_f6a31",
                    table="risk_stressresult",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="stressoutcome",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE integrity_constraint_violation USING MESSAGE = TG_TABLE_NAME || ' is append-only';",
                    hash="0d42fa6befad58cd6275920e45dca563e1ddd8ce",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_append_only_f18fc",
                    table="risk_stressoutcome",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="liquidityresult",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE integrity_constraint_violation USING MESSAGE = TG_TABLE_NAME || ' is append-only';",
                    hash="0329ab9fec43d316c7576a327502bf5cb48765eb",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_append_only_fe495",
                    table="risk_liquidityresult",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="groupresult",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE integrity_constraint_violation USING MESSAGE = TG_TABLE_NAME || ' is append-only';",
                    hash="9e22b22959f61e3d37a2b8ba966a2e3e68a2f9ef",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_append_only_4424b",
                    table="risk_groupresult",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="breakingmove",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE integrity_constraint_violation USING MESSAGE = TG_TABLE_NAME || ' is append-only';",
                    hash="b642505001c83e34cfd5a47c270b6e0170b075e9",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_append_only_45bb1",
                    table="risk_breakingmove",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="tradedrate",
            constraint=models.UniqueConstraint(fields=("asset", "days", "date"), name="one_traded_rate"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="widening",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE integrity_constraint_violation USING MESSAGE = TG_TABLE_NAME || ' is append-only';",
                    hash="89531add79bcb7cbb66acb0ae315e8f248ea9cc3",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_append_only_48c59",
                    table="risk_widening",
                    when="BEFORE",
                ),
            ),
        ),
    ]
