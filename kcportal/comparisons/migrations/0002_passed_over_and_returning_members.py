import uuid

import django.db.models.deletion
import django.utils.timezone
from django.apps.registry import Apps
from django.conf import settings
from django.db import migrations, models


def note_former_coordinators(apps: Apps, schema_editor: object) -> None:
    """Removal erased a member's roles, so only the history still tells who was a coordinator."""
    members = apps.get_model("comparisons", "Member").objects
    events = apps.get_model("comparisons", "Event").objects
    for member in members.filter(is_coordinator=False, comparison__first_signed_at__isnull=False):
        history = events.filter(comparison=member.comparison)
        created = history.filter(kind="comparison.created", user=member.user)
        appointed = history.filter(kind="member.added", text__contains=f"({member.user.email}) became coordinator")
        left_too_early = member.removed_at and member.removed_at < member.comparison.first_signed_at
        # One with a laboratory has marked that laboratory already, if the seal let them see.
        if member.laboratory is None and not left_too_early and (created.exists() or appointed.exists()):
            members.filter(pk=member.pk).update(could_see_others=True)


class Migration(migrations.Migration):
    dependencies = [
        ("comparisons", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="member",
            name="could_see_others",
            field=models.BooleanField(default=False),
        ),
        migrations.AddField(
            model_name="member",
            name="tokens_valid_from",
            field=models.DateTimeField(blank=True, null=True),
        ),
        migrations.CreateModel(
            name="PassedOver",
            fields=[
                ("id", models.UUIDField(default=uuid.uuid4, editable=False, primary_key=True, serialize=False)),
                ("created_at", models.DateTimeField(default=django.utils.timezone.now)),
                ("reason", models.TextField()),
                ("ballot", models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to="comparisons.ballot")),
                (
                    "comparison",
                    models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, to="comparisons.comparison"),
                ),
                (
                    "laboratory",
                    models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, to="comparisons.laboratory"),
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
                "verbose_name_plural": "passed over",
                "ordering": ["created_at"],
                "default_related_name": "passed_over",
                "constraints": [models.UniqueConstraint(fields=("ballot", "laboratory"), name="passed_over_once")],
            },
        ),
        migrations.RunPython(note_former_coordinators, migrations.RunPython.noop),
    ]
