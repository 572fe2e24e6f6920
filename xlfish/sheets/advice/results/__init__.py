"""From a model's outlook to the tables of advice."""
