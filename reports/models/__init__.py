"""The archive of reports."""

from reports.models.reports import Rendering, Report

__all__ = ["Rendering", "Report"]
