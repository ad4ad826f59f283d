from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("evaluation", "0002_issued_evaluation"),
    ]

    operations = [
        migrations.AddField(
            model_name="claim",
            name="corrective_action",
            field=models.TextField(blank=True),
        ),
    ]
