"""Every phrase and number format, for all views."""
