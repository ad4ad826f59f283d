import uuid

import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("comparisons", "0001_initial"),
        ("evaluation", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Version",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "series",
                    models.CharField(
                        choices=[("draft-a", "Draft A"), ("draft-b", "Draft B"), ("final", "Final")], max_length=10
                    ),
                ),
                ("number", models.PositiveIntegerField()),
                ("material_data", models.JSONField()),
                ("basis", models.JSONField()),
                ("changes", models.JSONField(default=list)),
                ("command", models.TextField()),
                ("outline", models.JSONField()),
                (
                    "comparison",
                    models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to="comparisons.comparison"),
                ),
                (
                    "docx",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="comparisons.attachment"
                    ),
                ),
                (
                    "evaluation",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="evaluation.evaluation"
                    ),
                ),
                (
                    "links",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="comparisons.attachment",
                    ),
                ),
                (
                    "pages",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="comparisons.attachment"
                    ),
                ),
                (
                    "pdf",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="comparisons.attachment"
                    ),
                ),
                (
                    "results",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="comparisons.attachment"
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "xlsx",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="comparisons.attachment"
                    ),
                ),
            ],
            options={
                "ordering": ["-created_at"],
                "default_related_name": "versions",
            },
        ),
        migrations.CreateModel(
            name="Comment",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("section", models.CharField(max_length=60)),
                ("who", models.CharField(max_length=500)),
                ("text", models.TextField()),
                ("answer", models.TextField(blank=True)),
                ("answered_by", models.CharField(blank=True, max_length=500)),
                ("answered_at", models.DateTimeField(blank=True, null=True)),
                (
                    "comparison",
                    models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to="comparisons.comparison"),
                ),
                (
                    "user",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                ("version", models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to="reports.version")),
            ],
            options={
                "ordering": ["created_at"],
                "default_related_name": "comments",
            },
        ),
        migrations.CreateModel(
            name="Choice",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("data", models.JSONField()),
                (
                    "comparison",
                    models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to="comparisons.comparison"),
                ),
            ],
            options={
                "default_related_name": "report_choices",
                "constraints": [models.UniqueConstraint(fields=("comparison",), name="one_choice_a_report")],
            },
        ),
        migrations.CreateModel(
            name="Issue",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("name", models.CharField(max_length=30)),
                ("note", models.TextField(blank=True)),
                ("checks", models.JSONField(default=list)),
                (
                    "ballot",
                    models.OneToOneField(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="comparisons.ballot",
                    ),
                ),
                (
                    "comparison",
                    models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to="comparisons.comparison"),
                ),
                (
                    "user",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "version",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="issue", to="reports.version"
                    ),
                ),
            ],
            options={
                "ordering": ["-created_at"],
                "default_related_name": "issues",
                "constraints": [models.UniqueConstraint(fields=("comparison", "name"), name="a_name_is_issued_once")],
            },
        ),
        migrations.CreateModel(
            name="Approval",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("who", models.CharField(max_length=500)),
                ("elsewhere", models.TextField(blank=True)),
                (
                    "comparison",
                    models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to="comparisons.comparison"),
                ),
                (
                    "user",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                ("version", models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to="reports.version")),
            ],
            options={
                "ordering": ["created_at"],
                "default_related_name": "approvals",
                "constraints": [models.UniqueConstraint(fields=("version", "user"), name="one_approval_a_person")],
            },
        ),
        migrations.CreateModel(
            name="Wording",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("key", models.CharField(max_length=30)),
                ("text", models.TextField(blank=True)),
                ("default", models.TextField(blank=True)),
                (
                    "comparison",
                    models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to="comparisons.comparison"),
                ),
            ],
            options={
                "default_related_name": "wordings",
                "constraints": [models.UniqueConstraint(fields=("comparison", "key"), name="one_wording_a_passage")],
            },
        ),
    ]
