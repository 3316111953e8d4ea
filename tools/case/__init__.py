"""Exports the case in hw/case, and checks that it can be printed and that the parts fit."""
