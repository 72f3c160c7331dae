"""Results as pages for people, and as rows and documents for programs."""
