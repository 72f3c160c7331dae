"""The tables of docs/rules.md. They are seeded and hold no timings, so any machine gives them."""
