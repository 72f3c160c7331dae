"""The tables of docs/accuracy.md. They are seeded and untimed, so any machine gives them."""
