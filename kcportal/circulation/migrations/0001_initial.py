import uuid

import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("comparisons", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Artefact",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("artefact_type", models.CharField(max_length=40)),
                ("serial", models.CharField(max_length=80)),
                ("temperature_coefficients", models.JSONField(blank=True, default=dict)),
                ("replacement_reason", models.TextField(blank=True)),
                (
                    "comparison",
                    models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to="comparisons.comparison"),
                ),
                (
                    "picture",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="comparisons.attachment",
                    ),
                ),
                (
                    "replaces",
                    models.OneToOneField(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="replacement",
                        to="circulation.artefact",
                    ),
                ),
            ],
            options={
                "ordering": ["created_at"],
                "default_related_name": "artefacts",
            },
        ),
        migrations.CreateModel(
            name="Calibration",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("point", models.CharField(max_length=40)),
                ("measured_on", models.DateField()),
                ("value", models.CharField(max_length=60)),
                ("u", models.CharField(max_length=60)),
                ("artefact", models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to="circulation.artefact")),
                (
                    "comparison",
                    models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to="comparisons.comparison"),
                ),
            ],
            options={
                "ordering": ["measured_on"],
                "default_related_name": "calibrations",
            },
        ),
        migrations.CreateModel(
            name="Set",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("name", models.CharField(max_length=60)),
                ("position", models.PositiveIntegerField(default=0)),
                (
                    "comparison",
                    models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to="comparisons.comparison"),
                ),
            ],
            options={
                "ordering": ["position", "name"],
                "default_related_name": "sets",
            },
        ),
        migrations.AddField(
            model_name="artefact",
            name="set",
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to="circulation.set"),
        ),
        migrations.CreateModel(
            name="Visit",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("step", models.PositiveIntegerField()),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("planned", "Planned"),
                            ("in-transit", "In transit"),
                            ("arrived", "At the laboratory"),
                            ("departed", "Done"),
                            ("cancelled", "Cancelled"),
                        ],
                        default="planned",
                        max_length=20,
                    ),
                ),
                ("planned_start_on", models.DateField(blank=True, null=True)),
                ("planned_end_on", models.DateField(blank=True, null=True)),
                ("start_due_on", models.DateField(blank=True, null=True)),
                ("departure_due_on", models.DateField(blank=True, null=True)),
                ("results_due_on", models.DateField(blank=True, null=True)),
                ("received_on", models.DateField(blank=True, null=True)),
                ("departed_on", models.DateField(blank=True, null=True)),
                ("signed_at", models.DateTimeField(blank=True, null=True)),
                ("goes_on", models.BooleanField(default=False)),
                ("excused", models.BooleanField(default=False)),
                ("artefacts", models.ManyToManyField(to="circulation.artefact")),
                (
                    "comparison",
                    models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to="comparisons.comparison"),
                ),
                (
                    "laboratory",
                    models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to="comparisons.laboratory"),
                ),
                ("set", models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to="circulation.set")),
            ],
            options={
                "ordering": ["set__position", "step"],
                "default_related_name": "visits",
            },
        ),
        migrations.CreateModel(
            name="Reminder",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("duty", models.CharField(max_length=20)),
                ("due_on", models.DateField()),
                ("missed", models.BooleanField()),
                (
                    "comparison",
                    models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to="comparisons.comparison"),
                ),
                ("visit", models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to="circulation.visit")),
            ],
            options={
                "default_related_name": "reminders",
            },
        ),
        migrations.CreateModel(
            name="Receipt",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("dated_on", models.DateField()),
                ("damaged", models.BooleanField(default=False)),
                ("damaged_details", models.TextField(blank=True)),
                ("signature", models.CharField(max_length=200)),
                ("on_behalf", models.BooleanField(default=False)),
                ("needs_decision", models.BooleanField(default=False)),
                ("decision", models.TextField(blank=True)),
                ("opened", models.BooleanField(default=False)),
                ("opened_details", models.TextField(blank=True)),
                ("packaging_damaged", models.BooleanField(default=False)),
                ("packaging_damaged_details", models.TextField(blank=True)),
                ("affected", models.ManyToManyField(blank=True, related_name="+", to="circulation.artefact")),
                ("artefacts", models.ManyToManyField(blank=True, related_name="+", to="circulation.artefact")),
                (
                    "comparison",
                    models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to="comparisons.comparison"),
                ),
                ("photographs", models.ManyToManyField(blank=True, related_name="+", to="comparisons.attachment")),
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
                    "visit",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="receipt", to="circulation.visit"
                    ),
                ),
            ],
            options={
                "default_related_name": "receipts",
            },
        ),
        migrations.CreateModel(
            name="Departure",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("dated_on", models.DateField()),
                ("damaged", models.BooleanField(default=False)),
                ("damaged_details", models.TextField(blank=True)),
                ("signature", models.CharField(max_length=200)),
                ("on_behalf", models.BooleanField(default=False)),
                ("needs_decision", models.BooleanField(default=False)),
                ("decision", models.TextField(blank=True)),
                ("cleaned", models.BooleanField(default=False)),
                ("cleaned_details", models.TextField(blank=True)),
                ("incomplete", models.BooleanField(default=False)),
                ("incomplete_details", models.TextField(blank=True)),
                ("carrier", models.CharField(blank=True, max_length=100)),
                ("tracking", models.CharField(blank=True, max_length=100)),
                ("carnet", models.CharField(blank=True, max_length=100)),
                ("affected", models.ManyToManyField(blank=True, related_name="+", to="circulation.artefact")),
                ("artefacts", models.ManyToManyField(blank=True, related_name="+", to="circulation.artefact")),
                (
                    "comparison",
                    models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to="comparisons.comparison"),
                ),
                ("photographs", models.ManyToManyField(blank=True, related_name="+", to="comparisons.attachment")),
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
                    "visit",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT, related_name="departure", to="circulation.visit"
                    ),
                ),
            ],
            options={
                "default_related_name": "departures",
            },
        ),
        migrations.CreateModel(
            name="Delay",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("reason", models.TextField()),
                ("expected_on", models.DateField()),
                ("agreed_on", models.DateField(blank=True, null=True)),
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
                ("visit", models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to="circulation.visit")),
            ],
            options={
                "ordering": ["created_at"],
                "default_related_name": "delays",
            },
        ),
        migrations.AddConstraint(
            model_name="set",
            constraint=models.UniqueConstraint(fields=("comparison", "name"), name="set_name_is_unique"),
        ),
        migrations.AddConstraint(
            model_name="artefact",
            constraint=models.UniqueConstraint(
                fields=("comparison", "artefact_type", "serial"), name="artefact_serial_is_unique"
            ),
        ),
        migrations.AddConstraint(
            model_name="visit",
            constraint=models.UniqueConstraint(
                condition=models.Q(("status", "cancelled"), _negated=True),
                fields=("set", "step"),
                name="one_visit_a_step",
            ),
        ),
        migrations.AddConstraint(
            model_name="visit",
            constraint=models.UniqueConstraint(
                condition=models.Q(("status__in", ["in-transit", "arrived"])),
                fields=("set",),
                name="a_set_is_in_one_place",
            ),
        ),
        migrations.AddConstraint(
            model_name="reminder",
            constraint=models.UniqueConstraint(fields=("visit", "duty", "due_on", "missed"), name="remind_once"),
        ),
        migrations.AddConstraint(
            model_name="receipt",
            constraint=models.CheckConstraint(
                condition=models.Q(("opened", False), models.Q(("opened_details", ""), _negated=True), _connector="OR"),
                name="receipt_opened_has_details",
            ),
        ),
        migrations.AddConstraint(
            model_name="receipt",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("packaging_damaged", False),
                    models.Q(("packaging_damaged_details", ""), _negated=True),
                    _connector="OR",
                ),
                name="receipt_packaging_damaged_has_details",
            ),
        ),
        migrations.AddConstraint(
            model_name="receipt",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("damaged", False), models.Q(("damaged_details", ""), _negated=True), _connector="OR"
                ),
                name="receipt_damaged_has_details",
            ),
        ),
        migrations.AddConstraint(
            model_name="departure",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("damaged", False), models.Q(("damaged_details", ""), _negated=True), _connector="OR"
                ),
                name="departure_damaged_has_details",
            ),
        ),
        migrations.AddConstraint(
            model_name="departure",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("cleaned", False), models.Q(("cleaned_details", ""), _negated=True), _connector="OR"
                ),
                name="departure_cleaned_has_details",
            ),
        ),
        migrations.AddConstraint(
            model_name="departure",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("incomplete", False), models.Q(("incomplete_details", ""), _negated=True), _connector="OR"
                ),
                name="departure_incomplete_has_details",
            ),
        ),
        migrations.AddConstraint(
            model_name="delay",
            constraint=models.UniqueConstraint(
                condition=models.Q(("agreed_on", None)), fields=("visit",), name="one_open_delay"
            ),
        ),
    ]
