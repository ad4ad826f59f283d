import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("comparisons", "0003_one_way"),
        ("reports", "0002_own_content"),
    ]

    operations = [
        migrations.AddField(
            model_name="version",
            name="assigned",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="comparisons.attachment",
            ),
        ),
        migrations.AddField(
            model_name="version",
            name="correlations",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="comparisons.attachment",
            ),
        ),
    ]
