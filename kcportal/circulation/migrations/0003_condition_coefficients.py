from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("circulation", "0002_one_way"),
    ]

    operations = [
        migrations.AddField(
            model_name="artefact",
            name="condition_coefficients",
            field=models.JSONField(blank=True, default=dict),
        ),
    ]
