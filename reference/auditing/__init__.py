"""The audit: targets, cases, reports and the ``lda-oracle`` command."""
