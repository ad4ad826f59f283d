"""What spans the apps: task lists, the pilot's board, reminders, archives, and the demo with its examples."""
