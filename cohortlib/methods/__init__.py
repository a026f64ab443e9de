"""The paper's methods: its penalties, CI, CBO and their hybrid."""
