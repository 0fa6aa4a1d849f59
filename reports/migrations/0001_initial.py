import django.db.models.deletion
import pgtrigger.compiler
import pgtrigger.migrations
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("clearing", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Report",
            fields=[
                ("number", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="number")),
                (
                    "kind",
                    models.CharField(
                        choices=[("CCX04", "Total Net Obligations"), ("CCX99", "Collateral statement")],
                        max_length=8,
                        verbose_name="report",
                    ),
                ),
                ("date", models.DateField(verbose_name="business date")),
                ("pool", models.SmallIntegerField(verbose_name="pool")),
                ("at", models.DateTimeField(verbose_name="ordered")),
                ("journal", models.BigIntegerField(verbose_name="journal number")),
                ("settles_at", models.DateTimeField(null=True, verbose_name="settles")),
                ("names", models.JSONField(default=dict, editable=False, verbose_name="names")),
                ("issued_at", models.DateTimeField(null=True, verbose_name="issued")),
                ("file", models.FileField(blank=True, max_length=200, upload_to="", verbose_name="file")),
                ("sha256", models.CharField(blank=True, max_length=64, verbose_name="SHA-256")),
                ("size", models.BigIntegerField(null=True, verbose_name="size, bytes")),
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
                (
                    "previous",
                    models.OneToOneField(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="reports.report",
                        verbose_name="previous statement",
                    ),
                ),
                (
                    "session",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="clearing.session",
                        verbose_name="session",
                    ),
                ),
            ],
            options={
                "verbose_name": "report",
                "verbose_name_plural": "reports",
                "ordering": ["-number"],
            },
        ),
        migrations.CreateModel(
            name="Rendering",
            fields=[
                (
                    "report",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="reports.report",
                        verbose_name="report",
                    ),
                ),
                ("is_queued", models.BooleanField(default=False, verbose_name="queued")),
                ("left_until", models.DateTimeField(null=True, verbose_name="next attempt")),
                ("attempts", models.PositiveIntegerField(default=0, verbose_name="attempts")),
                ("error", models.TextField(blank=True, verbose_name="error")),
            ],
            options={
                "verbose_name": "report to render",
                "verbose_name_plural": "reports to render",
            },
        ),
        migrations.AddIndex(
            model_name="report",
            index=models.Index(fields=["member", "-number"], name="report_by_member"),
        ),
        migrations.AddConstraint(
            model_name="report",
            constraint=models.UniqueConstraint(fields=("session", "member", "kind"), name="one_report"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="report",
            trigger=pgtrigger.compiler.Trigger(
                name="issued_for_good",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition='WHEN (OLD."issued_at" IS NOT NULL)',
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update or delete rows from % table', TG_TABLE_NAME;",
                    hash="5714b31b61665b17f5d1ded994169320c5b85d04",
                    operation="UPDATE OR DELETE",
                    pgid="pgtrigger_issued_for_good_e19dd",
                    table="reports_report",
                    when="BEFORE",
                ),
            ),
        ),
    ]
