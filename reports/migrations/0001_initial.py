import django.contrib.postgres.fields
import django.db.models.deletion
import pgtrigger.compiler
import pgtrigger.migrations
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("clearing", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Disclosure",
            fields=[
                ("number", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="number")),
                ("quarter", models.CharField(max_length=7, verbose_name="quarter")),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("waiting", "Being made"),
                            ("provisional", "Provisional"),
                            ("ready", "Ready to publish"),
                            ("published", "Published"),
                            ("replaced", "Replaced"),
                        ],
                        default="waiting",
                        max_length=16,
                        verbose_name="status",
                    ),
                ),
                ("requested_by", models.CharField(max_length=64, verbose_name="asked for by")),
                ("at", models.DateTimeField(verbose_name="time")),
                ("journal", models.BigIntegerField(null=True, verbose_name="journal number")),
                ("date_to", models.DateField(null=True, verbose_name="to")),
                ("figures", models.JSONField(default=dict, verbose_name="figures")),
                ("published_by", models.CharField(blank=True, max_length=64, verbose_name="published by")),
                ("published_at", models.DateTimeField(null=True, verbose_name="published")),
            ],
            options={
                "verbose_name": "disclosure",
                "verbose_name_plural": "disclosures",
                "ordering": ["-number"],
            },
        ),
        migrations.CreateModel(
            name="DisclosureFile",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("language", models.CharField(max_length=2)),
                ("format", models.CharField(max_length=4)),
                ("content", models.BinaryField()),
            ],
        ),
        migrations.CreateModel(
            name="Issue",
            fields=[
                ("journal", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="journal number")),
                ("at", models.DateTimeField(verbose_name="issued")),
            ],
            options={
                "verbose_name": "issue of a report",
                "verbose_name_plural": "issues of reports",
            },
        ),
        migrations.CreateModel(
            name="JournalSeal",
            fields=[
                ("date", models.DateField(primary_key=True, serialize=False, verbose_name="date")),
                ("entries", models.PositiveBigIntegerField(verbose_name="commands")),
                ("sha256", models.CharField(max_length=64, verbose_name="SHA-256")),
                ("public_key", models.CharField(max_length=64, verbose_name="public key")),
                ("signature", models.CharField(max_length=88, verbose_name="signature")),
            ],
            options={
                "verbose_name": "seal of the journal",
                "verbose_name_plural": "seals of the journal",
                "ordering": ["date"],
            },
        ),
        migrations.CreateModel(
            name="Report",
            fields=[
                ("number", models.BigIntegerField(primary_key=True, serialize=False, verbose_name="number")),
                ("kind", models.CharField(max_length=8, verbose_name="report")),
                ("requested_by", models.CharField(blank=True, max_length=64, verbose_name="asked for by")),
                ("date_from", models.DateField(verbose_name="from")),
                ("date", models.DateField(verbose_name="business date")),
                (
                    "language",
                    models.CharField(
                        choices=[("en", "English"), ("ru", "Русский")], max_length=8, verbose_name="language"
                    ),
                ),
                ("pool", models.SmallIntegerField(default=0, verbose_name="pool")),
                (
                    "accounts",
                    django.contrib.postgres.fields.ArrayField(
                        base_field=models.CharField(max_length=32), size=None, verbose_name="accounts"
                    ),
                ),
                ("at", models.DateTimeField(verbose_name="ordered")),
                ("journal", models.BigIntegerField(verbose_name="journal number")),
                ("snapshot", models.JSONField(default=dict, editable=False)),
                ("version", models.PositiveSmallIntegerField(default=1, verbose_name="version")),
                ("correction", models.CharField(blank=True, max_length=120, verbose_name="corrected because")),
                ("issued_at", models.DateTimeField(null=True, verbose_name="issued")),
            ],
            options={
                "verbose_name": "report",
                "verbose_name_plural": "reports",
                "ordering": ["-number"],
            },
        ),
        migrations.CreateModel(
            name="ReadMark",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
            ],
        ),
        migrations.CreateModel(
            name="ReportFile",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "format",
                    models.CharField(
                        choices=[("pdf", "PDF"), ("xlsx", "XLSX"), ("csv", "CSV"), ("xml", "XML")],
                        max_length=4,
                        verbose_name="format",
                    ),
                ),
                ("name", models.CharField(max_length=255, verbose_name="name")),
                ("stored_as", models.CharField(max_length=255, verbose_name="stored as")),
                ("size", models.BigIntegerField(verbose_name="bytes")),
                ("sha256", models.CharField(max_length=64, verbose_name="SHA-256")),
                ("signature", models.CharField(max_length=88, verbose_name="signature")),
            ],
            options={
                "verbose_name": "report's file",
                "verbose_name_plural": "reports' files",
                "ordering": ["id"],
            },
        ),
        migrations.CreateModel(
            name="SigningKey",
            fields=[
                (
                    "fingerprint",
                    models.CharField(max_length=16, primary_key=True, serialize=False, verbose_name="fingerprint"),
                ),
                ("public_key", models.CharField(max_length=64, verbose_name="public key")),
            ],
            options={
                "verbose_name": "signing key",
                "verbose_name_plural": "signing keys",
            },
        ),
        migrations.CreateModel(
            name="DisclosureWork",
            fields=[
                (
                    "disclosure",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="work",
                        serialize=False,
                        to="reports.disclosure",
                    ),
                ),
                ("left_until", models.DateTimeField(null=True)),
                ("is_queued", models.BooleanField(default=False)),
                ("error", models.TextField(blank=True)),
            ],
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="disclosure",
            trigger=pgtrigger.compiler.Trigger(
                name="kept_for_good",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE EXCEPTION 'pgtrigger: Cannot delete rows from % table', TG_TABLE_NAME;",
                    hash="856ffbced25837fc77e012b484af55df0d090ce7",
                    operation="DELETE",
                    pgid="pgtrigger_kept_for_good_00604",
                    table="reports_disclosure",
                    when="BEFORE",
                ),
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="disclosure",
            trigger=pgtrigger.compiler.Trigger(
                name="worked_out_once",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    condition='WHEN (OLD."figures" IS DISTINCT FROM (NEW."figures") AND OLD."journal" IS NOT NULL)',
                    func="RAISE EXCEPTION 'pgtrigger: Cannot update rows from % table', TG_TABLE_NAME;",
                    hash="edef521d5c109d4c3aec2dd2a311831d596a4c19",
                    operation="UPDATE",
                    pgid="pgtrigger_worked_out_once_ab5a6",
                    table="reports_disclosure",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddField(
            model_name="disclosurefile",
            name="disclosure",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="files",
                to="reports.disclosure",
            ),
        ),
        migrations.AddField(
            model_name="issue",
            name="member",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.member",
                verbose_name="member",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="journalseal",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE integrity_constraint_violation USING MESSAGE = TG_TABLE_NAME || ' is append-only';",
                    hash="77186c539e3fe5e0fbae9d900ef25908e51cc0a5",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_append_only_98b59",
                    table="reports_journalseal",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.CreateModel(
            name="Preview",
            fields=[
                (
                    "report",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to="reports.report",
                    ),
                ),
                ("content", models.JSONField()),
            ],
        ),
        migrations.CreateModel(
            name="Rendering",
            fields=[
                (
                    "report",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        primary_key=True,
                        related_name="rendering",
                        serialize=False,
                        to="reports.report",
                        verbose_name="report",
                    ),
                ),
                ("is_queued", models.BooleanField(default=False, verbose_name="queued")),
                ("left_until", models.DateTimeField(null=True, verbose_name="next attempt")),
                ("attempts", models.PositiveIntegerField(default=0, verbose_name="attempts")),
                ("error", models.TextField(blank=True, verbose_name="error")),
                ("rows_read", models.PositiveBigIntegerField(default=0, verbose_name="rows read")),
                ("percent_written", models.PositiveSmallIntegerField(default=0, verbose_name="written, %")),
            ],
            options={
                "verbose_name": "report to render",
                "verbose_name_plural": "reports to render",
            },
        ),
        migrations.AddField(
            model_name="report",
            name="member",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="clearing.member",
                verbose_name="member",
            ),
        ),
        migrations.AddField(
            model_name="report",
            name="previous",
            field=models.ForeignKey(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="reports.report",
                verbose_name="previous",
            ),
        ),
        migrations.AddField(
            model_name="report",
            name="replaces",
            field=models.OneToOneField(
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="replacement",
                to="reports.report",
                verbose_name="replaces",
            ),
        ),
        migrations.AddField(
            model_name="report",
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
            model_name="issue",
            name="report",
            field=models.OneToOneField(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="issue",
                to="reports.report",
                verbose_name="report",
            ),
        ),
        migrations.AddField(
            model_name="readmark",
            name="login",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="readmark",
            name="report",
            field=models.ForeignKey(
                db_index=False, on_delete=django.db.models.deletion.CASCADE, related_name="+", to="reports.report"
            ),
        ),
        migrations.AddField(
            model_name="reportfile",
            name="report",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="files",
                to="reports.report",
                verbose_name="report",
            ),
        ),
        migrations.AddField(
            model_name="issue",
            name="key",
            field=models.ForeignKey(
                db_index=False,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="reports.signingkey",
                verbose_name="key",
            ),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="signingkey",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE integrity_constraint_violation USING MESSAGE = TG_TABLE_NAME || ' is append-only';",
                    hash="84f26a444ba05f592bc504563e1d0778e2b4efc9",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_append_only_36a86",
                    table="reports_signingkey",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddConstraint(
            model_name="disclosurefile",
            constraint=models.UniqueConstraint(fields=("disclosure", "language", "format"), name="one_disclosure_file"),
        ),
        migrations.AddIndex(
            model_name="report",
            index=models.Index(fields=["member", "-number"], name="report_by_member"),
        ),
        migrations.AddIndex(
            model_name="report",
            index=models.Index(fields=["member", "kind", "-number"], name="report_by_kind"),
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
        migrations.AddConstraint(
            model_name="readmark",
            constraint=models.UniqueConstraint(fields=("login", "report"), name="read_once"),
        ),
        migrations.AddIndex(
            model_name="reportfile",
            index=models.Index(fields=["sha256"], name="file_by_checksum"),
        ),
        migrations.AddIndex(
            model_name="reportfile",
            index=models.Index(fields=["name"], name="file_by_name"),
        ),
        migrations.AddConstraint(
            model_name="reportfile",
            constraint=models.UniqueConstraint(fields=("report", "format"), name="one_file_in_each_format"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="reportfile",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE integrity_constraint_violation USING MESSAGE = TG_TABLE_NAME || ' is append-only';",
                    hash="9ac42a128bd1b5692c1a30e7b3a9495ea2270612",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_append_only_faeaa",
                    table="reports_reportfile",
                    when="BEFORE",
                ),
            ),
        ),
        migrations.AddIndex(
            model_name="issue",
            index=models.Index(fields=["member", "at"], name="issue_by_member"),
        ),
        migrations.AddIndex(
            model_name="issue",
            index=models.Index(fields=["key", "journal"], name="issue_by_key"),
        ),
        pgtrigger.migrations.AddTrigger(
            model_name="issue",
            trigger=pgtrigger.compiler.Trigger(
                name="append_only",
                sql=pgtrigger.compiler.UpsertTriggerSql(
                    func="RAISE integrity_constraint_violation USING MESSAGE = TG_TABLE_NAME || ' is append-only';",
                    hash="d56db882595f2fddfd866b4d7632c414dbd5f57b",
                    level="STATEMENT",
                    operation="UPDATE OR DELETE OR TRUNCATE",
                    pgid="pgtrigger_append_only_09418",
                    table="reports_issue",
                    when="BEFORE",
                ),
            ),
        ),
    ]
