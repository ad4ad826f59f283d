from django.db import migrations


class Migration(migrations.Migration):
    """Renames the model alone. Its table keeps its name, so nothing changes in the database."""

    dependencies = [("evaluation", "0001_initial")]

    operations = [
        migrations.AlterModelTable(name="release", table="evaluation_release"),
        migrations.RenameModel(old_name="Release", new_name="IssuedEvaluation"),
        migrations.AlterModelOptions(
            name="issuedevaluation",
            options={"default_related_name": "issued_evaluations", "ordering": ["-created_at"]},
        ),
    ]
