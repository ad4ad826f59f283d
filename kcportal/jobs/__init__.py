"""Background work and mail that survive a crash. A database row is the truth; Redis only carries word of it."""
