import uuid

import django.db.models.deletion
import django.db.models.functions.text
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Comparison",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("identifier", models.CharField(max_length=100)),
                ("slug", models.SlugField(max_length=110, unique=True)),
                ("title", models.CharField(blank=True, max_length=200)),
                (
                    "stage",
                    models.CharField(
                        choices=[
                            ("planning", "Planning"),
                            ("measuring", "Measuring"),
                            ("pre-draft-a", "Pre-Draft A"),
                            ("draft-a", "Draft A"),
                            ("draft-b", "Draft B"),
                            ("final", "Final"),
                            ("abandoned", "Abandoned"),
                        ],
                        default="planning",
                        max_length=20,
                    ),
                ),
                ("sealed", models.BooleanField(default=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("agreed_at", models.DateTimeField(blank=True, null=True)),
                ("first_signed_at", models.DateTimeField(blank=True, null=True)),
                ("draft_a_issued_at", models.DateTimeField(blank=True, null=True)),
                ("published_at", models.DateTimeField(blank=True, null=True)),
            ],
            options={
                "ordering": ["identifier"],
                "constraints": [
                    models.UniqueConstraint(
                        django.db.models.functions.text.Lower("identifier"), name="comparison_identifier_is_unique"
                    ),
                    models.CheckConstraint(
                        condition=models.Q(("published_at", None), ("stage", "final"), _connector="OR"),
                        name="only_final_is_published",
                    ),
                ],
            },
        ),
        migrations.CreateModel(
            name="Ballot",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                (
                    "kind",
                    models.CharField(
                        choices=[
                            ("protocol", "Protocol"),
                            ("amendment", "Amendment"),
                            ("draft-a", "Draft A"),
                            ("change", "Change of results"),
                        ],
                        max_length=20,
                    ),
                ),
                ("subject", models.CharField(max_length=300)),
                ("description", models.TextField(blank=True)),
                ("subject_path", models.CharField(blank=True, max_length=300)),
                (
                    "state",
                    models.CharField(
                        choices=[("open", "Open"), ("agreed", "Agreed"), ("closed", "Closed without agreement")],
                        default="open",
                        max_length=20,
                    ),
                ),
                ("due_on", models.DateField(blank=True, null=True)),
                ("ended_at", models.DateTimeField(blank=True, null=True)),
                (
                    "comparison",
                    models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to="comparisons.comparison"),
                ),
            ],
            options={
                "ordering": ["-created_at"],
                "default_related_name": "ballots",
            },
        ),
        migrations.CreateModel(
            name="Laboratory",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("acronym", models.CharField(max_length=60)),
                ("name", models.CharField(blank=True, max_length=200)),
                ("country", models.CharField(blank=True, max_length=100)),
                ("region", models.CharField(blank=True, max_length=40)),
                ("address", models.TextField(blank=True)),
                ("contacts", models.TextField(blank=True)),
                (
                    "kind",
                    models.CharField(
                        choices=[("pilot", "Pilot"), ("link", "Link"), ("participant", "Participant")],
                        default="participant",
                        max_length=20,
                    ),
                ),
                (
                    "status",
                    models.CharField(
                        choices=[
                            ("proposed", "Proposed in an amendment"),
                            ("invited", "Invited"),
                            ("accepted", "Taking part"),
                            ("declined", "Declined"),
                            ("withdrawn", "Withdrawn"),
                            ("disqualified", "Disqualified"),
                        ],
                        default="invited",
                        max_length=20,
                    ),
                ),
                ("reason", models.TextField(blank=True)),
                ("position", models.PositiveIntegerField(default=0)),
                ("has_visits_to_sign", models.BooleanField(default=True)),
                ("could_see_others", models.BooleanField(default=False)),
                (
                    "comparison",
                    models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to="comparisons.comparison"),
                ),
            ],
            options={
                "verbose_name_plural": "laboratories",
                "ordering": ["position", "acronym"],
                "default_related_name": "laboratories",
            },
        ),
        migrations.CreateModel(
            name="Invitation",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("email", models.EmailField(max_length=254)),
                (
                    "role",
                    models.CharField(
                        choices=[
                            ("participant", "Participant"),
                            ("pilot", "Pilot"),
                            ("coordinator", "Coordinator"),
                            ("reviewer", "Reviewer"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("open", "Waiting for an answer"),
                            ("accepted", "Accepted"),
                            ("declined", "Declined"),
                            ("withdrawn", "Withdrawn"),
                        ],
                        default="open",
                        max_length=20,
                    ),
                ),
                ("digest", models.CharField(db_index=True, max_length=64)),
                ("expires_at", models.DateTimeField()),
                (
                    "comparison",
                    models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to="comparisons.comparison"),
                ),
                (
                    "invited_by",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "laboratory",
                    models.ForeignKey(
                        blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, to="comparisons.laboratory"
                    ),
                ),
            ],
            options={
                "ordering": ["created_at"],
                "default_related_name": "invitations",
            },
        ),
        migrations.CreateModel(
            name="Event",
            fields=[
                ("id", models.BigAutoField(primary_key=True, serialize=False)),
                ("at", models.DateTimeField(default=django.utils.timezone.now)),
                ("who", models.CharField(max_length=500)),
                ("kind", models.CharField(max_length=60)),
                ("text", models.TextField()),
                (
                    "audience",
                    models.CharField(
                        choices=[
                            ("members", "The protocol and the schedule"),
                            ("participants", "The laboratories' common business"),
                            ("drafts", "A laboratory's unsigned work"),
                            ("forms", "A laboratory's receipts, departures and delays"),
                            ("results", "A laboratory's revisions, uploads and notices"),
                            ("evaluations", "Evaluations and unissued reports"),
                            ("exclusions", "Decisions that open with Draft A"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "comparison",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="events", to="comparisons.comparison"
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
                    "laboratory",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="comparisons.laboratory",
                    ),
                ),
            ],
            options={
                "ordering": ["-id"],
            },
        ),
        migrations.CreateModel(
            name="Attachment",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("name", models.CharField(max_length=200)),
                ("media_type", models.CharField(max_length=100)),
                ("size", models.PositiveBigIntegerField()),
                ("sha256", models.CharField(max_length=64)),
                (
                    "audience",
                    models.CharField(
                        choices=[
                            ("members", "The protocol and the schedule"),
                            ("participants", "The laboratories' common business"),
                            ("drafts", "A laboratory's unsigned work"),
                            ("forms", "A laboratory's receipts, departures and delays"),
                            ("results", "A laboratory's revisions, uploads and notices"),
                            ("evaluations", "Evaluations and unissued reports"),
                            ("exclusions", "Decisions that open with Draft A"),
                        ],
                        max_length=20,
                    ),
                ),
                (
                    "comparison",
                    models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to="comparisons.comparison"),
                ),
                (
                    "laboratory",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="comparisons.laboratory",
                    ),
                ),
            ],
            options={
                "ordering": ["created_at"],
                "default_related_name": "attachments",
            },
        ),
        migrations.CreateModel(
            name="Member",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("is_participant", models.BooleanField(default=False)),
                ("is_pilot", models.BooleanField(default=False)),
                ("is_coordinator", models.BooleanField(default=False)),
                ("is_reviewer", models.BooleanField(default=False)),
                ("removed_at", models.DateTimeField(blank=True, null=True)),
                (
                    "comparison",
                    models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to="comparisons.comparison"),
                ),
                (
                    "laboratory",
                    models.ForeignKey(
                        blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, to="comparisons.laboratory"
                    ),
                ),
                (
                    "user",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="memberships",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["created_at"],
                "default_related_name": "members",
            },
        ),
        migrations.CreateModel(
            name="ProtocolVersion",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("number", models.PositiveIntegerField(default=1)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("amendment", "Proposed amendment"),
                            ("in-force", "In force"),
                            ("superseded", "Superseded"),
                        ],
                        default="in-force",
                        max_length=20,
                    ),
                ),
                ("data", models.JSONField()),
                ("reason", models.TextField(blank=True)),
                ("agreed_at", models.DateTimeField(blank=True, null=True)),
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
            ],
            options={
                "ordering": ["number"],
                "default_related_name": "protocol_versions",
            },
        ),
        migrations.CreateModel(
            name="Vote",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("agrees", models.BooleanField()),
                ("comment", models.TextField(blank=True)),
                ("by_email", models.BooleanField(default=False)),
                ("ballot", models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to="comparisons.ballot")),
                (
                    "comparison",
                    models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to="comparisons.comparison"),
                ),
                (
                    "laboratory",
                    models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to="comparisons.laboratory"),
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
            ],
            options={
                "ordering": ["created_at"],
                "default_related_name": "votes",
            },
        ),
        migrations.CreateModel(
            name="WithdrawnMeasurand",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("artefact_type", models.CharField(max_length=40)),
                ("point", models.CharField(max_length=40)),
                ("reason", models.TextField()),
                (
                    "comparison",
                    models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to="comparisons.comparison"),
                ),
            ],
            options={
                "ordering": ["created_at"],
                "default_related_name": "withdrawn_measurands",
            },
        ),
        migrations.AddConstraint(
            model_name="laboratory",
            constraint=models.UniqueConstraint(
                models.F("comparison"),
                django.db.models.functions.text.Lower("acronym"),
                name="laboratory_acronym_is_unique",
            ),
        ),
        migrations.AddConstraint(
            model_name="laboratory",
            constraint=models.UniqueConstraint(
                condition=models.Q(("kind", "pilot")), fields=("comparison",), name="one_pilot"
            ),
        ),
        migrations.AddConstraint(
            model_name="member",
            constraint=models.UniqueConstraint(fields=("comparison", "user"), name="one_laboratory_a_person"),
        ),
        migrations.AddConstraint(
            model_name="member",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("laboratory__isnull", False),
                    models.Q(("is_participant", False), ("is_pilot", False)),
                    _connector="OR",
                ),
                name="participants_have_a_laboratory",
            ),
        ),
        migrations.AddConstraint(
            model_name="protocolversion",
            constraint=models.UniqueConstraint(fields=("comparison", "number"), name="protocol_number_is_unique"),
        ),
        migrations.AddConstraint(
            model_name="protocolversion",
            constraint=models.UniqueConstraint(
                condition=models.Q(("state", "superseded"), _negated=True),
                fields=("comparison", "state"),
                name="one_protocol_in_force_and_one_amendment",
            ),
        ),
        migrations.AddConstraint(
            model_name="vote",
            constraint=models.UniqueConstraint(fields=("ballot", "laboratory"), name="one_vote_a_laboratory"),
        ),
        migrations.AddConstraint(
            model_name="vote",
            constraint=models.CheckConstraint(
                condition=models.Q(("agrees", True), models.Q(("comment", ""), _negated=True), _connector="OR"),
                name="an_objection_has_a_comment",
            ),
        ),
        migrations.AddConstraint(
            model_name="withdrawnmeasurand",
            constraint=models.UniqueConstraint(
                fields=("comparison", "artefact_type", "point"), name="measurand_withdrawn_once"
            ),
        ),
    ]
