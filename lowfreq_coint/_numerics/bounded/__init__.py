"""Unit root tests for a series between bounds."""
