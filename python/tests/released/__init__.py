"""Programs that were written against the release. Do not change them."""
