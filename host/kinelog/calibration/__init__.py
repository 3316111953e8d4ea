"""Fitting a clinic's own scale, and measuring how well it holds on people left out of the fit."""

from kinelog.calibration.workflow import fit_scale

__all__ = ["fit_scale"]
